CREATE TABLE {table} (
    model text,
    file text,
    sha256 text,
    schema text,
    exporter text,
    imported_at timestamptz,
    notes text,
    to_map float8[],
    conventions jsonb,
    PRIMARY KEY (model, file)
)
