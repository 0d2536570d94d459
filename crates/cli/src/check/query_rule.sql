-- A rule in plain SQL: the largest finding of each pair, with a point where the rule gives none.
SELECT found.a, found.b, size, (xmin(spot) + xmax(spot)) / 2, (ymin(spot) + ymax(spot)) / 2, (zmin(spot) + zmax(spot)) / 2,
       equal(one.shape, other.shape)
FROM (
    SELECT DISTINCT ON (least(a, b), greatest(a, b)) *
    FROM (SELECT a::bigint, {b}::bigint AS b, {size}::float8 AS size, bbox({point}) AS given FROM (
{sql}
    ) rule) typed
    ORDER BY least(a, b), greatest(a, b), size DESC NULLS LAST, a
) found
LEFT JOIN {table} one ON one.id = found.a
LEFT JOIN {table} other ON other.id = found.b,
LATERAL (
    SELECT coalesce(given, CASE WHEN NOT equal(one.shape, other.shape) THEN bbox(clash_point(one.shape, other.shape)) END, bbox(one.shape)) AS spot
    OFFSET 0
) place
