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
