-- For each part of a whole without a body, the classes of that whole and whether it bears load.
SELECT json_build_array(
    ARRAY[l.model, l.global_id],
    json_build_array(array_remove(is_a, NULL), jsonb_path_query_first(properties, '$.*.LoadBearing ? (@.type() == "boolean")'))
)::text
FROM {links} l JOIN {objects} o ON (o.model, o.global_id, l.kind) = (l.model, l.other_global_id, 'part_of')
ORDER BY o.global_id COLLATE "C", o.id
