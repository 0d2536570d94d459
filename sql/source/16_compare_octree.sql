CREATE FUNCTION octree_eq(octree, octree) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_octree_eq' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION octree_eq(octree, octree) IS 'Implements octree = octree.';

CREATE OPERATOR = (
    LEFTARG = octree, RIGHTARG = octree, FUNCTION = octree_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
COMMENT ON OPERATOR = (octree, octree) IS 'The octrees are the same.';

CREATE FUNCTION octree_ne(octree, octree) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_octree_ne' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION octree_ne(octree, octree) IS 'Implements octree <> octree.';

CREATE OPERATOR <> (
    LEFTARG = octree, RIGHTARG = octree, FUNCTION = octree_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (octree, octree) IS 'The octrees differ.';

CREATE FUNCTION octree_lt(octree, octree) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_octree_lt' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION octree_lt(octree, octree) IS 'Implements octree < octree.';

CREATE OPERATOR < (
    LEFTARG = octree, RIGHTARG = octree, FUNCTION = octree_lt,
    COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON OPERATOR < (octree, octree) IS 'Orders octrees by their binary form.';

CREATE FUNCTION octree_le(octree, octree) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_octree_le' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION octree_le(octree, octree) IS 'Implements octree <= octree.';

CREATE OPERATOR <= (
    LEFTARG = octree, RIGHTARG = octree, FUNCTION = octree_le,
    COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON OPERATOR <= (octree, octree) IS 'Orders octrees by their binary form.';

CREATE FUNCTION octree_gt(octree, octree) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_octree_gt' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION octree_gt(octree, octree) IS 'Implements octree > octree.';

CREATE OPERATOR > (
    LEFTARG = octree, RIGHTARG = octree, FUNCTION = octree_gt,
    COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR > (octree, octree) IS 'Orders octrees by their binary form.';

CREATE FUNCTION octree_ge(octree, octree) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_octree_ge' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION octree_ge(octree, octree) IS 'Implements octree >= octree.';

CREATE OPERATOR >= (
    LEFTARG = octree, RIGHTARG = octree, FUNCTION = octree_ge,
    COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON OPERATOR >= (octree, octree) IS 'Orders octrees by their binary form.';

CREATE FUNCTION octree_cmp(octree, octree) RETURNS int
    AS 'MODULE_PATHNAME', 'pgbody_octree_cmp' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION octree_cmp(octree, octree) IS 'Orders octrees by their binary form.';

CREATE FUNCTION octree_hash(octree) RETURNS int
    AS 'MODULE_PATHNAME', 'pgbody_octree_hash' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION octree_hash(octree) IS 'Hashes the binary form.';

CREATE FUNCTION octree_hash_extended(octree, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pgbody_octree_hash_extended' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION octree_hash_extended(octree, bigint) IS 'Hashes the binary form with a seed.';

CREATE OPERATOR CLASS octree_ops DEFAULT FOR TYPE octree USING btree AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >, FUNCTION 1 octree_cmp(octree, octree);

CREATE OPERATOR CLASS octree_ops DEFAULT FOR TYPE octree USING hash AS
    OPERATOR 1 =, FUNCTION 1 octree_hash(octree), FUNCTION 2 octree_hash_extended(octree, bigint);
