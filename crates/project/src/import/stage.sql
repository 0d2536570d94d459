-- An INSERT never runs in parallel, but the query of a function that it calls may. The planner cannot see how much work
-- the arguments hold. The function goes with the table whose rows it returns.
CREATE TEMPORARY TABLE pgbody_shapes (number bigint PRIMARY KEY, shape {body}) WITH (toast_tuple_target = 8160) ON COMMIT DROP;
CREATE FUNCTION pg_temp.pgbody_build({arguments}) RETURNS SETOF pg_temp.pgbody_shapes
LANGUAGE sql SET parallel_setup_cost = 0 AS $build$
{shares}
$build$
