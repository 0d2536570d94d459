SELECT jsonb_agg(DISTINCT jsonb_build_object(
    'kind', kind, 'is_own', is_own, 'global_id', other, 'id', e.id::text,
    'class', coalesce(e.class, o.class), 'name', coalesce(e.name, o.name)
))
FROM (
    SELECT kind, true, other_global_id, model FROM {links} WHERE global_id = plain.global_id AND (model = plain.model OR kind = 'bounds')
    UNION ALL
    SELECT kind, false, global_id, model FROM {links} WHERE (model, other_global_id) = (plain.model, plain.global_id) AND kind <> 'connects'
    LIMIT 300
) link (kind, is_own, other, model)
LEFT JOIN {table} e ON e.global_id = other AND (e.model = link.model OR kind = 'bounds')
LEFT JOIN {objects} o ON (o.model, o.global_id) = (link.model, other) AND e.id IS NULL
