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
