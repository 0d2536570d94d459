WITH things AS NOT MATERIALIZED (
    SELECT id, shape FROM {table} WHERE {condition} AND coalesce(class, '') NOT IN {rooms}
)
SELECT a.id AS a, b.id AS b FROM things a JOIN things b ON a.id < b.id AND equal(a.shape, b.shape, {tolerance})
