-- Edges of floors with a drop, and with no barrier, one that is too low, or one with gaps.
-- @a floors: IfcSlab
-- @where NOT classes && '{IfcRoof}' AND coalesce(predefined_type, '') <> 'ROOF' AND coalesce(name, '') !~* '^(?!.*(terra|balcon|garden)).*\m(roof|dach|dak)\M'
-- @max_drop 0.5: the greatest drop that needs no barrier
-- @min_height 1: the least height of a barrier
-- @max_gap 0.1: the widest gap in or beside one
SELECT id AS a, aspect, measured, size, words, extrude(edge, 0, 0, min_height) AS mark
FROM asked, ground, a, bbox(shape) box, unguarded_edges(
    shape,
    ARRAY(
        SELECT shape FROM things
        WHERE shape && make_aabb(xmin(box) - 0.2, ymin(box) - 0.2, zmin(box) - 30, xmax(box) + 0.2, ymax(box) + 0.2, zmax(box) + 1.5)
          AND id <> ALL (parts) AND NOT classes && '{IfcRailing}'
          AND (classes && '{IfcSlab,IfcRoof,IfcStair,IfcStairFlight,IfcRamp,IfcRampFlight,IfcSite,IfcGeographicElement}'
               OR classes && '{IfcCovering}' AND predefined_type = 'FLOORING')
    ),
    ARRAY(
        SELECT shape FROM things
        WHERE shape && make_aabb(xmin(box) - 0.2, ymin(box) - 0.2, zmin(box), xmax(box) + 0.2, ymax(box) + 0.2, zmax(box) + min_height + 0.5)
          AND id <> ALL (parts)
          AND (classes && '{IfcWall,IfcCurtainWall,IfcRailing,IfcColumn,IfcDoor,IfcWindow,IfcMember,IfcPlate,IfcRoof,IfcBuildingElementProxy}'
               OR predefined_type = 'ROOF')
    ),
    ground.z, max_drop, min_height, max_gap
), LATERAL (
    SELECT 'has an edge without a barrier' AS aspect, fall AS measured, fall - max_drop AS size,
           format('a drop of %s m along %s m; at most %s m asked', round(fall::numeric, 2), round(line_length(edge)::numeric, 2), max_drop) AS words
    WHERE height = 0
    UNION ALL
    SELECT 'has a barrier that is too low', height, min_height - height,
           format('a barrier of %s m; at least %s m asked', round(height::numeric, 3), min_height)
    WHERE height > 0 AND gap = 0
    UNION ALL
    SELECT 'has a barrier with gaps', gap, gap - max_gap, format('a gap of %s m; at most %s m asked', round(gap::numeric, 3), max_gap)
    WHERE gap > 0
) fault
