-- Each group that is not resolved, the worst first. Its parts count the findings that the filters cannot tell apart.
SELECT coalesce(json_agg(own ORDER BY status = 'accepted', array_position('{critical,major,minor}', severity), status, size DESC NULLS LAST, number, id), '[]')::text
FROM (
    SELECT group_id AS id, g.number, coalesce(g.title, f.title) AS title, assignee, priority, to_char(due AT TIME ZONE 'UTC', 'YYYY-MM-DD') AS due,
           CASE WHEN g.severity <> g.given_severity THEN g.severity ELSE f.severity END AS severity,
           status, count, size, rules, parts
    FROM (
        SELECT group_id, min(title) AS title, sum(count) AS count, max(size) AS size,
               ('{new,open,accepted}'::text[])[min(array_position('{new,open,accepted}', status))] AS status,
               -- Their names are in this order too.
               coalesce(min(severity) FILTER (WHERE status <> 'accepted'), min(severity)) AS severity,
               array_agg(DISTINCT rule) AS rules,
               json_agg(json_build_object('status', status, 'rule', rule, 'storey', storey, 'trades', trades, 'count', count)) AS parts
        FROM (
            SELECT group_id, status, rule, storey, ARRAY[{a_trade}, {b_trade}] AS trades,
                   min(group_title) AS title, count(*), max(size) AS size, min({severity}) AS severity
            FROM {findings} WHERE status <> 'resolved' GROUP BY group_id, status, rule, storey, trades
        ) part GROUP BY group_id
    ) f LEFT JOIN {groups} g ON g.id = group_id
) own
