-- Ramps that are too steep.
-- @a ramps: IfcRamp, IfcRampFlight
-- @max_slope 0.0834: the greatest rise over a metre of run; this is 1 in 12
WITH slopes AS (
    SELECT id, face.shape, area, sqrt(nx * nx + ny * ny) / nullif(abs(nz), 0) AS slope
    FROM a, faces(a.shape) face WHERE nz > 0.5 OR nz < -0.5 AND kind(a.shape) = 'surface'
), steep AS (
    -- A bevel is too small to count, unless the ramp winds and all its faces are small.
    SELECT id, collect(shape) AS shape,
           coalesce(max(slope) FILTER (WHERE area > 0.1), sum(slope * area) / sum(area)) AS slope
    FROM asked, slopes WHERE slope > max_slope + 0.0001 GROUP BY id HAVING sum(area) > 0.1
)
SELECT id AS a, 'is too steep' AS aspect, slope AS measured, slope - max_slope AS size, shape AS mark,
       format('a slope of %s%%; at most %s%% asked', round(100 * slope::numeric, 1), round(100 * max_slope::numeric, 1)) AS words
FROM asked, steep
