-- Rooms with too little window for their floor. Glass in a curtain wall counts, and a window between two rooms does not.
-- @a rooms: IfcSpace
-- @min_share 0.1: the least area of windows, as a share of the floor
-- @skip '^(?!.*(bed|living|office|kitchen|work|studio)).*\m(toilets?|wc|rr|rest ?rooms?|bath(room)?|bad|showers?|corridor|hallway|flur|stair(s|case|well)?|treppe|closet|stor(e|age)|utility|janitor|shaft|chase|lift|elevator|mech(anical)?|elec(trical)?|roof|balcony|balkon|loggia|terrace|terrasse|veranda|porch|patio)(?![a-z])': the names of rooms that need none, as a regular expression
WITH windows AS (
    SELECT collect(oriented_box(shape)) AS shape, max(stated) AS stated FROM (
        SELECT CASE WHEN classes && '{IfcCurtainWall}' OR class || is_a && '{IfcWindow}' THEN id ELSE whole END AS unit, shape,
               jsonb_path_query_first(attributes, '$.OverallWidth ? (@ > 0)')::float8 * jsonb_path_query_first(attributes, '$.OverallHeight ? (@ > 0)')::float8 AS stated
        FROM things
        WHERE classes && '{IfcWindow}' OR classes @> '{IfcCurtainWall,IfcPlate}' AND concat(name, type_name) !~* 'solid|spandrel|opaque|metal'
    ) parts GROUP BY unit
), lit AS (
    -- The pane is moved out of its wall to either side, and a room gets the part of it that it holds.
    SELECT number, side, room.id, room.model, is_outdoors, max(area(clip(moved, room.shape))) / pane.area * least(nullif(stated, 0), pane.area) AS area
    FROM (SELECT *, row_number() OVER () AS number FROM windows) windows, dimensions(shape) size,
         LATERAL (SELECT * FROM faces(oriented_box(shape)) LIMIT 1) pane, unnest('{-1,1}'::int[]) side, unnest('{0.1,0.35,0.7}'::float8[]) reach,
         LATERAL (SELECT CASE side WHEN 1 THEN reach ELSE -reach - thickness END AS way) own,
         translate(pane.shape, way * nx, way * ny, way * nz) moved,
         LATERAL (
             -- A room that is an open mesh is taken for a prism.
             SELECT id, model, CASE kind(shape) WHEN 'solid' THEN shape
                               ELSE extrude(translate(footprint(shape), 0, 0, zmin(bbox(shape))), 0, 0, zmax(bbox(shape)) - zmin(bbox(shape))) END AS shape,
                    concat_ws(' ', name, long_name) ~* '\m(balcony|balkon|loggia|terrace|terrasse|veranda|porch|patio)(?![a-z])'
                    OR coalesce(properties @? '$.*.IsExternal ? (@ == true)', false) AS is_outdoors
             FROM things
             WHERE shape && moved AND classes && '{IfcSpace}' AND concat(long_name, ' ', predefined_type) !~* '^roof |external$|gfa$' OFFSET 0
         ) room
    WHERE kind(room.shape) = 'solid' AND intersects(room.shape, moved)
    GROUP BY number, side, room.id, room.model, is_outdoors, pane.area, stated
), outer_windows AS (
    SELECT id, sum(area) AS glass FROM (
        SELECT id, area, sum(indoors) OVER (PARTITION BY number, model) - sum(indoors) OVER (PARTITION BY number, model, side) AS behind
        FROM lit, LATERAL (SELECT CASE WHEN is_outdoors THEN 0 ELSE area END AS indoors) own
    ) sides WHERE behind < area / 2 GROUP BY id
), skipped AS (
    SELECT id FROM asked, a WHERE skip <> '' AND (SELECT concat_ws(' ', name, long_name) FROM elements WHERE elements.id = a.id) ~* skip
)
SELECT id AS a, 'has too little daylight' AS aspect, share AS measured, min_share - share AS size,
       format('windows of %s%% of its floor; at least %s%% asked', round(100 * share::numeric, 1), round(100 * min_share::numeric, 1)) AS words
FROM asked, a LEFT JOIN outer_windows USING (id), LATERAL (SELECT coalesce(glass, 0) / nullif(area(footprint(shape)), 0) AS share OFFSET 0) own
WHERE share < min_share - 0.00005 AND id NOT IN (TABLE skipped)
UNION ALL
-- A row without an element is a remark for the summary.
SELECT NULL, NULL, NULL, NULL, format('rooms left out by their names, as the key skip says: %s', count(*)) FROM skipped HAVING count(*) > 0
