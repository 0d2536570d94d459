CREATE TABLE {table} (model text, global_id text, kind text, other_global_id text)
