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
