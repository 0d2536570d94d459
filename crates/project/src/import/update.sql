UPDATE {table} e
SET ({names}) = ({values}), shape = CASE WHEN {matrix} IS NULL THEN e.shape ELSE {shape} END
FROM {rows}
WHERE e.model = {model} AND e.id = {id}
