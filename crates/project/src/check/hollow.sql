-- $1 has the ids of runs, $2 those of what they hit, and the others the places. A hull has less area than what it holds
-- where it fills a hollow, and more where it spans a bend. Near the place, a bent run is mostly straight.
SELECT (
    SELECT max(penetration_depth(hull, b.shape))
    FROM {table} a, {table} b,
         unnest(ARRAY[a.shape, clip(a.shape, make_box(x - 0.3, y - 0.3, z - 0.3, x + 0.3, y + 0.3, z + 0.3))]) piece, convex_hull(piece) hull
    WHERE a.id = run AND b.id = other AND area(hull) < 0.99 * area(piece)
)
FROM unnest($1, $2, $3, $4, $5) WITH ORDINALITY pair (run, other, x, y, z, number)
ORDER BY number
