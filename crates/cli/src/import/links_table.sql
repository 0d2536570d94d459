CREATE TABLE {table} (
    model text,
    global_id text,
    kind text,
    other_global_id text,
    PRIMARY KEY (model, global_id, kind, other_global_id)
);
CREATE INDEX ON {table} (model, other_global_id)
