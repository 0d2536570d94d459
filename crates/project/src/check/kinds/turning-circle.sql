-- Rooms without a free circle on their floor.
-- @a rooms: IfcSpace
-- @min 1.5: its diameter
WITH floors AS (
    SELECT id, z, plan, ARRAY(
        -- Of a roof, only what is low is in the way. A stair is part of the floor, with its railings.
        SELECT CASE WHEN classes && '{IfcRoof,IfcSlab,IfcBeam}' THEN clip(shape, air) ELSE shape END FROM things
        WHERE clashes(shape, air, 0.01) AND NOT classes && '{IfcStair,IfcRamp,IfcDoor}'
          AND classes && '{IfcWall,IfcCurtainWall,IfcRailing,IfcColumn,IfcBeam,IfcRoof,IfcSlab,IfcFurnishingElement,IfcDistributionElement,IfcBuildingElementProxy}'
    ) AS obstacles
    FROM a, zmin(bbox(shape)) z, footprint(facing(shape, 0, 0, -1, 30)) plan, extrude(translate(plan, 0, 0, z + 0.3), 0, 0, 1.1) air
), circles AS (
    SELECT id, z, center, diameter FROM floors, LATERAL (
        -- A detailed chair takes the room of its hull.
        SELECT collect(extrude(translate(shadow, 0, 0, -1), 0, 0, 2)) AS taken
        FROM unnest(obstacles) obstacle, footprint(CASE WHEN facet_count(obstacle) > 500 THEN convex_hull(obstacle) ELSE obstacle END) shadow
        WHERE kind(shadow) = 'surface'
    ) own, largest_circle(coalesce(subtract(plan, taken), plan))
)
SELECT id AS a, 'has no room to turn' AS aspect, free AS measured, min - free AS size,
       format('a free circle of %s m; at least %s m asked', round(free::numeric, 3), min) AS words,
       CASE WHEN free > 0.01 THEN make_cylinder(translate(center, 0, 0, z), translate(center, 0, 0, z + 0.02), free / 2, 24) END AS mark
FROM asked, circles, coalesce(diameter, 0) free
WHERE free < min * 0.999 - 0.0001
