-- The worst findings of the group $1, and its history. `shown` stands for what it is now, so that a verdict can say what its author saw.
WITH members AS (
    SELECT f.*, own, ARRAY[own ->> 'a_trade', own ->> 'b_trade'] AS trades
    FROM {findings} f, to_jsonb(f) own WHERE group_id = $1::uuid AND status <> 'resolved'
)
SELECT json_build_object(
    'shown', (
        SELECT encode(sha256(convert_to(string_agg(concat_ws(' ', id, a_name, b_name, a_box, b_box, size, point, own -> 'seen'), ',' ORDER BY id), 'UTF8')), 'hex')
        FROM members
    ),
    'status', (SELECT status FROM members ORDER BY array_position('{new,open,accepted}', status) LIMIT 1),
    'parts', ARRAY(
        SELECT json_build_object('status', status, 'rule', rule, 'storey', storey, 'trades', trades, 'count', count(*))
        FROM members GROUP BY status, rule, storey, trades
    ),
    'findings', ARRAY(
        SELECT json_build_object(
            'id', id, 'status', status, 'a_id', a_id::text, 'b_id', b_id::text, 'a', coalesce(a_name, a_class), 'b', coalesce(b_name, b_class),
            'size', coalesce(own ->> 'words', CASE WHEN relation IS NULL THEN round(size::numeric, 4)::text ELSE round(size * 1000) || ' mm' END),
            'rule', rule, 'storey', storey, 'trades', trades, 'note', note, 'comment', comment
        )
        FROM members ORDER BY size DESC NULLS LAST, id LIMIT {listed}
    ),
    'history', ARRAY(
        -- What befell many findings at once is one line.
        SELECT json_build_object('at', min(coalesce(dated, at)), 'kind', kind, 'author', author, 'text', text, 'findings', array_agg(finding_id))
        FROM {events} e
        WHERE (group_id = $1::uuid OR finding_id IN (SELECT id FROM members)) AND kind NOT IN ('sent', 'answer')
        GROUP BY date_trunc('second', at), kind, author, text ORDER BY min(e.id) DESC LIMIT {listed}
    )
)::text
