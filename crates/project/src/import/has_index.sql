-- A GiST index on the shapes of all rows.
SELECT FROM pg_index
JOIN pg_class ON oid = indexrelid
JOIN pg_attribute ON (attrelid, attnum) = (indrelid, indkey[0])
WHERE indrelid = $1::regclass AND attname = 'shape' AND indpred IS NULL AND (indisvalid OR relkind = 'I')
  AND relam = (SELECT oid FROM pg_am WHERE amname = 'gist')
