CREATE FUNCTION faces(b body) RETURNS TABLE (shape body, area float8, nx float8, ny float8, nz float8)
    AS 'MODULE_PATHNAME', 'pgbody_faces' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000 ROWS 20;
COMMENT ON FUNCTION faces(body) IS
    'Each connected flat part of its boundary, the largest first, with its area and outward normal.';

CREATE FUNCTION facing(b body, dx float8, dy float8, dz float8, degrees float8 DEFAULT 10) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_facing' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION facing(body, float8, float8, float8, float8) IS
    'The part of its boundary that looks that way, to within so many degrees.';

CREATE FUNCTION outline(b body) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_outline' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 3000;
COMMENT ON FUNCTION outline(body) IS 'The rim of a surface, or the edges between the faces of a solid, as lines.';

CREATE FUNCTION contact_surface(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_contact_surface' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1500;
COMMENT ON FUNCTION contact_surface(body, body, float8) IS
    'The part of the boundary of a that lies face to face with b.';

CREATE FUNCTION largest_circle(surface body, OUT center body, OUT diameter float8)
    AS 'MODULE_PATHNAME', 'pgbody_largest_circle' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 3000;
COMMENT ON FUNCTION largest_circle(body) IS 'The largest circle in a flat surface, to 0.1%.';
