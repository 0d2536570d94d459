\echo Use "CREATE EXTENSION pgbody" to load this file. \quit

-- A cost of 1 is one simple operator, about 20 ns. Costs are those of typical building elements.

CREATE TYPE body;

CREATE FUNCTION body_in(cstring, oid, int) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_body_in' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION body_in(cstring, oid, int) IS 'Reads WKT, EWKT, hex WKB or BOX3D.';

CREATE FUNCTION body_out(body) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pgbody_body_out' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION body_out(body) IS 'Writes ISO WKT.';

CREATE FUNCTION body_recv(internal, oid, int) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_body_recv' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION body_recv(internal, oid, int) IS 'Reads WKB or EWKB.';

CREATE FUNCTION body_send(body) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pgbody_as_wkb' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION body_send(body) IS 'Writes ISO WKB.';

CREATE FUNCTION body_typmod_in(cstring[]) RETURNS int
    AS 'MODULE_PATHNAME', 'pgbody_body_typmod_in' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION body_typmod_in(cstring[]) IS 'Reads the kind in body(solid).';

CREATE FUNCTION body_typmod_out(int) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pgbody_body_typmod_out' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION body_typmod_out(int) IS 'Writes the kind in body(solid).';

CREATE FUNCTION _body_analyze(internal) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_analyze' LANGUAGE c VOLATILE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _body_analyze(internal) IS 'Gathers statistics on the boxes of a column.';

-- Preferred among the geometric types, so that area('POLYGON(...)') needs no cast beside area(box).
-- Not compressed, so that it is read in place and its header can be fetched alone.
CREATE TYPE body (
    INPUT = body_in, OUTPUT = body_out, RECEIVE = body_recv, SEND = body_send,
    TYPMOD_IN = body_typmod_in, TYPMOD_OUT = body_typmod_out, ANALYZE = _body_analyze,
    INTERNALLENGTH = variable, ALIGNMENT = double, STORAGE = external, CATEGORY = 'G', PREFERRED = true
);
COMMENT ON TYPE body IS 'A closed point set in 3D: the union of solids, surfaces, lines and points.';

CREATE FUNCTION body(body, int, bool) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_body_of_kind' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION body(body, int, bool) IS 'Checks that a body is of the kind that its column asks for.';

CREATE CAST (body AS body) WITH FUNCTION body(body, int, bool) AS IMPLICIT;

CREATE FUNCTION as_wkb(b body) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pgbody_as_wkb' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION as_wkb(body) IS 'The body as ISO WKB.';

CREATE FUNCTION body_from_wkb(wkb bytea) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_body_from_wkb' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION body_from_wkb(bytea) IS 'A body from WKB or EWKB.';

CREATE CAST (bytea AS body) WITH FUNCTION body_from_wkb(bytea);

CREATE FUNCTION _body_build() RETURNS text
    AS 'MODULE_PATHNAME', 'pgbody_body_build' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _body_build() IS 'Stands for the sources that the library was built from.';
