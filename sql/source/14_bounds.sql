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
