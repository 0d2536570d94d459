CREATE FUNCTION kind(b body) RETURNS text
    AS 'MODULE_PATHNAME', 'pgbody_kind' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 3;
COMMENT ON FUNCTION kind(body) IS 'The highest dimension: solid, surface, line, point or empty.';

CREATE FUNCTION summary(b body) RETURNS text
    AS 'MODULE_PATHNAME', 'pgbody_summary' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION summary(body) IS 'Kind, size and box in one line.';

CREATE FUNCTION facet_count(b body) RETURNS int
    AS 'MODULE_PATHNAME', 'pgbody_facet_count' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 3;
COMMENT ON FUNCTION facet_count(body) IS 'The number of triangles that were given.';

CREATE FUNCTION is_closed(b body) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_is_closed' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 3;
COMMENT ON FUNCTION is_closed(body) IS 'Whether it is a solid with no open faces.';

CREATE FUNCTION volume(b body) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_volume' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION volume(body) IS 'The volume; overlapping parts count once.';

CREATE FUNCTION area(b body) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_area' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION area(body) IS 'The area, less faces buried between parts.';

CREATE FUNCTION line_length(b body) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_line_length' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION line_length(body) IS 'The length of its lines.';

CREATE FUNCTION centroid(b body) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_centroid' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION centroid(body) IS 'The center of mass of the parts of the highest dimension.';

CREATE FUNCTION parts(b body) RETURNS SETOF body
    AS 'MODULE_PATHNAME', 'pgbody_parts' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 4000 ROWS 3;
COMMENT ON FUNCTION parts(body) IS 'Each solid with its cavities, each connected surface or line, and each point.';

CREATE FUNCTION defects(b body) RETURNS TABLE (kind text, description text, location body)
    AS 'MODULE_PATHNAME', 'pgbody_defects' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 4000 ROWS 1;
COMMENT ON FUNCTION defects(body) IS 'What is open or crosses itself, and where.';
