-- Rooms with too few doors.
-- @a rooms: IfcSpace
-- @min 1: the least number
-- @from_area 0: only rooms of at least so many square metres
WITH doors AS (
    SELECT collect(shape) AS shape FROM (
        SELECT CASE WHEN class || is_a && '{IfcDoor}' THEN id ELSE whole END AS door, oriented_box(coalesce(doorway, shape)) AS shape
        FROM things LEFT JOIN doorways USING (id) WHERE classes && '{IfcDoor}'
    ) parts GROUP BY door
), served AS (
    -- A door serves the first room on each side, within the thickness of a wall.
    SELECT room.id FROM doors, plan_angle(shape) angle, unnest('{-1,1}'::int[]) side, centroid(oriented_box(shape)) middle, LATERAL (
        SELECT id, rank() OVER (PARTITION BY model ORDER BY round(distance(shape, middle)::numeric, 2)) AS rank FROM things
        WHERE intersects(shape, extrude(translate(middle, -0.02 * side * sind(angle), 0.02 * side * cosd(angle), 0),
                                        -0.7 * side * sind(angle), 0.7 * side * cosd(angle), 0))
          AND classes && '{IfcSpace}'
    ) room
    WHERE rank = 1 GROUP BY room.id, doors.shape
)
SELECT id AS a, 'has too few doors' AS aspect, count AS measured, min - count AS size,
       format('%s; at least %s asked', CASE count WHEN 0 THEN 'no door' WHEN 1 THEN '1 door' ELSE count || ' doors' END, min) AS words
FROM asked, a LEFT JOIN (SELECT id, count(*) AS doors FROM served GROUP BY id) counts USING (id), coalesce(doors, 0) count
WHERE count < min AND (from_area = 0 OR area(footprint(shape)) >= from_area)
