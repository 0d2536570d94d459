-- Risers that are too high or uneven, treads that are too short, and an end that reaches no floor.
-- @a stairs: IfcStair, IfcStairFlight
-- @max_riser 0.19: the greatest rise of a step
-- @min_tread 0.25: the least depth of a tread, from nose to nose. That of a winder is its mean.
-- @max_difference 0.01: by how much a riser may differ from the others
WITH tops AS (
    SELECT id, parts, z, face.shape, area, (largest_circle(face.shape)).diameter FROM a, faces(a.shape) face, zmax(bbox(face.shape)) z
    WHERE (nz > 0.999 OR nz < -0.999 AND kind(a.shape) = 'surface') AND area > 0.01
), levels AS (
    -- Those of strings and posts are far smaller than the treads.
    SELECT id, parts, max(z) AS z, collect(shape) AS shape
    FROM tops JOIN (
        SELECT id, percentile_disc(0.6) WITHIN GROUP (ORDER BY area) AS usual_area, percentile_disc(0.6) WITHIN GROUP (ORDER BY diameter) AS usual_diameter
        FROM tops GROUP BY id
    ) sizes USING (id)
    WHERE area > 0.35 * usual_area AND diameter > 0.35 * usual_diameter GROUP BY id, parts, round(z::numeric, 3)
), steps AS (
    -- From each level to those that adjoin it a little higher.
    SELECT id, low.z, high.z AS z_above, footprint(low.shape) AS plan FROM levels low JOIN levels high USING (id)
    WHERE CASE WHEN high.z > low.z AND high.z < low.z + 0.5 THEN is_closer(footprint(low.shape), footprint(high.shape), 0.1) END
), ledges AS (
    -- No step leads onto a ledge, and the tread above it is reached from its other side.
    SELECT id, own.z FROM steps own JOIN steps other USING (id, z_above)
    WHERE (id, own.z) NOT IN (SELECT id, z_above FROM steps) AND (id, other.z) IN (SELECT id, z_above FROM steps)
      AND NOT is_closer(own.plan, other.plan, 0.1)
), treads AS (
    SELECT id, parts, z, shape, lag(z) OVER up AS z_below, lead(shape) OVER up AS next
    FROM (SELECT *, lead(z) OVER (PARTITION BY id ORDER BY z) - z AS rise FROM levels WHERE (id, z) NOT IN (TABLE ledges)) levels
    WHERE coalesce(rise, 1) > 0.06 WINDOW up AS (PARTITION BY id ORDER BY z)
), ends AS (
    -- The floor within half a metre below the first tread, and above the last.
    SELECT id, parts, way, treads.shape, way * (floor.z - treads.z) AS rise
    FROM treads CROSS JOIN unnest(ARRAY[CASE WHEN z_below IS NULL THEN -1 END, CASE WHEN next IS NULL THEN 1 END]) way
    CROSS JOIN bbox(shape) box CROSS JOIN LATERAL (SELECT z + greatest(0.03, way * 0.5) AS top) probe LEFT JOIN LATERAL (
        -- Where there is none, a room's underside serves.
        SELECT level AS z FROM things floor, LATERAL (
            SELECT CASE WHEN classes && '{IfcSpace}' THEN zmin(bbox(floor.shape)) ELSE top - nullif(gap_along(
                make_box(xmin(box) - 0.1, ymin(box) - 0.1, top, xmax(box) + 0.1, ymax(box) + 0.1, top), floor.shape, 0, 0, -1
            ), 0) END AS level
        ) own
        WHERE is_closer(floor.shape, extrude(treads.shape, 0, 0, way * 0.45), 0.1) AND floor.id <> ALL (parts)
          AND classes && '{IfcSlab,IfcCovering,IfcRoof,IfcFooting,IfcSite,IfcGeographicElement,IfcRamp,IfcRampFlight,IfcSpace}'
          AND way * (level - treads.z) BETWEEN -0.03 AND 0.5
        ORDER BY classes && '{IfcSpace}', level DESC LIMIT 1
    ) floor ON true
    WHERE way IS NOT NULL
), risers AS (
    SELECT id, 'a riser' AS which, z - z_below AS rise, shape FROM treads WHERE z_below IS NOT NULL
    UNION ALL
    SELECT id, CASE way WHEN 1 THEN 'a last riser' ELSE 'a first riser' END, rise, shape FROM ends WHERE rise > 0.03
), usual AS (
    SELECT id, percentile_disc(0.5) WITHIN GROUP (ORDER BY rise) AS riser FROM risers GROUP BY id
), depths AS (
    -- Of what the next tread leaves free. The last may go on as the floor.
    SELECT id, part.shape, area / (dimensions(part.shape)).length AS depth
    FROM treads, faces(coalesce(subtract(shape, extrude(translate(next, 0, 0, 0.01), 0, 0, -1)), shape)) part
    WHERE area > 0.01 AND (next IS NOT NULL OR id IN (SELECT id FROM ends WHERE way = 1 AND rise > 0.03))
), faults AS (
    SELECT id, 'has risers that are too high' AS aspect, rise AS measured, rise - max_riser AS size, shape,
           format('a riser of %s m; at most %s m asked', round(rise::numeric, 3), max_riser) AS words
    FROM asked, risers JOIN usual USING (id)
    WHERE rise > max_riser + 0.0005 AND (riser <= max_riser + 0.0005 OR rise <= riser + max_difference)
    UNION ALL
    SELECT id, format('has %s unlike the others', which), rise, abs(rise - riser) - max_difference, shape,
           format('%s of %s m, and others of %s m; within %s m asked', which, round(rise::numeric, 3), round(riser::numeric, 3), max_difference)
    FROM asked, risers JOIN usual USING (id) WHERE abs(rise - riser) > max_difference + 0.0005
    UNION ALL
    SELECT id, 'has treads that are too short', depth, min_tread - depth, shape,
           format('a tread of %s m; at least %s m asked', round(depth::numeric, 3), min_tread)
    FROM asked, depths WHERE depth < min_tread - 0.0005
    UNION ALL
    SELECT id, 'has a gap between its steps', gap, gap - 0.1, next, format('a gap of %s m; at most 0.1 m asked', round(gap::numeric, 3))
    FROM treads, distance(footprint(shape), footprint(next)) gap WHERE gap > 0.1
    UNION ALL
    SELECT id, 'has no treads', NULL, NULL, NULL, 'no level face that could be measured; treads are asked' FROM a WHERE id NOT IN (SELECT id FROM tops)
    UNION ALL
    SELECT id, 'reaches no floor at its ' || CASE way WHEN 1 THEN 'top' ELSE 'foot' END, NULL, NULL, shape,
           'no floor within 0.1 m beside it and 0.5 m in height; one is asked'
    FROM ends WHERE rise IS NULL AND NOT EXISTS (
        -- A flight may go on as another.
        SELECT FROM things other
        WHERE is_closer(other.shape, extrude(ends.shape, 0, 0, way * 0.3), 0.1) AND other.id <> ALL (parts)
          AND other.classes && '{IfcStair,IfcStairFlight}' AND NOT other.classes && '{IfcRailing,IfcMember}' OFFSET 0
    )
)
SELECT DISTINCT ON (id, aspect) id AS a, aspect, measured, size, words, shape AS mark
FROM faults ORDER BY id, aspect, round(size::numeric, 4) DESC, zmin(bbox(shape))
