wholes AS (
    -- By the id of each part, the id and the classes of its whole.
    SELECT jsonb_object_agg(part.id, whole.id) AS ids, jsonb_object_agg(part.id, whole.is_a::text) AS classes
    FROM elements_links link JOIN elements part USING (model, global_id)
    JOIN elements_objects whole ON (whole.model, whole.global_id) = (link.model, link.other_global_id)
    WHERE link.kind = 'part_of'
), things AS NOT MATERIALIZED (
    -- The elements. A part has the classes of its whole too, and `whole` is its own id where it has none.
    SELECT *, class || is_a || ((SELECT classes FROM wholes) ->> id::text)::text[] AS classes,
           coalesce(((SELECT ids FROM wholes) ->> id::text)::bigint, id) AS whole
    FROM elements
)
