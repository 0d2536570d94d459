-- Rows of release 0.2.0 have their sighting in the columns alone.
SELECT (own - 'seen' || coalesce(nullif((own ->> 'seen')::jsonb, 'null'), jsonb_build_object(
    'a', jsonb_build_object('id', a_id, 'model', a_model, 'global_id', a_global_id, 'class', a_class, 'name', a_name, 'box', a_box, 'storey', storey),
    'b', CASE WHEN b_id IS NOT NULL THEN
        jsonb_build_object('id', b_id, 'model', b_model, 'global_id', b_global_id, 'class', b_class, 'name', b_name, 'box', b_box) END,
    'point', CASE WHEN bbox(point) IS NOT NULL THEN ARRAY[xmin(bbox(point)), ymin(bbox(point)), zmin(bbox(point))] END
)))::text
FROM (SELECT *, jsonb_build_object('tolerance', {tolerance}) || to_jsonb(f) AS own FROM {findings} f WHERE {condition} {lock}) stored
