-- Floor between walls that is in no room. The finding is about the longest of those walls.
-- @a rooms: IfcSpace
-- @max_area 0.5: how large it may be, in square metres
WITH levels AS (
    -- Each is looked at a metre above its floor. On a storey without any room, only walls as high as a door count.
    SELECT DISTINCT z, make_aabb(xmin(box) - 50, ymin(box) - 50, z + up, xmax(box) + 50, ymax(box) + 50, z + up) AS cut FROM (
        SELECT mode() WITHIN GROUP (ORDER BY round(zmin(bbox(shape))::numeric, 2))::float8 AS z, 1 AS up, extent(shape) AS box FROM a GROUP BY model, storey
        UNION ALL
        SELECT z, 2, box FROM (SELECT model, extent(shape) AS box FROM a GROUP BY model) models JOIN (
            SELECT DISTINCT model, round(placement[3][4]::numeric, 2)::float8 AS z FROM elements_objects WHERE class = 'IfcBuildingStorey'
        ) own USING (model)
        WHERE NOT EXISTS (SELECT FROM things WHERE classes && '{IfcSpace}' AND zmin(bbox(shape)) BETWEEN z - 1.5 AND z + 2)
          AND EXISTS (
              SELECT FROM things WHERE classes && '{IfcSlab}' AND abs(zmax(bbox(shape)) - z) < 0.3
                                   AND NOT classes && '{IfcRoof}' AND concat(predefined_type, name) !~* 'roof'
          )
    ) storeys
), shifts AS (
    SELECT x, y FROM unnest('{-0.025,0.025}'::float8[]) x, unnest('{-0.025,0.025}'::float8[]) y
), blanks AS (
    SELECT z, blank FROM levels, LATERAL (
        SELECT footprint(collect(footprint(CASE WHEN classes && '{IfcDoor,IfcWindow}' THEN oriented_box(shape) ELSE shape END))) AS plan
        FROM things WHERE shape && cut AND classes && '{IfcSpace,IfcWall,IfcCurtainWall,IfcColumn,IfcDoor,IfcWindow}'
          -- A hall that reaches up from below takes its area here too. A stair is walked on this storey, and needs a room of it.
          AND NOT (classes && '{IfcSpace}' AND zmin(bbox(shape)) < z - 1.5 AND EXISTS (
              SELECT FROM things stair WHERE clashes(stair.shape, things.shape) AND stair.classes && '{IfcStair,IfcStairFlight}'
                                         AND overlap_volume(stair.shape, things.shape) > volume(stair.shape) / 2
                                         AND area(footprint(stair.shape)) > area(footprint(things.shape)) / 4 OFFSET 0
          ))
    ) taken, LATERAL (SELECT ARRAY(SELECT holes(plan)) AS closed OFFSET 0) own, LATERAL (
        -- What opens to the outside by a slit is a hole once the walls have grown. It then grows back to its size.
        SELECT collect(translate(filled, x, y, 0)) AS grown FROM (SELECT footprint(collect(part)) AS filled FROM unnest(closed || plan) part) whole, shifts
    ) sealed, LATERAL (
        SELECT unnest(closed) AS blank
        UNION ALL
        SELECT (SELECT footprint(collect(translate(hole, x, y, 0))) FROM shifts) FROM holes(grown) hole
        OFFSET 0
    ) found, asked
    -- A room that stops short of its walls leaves a strip that is long, and narrow.
    WHERE area(blank) > max_area AND (largest_circle(blank)).diameter > 0.2
), floors AS (
    -- A yard has no slab under it, though a model without any is taken to have them everywhere. A railing takes its strip.
    -- The shadow of an upright sheet is a line, which `facing` drops.
    SELECT z, translate(coalesce(subtract(paved, railings), paved), 0, 0, z) AS floor
    FROM blanks, bbox(blank) box, LATERAL (
        SELECT extrude(translate(facing(footprint(collect(footprint(shape))), 0, 0, 1), 0, 0, -1), 0, 0, 2) AS slabs
        FROM things WHERE shape && make_aabb(xmin(box), ymin(box), z - 30, xmax(box), ymax(box), z + 0.3) AND classes && '{IfcSlab}'
    ) under, LATERAL (
        SELECT extrude(translate(facing(footprint(collect(footprint(shape))), 0, 0, 1), 0, 0, -1), 0, 0, 2) AS railings
        FROM things WHERE shape && make_aabb(xmin(box), ymin(box), z + 1, xmax(box), ymax(box), z + 1) AND classes && '{IfcRailing}'
    ) beside, LATERAL (SELECT CASE WHEN (SELECT bool_or(classes && '{IfcSlab}') FROM things) THEN clip(blank, slabs) ELSE blank END AS paved OFFSET 0) own
)
SELECT DISTINCT ON (wall.id, round(area(floor)::numeric, 2), round(xmin(bbox(floor))::numeric, 1), round(ymin(bbox(floor))::numeric, 1))
       wall.id AS a, 'borders floor that is in no room' AS aspect, area(floor) AS measured, area(floor) - max_area AS size, floor AS mark,
       format('%s m² in no room; at most %s m² asked', round(area(floor)::numeric, 2), max_area) AS words
FROM asked, floors, LATERAL (
    SELECT id FROM things, extrude(translate(floor, 0, 0, 0.3), 0, 0, 1) air
    WHERE is_closer(shape, air, 0.01) AND classes && '{IfcWall,IfcCurtainWall,IfcColumn,IfcSpace}'
    ORDER BY classes && '{IfcSpace}', round(contact_area(shape, air, 0.01)::numeric, 3) DESC, global_id, id LIMIT 1
) wall
WHERE area(floor) > max_area + 0.0005
