chosen AS (
    SELECT id, shape, is_own, CASE WHEN is_of_whole THEN whole ELSE id END AS unit
    FROM things elements, LATERAL (
        SELECT coalesce({own}, false) AS is_own,
               whole IN (SELECT id FROM elements_objects elements WHERE {own}) AS is_of_whole
    ) match
    WHERE bbox(shape) IS NOT NULL AND (is_own OR is_of_whole AND NOT classes && '{IfcRailing}'){narrowed}
), a AS (
    -- What is checked. The parts of a whole are one, under the id of the largest.
    SELECT e.id, e.model, e.global_id, e.storey, e.class || e.is_a || w.is_a AS classes, parts,
           coalesce(w.attributes, e.attributes) AS attributes, coalesce(w.measures, e.measures) AS measures,
           coalesce(w.properties, e.properties) AS properties,
           CASE WHEN cardinality(parts) = 1 THEN e.shape ELSE (SELECT collect(shape) FROM elements WHERE id = ANY (parts)) END AS shape
    FROM (SELECT unit, array_agg(id ORDER BY is_own DESC, area(shape) DESC, id) AS parts FROM chosen GROUP BY unit) units
    JOIN elements e ON e.id = parts[1] LEFT JOIN elements_objects w ON w.id = unit
)
