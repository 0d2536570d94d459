-- Rooms from whose worst point the walk to an exit is too long, or that have none. Lifts are not used.
-- @a rooms: IfcSpace
-- @max 35: the longest walk
-- @exits condition: what counts as an exit; by default the doors and stairs that lead outside at about the level of the ground
-- @radius 0.2: that of the walker; 0.4 for a wheelchair
-- @height 1.8: that of the walker
-- @step 0.25: how far it climbs or descends at a time; 0.02 for a wheelchair
WITH doors AS MATERIALIZED (
    -- Each with its box in its own axes, of which y points through it.
    SELECT parts, name, is_external, angle, box, xmin(box) AS left_side, xmax(box) AS right_side, zmin(box) AS sill,
           (ymin(box) + ymax(box)) / 2 AS plane, rotate(centroid(make_box(box)), 'z', angle) AS middle
    FROM (
        SELECT array_agg(id) AS parts, min(coalesce(name, global_id)) AS name, collect(convex_hull(coalesce(doorway, shape))) AS shape,
               bool_or(properties @? '$.*.IsExternal ? (@ == true)') AS is_external
        FROM things LEFT JOIN doorways USING (id) WHERE classes && '{IfcDoor}' AND bbox(shape) IS NOT NULL
        GROUP BY CASE WHEN class || is_a && '{IfcDoor}' THEN id ELSE whole END
    ) doors, plan_angle(shape) angle, bbox(rotate(shape, 'z', -angle)) box
), uncut AS MATERIALIZED (
    -- The walls and linings that lack the opening for a door which stands in them.
    SELECT lacking.id, parts, rotate(make_box(left_side, plane - 0.6, sill, right_side, plane + 0.6, zmax(box)), 'z', angle) AS passage
    FROM doors, LATERAL (SELECT (left_side + right_side) / 2 AS x, zmin(bbox(middle)) AS z, (ymax(box) - ymin(box)) / 2.1 AS half) own,
         rotate(make_box(x, plane - half, z, x, plane + half, z), 'z', angle) thickness, LATERAL (
             SELECT id FROM things WHERE is_closer(shape, thickness, 0.15) AND NOT classes && '{IfcDoor}'
                                     AND (classes && '{IfcCovering}' OR classes && '{IfcWall}' AND intersects(shape, thickness)) OFFSET 0
         ) lacking
), barriers AS NOT MATERIALIZED (
    SELECT * FROM things WHERE classes && '{IfcWall,IfcCurtainWall,IfcPlate,IfcWindow,IfcDoor,IfcRailing,IfcColumn}'
                            OR classes && '{IfcBuildingElementProxy,IfcDistributionElement,IfcFurnishingElement}'
), stair_feet AS (
    -- The lowest treads of each stair that leads down from a door too high to be an exit.
    SELECT parts, name, treads, zmin(box) AS sill
    FROM (
        SELECT array_agg(id) AS parts, min(coalesce(name, global_id)) AS name, collect(facing(shape, 0, 0, 1)) AS tops
        FROM things WHERE classes && '{IfcStair,IfcStairFlight}' AND NOT classes && '{IfcRailing,IfcMember}' GROUP BY whole
    ) stairs, bbox(tops) box, clip(tops, make_box(xmin(box) - 1, ymin(box) - 1, zmin(box) - 1, xmax(box) + 1, ymax(box) + 1, zmin(box) + 0.25)) treads
    WHERE zmax(box) - zmin(box) > 1
), gates AS MATERIALIZED (
    -- Where one may leave, and how far above the ground that may be.
    SELECT parts, name, is_external, angle, middle, sill, 1.5 AS leeway, right_side - left_side >= 2 * radius AND zmax(box) - sill >= height AS fits,
           rotate(make_box(left_side, plane, sill, right_side, plane, sill + 1), 'z', angle) AS target
    FROM asked, doors
    UNION ALL
    SELECT parts, name, false, plan_angle(treads), translate(centroid(treads), 0, 0, 1), sill, 0.5, true, extrude(treads, 0, 0, 1) FROM stair_feet
), outer_gates AS MATERIALIZED (
    -- Outside is where there is no room, and from where one sees 12 m far, at the height of a railing, to a place under the open sky.
    SELECT * FROM gates WHERE EXISTS (
        SELECT FROM unnest('{-1,1}'::int[]) side, LATERAL (SELECT -0.6 * side * sind(angle) AS x, 0.6 * side * cosd(angle) AS y) stride,
             translate(middle, stride.x, stride.y, 0) before, extrude(translate(before, 0, 0, sill + 0.7 - zmin(bbox(before))), 0, 0, 0.5) post
        WHERE (is_external OR NOT EXISTS (SELECT FROM things WHERE intersects(shape, before) AND classes && '{IfcSpace}' OFFSET 0)) AND NOT EXISTS (
            SELECT FROM things WHERE intersects(shape, extrude(middle, stride.x, stride.y, 0)) AND classes && '{IfcWall}' AND NOT classes && '{IfcDoor}'
                                 AND id NOT IN (SELECT id FROM uncut WHERE uncut.parts = gates.parts) OFFSET 0
        ) AND NOT EXISTS (
            -- What lies in the plane of the door is its glass or its frame.
            SELECT FROM barriers WHERE intersects(shape, extrude(post, -0.8 * stride.x, -0.8 * stride.y, 0)) AND NOT classes && '{IfcWall,IfcDoor}' OFFSET 0
        ) AND EXISTS (
            SELECT FROM unnest('{0,90,-90,45,-45,22,-22,68,-68}'::float8[]) turn,
                 LATERAL (SELECT -12 * side * sind(angle + turn) AS x, 12 * side * cosd(angle + turn) AS y) sight
            WHERE NOT EXISTS (
                SELECT FROM barriers WHERE intersects(shape, extrude(post, sight.x, sight.y, 0)) AND NOT id = ANY (parts) OFFSET 0
            ) AND NOT EXISTS (
                SELECT FROM things WHERE intersects(shape, extrude(translate(before, sight.x, sight.y, 0), 0, 0, 50))
                                     AND classes && '{IfcSlab,IfcRoof,IfcCovering,IfcSpace}' OFFSET 0
            )
        )
    )
), ways_out AS MATERIALIZED (
    SELECT name, fits, target AS shape
    FROM ground, (SELECT zmin(extent(shape)) AS floor FROM things WHERE classes && '{IfcSpace}') lowest, outer_gates
    WHERE NOT EXISTS (TABLE exits) AND (sill <= greatest(ground.z, floor) + leeway OR EXISTS (
        -- The terrain may lie higher, within 2 m before it.
        SELECT FROM extrude(translate(middle, 2 * sind(angle), -2 * cosd(angle), sill - zmin(bbox(middle))), -4 * sind(angle), 4 * cosd(angle), 0) path, things
        WHERE intersects(shape, extrude(path, 0, 0, -leeway))
          AND (classes && '{IfcSite}' OR classes && '{IfcGeographicElement}' AND concat(predefined_type, name) ~* 'terrain|topo') OFFSET 0
    ))
    UNION ALL
    SELECT name, fits, target FROM gates WHERE parts IN (SELECT parts FROM doors) AND parts && ARRAY(SELECT id FROM exits)
    UNION ALL
    SELECT coalesce(name, global_id), true, shape FROM things WHERE id IN (SELECT id FROM exits) AND NOT classes && '{IfcDoor}'
), floorless AS (
    -- On a storey where most rooms have no floor, their undersides serve.
    SELECT shape, z FROM (
        SELECT shape, z, avg(has_floor::int) OVER (PARTITION BY model, storey) AS share, has_floor
        FROM things room, zmin(bbox(shape)) z, LATERAL (
            SELECT EXISTS (
                SELECT FROM things WHERE is_closer(shape, translate((largest_circle(footprint(room.shape))).center, 0, 0, z), 0.3)
                                     AND classes && '{IfcSlab,IfcCovering,IfcFooting,IfcRoof}' AND NOT classes && '{IfcStair}' OFFSET 0
            ) AS has_floor WHERE room.classes && '{IfcSpace}' OFFSET 0
        ) own
    ) rooms WHERE share <= 0.5 AND NOT has_floor
), building AS (
    SELECT coalesce(subtract(shape, passage), shape) AS shape
    FROM things LEFT JOIN (SELECT id, collect(passage) AS passage FROM uncut WHERE kind(passage) = 'solid' GROUP BY id) mended USING (id)
    WHERE NOT classes && '{IfcDoor,IfcSpace,IfcSpatialZone,IfcExternalSpatialElement,IfcVirtualElement,IfcSite,IfcGeographicElement}'
      AND id NOT IN (SELECT id FROM exits)
    UNION ALL
    SELECT coalesce(subtract(facing(shape, 0, 0, -1, 30), (
        SELECT collect(extrude(translate(footprint(convex_hull(shape)), 0, 0, z - 1), 0, 0, 2)) FROM things
        WHERE is_closer(shape, floorless.shape, 2) AND classes && '{IfcStair,IfcStairFlight,IfcRamp,IfcRampFlight}'
          AND NOT classes && '{IfcRailing,IfcMember}' AND zmin(bbox(shape)) < z - 0.5 AND zmax(bbox(shape)) > z - 2.1
          AND kind(footprint(convex_hull(shape))) = 'surface'
    )), facing(shape, 0, 0, -1, 30)) FROM floorless
    UNION ALL
    -- A threshold, and a strip before and behind it, wherever the model has no floor there.
    SELECT strip FROM doors, unnest('{-0.35,0,0.35}'::float8[]) shift,
         rotate(make_box(left_side, plane + shift - 0.175, sill, right_side, plane + shift + 0.175, sill), 'z', angle) strip
    WHERE NOT EXISTS (
        SELECT FROM things WHERE intersects(shape, extrude(translate(centroid(strip), 0, 0, -0.3), 0, 0, 0.6))
                             AND classes && '{IfcSlab,IfcCovering,IfcWall,IfcFooting,IfcStair,IfcStairFlight,IfcRamp,IfcRampFlight}' OFFSET 0
    )
), walks AS (
    SELECT ids[place] AS id, distance, path, start AS spot, places[place] AS room, cut_off_area, cut_off_point
    FROM asked, (SELECT array_agg(id ORDER BY id) AS ids, array_agg(shape ORDER BY id) AS places FROM a) rooms,
         escape_routes(ARRAY(TABLE building), ARRAY(SELECT shape FROM ways_out WHERE fits), places, radius, height, step)
)
SELECT id AS a, CASE WHEN distance IS NULL THEN 'has no way out' ELSE 'is too far from an exit' END AS aspect,
       distance AS measured, distance - max AS size, coalesce(extrude(translate(path, 0, 0, 0.02), 0, 0, 0.25), room) AS mark,
       CASE WHEN distance IS NOT NULL THEN format('a walk of %s m; at most %s m asked', round(distance::numeric, 1), max)
            WHEN path IS NULL THEN 'no exit can be reached; a way out is asked'
            ELSE format('from an exit, the walker gets as far as x %s y %s z %s; a way out is asked',
                        round(xmin(bbox(spot))::numeric, 1), round(ymin(bbox(spot))::numeric, 1), round(zmin(bbox(spot))::numeric, 1)) END AS words,
       coalesce(spot, centroid(room)) AS point
FROM asked, walks WHERE distance > max OR distance IS NULL AND NOT (
    -- The void over a ceiling is no room.
    SELECT coalesce(bool_and(classes && '{IfcCovering}' AND predefined_type IS DISTINCT FROM 'FLOORING'), false) FROM things
    WHERE is_closer(shape, translate((largest_circle(footprint(room))).center, 0, 0, zmin(bbox(room))), 0.3) AND classes && '{IfcCovering,IfcSlab}'
)
UNION ALL
-- Pockets behind furniture do not count, nor does the space under or over a stair of the room.
SELECT id, 'has a part with no way out', cut_off_area, NULL, buffer(translate(cut_off_point, 0, 0, 0.3), 0.3),
       format('%s m² on which the walker could stand are cut off; a way out is asked', round(cut_off_area::numeric, 1)), cut_off_point
FROM walks WHERE cut_off_area >= 1.5 AND cut_off_area >= greatest(1.5, least(10, area(footprint(room)) / 10)) + coalesce((
    SELECT area(footprint(collect(well))) FROM (
        SELECT footprint(convex_hull(collect(shape))) AS well FROM things
        WHERE is_closer(shape, room, 4) AND classes && '{IfcStair,IfcStairFlight}' AND NOT classes && '{IfcRailing}'
        GROUP BY whole HAVING bool_or(is_closer(shape, room, 0.3))
    ) stairs WHERE intersects(well, footprint(cut_off_point))
), 0)
UNION ALL
-- A row without an element is a remark for the summary.
SELECT NULL, NULL, NULL, NULL, NULL, concat(
           coalesce('exits: ' || string_agg(DISTINCT name, ', ') FILTER (WHERE fits), 'found no exit; name some with the key exits'),
           '; too small for the walker: ' || string_agg(DISTINCT name, ', ') FILTER (WHERE NOT fits)
       ), NULL
FROM ways_out
