-- $1 has the groups.
SELECT to_json(id)::text FROM {findings}
LEFT JOIN jsonb_to_recordset($1::jsonb) groups (
    group_id uuid, number bigint, title text, assignee text, priority text, due timestamptz
) USING (group_id)
WHERE (
{condition}
)
