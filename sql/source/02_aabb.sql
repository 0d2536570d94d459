CREATE TYPE aabb;

CREATE FUNCTION aabb_in(cstring) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_aabb_in' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_in(cstring) IS 'Reads BOX3D(x y z,x y z).';

CREATE FUNCTION aabb_out(aabb) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pgbody_aabb_out' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_out(aabb) IS 'Writes BOX3D(x y z,x y z).';

CREATE FUNCTION aabb_recv(internal) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_aabb_recv' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_recv(internal) IS 'Reads six doubles.';

CREATE FUNCTION aabb_send(aabb) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pgbody_aabb_send' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_send(aabb) IS 'Writes six doubles.';

CREATE TYPE aabb (
    INPUT = aabb_in, OUTPUT = aabb_out, RECEIVE = aabb_recv, SEND = aabb_send,
    INTERNALLENGTH = 48, ALIGNMENT = double, CATEGORY = 'G'
);
COMMENT ON TYPE aabb IS 'An axis-aligned box in 3D.';

CREATE FUNCTION make_aabb(x0 float8, y0 float8, z0 float8, x1 float8, y1 float8, z1 float8) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_make_aabb' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION make_aabb(float8, float8, float8, float8, float8, float8) IS
    'The box between two opposite corners.';

CREATE FUNCTION bbox(b body) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_bbox' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION bbox(body) IS 'The box of a body; NULL for an empty one.';

CREATE FUNCTION make_box(box aabb) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_body_of_aabb' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION make_box(aabb) IS 'A box as a body.';

CREATE CAST (aabb AS body) WITH FUNCTION make_box(aabb);

CREATE FUNCTION xmin(box aabb) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_xmin' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xmin(aabb) IS 'The least x of a box.';

CREATE FUNCTION ymin(box aabb) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_ymin' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION ymin(aabb) IS 'The least y of a box.';

CREATE FUNCTION zmin(box aabb) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_zmin' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zmin(aabb) IS 'The least z of a box.';

CREATE FUNCTION xmax(box aabb) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_xmax' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xmax(aabb) IS 'The greatest x of a box.';

CREATE FUNCTION ymax(box aabb) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_ymax' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION ymax(aabb) IS 'The greatest y of a box.';

CREATE FUNCTION zmax(box aabb) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_zmax' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zmax(aabb) IS 'The greatest z of a box.';

CREATE FUNCTION _meets_restrict(internal, oid, internal, int) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_meets_restrict' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _meets_restrict(internal, oid, internal, int) IS 'Estimates the rows that pass a box test.';

CREATE FUNCTION _meets_join(internal, oid, internal, smallint, internal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_meets_join' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _meets_join(internal, oid, internal, smallint, internal) IS
    'Estimates the pairs that pass a box test.';

-- The box tests fail for no sound value, so the index may serve them under row-level security.
CREATE FUNCTION body_meets_body(body, body) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_meets_body' LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION body_meets_body(body, body) IS 'Implements body && body.';

CREATE OPERATOR && (
    LEFTARG = body, RIGHTARG = body, FUNCTION = body_meets_body,
    COMMUTATOR = &&, RESTRICT = _meets_restrict, JOIN = _meets_join
);
COMMENT ON OPERATOR && (body, body) IS 'The boxes meet.';

CREATE FUNCTION body_meets_aabb(body, aabb) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_meets_aabb' LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION body_meets_aabb(body, aabb) IS 'Implements body && aabb.';

CREATE OPERATOR && (
    LEFTARG = body, RIGHTARG = aabb, FUNCTION = body_meets_aabb,
    COMMUTATOR = &&, RESTRICT = _meets_restrict, JOIN = _meets_join
);
COMMENT ON OPERATOR && (body, aabb) IS 'The boxes meet.';

CREATE FUNCTION aabb_meets_body(aabb, body) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_aabb_meets_body' LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION aabb_meets_body(aabb, body) IS 'Implements aabb && body.';

CREATE OPERATOR && (
    LEFTARG = aabb, RIGHTARG = body, FUNCTION = aabb_meets_body,
    COMMUTATOR = &&, RESTRICT = _meets_restrict, JOIN = _meets_join
);
COMMENT ON OPERATOR && (aabb, body) IS 'The boxes meet.';

CREATE FUNCTION aabb_meets_aabb(aabb, aabb) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_aabb_meets_aabb' LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION aabb_meets_aabb(aabb, aabb) IS 'Implements aabb && aabb.';

CREATE OPERATOR && (
    LEFTARG = aabb, RIGHTARG = aabb, FUNCTION = aabb_meets_aabb,
    COMMUTATOR = &&, RESTRICT = _meets_restrict, JOIN = _meets_join
);
COMMENT ON OPERATOR && (aabb, aabb) IS 'The boxes meet.';
