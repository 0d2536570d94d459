-- $1 is the tolerance, and $2 the reach of the test. $3 has a value for some ids. Two with one value, or none, are not tested.
SELECT a.id AS a, b.id AS b, relation, depth, gap, volume, xmin(spot) AS x, ymin(spot) AS y, zmin(spot) AS z
FROM ({a}) a
JOIN ({b}) b ON {test}(a.shape, b.shape, $2::float8) AND {is_needed},
LATERAL {detail} d, LATERAL (SELECT bbox(d.point) AS spot) place
