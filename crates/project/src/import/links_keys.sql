ALTER TABLE {table} ADD PRIMARY KEY (model, global_id, kind, other_global_id);
CREATE INDEX ON {table} (model, other_global_id)
