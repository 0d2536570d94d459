-- Rooms that overlap, or that a wall, column, slab or roof reaches into.
-- @a rooms: IfcSpace
-- @tolerance 0.03: how far a thing may reach in
SELECT a.id AS a, thing.id AS b, CASE WHEN is_room THEN 'overlaps' ELSE 'is entered by' END AS aspect,
       depth AS measured, depth - tolerance AS size, point,
       format('%s m deep; at most %s m asked', round(depth::numeric, 3), tolerance) AS words
FROM asked, a, LATERAL (
    SELECT id, model, shape, classes && '{IfcSpace}' AS is_room FROM things
    WHERE clashes(shape, a.shape, tolerance / 4) AND id <> ALL (parts) AND coalesce(predefined_type, '') <> 'GFA'
      AND classes && '{IfcSpace,IfcWall,IfcCurtainWall,IfcColumn,IfcSlab,IfcRoof}' AND NOT classes && '{IfcDoor,IfcStair,IfcRamp}'
    OFFSET 0
) thing, clash_detail(a.shape, thing.shape)
WHERE depth > tolerance + 0.0005
  -- Each trade has its own copy of the rooms.
  AND (NOT is_room OR thing.model IS NOT DISTINCT FROM a.model AND (a.id < thing.id OR thing.id NOT IN (SELECT id FROM a)))
