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
