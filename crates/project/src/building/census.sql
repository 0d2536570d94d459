-- The volume comes first, so that a body outside its row is fetched once. Many programs end a name with a number of the
-- element's own.
SELECT {version}, id::bigint, global_id::text, name::text, {long_name} AS long_name, storey::text, {problem} AS problem,
       volume(shape) AS volume, area(shape) AS area, coalesce({is_open}, false) AS is_open,
       xmin(bbox(shape)) AS x0, ymin(bbox(shape)) AS y0, zmin(bbox(shape)) AS z0,
       xmax(bbox(shape)) AS x1, ymax(bbox(shape)) AS y1, zmax(bbox(shape)) AS z1,
       model::text, class::text, {type_name} AS type_name, is_a::text[], {systems} AS systems,
       concat_ws(' ', rtrim(name, '0123456789'), {type_name}, {predefined_type}) AS names,
       CASE WHEN NOT coalesce('{service}' = ANY (is_a), false) THEN
           jsonb_path_query_first(properties, '$.*.LoadBearing ? (@.type() == "boolean")')::boolean
       END AS bears_load
FROM {table} e
WHERE {condition}
