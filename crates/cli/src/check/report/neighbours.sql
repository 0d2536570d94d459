-- The elements around each of some spots. Rooms would hide the rest.
SELECT spot.number, near.id
FROM jsonb_array_elements($1::jsonb) WITH ORDINALITY spot (box, number), LATERAL (
    SELECT id FROM {table}
    WHERE shape && (spot.box #>> '{}')::aabb AND coalesce(class, '') NOT IN {rooms}
    LIMIT 40
) near
