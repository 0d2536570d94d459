CREATE FUNCTION clip(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_clip' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION clip(body, body, float8) IS 'The part of a that lies in the solid b.';

CREATE FUNCTION subtract(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_subtract' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 15000;
COMMENT ON FUNCTION subtract(body, body, float8) IS 'The part of a that lies outside the solid b.';

CREATE FUNCTION unite(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_unite' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION unite(body, body, float8) IS 'The union, with no buried faces.';

CREATE FUNCTION _unite_step(internal, body) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_unite_step' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 200;
COMMENT ON FUNCTION _unite_step(internal, body) IS 'Adds a row to unite.';

CREATE FUNCTION _unite_step(internal, body, float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_unite_step' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 200;
COMMENT ON FUNCTION _unite_step(internal, body, float8) IS 'Adds a row to unite.';

CREATE FUNCTION _unite_final(internal) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_unite_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION _unite_final(internal) IS 'Finishes unite.';

CREATE AGGREGATE unite(body) (SFUNC = _unite_step, STYPE = internal, FINALFUNC = _unite_final, PARALLEL = SAFE);
COMMENT ON AGGREGATE unite(body) IS 'The union of the bodies, with no buried faces.';

CREATE AGGREGATE unite(body, float8) (SFUNC = _unite_step, STYPE = internal, FINALFUNC = _unite_final, PARALLEL = SAFE);
COMMENT ON AGGREGATE unite(body, float8) IS 'The union of the bodies at a tolerance, with no buried faces.';
