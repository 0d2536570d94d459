-- What clash_detail gives, in a database whose extension is still at 0.1.0.
(SELECT relate(a.shape, b.shape, $1::float8) AS relation, penetration_depth(a.shape, b.shape) AS depth,
        distance(a.shape, b.shape) AS gap, overlap_volume(a.shape, b.shape) AS volume,
        clash_point(a.shape, b.shape) AS point)
