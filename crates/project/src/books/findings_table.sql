-- As release 0.2.0 made it. `additions.sql` has the other columns.
CREATE TABLE {findings} (
    id uuid PRIMARY KEY,
    rule text NOT NULL,
    status text NOT NULL CHECK (status IN ('new', 'open', 'accepted', 'resolved')),
    group_id uuid NOT NULL,
    group_title text NOT NULL,
    a_id bigint NOT NULL, a_model text, a_global_id text, a_class text, a_name text, a_box float8[],
    b_id bigint, b_model text, b_global_id text, b_class text, b_name text, b_box float8[],
    storey text,
    relation text,
    size float8,
    gap float8,
    point {body},
    first_seen timestamptz NOT NULL,
    last_seen timestamptz NOT NULL,
    opened_at timestamptz NOT NULL,
    accepted_size float8,
    note text,
    comment text
);
CREATE INDEX ON {findings} (group_id)
