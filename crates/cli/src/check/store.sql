-- $3 is the time of the run. Comments are people's, and are never written here.
INSERT INTO {findings} AS known (
    id, rule, status, group_id, group_title, a_id, a_model, a_global_id, a_class, a_name, a_box,
    b_id, b_model, b_global_id, b_class, b_name, b_box, storey, relation, size, gap, point,
    first_seen, last_seen, opened_at, accepted_size, note
)
SELECT f.id, $1, status, group_id, group_title, a.id, a.model, a.global_id, a.class, a.name, a.box,
       b.id, b.model, b.global_id, b.class, b.name, b.box, coalesce(a.storey, b.storey), relation, size, gap,
       make_point(point[1], point[2], point[3]), $3::timestamptz, $3::timestamptz, $3::timestamptz, accepted_size, note
FROM jsonb_to_recordset($2::jsonb) f (
    id uuid, status text, group_id uuid, group_title text, a jsonb, b jsonb, relation text, size float8, gap float8,
    point float8[], accepted_size float8, note text
),
jsonb_to_record(f.a) a (id bigint, model text, global_id text, class text, name text, storey text, box float8[]),
jsonb_to_record(f.b) b (id bigint, model text, global_id text, class text, name text, storey text, box float8[])
ON CONFLICT (id) DO UPDATE SET (
    status, group_id, group_title, a_id, a_model, a_global_id, a_class, a_name, a_box,
    b_id, b_model, b_global_id, b_class, b_name, b_box, storey, relation, size, gap, point, accepted_size, note
) = (
    excluded.status, excluded.group_id, excluded.group_title,
    excluded.a_id, excluded.a_model, excluded.a_global_id, excluded.a_class, excluded.a_name, excluded.a_box,
    excluded.b_id, excluded.b_model, excluded.b_global_id, excluded.b_class, excluded.b_name, excluded.b_box,
    excluded.storey, excluded.relation, excluded.size, excluded.gap, excluded.point, excluded.accepted_size, excluded.note
),
last_seen = CASE WHEN excluded.status = 'resolved' THEN known.last_seen ELSE excluded.last_seen END,
opened_at = CASE WHEN excluded.status = 'open' AND known.status IN ('accepted', 'resolved') THEN excluded.opened_at ELSE known.opened_at END
