-- The statements that give each large model an index of its own, where it has none. With the table's index alone, a
-- join of two models spends most of its time on rows of the others.
WITH present AS (
    SELECT left(relname, 15) AS prefix FROM pg_index JOIN pg_class ON oid = indexrelid
    WHERE indrelid = $1::regclass AND relname ~ '^model_[0-9a-f]{8}_'
), large AS (
    SELECT relname, model, share, 'model_' || left(encode(sha256(convert_to(model, 'UTF8')), 'hex'), 8) || '_' AS prefix
    FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
    JOIN pg_stats ON (schemaname, tablename, attname, inherited) = (nspname, relname, 'model', false),
    unnest(most_common_vals::text::text[], most_common_freqs) common (model, share)
    WHERE pg_class.oid = $1::regclass AND relkind = 'r' AND share BETWEEN 0.05 AND 0.75 AND share * reltuples >= 1000
)
SELECT format('CREATE INDEX IF NOT EXISTS %I ON %s USING gist (shape) WHERE model = %L', prefix || relname, $1, model)
FROM large WHERE prefix NOT IN (TABLE present)
ORDER BY share DESC, model
LIMIT (SELECT greatest(0, 20 - count(*)) FROM present)
