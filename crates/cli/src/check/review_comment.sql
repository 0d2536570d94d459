UPDATE {findings} SET comment = concat_ws(E'\n', nullif(comment, ''), $2)
WHERE group_id = $1::uuid AND strpos(concat(E'\n', comment, E'\n'), concat(E'\n', $2, E'\n')) = 0
RETURNING 1
