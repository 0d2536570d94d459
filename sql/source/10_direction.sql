CREATE FUNCTION above(
    a body, b body, strict bool DEFAULT false, halfspace bool DEFAULT false, tolerance float8 DEFAULT 0.0001
) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_above' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION above(body, body, bool, bool, float8) IS 'Whether a is above b. Uses an index.';

CREATE FUNCTION below(
    a body, b body, strict bool DEFAULT false, halfspace bool DEFAULT false, tolerance float8 DEFAULT 0.0001
) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_below' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION below(body, body, bool, bool, float8) IS 'Whether a is below b. Uses an index.';

CREATE FUNCTION north_of(
    a body, b body, strict bool DEFAULT false, halfspace bool DEFAULT false, tolerance float8 DEFAULT 0.0001
) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_north_of'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION north_of(body, body, bool, bool, float8) IS 'Whether a is north of b. Uses an index.';

CREATE FUNCTION south_of(
    a body, b body, strict bool DEFAULT false, halfspace bool DEFAULT false, tolerance float8 DEFAULT 0.0001
) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_south_of'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION south_of(body, body, bool, bool, float8) IS 'Whether a is south of b. Uses an index.';

CREATE FUNCTION east_of(
    a body, b body, strict bool DEFAULT false, halfspace bool DEFAULT false, tolerance float8 DEFAULT 0.0001
) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_east_of'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION east_of(body, body, bool, bool, float8) IS 'Whether a is east of b. Uses an index.';

CREATE FUNCTION west_of(
    a body, b body, strict bool DEFAULT false, halfspace bool DEFAULT false, tolerance float8 DEFAULT 0.0001
) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_west_of'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION west_of(body, body, bool, bool, float8) IS 'Whether a is west of b. Uses an index.';
