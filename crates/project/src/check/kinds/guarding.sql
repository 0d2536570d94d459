-- Edges of floors with a drop, and with no barrier, one that is too low, or one with gaps.
-- @a floors: IfcSlab
-- @where NOT classes && '{IfcRoof}' AND coalesce(predefined_type, '') <> 'ROOF' AND coalesce(name, '') !~* '^(?!.*(terra|balcon|garden)).*\m(roof|dach|dak)\M'
-- @max_drop 0.5: the greatest drop that needs no barrier
-- @min_height 1: the least height of a barrier
-- @max_gap 0.1: the widest gap in or beside one
WITH finishes AS (
    -- One stands on a finish, and looks over what is within half a metre of it. A skirting board is too narrow.
    SELECT a.id, max(rise) AS rise, extrude(translate(footprint(collect(translate(plan, x, y, 0))), 0, 0, min(zmin(box)) - 1), 0, 0, max(zmax(box) - zmin(box)) + 2) AS zone
    FROM a, bbox(shape) box, LATERAL (
        SELECT plan, gap_along(translate(plan, 0, 0, zmax(bbox(shape))), a.shape, 0, 0, -1) AS rise FROM things, footprint(shape) plan
        WHERE is_closer(shape, a.shape, 0.3) AND classes && '{IfcCovering}' AND zmax(bbox(shape)) > zmin(box) AND id <> ALL (parts) OFFSET 0
    ) finish, LATERAL (
        SELECT 0 AS x, 0 AS y
        UNION ALL
        SELECT 0.7 * cosd(angle + turn), 0.7 * sind(angle + turn) FROM plan_angle(plan) angle, unnest('{45,135,225,315}'::int[]) turn
    ) shifts
    WHERE rise BETWEEN 0.002 AND 0.3 AND kind(inset(plan, 0.15)) = 'surface' GROUP BY a.id, round(rise::numeric, 3)
), levels AS (
    -- A floor is checked bare, and raised to each of its finishes. At each place the highest counts.
    SELECT id, rise, zone, collect(zone) OVER (PARTITION BY id ORDER BY rise DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS higher
    FROM (SELECT id, rise, zone FROM finishes UNION ALL SELECT id, 0, NULL FROM a) own
)
SELECT id AS a, aspect, measured, size, words, extrude(stretch, 0, 0, min_height) AS mark
FROM asked, ground, a JOIN levels USING (id), bbox(shape) box, unguarded_edges(
    CASE rise WHEN 0 THEN shape ELSE translate(shape, 0, 0, rise) END,
    ARRAY(
        SELECT shape FROM things
        WHERE shape && make_aabb(xmin(box) - 0.2, ymin(box) - 0.2, zmin(box) - 30, xmax(box) + 0.2, ymax(box) + 0.2, zmax(box) + rise + 1.5)
          AND id <> ALL (parts) AND NOT classes && '{IfcRailing}'
          AND (classes && '{IfcSlab,IfcRoof,IfcStair,IfcStairFlight,IfcRamp,IfcRampFlight,IfcSite,IfcGeographicElement}'
               OR classes && '{IfcCovering}' AND predefined_type = 'FLOORING')
    ),
    ARRAY(
        SELECT shape FROM things
        WHERE shape && make_aabb(xmin(box) - 0.6, ymin(box) - 0.6, zmin(box), xmax(box) + 0.6, ymax(box) + 0.6, zmax(box) + rise + min_height + 0.5)
          AND id <> ALL (parts)
          AND (classes && '{IfcWall,IfcCurtainWall,IfcRailing,IfcColumn,IfcDoor,IfcWindow,IfcMember,IfcPlate,IfcRoof,IfcBuildingElementProxy}'
               OR predefined_type = 'ROOF')
    ),
    ground.z, max_drop, min_height, max_gap
), LATERAL (
    -- Nobody gets over a low barrier where a pitched roof comes down onto it.
    SELECT collect(extrude(translate(facing(footprint(roof.shape), 0, 0, 1), 0, 0, zmin(box) - 1), 0, 0, zmax(box) - zmin(box) + 2)) AS eaves
    FROM things roof
    WHERE height > 0 AND gap = 0 AND intersects(roof.shape, extrude(translate(edge, 0, 0, 0.05), 0, 0, min_height))
      AND (roof.classes && '{IfcRoof}' OR roof.predefined_type = 'ROOF') AND zmax(bbox(roof.shape)) > zmax(bbox(edge)) + min_height + 0.5
) roofs, coalesce(clip(edge, zone), edge) beside, coalesce(subtract(beside, higher), beside) trodden,
coalesce(subtract(trodden, eaves), trodden) stretch, LATERAL (
    SELECT 'has an edge without a barrier' AS aspect, fall AS measured, fall - max_drop AS size,
           format('a drop of %s m along %s m; at most %s m asked', round(fall::numeric, 2), round(line_length(stretch)::numeric, 2), max_drop) AS words
    WHERE height = 0
    UNION ALL
    SELECT 'has a barrier that is too low', height, min_height - height,
           format('a barrier of %s m; at least %s m asked', round(height::numeric, 3), min_height)
    WHERE height > 0 AND gap = 0
    UNION ALL
    SELECT 'has a barrier with gaps', gap, gap - max_gap, format('a gap of %s m; at most %s m asked', round(gap::numeric, 3), max_gap)
    WHERE gap > 0
) fault
WHERE line_length(stretch) > least(max_gap, line_length(edge) / 2)
