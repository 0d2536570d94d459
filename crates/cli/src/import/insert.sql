INSERT INTO {table} ({id} model, {names}, shape)
SELECT {id} $2, {names}, transform({local_shape}, r.matrix)
FROM {rows}
