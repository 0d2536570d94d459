-- Each item of $1 has the number of a topic and a line of sight.
SELECT DISTINCT json_build_array(ray -> 0, id)::text
FROM jsonb_array_elements($1::jsonb) ray
JOIN {table} e ON is_closer(shape, (ray ->> 1)::{body}, 0.02)
WHERE coalesce(class, '') NOT IN {rooms}
