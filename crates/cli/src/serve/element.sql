SELECT (
    (SELECT jsonb_object_agg(key, value) FROM jsonb_each(to_jsonb(plain)) WHERE key <> 'shape')
    || jsonb_build_object('body', summary, 'links', ({links}))
)::text
FROM (SELECT {columns} FROM {table} WHERE id = $1::bigint LIMIT 1) plain,
     (SELECT concat(kind(shape), CASE WHEN NOT is_closed(shape) THEN ', not closed' END) AS summary FROM {table} WHERE id = $1::bigint LIMIT 1) own
