CREATE FUNCTION make_point(x float8, y float8, z float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_make_point' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION make_point(float8, float8, float8) IS 'A point.';

CREATE FUNCTION make_box(x0 float8, y0 float8, z0 float8, x1 float8, y1 float8, z1 float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_make_box' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION make_box(float8, float8, float8, float8, float8, float8) IS
    'The box between two opposite corners.';

CREATE FUNCTION make_sphere(center body, radius float8, segments int DEFAULT 32) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_make_sphere' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION make_sphere(body, float8, int) IS 'A sphere of n(n-2) facets for an even number n of segments.';

CREATE FUNCTION make_cylinder(from_point body, to_point body, radius float8, segments int DEFAULT 32) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_make_cylinder' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION make_cylinder(body, body, float8, int) IS 'A cylinder around the axis between two points.';

CREATE FUNCTION extrude(surface body, dx float8, dy float8, dz float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_extrude' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION extrude(body, float8, float8, float8) IS
    'Sweeps a solid or a surface to a solid, a line to a surface or a point to a line.';

CREATE FUNCTION make_mesh(vertices float8[], triangles int[]) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_make_mesh' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION make_mesh(float8[], int[]) IS
    'A body from rows of x, y, z and rows of three vertex numbers, counted from 1.';

CREATE FUNCTION translate(b body, dx float8, dy float8, dz float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_translate' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION translate(body, float8, float8, float8) IS 'The body, moved.';

CREATE FUNCTION scale(b body, factor float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_scale' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION scale(body, float8) IS 'The body, scaled about the origin.';

CREATE FUNCTION rotate(b body, axis text, degrees float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_rotate' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION rotate(body, text, float8) IS 'The body, turned counter-clockwise about the x, y or z axis.';

CREATE FUNCTION transform(b body, matrix float8[]) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_transform' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION transform(body, float8[]) IS 'The body, mapped by a 3x3, 3x4 or 4x4 matrix.';
