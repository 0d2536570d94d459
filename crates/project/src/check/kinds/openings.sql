-- Services that pass through a wall or slab with no opening or provision for one, and openings with nothing in them.
-- @a walls or slabs: IfcWall, IfcSlab
-- @min_size 0.05: services and openings that are narrower are left out
WITH provisions AS (
    SELECT coalesce(array_agg(id), '{}') AS ids FROM elements WHERE concat(predefined_type, name) ~* 'provision ?for ?void'
), hosts AS MATERIALIZED (
    SELECT id, shape FROM elements WHERE id IN (SELECT unnest(parts) FROM a)
), crossings AS MATERIALIZED (
    SELECT service.id, host.id AS host, width, common
    FROM asked, hosts host, LATERAL (
        SELECT id, shape, (dimensions(shape)).width FROM things
        WHERE clashes(shape, host.shape, 0.003) AND classes && '{IfcFlowSegment,IfcFlowFitting}' OFFSET 0
    ) service, LATERAL (
        SELECT CASE kind(host.shape) WHEN 'solid' THEN clip(service.shape, host.shape) ELSE clash_point(service.shape, host.shape) END AS common
        WHERE width >= min_size - 0.0005 OFFSET 0
    ) own
    WHERE kind(common) <> 'empty'
)
SELECT id AS a, host AS b, 'has no opening in' AS aspect, width AS measured, width AS size, oriented_box(common) AS mark,
       format('%s m wide; an opening is asked from %s m', round(width::numeric, 3), min_size) AS words
FROM asked, provisions, crossings
WHERE NOT EXISTS (SELECT FROM elements WHERE shape && common AND id = ANY (ids) AND covers(shape, common, 0.005) OFFSET 0)
  AND NOT EXISTS (SELECT FROM elements_objects WHERE class = 'IfcOpeningElement' AND covers(shape, common, 0.005) OFFSET 0)
UNION ALL
SELECT opening.id, a.id, 'is empty, in', width, width, opening.shape,
       format('empty, and %s m wide; a use is asked from %s m', round(width::numeric, 3), min_size)
FROM asked, provisions, a, LATERAL (
    -- An opening may belong to the whole, or to any of its parts.
    SELECT global_id FROM elements WHERE id = ANY (parts)
    UNION
    SELECT own.global_id FROM things JOIN elements_objects own ON own.id = whole WHERE things.id = a.id AND own.is_a <@ a.classes
) voided, LATERAL (
    SELECT own.* FROM elements_links link JOIN elements_objects own USING (model, global_id)
    WHERE (link.model, link.other_global_id, link.kind) = (a.model, voided.global_id, 'voids') OFFSET 0
) opening, oriented_box(a.shape) bulk, LATERAL (
    SELECT CASE WHEN kind(bulk) = 'solid' THEN clip(opening.shape, bulk)
                WHEN kind(opening.shape) = 'solid' THEN clip(bulk, opening.shape) ELSE opening.shape END AS void OFFSET 0
) own, dimensions(void)
WHERE width >= min_size - 0.0005 AND coalesce(opening.predefined_type, '') !~* 'recess'
  AND NOT EXISTS (
      SELECT FROM things
      WHERE is_closer(shape, void, 0.1) AND id <> ALL (parts) AND NOT classes && '{IfcSpace,IfcSpatialZone,IfcExternalSpatialElement,IfcVirtualElement}'
        -- A skylight sits on its opening.
        AND (classes && '{IfcWindow}' AND a.classes && '{IfcSlab}' OR clashes(shape, opening.shape, 0.001))
        AND id <> ALL (ids) OFFSET 0
  )
