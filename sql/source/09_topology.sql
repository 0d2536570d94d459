CREATE FUNCTION relate(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS text
    AS 'MODULE_PATHNAME', 'pgbody_relate' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 300;
COMMENT ON FUNCTION relate(body, body, float8) IS
    'The one that holds of disjoint, equal, touch, contains, within and overlap.';

CREATE FUNCTION disjoint(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_disjoint' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION disjoint(body, body, float8) IS 'There is a gap between them.';

CREATE FUNCTION equal(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_equal' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION equal(body, body, float8) IS 'Each lies in the other. Uses an index.';

CREATE FUNCTION touch(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_touch' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION touch(body, body, float8) IS 'They meet, but their interiors do not. Uses an index.';

CREATE FUNCTION contains(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_contains'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION contains(body, body, float8) IS
    'Their interiors meet, b lies in a, and they are not equal. Uses an index.';

CREATE FUNCTION within(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_within'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION within(body, body, float8) IS
    'Their interiors meet, a lies in b, and they are not equal. Uses an index.';

CREATE FUNCTION overlap(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_overlap'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION overlap(body, body, float8) IS
    'Their interiors meet, and each sticks out of the other. Uses an index.';

CREATE FUNCTION intersects(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_intersects'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100 SUPPORT _planner_support;
COMMENT ON FUNCTION intersects(body, body, float8) IS 'Not disjoint. Uses an index.';

CREATE FUNCTION covers(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_covers'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION covers(body, body, float8) IS 'Contains or equal. Uses an index.';

CREATE FUNCTION clashes(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_clashes'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION clashes(body, body, float8) IS 'Their interiors meet. Uses an index.';
