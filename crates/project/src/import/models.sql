INSERT INTO {models} (model, file, sha256, schema, exporter, imported_at, notes, to_map {conventions})
SELECT $1, file, sha256, schema, exporter, now(), $3, to_map {conventions}
FROM jsonb_to_recordset($2::jsonb)
    f (file text, sha256 text, schema text, exporter text, to_map float8[], conventions jsonb)
