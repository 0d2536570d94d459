UPDATE {table} e
SET ({names}) = ({new_values}),
    shape = CASE WHEN r.matrix IS NULL THEN e.shape ELSE transform({local_shape}, r.matrix) END
FROM {rows}
WHERE e.model = $2 AND e.id = r.id
