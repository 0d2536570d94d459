CREATE FUNCTION section(b body, z float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_section_at' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 4000;
COMMENT ON FUNCTION section(body, float8) IS 'Where a level plane cuts the body.';

CREATE FUNCTION section(b body, point body, nx float8, ny float8, nz float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_section' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 4000;
COMMENT ON FUNCTION section(body, body, float8, float8, float8) IS
    'Where the plane through a point, square to a normal, cuts the body.';

CREATE FUNCTION footprint(b body) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_footprint' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION footprint(body) IS 'The shadow from straight above, at z = 0.';

CREATE FUNCTION convex_hull(b body) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_convex_hull' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION convex_hull(body) IS 'The least convex body that holds it.';

CREATE FUNCTION oriented_box(b body) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_oriented_box' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION oriented_box(body) IS 'A box of nearly least volume round it.';

CREATE FUNCTION dimensions(b body, OUT length float8, OUT width float8, OUT thickness float8)
    AS 'MODULE_PATHNAME', 'pgbody_dimensions' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION dimensions(body) IS 'The sides of its oriented box, longest first.';

CREATE FUNCTION buffer(b body, d float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_buffer' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 500000;
COMMENT ON FUNCTION buffer(body, float8) IS
    'All points within d of it, or for a negative d those deeper in a solid. To 2% of d.';

CREATE FUNCTION fill_holes(b body) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_fill_holes' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 4000;
COMMENT ON FUNCTION fill_holes(body) IS 'The body with covers on its open shells.';
