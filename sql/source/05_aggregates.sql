CREATE FUNCTION _collect_step(internal, body) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_collect_step' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 200;
COMMENT ON FUNCTION _collect_step(internal, body) IS 'Adds a row to collect.';

CREATE FUNCTION _collect_final(internal) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_collect_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION _collect_final(internal) IS 'Finishes collect.';

CREATE AGGREGATE collect(body) (SFUNC = _collect_step, STYPE = internal, FINALFUNC = _collect_final, PARALLEL = SAFE);
COMMENT ON AGGREGATE collect(body) IS 'The union of the bodies, as one body.';

CREATE FUNCTION _extent_step(aabb, body) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_extent_step' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION _extent_step(aabb, body) IS 'Adds a row to extent.';

CREATE FUNCTION _extent_combine(aabb, aabb) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_extent_combine' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _extent_combine(aabb, aabb) IS 'Joins two partial results of extent.';

CREATE AGGREGATE extent(body) (SFUNC = _extent_step, STYPE = aabb, COMBINEFUNC = _extent_combine, PARALLEL = SAFE);
COMMENT ON AGGREGATE extent(body) IS 'The box around all the bodies.';
