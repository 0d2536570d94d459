-- What the editor completes: the columns of the tables that the role may read, and the public functions of the extension.
SELECT json_build_object(
    'tables', (
        SELECT coalesce(json_object_agg(relname, ARRAY(
            SELECT json_build_array(attname, format_type(atttypid, atttypmod)) FROM pg_attribute
            WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped ORDER BY attnum
        )), '{}')
        FROM (
            SELECT oid, relname FROM pg_class
            WHERE relkind IN ('r', 'v', 'm', 'p', 'f') AND pg_table_is_visible(oid) AND has_table_privilege(oid, 'SELECT')
              AND relnamespace NOT IN ('pg_catalog'::regnamespace, 'information_schema'::regnamespace)
            LIMIT 1000
        ) c
    ),
    'functions', ARRAY(
        SELECT json_build_array(proname, pg_get_function_identity_arguments(p.oid), obj_description(p.oid, 'pg_proc'))
        FROM pg_proc p JOIN pg_depend d ON (d.classid, d.objid, d.deptype) = ('pg_proc'::regclass, p.oid, 'e')
        JOIN pg_extension e ON e.oid = d.refobjid AND extname = 'pgbody'
        WHERE proname !~ '^(_|body_(?!from)|aabb_|octree_(in|out|recv|send|eq|ne|[lg][te]|cmp|hash))' ORDER BY proname, p.oid
    )
)::text
