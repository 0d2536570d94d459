-- Each item of $1 has a GlobalId and the corners of a box. Counts those that the table has with that box.
WITH clues AS (
    SELECT number, item ->> 0 AS global_id,
           make_aabb((item #>> '{1,0,0}')::float8, (item #>> '{1,0,1}')::float8, (item #>> '{1,0,2}')::float8,
                     (item #>> '{1,1,0}')::float8, (item #>> '{1,1,1}')::float8, (item #>> '{1,1,2}')::float8) AS box
    FROM jsonb_array_elements($1::jsonb) WITH ORDINALITY items (item, number)
)
SELECT count(DISTINCT clues.number)::text FROM clues JOIN {table} stored USING (global_id) WHERE bbox(stored.shape) = clues.box
