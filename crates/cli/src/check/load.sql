SELECT json_build_object(
    'id', id, 'status', status, 'group_id', group_id, 'group_title', group_title,
    'a', json_build_object('id', a_id, 'model', a_model, 'global_id', a_global_id, 'class', a_class, 'name', a_name, 'box', a_box, 'storey', storey),
    'b', CASE WHEN b_id IS NOT NULL THEN
        json_build_object('id', b_id, 'model', b_model, 'global_id', b_global_id, 'class', b_class, 'name', b_name, 'box', b_box) END,
    'relation', relation, 'size', size, 'gap', gap,
    'point', CASE WHEN bbox(point) IS NOT NULL THEN ARRAY[xmin(bbox(point)), ymin(bbox(point)), zmin(bbox(point))] END,
    'comment', comment, 'accepted_size', accepted_size, 'first_seen', first_seen
)::text
FROM {findings} WHERE rule = $1 ORDER BY id
