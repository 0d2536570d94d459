-- The largest elements around each of some spots. Rooms would hide the rest.
SELECT spot.number, near.id
FROM jsonb_array_elements($1::jsonb) WITH ORDINALITY spot (box, number), LATERAL (
    SELECT id FROM {table} e, bbox(shape) own
    WHERE shape && (spot.box #>> '{}')::aabb AND coalesce(class, '') NOT IN {rooms}
    ORDER BY xmax(own) - xmin(own) + ymax(own) - ymin(own) + zmax(own) - zmin(own) DESC, id
    LIMIT 40
) near
