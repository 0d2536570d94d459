-- Elements far outside their storey, storeys whose heights differ between models, and a model that lies apart from the rest.
-- @a elements: any
-- @tolerance none: by how much they may be off; by default 1 for an element, 0.01 for a storey and 10 for a model
WITH storeys AS (
    SELECT id, model, name, placement[3][4] AS z FROM elements_objects WHERE class = 'IfcBuildingStorey' AND placement IS NOT NULL
), spans AS (
    -- A level less than 2 m higher is no storey of its own. The outermost reach 10 m further.
    SELECT model, name AS storey, min(CASE WHEN EXISTS (SELECT FROM storeys s WHERE s.model = own.model AND s.z < own.z) THEN z ELSE z - 10 END) AS low,
           max(coalesce((SELECT min(z) FROM storeys s WHERE s.model = own.model AND s.z > own.z + 2), z + 10)) AS high
    FROM storeys own GROUP BY 1, 2
), usual AS (
    SELECT DISTINCT ON (name) name, id, z FROM (SELECT *, count(*) OVER (PARTITION BY name, round(z::numeric, 3)) AS count FROM storeys) counted
    ORDER BY name, count DESC, model
), placed AS (
    -- A curtain wall is on the storey of its foot, and so are all its parts. Some files have those without their whole.
    SELECT (array_agg(id ORDER BY zmin(bbox(shape)), id))[1] AS id, model, storey, extent(shape) AS box
    FROM things WHERE id IN (SELECT id FROM a) AND (whole <> id OR NOT classes && '{IfcMember,IfcPlate}') GROUP BY whole, model, storey
), models AS (
    SELECT model, extent(shape) AS box, count(*) AS count, (array_agg(id ORDER BY area(shape) DESC, id))[1] AS largest FROM elements GROUP BY model
)
SELECT id AS a, NULL::bigint AS b, 'lies outside its storey' AS aspect, off AS measured, off - allowed AS size, NULL::body AS mark,
       format('its middle is %s m %s its storey; at most %s m asked', round(off::numeric, 2), CASE WHEN zmin(box) < low THEN 'below' ELSE 'above' END, allowed) AS words
FROM asked, coalesce(tolerance, 1) allowed, placed JOIN spans USING (model, storey), LATERAL (
    -- By its middle, if none of it is in the storey.
    SELECT greatest(low - middle, middle - high) AS off FROM (SELECT (zmin(box) + zmax(box)) / 2 AS middle) own
    WHERE zmax(box) < low + 0.01 OR zmin(box) > high - 0.01
) own
WHERE off > allowed + 0.0005
UNION ALL
SELECT own.id, usual.id, 'has another height than', off, off - allowed, make_box(xmin(box), ymin(box), own.z, xmax(box), ymax(box), usual.z),
       format('at %s m in %s, and at %s m elsewhere; within %s m asked', round(own.z::numeric, 3), model, round(usual.z::numeric, 3), allowed)
FROM asked, coalesce(tolerance, 0.01) allowed, storeys own JOIN usual USING (name) JOIN models USING (model), abs(own.z - usual.z) off
WHERE off > allowed + 0.0005 AND model <> (SELECT model FROM storeys WHERE id = usual.id) AND model IN (SELECT model FROM a)
UNION ALL
SELECT largest, NULL, 'is of a model that lies apart', off, off - allowed, make_box(box),
       format('%s lies %s m from the larger models; at most %s m asked', model, round(off::numeric, 1), allowed)
FROM asked, greatest(tolerance, 10) allowed, models own, LATERAL (
    SELECT min(distance(make_box(own.box), make_box(box))) AS off FROM models WHERE (count, own.model) > (own.count, model)
) nearest
WHERE off > allowed AND model IN (SELECT model FROM a)
