SELECT pgbody_first, pgbody_second
FROM unnest($1::bigint[], $2::bigint[]) pgbody_pairs (pgbody_first, pgbody_second)
JOIN (
{a}
) a ON a.id = pgbody_first
LEFT JOIN (
{b}
) b ON b.id = pgbody_second
-- The least bigint stands for no element.
WHERE (b.id IS NOT NULL OR pgbody_second = '-9223372036854775808') AND (
{condition}
)
