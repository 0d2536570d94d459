SELECT coalesce(json_agg(g ORDER BY rule, rank, size DESC NULLS LAST, id), '[]')::text
FROM (
    SELECT rule, group_id AS id, min(group_title) AS title, count(*) AS count, max(size) AS size, max(comment) AS comment,
           min(array_position('{new,open,accepted}', status)) AS rank
    FROM {findings} WHERE status <> 'resolved' GROUP BY rule, group_id
) g
