-- Things in the zone before a door, or before anything else, such as a panel or a window.
-- @a doors: IfcDoor
-- @depth 0.8: how far out the zone reaches
-- @height none: how high it reaches from the foot of the element; by default as high as that
-- @sides 2: how many of its two sides must be free. One that stands against a wall does not count.
WITH fronts AS (
    -- Each is a rectangle a little smaller than the element, which would otherwise find the floor and the wall beside it.
    SELECT a.*, side, front, side * -sind(angle) AS x, side * cosd(angle) AS y, count(*) OVER (PARTITION BY a.id) AS count
    FROM asked, a LEFT JOIN doorways USING (id), coalesce(doorway, shape) shut, plan_angle(shut) angle, bbox(rotate(shut, 'z', -angle)) box,
    unnest('{-1,1}'::int[]) side, LATERAL (
        SELECT (xmin(box) + xmax(box)) / 2 AS middle, CASE side WHEN 1 THEN ymax(box) ELSE ymin(box) END AS face,
               least(jsonb_path_query_first(attributes, '$.OverallWidth ? (@ > 0)')::float8, xmax(box) - xmin(box)) AS width,
               least(0.05, (xmax(box) - xmin(box)) / 10, (zmax(box) - zmin(box)) / 10) AS margin
    ) own, rotate(make_box(
        middle - width / 2 + margin, face, zmin(box) + margin,
        middle + width / 2 - margin, face, coalesce(zmin(box) + height, zmax(box) - margin)
    ), 'z', angle) front
    WHERE a.classes && '{IfcDoor,IfcWindow}' OR NOT EXISTS (
        SELECT FROM things wall WHERE is_closer(wall.shape, centroid(front), 0.05) AND wall.classes && '{IfcWall,IfcColumn}'
                                  AND wall.id <> ALL (parts) OFFSET 0
    )
), blocked AS (
    SELECT fronts.id, side, count, thing.id AS b, free, zone
    FROM asked, fronts, extrude(front, depth * x, depth * y, 0) zone, LATERAL (
        SELECT id, gap_along(front, shape, x, y, 0, 0.001) AS free FROM things
        WHERE clashes(shape, zone, 0.001) AND id <> ALL (parts) AND NOT classes && '{IfcSpace,IfcSpatialZone,IfcExternalSpatialElement,IfcVirtualElement}'
          -- A floor may lie a step above the sill.
          AND (NOT classes && '{IfcSlab,IfcCovering,IfcStair,IfcStairFlight,IfcRamp,IfcRampFlight,IfcFooting,IfcSite}'
               OR clashes(shape, translate(zone, 0, 0, 0.2), 0.001))
          AND NOT (classes && '{IfcWall,IfcCurtainWall}' AND is_closer(shape, centroid(fronts.shape), 0.001))
          AND NOT EXISTS (
              SELECT FROM elements_links link
              WHERE (link.model, link.global_id, kind, other_global_id) = (fronts.model, fronts.global_id, 'fills', things.global_id)
          )
        OFFSET 0
    ) thing
    WHERE free < depth - 0.001
)
SELECT DISTINCT ON (id, b) id AS a, b, 'is blocked by' AS aspect, free AS measured, depth - free AS size, zone AS mark,
       format('%s m free before it; %s m asked', round(free::numeric, 3), depth) AS words
FROM asked, blocked
WHERE id IN (SELECT id FROM blocked GROUP BY id, count HAVING count - count(DISTINCT side) < least(sides, count))
ORDER BY id, b, free
