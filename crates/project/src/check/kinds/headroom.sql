-- Too little headroom over stairs, ramps and the floors of rooms.
-- @a stairs, ramps or rooms: IfcStair, IfcStairFlight, IfcRamp, IfcRampFlight, IfcSpace
-- @min 2: the least headroom
-- @margin 0.15: how near to the edge nobody walks
WITH walked AS (
    -- The search starts a step above the surface, over the noses of a stair.
    SELECT id, parts, shape, classes && '{IfcSpace}' AS is_room, surface, floor, translate(clip(trodden, column_over), 0, 0, 0.3) AS shins
    FROM asked, a, facing(shape, 0, 0, CASE WHEN classes && '{IfcSpace}' THEN -1 ELSE 1 END, 30) surface, bbox(surface) box,
         extrude(translate(inset(surface, margin), 0, 0, zmin(box) - 1), 0, 0, zmax(box) - zmin(box) + 2) column_over, LATERAL (
             SELECT collect(top) AS trodden, max(zmin(bbox(top))) AS floor FROM (
                 SELECT surface AS top
                 UNION ALL
                 -- A room may be drawn from under its finish.
                 SELECT facing(finish.shape, 0, 0, 1) FROM things finish
                 WHERE a.classes && '{IfcSpace}' AND finish.shape && make_aabb(xmin(box), ymin(box), zmin(box), xmax(box), ymax(box), zmin(box) + 0.3)
                   AND zmax(bbox(finish.shape)) - zmin(box) BETWEEN 0.002 AND 0.3 AND finish.classes && '{IfcCovering,IfcSlab}'
                   AND clashes(finish.shape, column_over)
             ) tops
         ) own
    WHERE kind(column_over) = 'solid' AND min > 0.3
), overhead AS (
    SELECT walked.id, thing.id AS b, headroom, clash_point(thing.shape, translate(shins, 0, 0, headroom - 0.299)) AS point,
           extrude(oriented_box(clip(thing.shape, air)), 0, 0, -headroom) AS mark
    FROM asked, walked, extrude(shins, 0, 0, min - 0.3) air, LATERAL (
        SELECT id, shape, classes, 0.3 + gap_along(shins, shape, 0, 0, 1) AS headroom FROM things
        WHERE clashes(shape, air) AND NOT (is_room AND id = ANY (parts))
          AND NOT classes && '{IfcSpace,IfcSpatialZone,IfcExternalSpatialElement,IfcVirtualElement,IfcFurnishingElement,IfcRailing,IfcDoor,IfcWindow}'
        OFFSET 0
    ) thing
    WHERE headroom < min - 0.0005 AND CASE
        -- One flight may pass over another.
        WHEN thing.id = ANY (parts) THEN headroom > 0.6
        -- A roof may slope down to the floor. What else reaches down there stands in the way, and not overhead.
        WHEN classes && '{IfcRoof,IfcSlab}' AND NOT classes && '{IfcStair,IfcRamp}' THEN headroom > 0.301 OR zmax(bbox(thing.shape)) > zmax(bbox(surface)) + min
        WHEN headroom <= 0.301 OR is_room AND zmin(bbox(thing.shape)) < zmin(bbox(surface)) + 0.3 THEN false
        WHEN is_room AND classes && '{IfcWall,IfcColumn}' THEN headroom > 1.2
        -- Nobody walks under a basin, or under what hangs on a wall and stays near it.
        WHEN classes && '{IfcFlowTerminal,IfcDistributionControlElement,IfcFlowController,IfcBuildingElementProxy}' THEN headroom > 1.2 AND NOT EXISTS (
            SELECT FROM things holder WHERE is_closer(holder.shape, thing.shape, 0.05) AND holder.classes && '{IfcWall,IfcFurnishingElement}'
                                        AND is_closer(holder.shape, centroid(thing.shape), 0.5) OFFSET 0
        )
        ELSE true
    END
), faults AS (
    SELECT id, nullif(b, id) AS b, CASE b WHEN id THEN 'has too little headroom' ELSE 'has too little headroom under' END AS aspect, headroom, point, mark
    FROM overhead
    UNION ALL
    -- A room may be too low with nothing drawn over it.
    SELECT id, NULL, 'is too low', height, NULL, NULL FROM asked, walked, LATERAL (SELECT zmax(bbox(shape)) - floor AS height) own
    WHERE is_room AND height < min - 0.0005 AND id NOT IN (SELECT id FROM overhead)
)
SELECT id AS a, b, aspect, headroom AS measured, min - headroom AS size, point, mark,
       format('%s m of headroom; at least %s m asked', round(headroom::numeric, 3), min) AS words
FROM asked, faults
