-- Leaves the links that still hold as they are.
WITH wanted (global_id, kind, other_global_id) AS MATERIALIZED (
    SELECT link ->> 0, link ->> 1, link ->> 2 FROM jsonb_array_elements($2::jsonb) link
), present AS MATERIALIZED (
    SELECT global_id, kind, other_global_id FROM {links} WHERE model = $1
), gone AS (
    DELETE FROM {links} WHERE model = $1 AND (global_id, kind, other_global_id) IN (TABLE present EXCEPT TABLE wanted)
)
INSERT INTO {links} (model, global_id, kind, other_global_id)
SELECT $1, * FROM (TABLE wanted EXCEPT TABLE present) added
