CREATE FUNCTION body_eq(body, body) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_eq' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION body_eq(body, body) IS 'Implements body = body.';

CREATE OPERATOR = (
    LEFTARG = body, RIGHTARG = body, FUNCTION = body_eq,
    COMMUTATOR = =, NEGATOR = <>, RESTRICT = eqsel, JOIN = eqjoinsel, HASHES, MERGES
);
COMMENT ON OPERATOR = (body, body) IS 'The bodies were given alike.';

CREATE FUNCTION body_ne(body, body) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_ne' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION body_ne(body, body) IS 'Implements body <> body.';

CREATE OPERATOR <> (
    LEFTARG = body, RIGHTARG = body, FUNCTION = body_ne,
    COMMUTATOR = <>, NEGATOR = =, RESTRICT = neqsel, JOIN = neqjoinsel
);
COMMENT ON OPERATOR <> (body, body) IS 'The bodies were not given alike.';

CREATE FUNCTION body_lt(body, body) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_lt' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION body_lt(body, body) IS 'Implements body < body.';

CREATE OPERATOR < (
    LEFTARG = body, RIGHTARG = body, FUNCTION = body_lt,
    COMMUTATOR = >, NEGATOR = >=, RESTRICT = scalarltsel, JOIN = scalarltjoinsel
);
COMMENT ON OPERATOR < (body, body) IS 'Orders bodies by their given facets.';

CREATE FUNCTION body_le(body, body) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_le' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION body_le(body, body) IS 'Implements body <= body.';

CREATE OPERATOR <= (
    LEFTARG = body, RIGHTARG = body, FUNCTION = body_le,
    COMMUTATOR = >=, NEGATOR = >, RESTRICT = scalarlesel, JOIN = scalarlejoinsel
);
COMMENT ON OPERATOR <= (body, body) IS 'Orders bodies by their given facets.';

CREATE FUNCTION body_gt(body, body) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_gt' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION body_gt(body, body) IS 'Implements body > body.';

CREATE OPERATOR > (
    LEFTARG = body, RIGHTARG = body, FUNCTION = body_gt,
    COMMUTATOR = <, NEGATOR = <=, RESTRICT = scalargtsel, JOIN = scalargtjoinsel
);
COMMENT ON OPERATOR > (body, body) IS 'Orders bodies by their given facets.';

CREATE FUNCTION body_ge(body, body) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_ge' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION body_ge(body, body) IS 'Implements body >= body.';

CREATE OPERATOR >= (
    LEFTARG = body, RIGHTARG = body, FUNCTION = body_ge,
    COMMUTATOR = <=, NEGATOR = <, RESTRICT = scalargesel, JOIN = scalargejoinsel
);
COMMENT ON OPERATOR >= (body, body) IS 'Orders bodies by their given facets.';

CREATE FUNCTION body_cmp(body, body) RETURNS int
    AS 'MODULE_PATHNAME', 'pgbody_body_cmp' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10;
COMMENT ON FUNCTION body_cmp(body, body) IS 'Orders bodies by their given facets.';

CREATE FUNCTION body_hash(body) RETURNS int
    AS 'MODULE_PATHNAME', 'pgbody_body_hash' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION body_hash(body) IS 'Hashes the given facets.';

CREATE FUNCTION body_hash_extended(body, bigint) RETURNS bigint
    AS 'MODULE_PATHNAME', 'pgbody_body_hash_extended' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION body_hash_extended(body, bigint) IS 'Hashes the given facets with a seed.';

CREATE OPERATOR CLASS body_ops DEFAULT FOR TYPE body USING btree AS
    OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >, FUNCTION 1 body_cmp(body, body);

CREATE OPERATOR CLASS body_ops DEFAULT FOR TYPE body USING hash AS
    OPERATOR 1 =, FUNCTION 1 body_hash(body), FUNCTION 2 body_hash_extended(body, bigint);
