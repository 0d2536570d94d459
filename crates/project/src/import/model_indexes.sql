-- The statements that give each large model an index of its own, and drop those of models that are gone. With the
-- table's index alone, a join of two models spends most of its time on rows of the others. None waits for a lock.
WITH present AS (
    SELECT indexrelid::regclass AS name, left(relname, 15) AS prefix, reltuples = 0 AS is_unused
    FROM pg_index JOIN pg_class ON oid = indexrelid
    WHERE indrelid = $1::regclass AND indpred IS NOT NULL AND relname ~ '^model_[0-9a-f]{8}_[0-9]+$'
), large AS (
    SELECT model, share, 'model_' || left(encode(sha256(convert_to(model, 'UTF8')), 'hex'), 8) || '_' AS prefix
    FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
    JOIN pg_stats ON (schemaname, tablename, attname, inherited) = (nspname, relname, 'model', false),
    unnest(most_common_vals::text::text[], most_common_freqs) common (model, share)
    WHERE pg_class.oid = $1::regclass AND relkind = 'r' AND share BETWEEN 0.05 AND 0.75 AND share * reltuples >= 1000
)
(
    SELECT format(
        'LOCK %1$s IN SHARE MODE NOWAIT; CREATE INDEX %2$I ON %1$s USING gist (shape) WITH (%4$s) WHERE model = %3$L',
        $1, prefix || $1::regclass::oid, model, $2
    )
    FROM large WHERE prefix NOT IN (SELECT prefix FROM present)
    ORDER BY share DESC, model
    LIMIT (SELECT greatest(0, 20 - count(*)) FROM present WHERE NOT is_unused)
)
UNION ALL
SELECT format('LOCK %s NOWAIT; DROP INDEX %s', $1, name) FROM present WHERE is_unused
