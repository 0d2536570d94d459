COMMENT ON FUNCTION extrude(body, float8, float8, float8) IS
    'Sweeps a solid or a surface to a solid, a line to a surface or a point to a line.';

CREATE FUNCTION line_length(b body) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_line_length' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION line_length(body) IS 'The length of its lines.';

CREATE FUNCTION gap_along(
    a body, b body, dx float8, dy float8, dz float8, tolerance float8 DEFAULT 0.0001
) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_gap_along' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION gap_along(body, body, float8, float8, float8, float8) IS
    'How far a can move that way before it runs into b; NULL if it never does.';

CREATE FUNCTION clip(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_clip' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION clip(body, body, float8) IS 'The part of a that lies in the solid b.';

CREATE FUNCTION subtract(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_subtract' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 15000;
COMMENT ON FUNCTION subtract(body, body, float8) IS 'The part of a that lies outside the solid b.';

CREATE FUNCTION unite(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_unite' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION unite(body, body, float8) IS 'The union, with no buried faces.';

CREATE FUNCTION _unite_step(internal, body) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_unite_step' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 200;
COMMENT ON FUNCTION _unite_step(internal, body) IS 'Adds a row to unite.';

CREATE FUNCTION _unite_step(internal, body, float8) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_unite_step' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 200;
COMMENT ON FUNCTION _unite_step(internal, body, float8) IS 'Adds a row to unite.';

CREATE FUNCTION _unite_final(internal) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_unite_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION _unite_final(internal) IS 'Finishes unite.';

CREATE AGGREGATE unite(body) (SFUNC = _unite_step, STYPE = internal, FINALFUNC = _unite_final, PARALLEL = SAFE);
COMMENT ON AGGREGATE unite(body) IS 'The union of the bodies, with no buried faces.';

CREATE AGGREGATE unite(body, float8) (SFUNC = _unite_step, STYPE = internal, FINALFUNC = _unite_final, PARALLEL = SAFE);
COMMENT ON AGGREGATE unite(body, float8) IS 'The union of the bodies at a tolerance, with no buried faces.';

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

CREATE FUNCTION clash_detail(
    a body, b body, tolerance float8 DEFAULT 0.0001,
    OUT relation text, OUT depth float8, OUT gap float8, OUT volume float8, OUT point body
) AS 'MODULE_PATHNAME', 'pgbody_clash_detail' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION clash_detail(body, body, float8) IS
    'Their relation, penetration depth, distance, common volume and clash point, from one search.';

-- Under row-level security an index serves only tests that are leakproof.
ALTER FUNCTION _body_is_near(body, aabb) LEAKPROOF;

CREATE FUNCTION search_box(b body, reach float8 DEFAULT 0.0001, side text DEFAULT '', halfspace bool DEFAULT false)
RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_search_box' LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION search_box(body, float8, text, bool) IS
    'For a &&~ search_box(b): the box that a must meet to lie within reach of b, or on one side of it.';

CREATE FUNCTION enclosed_spaces(b body, gap float8 DEFAULT 0.02) RETURNS SETOF body
    AS 'MODULE_PATHNAME', 'pgbody_enclosed_spaces' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000000 ROWS 20;
COMMENT ON FUNCTION enclosed_spaces(body, float8) IS
    'Each pocket of air that it shuts in, as a solid. Slits narrower than the gap count as shut.';

CREATE FUNCTION shortest_path(obstacles body, from_point body, to_point body, clearance float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_shortest_path' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000000;
COMMENT ON FUNCTION shortest_path(body, body, body, float8) IS
    'A line that keeps the clearance from the obstacles, within 10% of the shortest; NULL if there is none.';
