-- A copy of a row, as a restore makes it, has another xmin than its `writer`, and so does a row that was edited.
CREATE TABLE {table} (key text PRIMARY KEY, premises text NOT NULL, content bytea NOT NULL, kept_at timestamptz NOT NULL, writer xid);
ALTER TABLE {table} ALTER content SET STORAGE EXTERNAL;
COMMENT ON TABLE {table} IS 'Lets pgbody skip work that it has done before. It may be emptied or dropped at any time.'
