-- Each item of $1 has the number of a row, its GlobalId or null, and the corners of its box. Gives the models that may have it.
WITH clues AS (
    SELECT (item ->> 0)::int AS number, item ->> 1 AS global_id,
           make_aabb((item #>> '{2,0,0}')::float8, (item #>> '{2,0,1}')::float8, (item #>> '{2,0,2}')::float8,
                     (item #>> '{2,1,0}')::float8, (item #>> '{2,1,1}')::float8, (item #>> '{2,1,2}')::float8) AS box
    FROM jsonb_array_elements($1::jsonb) item
), matches AS (
    SELECT number, model, rank() OVER (PARTITION BY number ORDER BY bbox(shape) = box DESC NULLS LAST) AS place
    FROM clues JOIN {table} USING (global_id)
    UNION ALL
    SELECT number, model, 1 FROM clues JOIN {table} ON bbox(shape) = box WHERE clues.global_id IS NULL
)
SELECT json_build_array(number, array_agg(DISTINCT model))::text FROM matches WHERE place = 1 AND model IS NOT NULL GROUP BY number
