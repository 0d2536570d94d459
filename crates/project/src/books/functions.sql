-- They have the rights of the tables' owner, so that a role needs rights on the findings alone: to select them, and
-- to update their status and comment.

-- Makes an UPDATE of a status or a comment a verdict on the row as it stands.
CREATE OR REPLACE FUNCTION {on_update}() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $pgbody$
DECLARE
    caller text := coalesce(nullif(current_setting('role'), 'none'), session_user);
    happening text;
    words text;
    identifier uuid;
BEGIN
    IF TG_ARGV[0] = 'comment' THEN
        -- What is added to a comment is the new one.
        words := substr(NEW.comment, length(OLD.comment) + 1);
        words := CASE WHEN starts_with(NEW.comment, OLD.comment) AND words ~ '^[[:space:],;.]'
                      THEN ltrim(words, E' \t\r\n,;.') ELSE NEW.comment END;
        IF NEW.comment IS DISTINCT FROM OLD.comment AND btrim(words) <> '' THEN
            happening := 'comment';
            -- One statement makes one comment, on however many rows.
            identifier := left(encode(sha256(convert_to(statement_timestamp() || words, 'UTF8')), 'hex'), 32);
        END IF;
    ELSIF NEW.status = 'accepted' THEN
        happening := 'accepted';
        NEW.accepted_as := NEW.seen::jsonb;
        IF NEW.accepted_size IS NOT DISTINCT FROM OLD.accepted_size THEN
            NEW.accepted_size := NEW.size;
        END IF;
    ELSIF NEW.status <> OLD.status AND NOT (NEW.status IN ('new', 'open') AND OLD.status IN ('new', 'open')) THEN
        happening := CASE NEW.status WHEN 'resolved' THEN 'fixed' ELSE 'reopened' END;
        NEW.accepted_as := NULL;
        NEW.accepted_size := NULL;
        NEW.opened_at := CASE happening WHEN 'reopened' THEN statement_timestamp() ELSE NEW.opened_at END;
    END IF;
    IF happening IS NOT NULL THEN
        INSERT INTO {events} (at, kind, rule, finding_id, group_id, author, role, text, size, place, seen, guid)
        SELECT statement_timestamp(), happening, NEW.rule, NEW.id, NEW.group_id, caller, caller, words, NEW.size, point,
               CASE WHEN happening = 'accepted' THEN NEW.accepted_as END, identifier
        FROM jsonb_to_record(coalesce(NEW.seen, '{}')::jsonb) sighting (point float8[]);
    END IF;
    RETURN NEW;
END
$pgbody$;
REVOKE ALL ON FUNCTION {on_update}() FROM PUBLIC;

-- The program writes its own events.
DROP TRIGGER IF EXISTS pgbody_status ON {findings};
CREATE TRIGGER pgbody_status BEFORE UPDATE OF status ON {findings} FOR EACH ROW
WHEN (current_setting('pgbody_program.is_writing', true) IS DISTINCT FROM 'on') EXECUTE FUNCTION {on_update}('status');
DROP TRIGGER IF EXISTS pgbody_comment ON {findings};
CREATE TRIGGER pgbody_comment BEFORE UPDATE OF comment ON {findings} FOR EACH ROW
WHEN (current_setting('pgbody_program.is_writing', true) IS DISTINCT FROM 'on') EXECUTE FUNCTION {on_update}('comment');

-- The groups, or the events that later ones depend on. What was sent is large, and is given only for some topics.
CREATE OR REPLACE FUNCTION {recall}(part text, topics uuid[]) RETURNS SETOF text
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET extra_float_digits = 1 AS $pgbody$
BEGIN
    IF NOT has_table_privilege(coalesce(nullif(current_setting('role'), 'none'), session_user), {findings_name}, 'SELECT') THEN
        RAISE insufficient_privilege USING MESSAGE = 'permission denied for table ' || {findings_name};
    ELSIF part = 'groups' THEN
        RETURN QUERY SELECT to_jsonb(g)::text FROM {groups} g;
    ELSE
        RETURN QUERY SELECT (to_jsonb(e) - CASE kind WHEN 'sent' THEN '' ELSE 'seen' END)::text FROM {events} e
        WHERE kind NOT IN ('found', 'changed', 'lapsed', 'gone', 'outdated') AND (kind <> 'sent' OR group_id = ANY (topics))
        ORDER BY id;
    END IF;
END
$pgbody$;

-- Stores what a review may change.
CREATE OR REPLACE FUNCTION {record}(changes jsonb) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $pgbody$
DECLARE
    caller text := coalesce(nullif(current_setting('role'), 'none'), session_user);
BEGIN
    IF NOT has_column_privilege(caller, {findings_name}, 'status', 'UPDATE') THEN
        RAISE insufficient_privilege USING MESSAGE = 'permission denied to update the status of ' || {findings_name};
    END IF;

    INSERT INTO {groups} (id, title, severity, assignee, priority, due, given_title, given_severity)
    SELECT id, title, severity, assignee, priority, due, given_title, given_severity
    FROM jsonb_populate_recordset(NULL::{groups}, changes -> 'new_groups');

    -- Only what has changed is given, so that what a person sets meanwhile lasts.
    UPDATE {groups} g SET (title, severity, assignee, priority, due, given_title, given_severity) = (
        SELECT title, severity, assignee, priority, due, given_title, given_severity FROM jsonb_populate_record(g, patch)
    )
    FROM jsonb_array_elements(changes -> 'groups') patch WHERE g.id = (patch ->> 'id')::uuid;

    UPDATE {findings} f SET (status, severity, group_title, accepted_as, accepted_size, comment, note, opened_at) =
        (v.status, v.severity, v.group_title, v.accepted_as, v.accepted_size, v.comment, v.note, v.opened_at)
    FROM jsonb_to_recordset(changes -> 'verdicts') v (
        id uuid, status text, severity text, group_title text, accepted_as jsonb, accepted_size float8, comment text,
        note text, opened_at timestamptz
    ) WHERE f.id = v.id;

    INSERT INTO {events} (at, kind, rule, finding_id, group_id, author, role, dated, edited, text, size, place, seen, guid, outgoing)
    SELECT at, kind, rule, finding_id, group_id, coalesce(author, caller), caller, dated, edited, text, size, place, seen, guid, outgoing
    FROM jsonb_populate_recordset(NULL::{events}, changes -> 'events');
END
$pgbody$;
GRANT EXECUTE ON FUNCTION {recall}(text, uuid[]), {record}(jsonb) TO PUBLIC;

-- Whoever owns the findings owns these, also where a superuser upgrades.
ALTER TABLE {groups} OWNER TO {owner};
ALTER TABLE {events} OWNER TO {owner};
ALTER FUNCTION {on_update}() OWNER TO {owner};
ALTER FUNCTION {recall}(text, uuid[]) OWNER TO {owner};
ALTER FUNCTION {record}(jsonb) OWNER TO {owner};
