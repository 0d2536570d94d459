WITH things AS NOT MATERIALIZED (
    SELECT id, class, shape FROM {table} WHERE {condition} AND coalesce(class, '') NOT IN {rooms}
)
SELECT a.id AS a, b.id AS b FROM things a JOIN things b ON a.id < b.id AND equal(a.shape, b.shape, {near})
WHERE a.class IS NOT DISTINCT FROM b.class AND abs(area(a.shape) - area(b.shape)) <= 0.05 * area(a.shape) OR equal(a.shape, b.shape, {tolerance})
