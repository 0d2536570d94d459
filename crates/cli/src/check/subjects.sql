SELECT json_build_object(
    'id', id, 'model', model, 'global_id', global_id, 'class', class, 'name', name, 'storey', storey,
    'problem', coalesce({problem}, CASE WHEN {is_open} THEN 'not closed' END),
    'box', CASE WHEN box IS NOT NULL THEN ARRAY[xmin(box), ymin(box), zmin(box), xmax(box), ymax(box), zmax(box)] END,
    'systems', coalesce(array_remove({systems}, NULL), '{}'),
    'is_service', coalesce('IfcDistributionElement' = ANY (is_a), false)
)::text
FROM {table}, bbox(shape) box
WHERE id = ANY ($1::bigint[])
