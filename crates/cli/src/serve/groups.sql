-- Each group that is not resolved, the worst first.
SELECT coalesce(json_agg(own ORDER BY status = 'accepted', array_position('{critical,major,minor}', severity), status, size DESC NULLS LAST, number, id), '[]')::text
FROM (
    SELECT group_id AS id, g.number, coalesce(g.title, f.title) AS title, assignee, priority, to_char(due AT TIME ZONE 'UTC', 'YYYY-MM-DD') AS due,
           CASE WHEN g.severity <> g.given_severity THEN g.severity ELSE f.severity END AS severity,
           status, count, size, rules, storeys, ARRAY(SELECT DISTINCT unnest(trades)) AS trades
    FROM (
        SELECT group_id, min(group_title) AS title, count(*), max(size) AS size,
               ('{new,open,accepted}'::text[])[min(array_position('{new,open,accepted}', status))] AS status,
               -- Their names are in this order too.
               coalesce(min({severity}) FILTER (WHERE status <> 'accepted'), min({severity})) AS severity,
               array_agg(DISTINCT rule) AS rules, array_remove(array_agg(DISTINCT storey), NULL) AS storeys,
               array_remove(array_agg(DISTINCT {a_trade}) || array_agg(DISTINCT {b_trade}), NULL) AS trades
        FROM {findings} WHERE status <> 'resolved' GROUP BY group_id
    ) f LEFT JOIN {groups} g ON g.id = group_id
) own
