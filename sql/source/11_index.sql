CREATE FUNCTION _gist_consistent(internal, body, smallint, oid, internal) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_gist_consistent' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _gist_consistent(internal, body, smallint, oid, internal) IS 'GiST: whether a key may match.';

CREATE FUNCTION _gist_union(internal, internal) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_gist_union' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _gist_union(internal, internal) IS 'GiST: the box around some keys.';

CREATE FUNCTION _gist_compress(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_gist_compress' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _gist_compress(internal) IS 'GiST: the key of a body.';

CREATE FUNCTION _gist_penalty(internal, internal, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_gist_penalty' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _gist_penalty(internal, internal, internal) IS 'GiST: the cost of adding a key to a page.';

CREATE FUNCTION _gist_picksplit(internal, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_gist_picksplit' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _gist_picksplit(internal, internal) IS 'GiST: splits a page.';

CREATE FUNCTION _gist_same(aabb, aabb, internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_gist_same' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _gist_same(aabb, aabb, internal) IS 'GiST: whether two keys are the same.';

CREATE FUNCTION _gist_distance(internal, body, smallint, oid, internal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_gist_distance' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _gist_distance(internal, body, smallint, oid, internal) IS 'GiST: a lower bound of the distance.';

CREATE FUNCTION _gist_sortsupport(internal) RETURNS void
    AS 'MODULE_PATHNAME', 'pgbody_gist_sortsupport' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _gist_sortsupport(internal) IS 'GiST: the order for sorted builds.';

CREATE OPERATOR CLASS body_ops DEFAULT FOR TYPE body USING gist AS
    STORAGE aabb,
    OPERATOR 3 && (body, body),
    OPERATOR 4 && (body, aabb),
    OPERATOR 5 &&~ (body, aabb),
    OPERATOR 15 <-> (body, body) FOR ORDER BY pg_catalog.float_ops,
    FUNCTION 1 _gist_consistent(internal, body, smallint, oid, internal),
    FUNCTION 2 _gist_union(internal, internal),
    FUNCTION 3 _gist_compress(internal),
    FUNCTION 5 _gist_penalty(internal, internal, internal),
    FUNCTION 6 _gist_picksplit(internal, internal),
    FUNCTION 7 _gist_same(aabb, aabb, internal),
    FUNCTION 8 _gist_distance(internal, body, smallint, oid, internal);

-- Sorted builds came with PostgreSQL 14.
DO $$
BEGIN
    IF pg_catalog.current_setting('server_version_num')::pg_catalog.int4 OPERATOR(pg_catalog.>=) 140000 THEN
        ALTER OPERATOR FAMILY body_ops USING gist ADD FUNCTION 11 (body, body) _gist_sortsupport(internal);
    END IF;
END
$$;
