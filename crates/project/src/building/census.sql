-- `kind` is what like elements have in common. Many programs end a name with a number of the element's own.
SELECT {version}, id::bigint, global_id::text, name::text, {long_name} AS long_name, storey::text, {problem} AS problem,
       coalesce({is_open}, false) AS is_open, own.volume, 2 * own.volume / nullif(area(shape), 0) AS thickness,
       xmin(around.box) AS x0, ymin(around.box) AS y0, zmin(around.box) AS z0,
       xmax(around.box) AS x1, ymax(around.box) AS y1, zmax(around.box) AS z1,
       json_build_object(
           'model', model, 'class', class, 'type_name', {type_name}, 'classes', array_remove(class || is_a, NULL),
           'names', concat_ws(' ', rtrim(name, '0123456789'), {type_name}, {predefined_type}),
           'systems', {systems}, 'is_service', sort.is_service,
           'bears_load', CASE WHEN NOT sort.is_service THEN jsonb_path_query_first(properties, '$.*.LoadBearing ? (@.type() == "boolean")') END
       )::text AS kind
FROM {table} e, bbox(shape) around (box), volume(shape) own (volume),
     coalesce('IfcDistributionElement' = ANY (is_a), false) sort (is_service)
WHERE {condition}
