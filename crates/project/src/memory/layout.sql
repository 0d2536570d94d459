-- All but its rows that decides what a table holds, if it is a plain one. Rewriting a table gives it another file.
SELECT concat_ws(' ', oid, relfilenode,
    ARRAY(SELECT xmin FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0 ORDER BY attnum),
    ARRAY(SELECT enumlabel FROM pg_enum JOIN pg_attribute ON (attrelid, atttypid) = (c.oid, enumtypid) ORDER BY pg_enum.oid))
FROM pg_class c
WHERE oid = to_regclass($1) AND relkind = 'r' AND relpersistence = 'p' AND NOT (relhassubclass OR relhasrules OR relrowsecurity)
  AND relam = (SELECT oid FROM pg_am WHERE amname = 'heap') AND has_table_privilege(oid, 'SELECT')
  -- A trigger that runs before each row may store something else than it was given.
  AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND tgtype & 3 = 3)
