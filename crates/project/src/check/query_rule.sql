-- A rule in plain SQL: the largest finding of each pair, with a point where the rule gives none. All that have an aspect are kept.
SELECT json_build_object(
    'a', found.a, 'b', found.b, 'aspect', aspect, 'words', words,
    'size', CASE WHEN abs(size) < 'infinity' THEN size END,
    'measured', CASE WHEN abs(measured) < 'infinity' THEN measured END,
    'point', CASE WHEN spot IS NOT NULL THEN
        ARRAY[(xmin(spot) + xmax(spot)) / 2, (ymin(spot) + ymax(spot)) / 2, (zmin(spot) + zmax(spot)) / 2] END,
    'mark', CASE WHEN marked IS NOT NULL THEN CASE WHEN facet_count(mark) > 400 THEN make_box(marked) ELSE mark END::text END,
    'mark_box', CASE WHEN marked IS NOT NULL THEN
        ARRAY[xmin(marked), ymin(marked), zmin(marked), xmax(marked), ymax(marked), zmax(marked)] END,
    'relation', CASE WHEN aspect IS NULL AND {are_equal} THEN 'equal' END
)::text
FROM (
    SELECT DISTINCT ON (least(a, b), greatest(a, b), CASE WHEN aspect IS NOT NULL THEN number END) *
    FROM (
        SELECT a::bigint, {b}::bigint AS b, {size}::float8 AS size, {measured}::float8 AS measured, bbox({point}) AS given,
               {aspect}::text AS aspect, {words}::text AS words, {mark} AS mark, row_number() OVER () AS number
        FROM (
{sql}
        ) rule
    ) typed
    ORDER BY least(a, b), greatest(a, b), CASE WHEN aspect IS NOT NULL THEN number END, size DESC NULLS LAST, a
) found
LEFT JOIN {table} one ON one.id = found.a
LEFT JOIN {table} other ON other.id = found.b,
bbox(mark) marked, LATERAL (
    SELECT coalesce(
        given, marked, CASE WHEN NOT equal(one.shape, other.shape) THEN bbox(clash_point(one.shape, other.shape)) END, bbox(one.shape)
    ) AS spot
    OFFSET 0
) place
ORDER BY found.a, found.b, aspect, spot::text
