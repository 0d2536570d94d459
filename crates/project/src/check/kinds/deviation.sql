-- Elements of a that b lacks or has elsewhere, such as a design against what is to be made.
-- @a elements: any
-- @b what should have them
-- @tolerance 0.01: how far an element may be off
-- @reach 1: how far away a like element is still taken for it
WITH sought AS (
    SELECT a.id, a.shape, a.classes, volume(a.shape) AS volume, size.width, size.thickness, like_one.id AS b, shift, like_one.shape AS other
    FROM asked, a CROSS JOIN bbox(shape) box CROSS JOIN dimensions(shape) size LEFT JOIN LATERAL (
        SELECT id, shape, shift FROM b, bbox(b.shape) other, greatest(
            distance(make_point(xmin(box), ymin(box), zmin(box)), make_point(xmin(other), ymin(other), zmin(other))),
            distance(make_point(xmax(box), ymax(box), zmax(box)), make_point(xmax(other), ymax(other), zmax(other)))
        ) shift
        WHERE is_closer(b.shape, a.shape, reach) AND b.id <> a.id AND (b.global_id = a.global_id OR shift <= reach AND (
            SELECT abs(own.length - size.length) + abs(own.width - size.width) + abs(own.thickness - size.thickness)
                   <= 0.2 * (size.width + size.thickness) + 0.05 * size.length + 3 * tolerance
            FROM dimensions(b.shape) own
        ))
        ORDER BY shift, id LIMIT 1
    ) like_one ON true
    WHERE NOT classes && '{IfcSpace,IfcSpatialZone,IfcExternalSpatialElement,IfcVirtualElement}'
), matched AS (
    -- An element of b stands for the nearest of a alone.
    SELECT *, b IS NOT NULL AND row_number() OVER (PARTITION BY b ORDER BY shift, id) = 1 AS is_elsewhere,
           CASE WHEN shift > tolerance + 0.00005 THEN shift END AS off,
           -- Holes and notches do not count. A brace on the other diagonal has the same box too.
           shift <= tolerance + 0.00005 AND (overlap_volume(shape, other) > least(volume, volume(other)) / 2 OR covers(other, shape, 2 * tolerance)) AS is_there
    FROM asked, sought
)
SELECT id AS a, CASE WHEN is_elsewhere THEN b END AS b, CASE WHEN is_elsewhere THEN 'lies elsewhere as' ELSE 'is missing' END AS aspect,
       CASE WHEN is_elsewhere THEN off END AS measured, CASE WHEN is_elsewhere THEN off - tolerance END AS size,
       format('%s; at most %s m asked', CASE WHEN is_elsewhere THEN coalesce(round(off::numeric, 3) || ' m off', 'turned, or of another shape')
                                             ELSE 'nothing like it within ' || reach || ' m' END, tolerance) AS words
FROM matched
WHERE is_there IS NOT TRUE AND (is_elsewhere OR NOT coalesce((
    -- It may be made in pieces, or as a piece of a longer one, but not of a stouter one.
    SELECT covers(collect(shape), matched.shape, tolerance) FROM b, dimensions(b.shape) piece
    WHERE clashes(b.shape, matched.shape) AND b.id <> matched.id AND (b.class = classes[1] OR volume(b.shape) <= 2 * matched.volume)
      AND piece.thickness <= matched.thickness + 2 * tolerance
      AND (piece.width <= matched.width + 2 * tolerance OR NOT classes && '{IfcBeam,IfcColumn,IfcMember,IfcPile}')
), false))
