-- Doors whose clear width, which is their width less two linings, is too small.
-- @a doors: IfcDoor
-- @min 0.8: the least clear width
-- @lining 0.044: how thick a lining is where the file does not say. A door that is a plain box has none.
SELECT id AS a, 'is too narrow' AS aspect, clear AS measured, min - clear AS size,
       format('%s m clear; at least %s m asked', round(clear::numeric, 3), min) AS words,
       rotate(make_box(middle - clear / 2, ymin(box), zmin(box), middle + clear / 2, ymax(box), zmax(box)), 'z', angle) AS mark
FROM asked, a LEFT JOIN doorways USING (id), coalesce(doorway, shape) shut, plan_angle(shut) angle, bbox(rotate(shut, 'z', -angle)) box, LATERAL (
    SELECT (xmin(box) + xmax(box)) / 2 AS middle,
           least(jsonb_path_query_first(attributes, '$.OverallWidth ? (@ > 0)')::float8, xmax(box) - xmin(box)) - 2 * coalesce(
               jsonb_path_query_first(measures, '$.*.LiningThickness ? (@ >= 0)')::float8,
               CASE WHEN facet_count(shape) <= 12 THEN 0 ELSE lining END
           ) AS clear
) own
WHERE clear < min - 0.0005
