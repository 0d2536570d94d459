-- The planner adds these box tests to index scans by itself.

CREATE FUNCTION _planner_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_planner_support' LANGUAGE c VOLATILE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _planner_support(internal) IS 'Gives index conditions and row estimates for the spatial tests.';

CREATE FUNCTION _search_around(other body, reach float8) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_search_around' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION _search_around(body, float8) IS 'The box that bodies near the other must meet.';

CREATE FUNCTION _search_toward(
    other body, strict bool, halfspace bool, tolerance float8, direction int, is_first bool
) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_search_toward' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION _search_toward(body, bool, bool, float8, int, bool) IS
    'The box that bodies in a direction from the other must meet.';

CREATE FUNCTION _body_is_near(body, aabb) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_is_near' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION _body_is_near(body, aabb) IS 'Implements body &&~ aabb.';

CREATE OPERATOR &&~ (
    LEFTARG = body, RIGHTARG = aabb, FUNCTION = _body_is_near, RESTRICT = _meets_restrict, JOIN = _meets_join
);
COMMENT ON OPERATOR &&~ (body, aabb) IS 'The boxes meet, give or take rounding.';

-- Under row-level security an index serves only tests that are leakproof.
ALTER FUNCTION _body_is_near(body, aabb) LEAKPROOF;

CREATE FUNCTION search_box(b body, reach float8 DEFAULT 0.0001, side text DEFAULT '', halfspace bool DEFAULT false)
RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_search_box' LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION search_box(body, float8, text, bool) IS
    'For a &&~ search_box(b): the box that a must meet to lie within reach of b, or on one side of it.';
