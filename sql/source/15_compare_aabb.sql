CREATE FUNCTION aabb_eq(aabb, aabb) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_aabb_eq' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_eq(aabb, aabb) IS 'Implements aabb = aabb.';

CREATE OPERATOR = (
    LEFTARG = aabb, RIGHTARG = aabb, FUNCTION = aabb_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
COMMENT ON OPERATOR = (aabb, aabb) IS 'The boxes are the same.';

CREATE FUNCTION aabb_ne(aabb, aabb) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_aabb_ne' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_ne(aabb, aabb) IS 'Implements aabb <> aabb.';

CREATE OPERATOR <> (
    LEFTARG = aabb, RIGHTARG = aabb, FUNCTION = aabb_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (aabb, aabb) IS 'The boxes differ.';

CREATE FUNCTION aabb_lt(aabb, aabb) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_aabb_lt' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_lt(aabb, aabb) IS 'Implements aabb < aabb.';

CREATE OPERATOR < (
    LEFTARG = aabb, RIGHTARG = aabb, FUNCTION = aabb_lt,
    COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON OPERATOR < (aabb, aabb) IS 'Orders boxes by their corners.';

CREATE FUNCTION aabb_le(aabb, aabb) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_aabb_le' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_le(aabb, aabb) IS 'Implements aabb <= aabb.';

CREATE OPERATOR <= (
    LEFTARG = aabb, RIGHTARG = aabb, FUNCTION = aabb_le,
    COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON OPERATOR <= (aabb, aabb) IS 'Orders boxes by their corners.';

CREATE FUNCTION aabb_gt(aabb, aabb) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_aabb_gt' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_gt(aabb, aabb) IS 'Implements aabb > aabb.';

CREATE OPERATOR > (
    LEFTARG = aabb, RIGHTARG = aabb, FUNCTION = aabb_gt,
    COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR > (aabb, aabb) IS 'Orders boxes by their corners.';

CREATE FUNCTION aabb_ge(aabb, aabb) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_aabb_ge' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_ge(aabb, aabb) IS 'Implements aabb >= aabb.';

CREATE OPERATOR >= (
    LEFTARG = aabb, RIGHTARG = aabb, FUNCTION = aabb_ge,
    COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON OPERATOR >= (aabb, aabb) IS 'Orders boxes by their corners.';

CREATE FUNCTION aabb_cmp(aabb, aabb) RETURNS int
    AS 'MODULE_PATHNAME', 'pgbody_aabb_cmp' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_cmp(aabb, aabb) IS 'Orders boxes by their corners.';

CREATE FUNCTION aabb_hash(aabb) RETURNS int
    AS 'MODULE_PATHNAME', 'pgbody_aabb_hash' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_hash(aabb) IS 'Hashes a box.';

CREATE FUNCTION aabb_hash_extended(aabb, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pgbody_aabb_hash_extended' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_hash_extended(aabb, bigint) IS 'Hashes a box with a seed.';

CREATE OPERATOR CLASS aabb_ops DEFAULT FOR TYPE aabb USING btree AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >, FUNCTION 1 aabb_cmp(aabb, aabb);

CREATE OPERATOR CLASS aabb_ops DEFAULT FOR TYPE aabb USING hash AS
    OPERATOR 1 =, FUNCTION 1 aabb_hash(aabb), FUNCTION 2 aabb_hash_extended(aabb, bigint);
