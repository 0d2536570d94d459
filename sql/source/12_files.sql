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
