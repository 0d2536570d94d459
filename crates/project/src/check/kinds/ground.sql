ground AS (
    -- The height from which the storeys count, unless they count from the sea far below the building.
    SELECT CASE WHEN lowest - zero > 10 THEN coalesce(first_floor, lowest) ELSE zero END AS z
    FROM (SELECT zmin(extent(shape)) AS lowest FROM elements) building, (
        SELECT coalesce(percentile_disc(0.5) WITHIN GROUP (ORDER BY placement[3][4] - jsonb_path_query_first(attributes, '$.Elevation ? (@.type() == "number")')::float8), 0) AS zero,
               min(placement[3][4]) AS first_floor
        FROM elements_objects WHERE class = 'IfcBuildingStorey'
    ) storeys
)
