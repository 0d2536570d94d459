ALTER TABLE {findings}
    ADD IF NOT EXISTS severity text NOT NULL DEFAULT 'major' CHECK (severity IN ('critical', 'major', 'minor')),
    ADD IF NOT EXISTS measured float8,
    ADD IF NOT EXISTS grid text,
    ADD IF NOT EXISTS a_trade text,
    ADD IF NOT EXISTS b_trade text,
    ADD IF NOT EXISTS words text,
    ADD IF NOT EXISTS tolerance float8 NOT NULL DEFAULT {tolerance},
    -- JSON. Each check reads all of it, and spelling out jsonb would take four times as long.
    ADD IF NOT EXISTS seen text,
    ADD IF NOT EXISTS accepted_as jsonb,
    ADD IF NOT EXISTS rule_aliases text[] NOT NULL DEFAULT '{}';

-- Each check updates nearly every row. That is fastest where the row is short, and its page has room for both versions.
ALTER TABLE {findings} SET (fillfactor = 50, toast_tuple_target = 1500), ALTER seen SET STORAGE EXTERNAL;

CREATE TABLE IF NOT EXISTS {groups} (
    id uuid PRIMARY KEY,
    number bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
    title text NOT NULL,
    severity text NOT NULL CHECK (severity IN ('critical', 'major', 'minor')),
    assignee text,
    priority text,
    due timestamptz,
    given_title text NOT NULL,
    given_severity text NOT NULL
);

CREATE TABLE IF NOT EXISTS {events} (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    at timestamptz NOT NULL,
    kind text NOT NULL,
    rule text,
    finding_id uuid,
    group_id uuid,
    author text NOT NULL,
    role text NOT NULL,
    dated timestamptz,
    edited timestamptz,
    text text,
    size float8,
    place float8[],
    seen jsonb,
    guid uuid,
    outgoing jsonb
);
