
CREATE FUNCTION enclosed_spaces(b body, gap float8 DEFAULT 0.02) RETURNS SETOF body
    AS 'MODULE_PATHNAME', 'pgbody_enclosed_spaces' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000000 ROWS 20;
COMMENT ON FUNCTION enclosed_spaces(body, float8) IS
    'Each pocket of air that it shuts in, as a solid. Slits narrower than the gap count as shut.';

CREATE FUNCTION shortest_path(obstacles body, from_point body, to_point body, clearance float8) RETURNS body
    AS 'MODULE_PATHNAME', 'pgbody_shortest_path' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 5000000;
COMMENT ON FUNCTION shortest_path(body, body, body, float8) IS
    'A line that keeps the clearance from the obstacles, within 10% of the shortest; NULL if there is none.';
