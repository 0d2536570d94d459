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

CREATE FUNCTION plan_angle(b body) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_plan_angle' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION plan_angle(body) IS
    'The way that it runs in plan, in degrees from the x axis: that of the longer side of the least rectangle round it.';

CREATE FUNCTION inset(b body, d float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_inset' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION inset(body, float8) IS 'The part of its footprint that lies farther than d from the rim of that.';

CREATE FUNCTION holes(b body) RETURNS SETOF body
    AS 'MODULE_PATHNAME', 'pgbody_holes' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000 ROWS 5;
COMMENT ON FUNCTION holes(body) IS 'Each part of the plane that its footprint surrounds, the largest first.';

CREATE FUNCTION unguarded_edges(
    floor body, landings body[], barriers body[], ground float8 DEFAULT 0,
    max_drop float8 DEFAULT 0.5, min_height float8 DEFAULT 1, max_gap float8 DEFAULT 0.1
) RETURNS TABLE (edge body, fall float8, height float8, gap float8)
    AS 'MODULE_PATHNAME', 'pgbody_unguarded_edges' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200000 ROWS 5;
COMMENT ON FUNCTION unguarded_edges(body, body[], body[], float8, float8, float8, float8) IS
    'The stretches of the rim of a floor with a fall, and with no barrier, a low one or one with gaps.';

CREATE FUNCTION walkable(building body, radius float8 DEFAULT 0.2, height float8 DEFAULT 1.8, step float8 DEFAULT 0.25) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_walkable' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000000;
COMMENT ON FUNCTION walkable(body, float8, float8, float8) IS 'The surface on which the center of a walker can stand.';

CREATE FUNCTION walking_path(
    building body, from_point body, targets body, radius float8 DEFAULT 0.2, height float8 DEFAULT 1.8, step float8 DEFAULT 0.25
) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_walking_path' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000000;
COMMENT ON FUNCTION walking_path(body, body, body, float8, float8, float8) IS
    'The shortest walk to the nearest of the targets, along the floor and the slope of stairs; NULL if there is none.';

CREATE FUNCTION farthest_walks(
    building body, targets body, places body[], radius float8 DEFAULT 0.2, height float8 DEFAULT 1.8, step float8 DEFAULT 0.25
) RETURNS TABLE (place int, distance float8, path body)
    AS 'MODULE_PATHNAME', 'pgbody_farthest_walks' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000000 ROWS 50;
COMMENT ON FUNCTION farthest_walks(body, body, body[], float8, float8, float8) IS
    'For each place, the walk to the nearest target from its worst point that has one; NULL if none has.';

CREATE FUNCTION escape_routes(
    building body[], exits body[], places body[], radius float8 DEFAULT 0.2, height float8 DEFAULT 1.8, step float8 DEFAULT 0.25
) RETURNS TABLE (place int, distance float8, path body, start body, cut_off_area float8, cut_off_point body)
    AS 'MODULE_PATHNAME', 'pgbody_escape_routes' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000000 ROWS 50;
COMMENT ON FUNCTION escape_routes(body[], body[], body[], float8, float8, float8) IS
    'As farthest_walks, of separate bodies. A place with no way out gets the walk from the nearest spot that has one.';

CREATE FUNCTION _body_build() RETURNS text
    AS 'MODULE_PATHNAME', 'pgbody_body_build' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _body_build() IS 'Stands for the sources that the library was built from.';
