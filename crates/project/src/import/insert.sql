INSERT INTO {table} ({names}, model, shape)
SELECT {values}, {model}, {shape}
FROM {rows}
