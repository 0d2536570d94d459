-- $1 has the ids of runs, and $2 those of what they hit.
SELECT (SELECT max(penetration_depth(convex_hull(a.shape), b.shape)) FROM {table} a, {table} b WHERE a.id = run AND b.id = other)
FROM unnest($1, $2) WITH ORDINALITY pair (run, other, number)
ORDER BY number
