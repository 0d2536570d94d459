-- $1 is the tolerance, $2 the reach of the test, and $3 the number of pairs whose bodies are wanted.
WITH measured AS MATERIALIZED (
    SELECT {details}, a.key AS a_key, b.key AS b_key, a.doubt AS a_doubt, b.doubt AS b_doubt,
           d.relation, d.depth, d.gap, d.volume, bbox(d.point) AS spot,
           CASE WHEN $3::bigint > 0 THEN a.shape END AS a_shape,
           CASE WHEN $3::bigint > 0 THEN b.shape END AS b_shape
    FROM ({a}) a
    JOIN ({b}) b ON {test}(a.shape, b.shape, $2::float8) AND {is_needed},
    LATERAL {detail} d
), pairs AS (
    -- Sets that share elements find a pair from both sides. An element also meets itself; more matches of one key
    -- mean that it is there twice.
    SELECT DISTINCT ON (least(a_key, b_key), greatest(a_key, b_key)) *,
           a_key <> b_key OR count(*) OVER (PARTITION BY least(a_key, b_key), greatest(a_key, b_key)) > {own_matches} AS is_two
    FROM measured
    ORDER BY least(a_key, b_key), greatest(a_key, b_key), a_key
), ranked AS (
    SELECT *, row_number() OVER (
        ORDER BY relation IN ('disjoint', 'touch'), round(depth::numeric, 6) DESC, round(gap::numeric, 6),
                 round(volume::numeric, 9) DESC, {names}, relation
    ) AS rank
    FROM pairs WHERE is_two
), bodies AS (
    -- Each is sent once, with the first pair that it is in.
    SELECT key, min(rank) AS rank FROM ranked, LATERAL (VALUES (a_key), (b_key)) v (key) WHERE rank <= $3::bigint GROUP BY key
)
SELECT relation, depth, gap, volume, xmin(spot), ymin(spot), zmin(spot),
       a_key, a_doubt, CASE WHEN (a_key, rank) IN (TABLE bodies) THEN a_shape END,
       b_key, b_doubt, CASE WHEN (b_key, rank) IN (TABLE bodies) THEN b_shape END,
       {names}
FROM ranked ORDER BY rank
