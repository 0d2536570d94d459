-- One share of the shapes, for one worker to build. pg_backend_pid() keeps the subquery in the leader, which then
-- hands over the bytes as they are; as a constant of the plan they would be printed and parsed again.
SELECT (n - 1) * {shares} + {share} AS number, body_from_wkb(wkb) AS shape
FROM unnest((SELECT ${parameter} WHERE pg_backend_pid() IS NOT NULL)) WITH ORDINALITY u (wkb, n)
