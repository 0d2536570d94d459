-- What shuts air in, among the models in $1. $2 holds further classes.
WITH chosen AS NOT MATERIALIZED (
    SELECT id, model, global_id, class, name, storey, is_a || class AS is_a, shape FROM {table}
    WHERE model = ANY (ARRAY(SELECT jsonb_array_elements_text($1::jsonb))) AND bbox(shape) IS NOT NULL
)
SELECT json_build_object('global_id', global_id, 'class', class, 'name', name, 'storey', storey, 'duty', CASE
        WHEN is_a && '{IfcDoor,IfcWindow}' THEN 'fitting'
        WHEN is_a && '{IfcPlate,IfcCurtainWall}' THEN 'panel'
        WHEN is_a && '{IfcWall}' THEN 'wall'
        WHEN is_a && '{IfcBuildingElementPart}' THEN 'layer'
        ELSE 'other'
    END)::text, shape
FROM chosen e
WHERE is_a && '{IfcWall,IfcSlab,IfcRoof,IfcColumn,IfcCovering,IfcCurtainWall,IfcPlate,IfcBuildingElementPart,IfcDoor,IfcWindow}'
   OR is_a && ARRAY(SELECT jsonb_array_elements_text($2::jsonb))
   -- Lines that part two rooms. Thicker ones are clearances and the like.
   OR 'IfcVirtualElement' = ANY (is_a) AND 2 * volume(shape) < 0.03 * area(shape)
   -- The mullions of curtain walls.
   OR 'IfcMember' = ANY (is_a) AND EXISTS (
       SELECT FROM chosen panel WHERE panel.is_a && '{IfcPlate,IfcDoor,IfcWindow}' AND is_closer(e.shape, panel.shape, 0.02)
   )
ORDER BY id
