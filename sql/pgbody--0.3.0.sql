\echo Use "CREATE EXTENSION pgbody" to load this file. \quit

-- A cost of 1 is one simple operator, about 20 ns. Costs are those of typical building elements.

CREATE TYPE body;

CREATE FUNCTION body_in(cstring, oid, int) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_body_in' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION body_in(cstring, oid, int) IS 'Reads WKT, EWKT, hex WKB or BOX3D.';

CREATE FUNCTION body_out(body) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pgbody_body_out' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION body_out(body) IS 'Writes ISO WKT.';

CREATE FUNCTION body_recv(internal, oid, int) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_body_recv' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION body_recv(internal, oid, int) IS 'Reads WKB or EWKB.';

CREATE FUNCTION body_send(body) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pgbody_as_wkb' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION body_send(body) IS 'Writes ISO WKB.';

CREATE FUNCTION body_typmod_in(cstring[]) RETURNS int
    AS 'MODULE_PATHNAME', 'pgbody_body_typmod_in' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION body_typmod_in(cstring[]) IS 'Reads the kind in body(solid).';

CREATE FUNCTION body_typmod_out(int) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pgbody_body_typmod_out' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION body_typmod_out(int) IS 'Writes the kind in body(solid).';

CREATE FUNCTION _body_analyze(internal) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_analyze' LANGUAGE c VOLATILE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _body_analyze(internal) IS 'Gathers statistics on the boxes of a column.';

-- Preferred among the geometric types, so that area('POLYGON(...)') needs no cast beside area(box).
-- Not compressed, so that it is read in place and its header can be fetched alone.
CREATE TYPE body (
    INPUT = body_in, OUTPUT = body_out, RECEIVE = body_recv, SEND = body_send,
    TYPMOD_IN = body_typmod_in, TYPMOD_OUT = body_typmod_out, ANALYZE = _body_analyze,
    INTERNALLENGTH = variable, ALIGNMENT = double, STORAGE = external, CATEGORY = 'G', PREFERRED = true
);
COMMENT ON TYPE body IS 'A closed point set in 3D: the union of solids, surfaces, lines and points.';

CREATE FUNCTION body(body, int, bool) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_body_of_kind' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION body(body, int, bool) IS 'Checks that a body is of the kind that its column asks for.';

CREATE CAST (body AS body) WITH FUNCTION body(body, int, bool) AS IMPLICIT;

CREATE FUNCTION as_wkb(b body) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pgbody_as_wkb' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION as_wkb(body) IS 'The body as ISO WKB.';

CREATE FUNCTION body_from_wkb(wkb bytea) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_body_from_wkb' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION body_from_wkb(bytea) IS 'A body from WKB or EWKB.';

CREATE CAST (bytea AS body) WITH FUNCTION body_from_wkb(bytea);

CREATE FUNCTION _body_build() RETURNS text
    AS 'MODULE_PATHNAME', 'pgbody_body_build' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _body_build() IS 'Stands for the sources that the library was built from.';
CREATE TYPE aabb;

CREATE FUNCTION aabb_in(cstring) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_aabb_in' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_in(cstring) IS 'Reads BOX3D(x y z,x y z).';

CREATE FUNCTION aabb_out(aabb) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pgbody_aabb_out' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_out(aabb) IS 'Writes BOX3D(x y z,x y z).';

CREATE FUNCTION aabb_recv(internal) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_aabb_recv' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_recv(internal) IS 'Reads six doubles.';

CREATE FUNCTION aabb_send(aabb) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pgbody_aabb_send' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION aabb_send(aabb) IS 'Writes six doubles.';

CREATE TYPE aabb (
    INPUT = aabb_in, OUTPUT = aabb_out, RECEIVE = aabb_recv, SEND = aabb_send,
    INTERNALLENGTH = 48, ALIGNMENT = double, CATEGORY = 'G'
);
COMMENT ON TYPE aabb IS 'An axis-aligned box in 3D.';

CREATE FUNCTION make_aabb(x0 float8, y0 float8, z0 float8, x1 float8, y1 float8, z1 float8) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_make_aabb' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION make_aabb(float8, float8, float8, float8, float8, float8) IS
    'The box between two opposite corners.';

CREATE FUNCTION bbox(b body) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_bbox' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION bbox(body) IS 'The box of a body; NULL for an empty one.';

CREATE FUNCTION make_box(box aabb) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_body_of_aabb' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION make_box(aabb) IS 'A box as a body.';

CREATE CAST (aabb AS body) WITH FUNCTION make_box(aabb);

CREATE FUNCTION xmin(box aabb) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_xmin' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xmin(aabb) IS 'The least x of a box.';

CREATE FUNCTION ymin(box aabb) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_ymin' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION ymin(aabb) IS 'The least y of a box.';

CREATE FUNCTION zmin(box aabb) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_zmin' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zmin(aabb) IS 'The least z of a box.';

CREATE FUNCTION xmax(box aabb) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_xmax' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION xmax(aabb) IS 'The greatest x of a box.';

CREATE FUNCTION ymax(box aabb) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_ymax' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION ymax(aabb) IS 'The greatest y of a box.';

CREATE FUNCTION zmax(box aabb) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_zmax' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION zmax(aabb) IS 'The greatest z of a box.';

CREATE FUNCTION _meets_restrict(internal, oid, internal, int) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_meets_restrict' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _meets_restrict(internal, oid, internal, int) IS 'Estimates the rows that pass a box test.';

CREATE FUNCTION _meets_join(internal, oid, internal, smallint, internal) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_meets_join' LANGUAGE c STABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _meets_join(internal, oid, internal, smallint, internal) IS
    'Estimates the pairs that pass a box test.';

-- The box tests fail for no sound value, so the index may serve them under row-level security.
CREATE FUNCTION body_meets_body(body, body) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_meets_body' LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION body_meets_body(body, body) IS 'Implements body && body.';

CREATE OPERATOR && (
    LEFTARG = body, RIGHTARG = body, FUNCTION = body_meets_body,
    COMMUTATOR = &&, RESTRICT = _meets_restrict, JOIN = _meets_join
);
COMMENT ON OPERATOR && (body, body) IS 'The boxes meet.';

CREATE FUNCTION body_meets_aabb(body, aabb) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_meets_aabb' LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION body_meets_aabb(body, aabb) IS 'Implements body && aabb.';

CREATE OPERATOR && (
    LEFTARG = body, RIGHTARG = aabb, FUNCTION = body_meets_aabb,
    COMMUTATOR = &&, RESTRICT = _meets_restrict, JOIN = _meets_join
);
COMMENT ON OPERATOR && (body, aabb) IS 'The boxes meet.';

CREATE FUNCTION aabb_meets_body(aabb, body) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_aabb_meets_body' LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION aabb_meets_body(aabb, body) IS 'Implements aabb && body.';

CREATE OPERATOR && (
    LEFTARG = aabb, RIGHTARG = body, FUNCTION = aabb_meets_body,
    COMMUTATOR = &&, RESTRICT = _meets_restrict, JOIN = _meets_join
);
COMMENT ON OPERATOR && (aabb, body) IS 'The boxes meet.';

CREATE FUNCTION aabb_meets_aabb(aabb, aabb) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_aabb_meets_aabb' LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION aabb_meets_aabb(aabb, aabb) IS 'Implements aabb && aabb.';

CREATE OPERATOR && (
    LEFTARG = aabb, RIGHTARG = aabb, FUNCTION = aabb_meets_aabb,
    COMMUTATOR = &&, RESTRICT = _meets_restrict, JOIN = _meets_join
);
COMMENT ON OPERATOR && (aabb, aabb) IS 'The boxes meet.';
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
CREATE FUNCTION _collect_step(internal, body) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_collect_step' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 200;
COMMENT ON FUNCTION _collect_step(internal, body) IS 'Adds a row to collect.';

CREATE FUNCTION _collect_final(internal) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_collect_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION _collect_final(internal) IS 'Finishes collect.';

CREATE AGGREGATE collect(body) (SFUNC = _collect_step, STYPE = internal, FINALFUNC = _collect_final, PARALLEL = SAFE);
COMMENT ON AGGREGATE collect(body) IS 'The union of the bodies, as one body.';

CREATE FUNCTION _extent_step(aabb, body) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_extent_step' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION _extent_step(aabb, body) IS 'Adds a row to extent.';

CREATE FUNCTION _extent_combine(aabb, aabb) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_extent_combine' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _extent_combine(aabb, aabb) IS 'Joins two partial results of extent.';

CREATE AGGREGATE extent(body) (SFUNC = _extent_step, STYPE = aabb, COMBINEFUNC = _extent_combine, PARALLEL = SAFE);
COMMENT ON AGGREGATE extent(body) IS 'The box around all the bodies.';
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
-- The planner adds these box tests to index scans by itself.

CREATE FUNCTION _planner_support(internal) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_planner_support' LANGUAGE c VOLATILE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION _planner_support(internal) IS 'Gives index conditions and row estimates for the spatial tests.';

CREATE FUNCTION _search_around(other body, reach float8) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_search_around' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION _search_around(body, float8) IS 'The box that bodies near the other must meet.';

CREATE FUNCTION _search_toward(
    other body, strict bool, halfspace bool, tolerance float8, direction int, is_first bool
) RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_search_toward' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION _search_toward(body, bool, bool, float8, int, bool) IS
    'The box that bodies in a direction from the other must meet.';

CREATE FUNCTION _body_is_near(body, aabb) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_body_is_near' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION _body_is_near(body, aabb) IS 'Implements body &&~ aabb.';

CREATE OPERATOR &&~ (
    LEFTARG = body, RIGHTARG = aabb, FUNCTION = _body_is_near, RESTRICT = _meets_restrict, JOIN = _meets_join
);
COMMENT ON OPERATOR &&~ (body, aabb) IS 'The boxes meet, give or take rounding.';

-- Under row-level security an index serves only tests that are leakproof.
ALTER FUNCTION _body_is_near(body, aabb) LEAKPROOF;

CREATE FUNCTION search_box(b body, reach float8 DEFAULT 0.0001, side text DEFAULT '', halfspace bool DEFAULT false)
RETURNS aabb
    AS 'MODULE_PATHNAME', 'pgbody_search_box' LANGUAGE c IMMUTABLE STRICT LEAKPROOF PARALLEL SAFE COST 2;
COMMENT ON FUNCTION search_box(body, float8, text, bool) IS
    'For a &&~ search_box(b): the box that a must meet to lie within reach of b, or on one side of it.';
CREATE FUNCTION distance(a body, b body) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_distance' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION distance(body, body) IS 'The least distance; 0 for a body inside a solid.';

CREATE OPERATOR <-> (
    LEFTARG = body, RIGHTARG = body, FUNCTION = distance, COMMUTATOR = <->
);
COMMENT ON OPERATOR <-> (body, body) IS 'The least distance. An index returns rows in its order.';

CREATE FUNCTION maxdist(a body, b body) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_maxdist' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION maxdist(body, body) IS 'The greatest distance between a point of each.';

CREATE FUNCTION diameter(a body) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_diameter' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION diameter(body) IS 'The greatest distance between two of its points.';

CREATE FUNCTION is_closer(a body, b body, d float8) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_is_closer'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100 SUPPORT _planner_support;
COMMENT ON FUNCTION is_closer(body, body, float8) IS 'distance < d. Uses an index.';

CREATE FUNCTION is_farther(a body, b body, d float8) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_is_farther' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION is_farther(body, body, float8) IS 'distance > d.';

CREATE FUNCTION shortest_line(a body, b body) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_shortest_line' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 300;
COMMENT ON FUNCTION shortest_line(body, body) IS 'The line between the two closest points; a point where they meet.';

CREATE FUNCTION surface_distance(a body, b body) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_surface_distance' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION surface_distance(body, body) IS 'The least distance between the boundaries.';

CREATE FUNCTION penetration_depth(a body, b body) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_penetration_depth' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION penetration_depth(body, body) IS
    'How far below the other''s boundary any point of either gets, to 1%.';

CREATE FUNCTION clash_point(a body, b body) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_clash_point' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION clash_point(body, body) IS
    'The point of deepest penetration, or else the middle of the shortest line.';

CREATE FUNCTION overlap_volume(a body, b body) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_overlap_volume' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION overlap_volume(body, body) IS 'The volume that both fill.';

CREATE FUNCTION contact_area(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_contact_area' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION contact_area(body, body, float8) IS 'The area over which they lie face to face.';

CREATE FUNCTION gap_along(
    a body, b body, dx float8, dy float8, dz float8, tolerance float8 DEFAULT 0.0001
) RETURNS float8
    AS 'MODULE_PATHNAME', 'pgbody_gap_along' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION gap_along(body, body, float8, float8, float8, float8) IS
    'How far a can move that way before it runs into b; NULL if it never does.';

CREATE FUNCTION clash_detail(
    a body, b body, tolerance float8 DEFAULT 0.0001,
    OUT relation text, OUT depth float8, OUT gap float8, OUT volume float8, OUT point body
) AS 'MODULE_PATHNAME', 'pgbody_clash_detail' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION clash_detail(body, body, float8) IS
    'Their relation, penetration depth, distance, common volume and clash point, from one search.';
CREATE FUNCTION relate(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS text
    AS 'MODULE_PATHNAME', 'pgbody_relate' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 300;
COMMENT ON FUNCTION relate(body, body, float8) IS
    'The one that holds of disjoint, equal, touch, contains, within and overlap.';

CREATE FUNCTION disjoint(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_disjoint' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION disjoint(body, body, float8) IS 'There is a gap between them.';

CREATE FUNCTION equal(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_equal' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION equal(body, body, float8) IS 'Each lies in the other. Uses an index.';

CREATE FUNCTION touch(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_touch' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION touch(body, body, float8) IS 'They meet, but their interiors do not. Uses an index.';

CREATE FUNCTION contains(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_contains'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION contains(body, body, float8) IS
    'Their interiors meet, b lies in a, and they are not equal. Uses an index.';

CREATE FUNCTION within(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_within'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION within(body, body, float8) IS
    'Their interiors meet, a lies in b, and they are not equal. Uses an index.';

CREATE FUNCTION overlap(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_overlap'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION overlap(body, body, float8) IS
    'Their interiors meet, and each sticks out of the other. Uses an index.';

CREATE FUNCTION intersects(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_intersects'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100 SUPPORT _planner_support;
COMMENT ON FUNCTION intersects(body, body, float8) IS 'Not disjoint. Uses an index.';

CREATE FUNCTION covers(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_covers'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION covers(body, body, float8) IS 'Contains or equal. Uses an index.';

CREATE FUNCTION clashes(a body, b body, tolerance float8 DEFAULT 0.0001) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_clashes'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION clashes(body, body, float8) IS 'Their interiors meet. Uses an index.';
CREATE FUNCTION above(
    a body, b body, strict bool DEFAULT false, halfspace bool DEFAULT false, tolerance float8 DEFAULT 0.0001
) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_above' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION above(body, body, bool, bool, float8) IS 'Whether a is above b. Uses an index.';

CREATE FUNCTION below(
    a body, b body, strict bool DEFAULT false, halfspace bool DEFAULT false, tolerance float8 DEFAULT 0.0001
) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_below' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION below(body, body, bool, bool, float8) IS 'Whether a is below b. Uses an index.';

CREATE FUNCTION north_of(
    a body, b body, strict bool DEFAULT false, halfspace bool DEFAULT false, tolerance float8 DEFAULT 0.0001
) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_north_of'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION north_of(body, body, bool, bool, float8) IS 'Whether a is north of b. Uses an index.';

CREATE FUNCTION south_of(
    a body, b body, strict bool DEFAULT false, halfspace bool DEFAULT false, tolerance float8 DEFAULT 0.0001
) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_south_of'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION south_of(body, body, bool, bool, float8) IS 'Whether a is south of b. Uses an index.';

CREATE FUNCTION east_of(
    a body, b body, strict bool DEFAULT false, halfspace bool DEFAULT false, tolerance float8 DEFAULT 0.0001
) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_east_of'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION east_of(body, body, bool, bool, float8) IS 'Whether a is east of b. Uses an index.';

CREATE FUNCTION west_of(
    a body, b body, strict bool DEFAULT false, halfspace bool DEFAULT false, tolerance float8 DEFAULT 0.0001
) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_west_of'
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200 SUPPORT _planner_support;
COMMENT ON FUNCTION west_of(body, body, bool, bool, float8) IS 'Whether a is west of b. Uses an index.';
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
CREATE FUNCTION as_stl(b body, ascii bool DEFAULT false) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pgbody_as_stl' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION as_stl(body, bool) IS 'The triangles as binary STL, or as ASCII STL with every digit.';

CREATE FUNCTION as_obj(b body) RETURNS text
    AS 'MODULE_PATHNAME', 'pgbody_as_obj' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION as_obj(body) IS 'The body as OBJ.';

CREATE FUNCTION as_glb(b body) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pgbody_as_glb' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION as_glb(body) IS 'The body as binary glTF, with Y up.';

CREATE FUNCTION read_dxf(
    file bytea, chord_tolerance float8 DEFAULT 0
) RETURNS TABLE (name text, layer text, shape body)
    AS 'MODULE_PATHNAME', 'pgbody_read_dxf' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000 ROWS 100;
COMMENT ON FUNCTION read_dxf(bytea, float8) IS
    'The bodies of a DXF file, in its own units. A tolerance of 0 is a thousandth of each curve''s size.';

CREATE FUNCTION read_stl(file bytea) RETURNS TABLE (name text, layer text, shape body)
    AS 'MODULE_PATHNAME', 'pgbody_read_stl' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000 ROWS 1;
COMMENT ON FUNCTION read_stl(bytea) IS 'The solids of an STL file.';

CREATE FUNCTION read_obj(file bytea) RETURNS TABLE (name text, layer text, shape body)
    AS 'MODULE_PATHNAME', 'pgbody_read_obj' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000 ROWS 10;
COMMENT ON FUNCTION read_obj(bytea) IS 'The objects and groups of an OBJ file.';
CREATE TYPE octree;

CREATE FUNCTION octree_in(cstring) RETURNS octree
    AS 'MODULE_PATHNAME', 'pgbody_octree_in' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION octree_in(cstring) IS 'Reads and checks hex.';

CREATE FUNCTION octree_out(octree) RETURNS cstring
    AS 'MODULE_PATHNAME', 'pgbody_octree_out' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION octree_out(octree) IS 'Writes hex.';

CREATE FUNCTION octree_recv(internal) RETURNS octree
    AS 'MODULE_PATHNAME', 'pgbody_octree_recv' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION octree_recv(internal) IS 'Reads and checks the binary form.';

CREATE FUNCTION octree_send(octree) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pgbody_octree_send' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION octree_send(octree) IS 'Writes the binary form.';

CREATE TYPE octree (
    INPUT = octree_in, OUTPUT = octree_out, RECEIVE = octree_recv, SEND = octree_send,
    INTERNALLENGTH = variable, ALIGNMENT = double, STORAGE = extended
);
COMMENT ON TYPE octree IS 'A cube, split into cells that are inside, boundary or outside.';

CREATE TYPE octree_cell AS (level int, x int, y int, z int, state text, label int, box aabb);
COMMENT ON TYPE octree_cell IS 'A leaf of an octree. x, y and z count cells of its own level.';

CREATE FUNCTION to_octree(b body, depth int, domain aabb DEFAULT NULL, fill bool DEFAULT true) RETURNS octree
    AS 'MODULE_PATHNAME', 'pgbody_to_octree' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION to_octree(body, int, aabb, bool) IS 'The octree of a body, by default over the body''s own box.';

CREATE FUNCTION _octree_agg_step(internal, body, int, int, aabb) RETURNS internal
    AS 'MODULE_PATHNAME', 'pgbody_octree_agg_step' LANGUAGE c IMMUTABLE PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION _octree_agg_step(internal, body, int, int, aabb) IS 'Adds a row to octree_agg.';

CREATE FUNCTION _octree_agg_final(internal) RETURNS octree
    AS 'MODULE_PATHNAME', 'pgbody_octree_agg_final' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION _octree_agg_final(internal) IS 'Finishes octree_agg.';

CREATE AGGREGATE octree_agg(b body, label int, depth int, domain aabb) (
    SFUNC = _octree_agg_step, STYPE = internal, FINALFUNC = _octree_agg_final, PARALLEL = SAFE
);
COMMENT ON AGGREGATE octree_agg(body, int, int, aabb) IS
    'Many bodies in one octree. The lowest label wins a shared cell.';

CREATE FUNCTION octree_stats(
    o octree, OUT nodes bigint, OUT leaves bigint, OUT boundary_cells bigint, OUT filled_cells bigint
) RETURNS record
    AS 'MODULE_PATHNAME', 'pgbody_octree_stats' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION octree_stats(octree) IS 'Counts of nodes and leaves, and of cells at the finest level.';

CREATE FUNCTION cells(o octree) RETURNS SETOF octree_cell
    AS 'MODULE_PATHNAME', 'pgbody_cells' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20 ROWS 10000;
COMMENT ON FUNCTION cells(octree) IS 'Every leaf, in preorder.';

CREATE FUNCTION locate(o octree, x float8, y float8, z float8) RETURNS octree_cell
    AS 'MODULE_PATHNAME', 'pgbody_locate' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION locate(octree, float8, float8, float8) IS 'The leaf at a point; NULL outside the root cube.';

CREATE FUNCTION to_voxels(o octree) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pgbody_to_voxels' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 50000;
COMMENT ON FUNCTION to_voxels(octree) IS 'One byte a cell, x fastest: 0 outside, 1 inside, 2 boundary.';

CREATE FUNCTION from_voxels(voxels bytea, domain aabb DEFAULT 'BOX3D(0 0 0,1 1 1)') RETURNS octree
    AS 'MODULE_PATHNAME', 'pgbody_from_voxels' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 50000;
COMMENT ON FUNCTION from_voxels(bytea, aabb) IS 'The octree of a dense grid as to_voxels writes it.';

CREATE FUNCTION compact(o octree) RETURNS octree
    AS 'MODULE_PATHNAME', 'pgbody_compact' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION compact(octree) IS 'Counts boundary as inside, and merges like siblings.';

CREATE FUNCTION balance(o octree) RETURNS octree
    AS 'MODULE_PATHNAME', 'pgbody_balance' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 50000;
COMMENT ON FUNCTION balance(octree) IS 'Splits leaves until neighbours differ by at most one level.';

CREATE FUNCTION intersection(p octree, q octree) RETURNS octree
    AS 'MODULE_PATHNAME', 'pgbody_intersection' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION intersection(octree, octree) IS 'The cells that both fill.';

CREATE FUNCTION union_of(p octree, q octree) RETURNS octree
    AS 'MODULE_PATHNAME', 'pgbody_union_of' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION union_of(octree, octree) IS 'The cells that either fills.';

CREATE FUNCTION difference(p octree, q octree) RETURNS octree
    AS 'MODULE_PATHNAME', 'pgbody_difference' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION difference(octree, octree) IS 'The cells of p that q does not fill.';

CREATE FUNCTION as_pot(o octree) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pgbody_as_pot' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION as_pot(octree) IS 'The compacted tree as a POT file.';

CREATE FUNCTION octree_from_pot(file bytea, domain aabb DEFAULT 'BOX3D(0 0 0,1 1 1)') RETURNS octree
    AS 'MODULE_PATHNAME', 'pgbody_octree_from_pot' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION octree_from_pot(bytea, aabb) IS 'The octree of a POT file.';

CREATE FUNCTION slice_png(o octree, axis text, coordinate float8) RETURNS bytea
    AS 'MODULE_PATHNAME', 'pgbody_slice_png' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION slice_png(octree, text, float8) IS 'A picture of the cut across the x, y or z axis.';
CREATE FUNCTION distance_bounds(a body, b body, depth int, OUT low float8, OUT high float8) RETURNS record
    AS 'MODULE_PATHNAME', 'pgbody_distance_bounds' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION distance_bounds(body, body, int) IS 'A range that holds distance, to the accuracy of a depth.';

CREATE FUNCTION distance_bounds(p octree, q octree, OUT low float8, OUT high float8) RETURNS record
    AS 'MODULE_PATHNAME', 'pgbody_octree_distance_bounds' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION distance_bounds(octree, octree) IS 'A range that holds distance, from stored octrees.';

CREATE FUNCTION maxdist_bounds(a body, b body, depth int, OUT low float8, OUT high float8) RETURNS record
    AS 'MODULE_PATHNAME', 'pgbody_maxdist_bounds' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION maxdist_bounds(body, body, int) IS 'A range that holds maxdist, to the accuracy of a depth.';

CREATE FUNCTION maxdist_bounds(p octree, q octree, OUT low float8, OUT high float8) RETURNS record
    AS 'MODULE_PATHNAME', 'pgbody_octree_maxdist_bounds' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION maxdist_bounds(octree, octree) IS 'A range that holds maxdist, from stored octrees.';

CREATE FUNCTION diameter_bounds(a body, depth int, OUT low float8, OUT high float8) RETURNS record
    AS 'MODULE_PATHNAME', 'pgbody_diameter_bounds' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION diameter_bounds(body, int) IS 'A range that holds diameter, to the accuracy of a depth.';

CREATE FUNCTION diameter_bounds(o octree, OUT low float8, OUT high float8) RETURNS record
    AS 'MODULE_PATHNAME', 'pgbody_octree_diameter_bounds' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 20000;
COMMENT ON FUNCTION diameter_bounds(octree) IS 'A range that holds diameter, from stored octrees.';

CREATE FUNCTION volume_bounds(a body, depth int, OUT low float8, OUT high float8) RETURNS record
    AS 'MODULE_PATHNAME', 'pgbody_volume_bounds' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION volume_bounds(body, int) IS 'A range that holds volume, to the accuracy of a depth.';

CREATE FUNCTION volume_bounds(o octree, OUT low float8, OUT high float8) RETURNS record
    AS 'MODULE_PATHNAME', 'pgbody_octree_volume_bounds' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 500;
COMMENT ON FUNCTION volume_bounds(octree) IS 'A range that holds volume, from stored octrees.';

CREATE FUNCTION is_closer_at(a body, b body, d float8, depth int) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_is_closer_at' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 300;
COMMENT ON FUNCTION is_closer_at(body, body, float8, int) IS
    'distance < d, from the first level that decides; NULL where none does.';

CREATE FUNCTION is_farther_at(a body, b body, d float8, depth int) RETURNS bool
    AS 'MODULE_PATHNAME', 'pgbody_is_farther_at' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 300;
COMMENT ON FUNCTION is_farther_at(body, body, float8, int) IS
    'distance > d, from the first level that decides; NULL where none does.';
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

CREATE FUNCTION enclosed_spaces(b body, gap float8 DEFAULT 0.02) RETURNS SETOF body
    AS 'MODULE_PATHNAME', 'pgbody_enclosed_spaces' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000000 ROWS 20;
COMMENT ON FUNCTION enclosed_spaces(body, float8) IS
    'Each pocket of air that it shuts in, as a solid. Slits narrower than the gap count as shut.';

CREATE FUNCTION shortest_path(obstacles body, from_point body, to_point body, clearance float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_shortest_path' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000000;
COMMENT ON FUNCTION shortest_path(body, body, body, float8) IS
    'A line that keeps the clearance from the obstacles, within 10% of the shortest; NULL if there is none.';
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
