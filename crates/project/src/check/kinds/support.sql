-- Walls, columns and beams that bear on nothing. What stands at or under the ground is taken to be founded.
-- @a walls, columns or beams: IfcWall, IfcColumn, IfcBeam
-- @max_gap 0.05: the widest gap to what bears it
WITH feet AS (
    SELECT a.*, foot, box FROM a, bbox(shape) box, facing(shape, 0, 0, -1, 80) foot
), bearers AS NOT MATERIALIZED (
    SELECT id, shape, classes, classes && '{IfcBeam}' AS is_beam,
           classes && '{IfcPlate}' AND NOT classes && '{IfcCurtainWall}' AND zmin(bbox(shape)) > (SELECT ground.z + 0.3 FROM ground) AS is_plate
    FROM things
    WHERE classes && '{IfcSlab,IfcRoof,IfcWall,IfcColumn,IfcBeam,IfcMember,IfcPlate,IfcFooting,IfcPile,IfcBearing,IfcStair,IfcStairFlight,IfcRamp,IfcRampFlight,IfcSite,IfcBuildingElementProxy}'
), bases AS (
    -- A beam may also hang on what is at its side, but not on what it carries.
    SELECT feet.id, parts, feet.classes && '{IfcBeam}' AS hangs, base.id AS base, is_beam, is_plate, gap
    FROM asked, feet, LATERAL (
        SELECT id, is_beam, is_plate, least(
            gap_along(CASE kind(foot) WHEN 'empty' THEN feet.shape ELSE foot END, shape, 0, 0, -1),
            CASE WHEN feet.classes && '{IfcBeam}' AND NOT classes && '{IfcSlab,IfcRoof}' AND is_closer(feet.shape, shape, max_gap + 0.0005) THEN 0 END
        ) AS gap
        FROM bearers
        WHERE shape && make_aabb(xmin(box) - max_gap, ymin(box) - max_gap, zmin(box) - 10, xmax(box) + max_gap, ymax(box) + max_gap, zmax(box))
          AND zmin(bbox(shape)) < zmax(box) - 0.01 AND id <> ALL (parts)
        OFFSET 0
    ) base
    WHERE gap IS NOT NULL
), borne AS (
    WITH RECURSIVE joints AS (
        -- Plates, up to three in a row, only pass the load on.
        SELECT id, parts, hangs, base, is_beam, is_plate, 0 AS plates FROM asked, bases WHERE gap <= max_gap + 0.0005
        UNION
        SELECT joints.id, parts, hangs, next.id, next.is_beam, next.is_plate, plates + 1
        FROM asked, joints, LATERAL (SELECT shape FROM elements WHERE id = base OFFSET 0) plate, LATERAL (
            SELECT id, is_beam, is_plate FROM bearers
            WHERE is_closer(shape, plate.shape, max_gap + 0.0005) AND zmin(bbox(shape)) < zmax(bbox(plate.shape)) - 0.001 AND id <> ALL (parts || base) OFFSET 0
        ) next
        WHERE joints.is_plate AND plates < 3
    ), near AS (
        -- Beams cannot hold each other up.
        SELECT joints.id, holder.id AS holder FROM joints
        LEFT JOIN (SELECT id, unnest(parts) AS base FROM a) holder ON holder.base = joints.base AND hangs AND is_beam
        WHERE NOT is_plate
    ), chain AS (
        SELECT id FROM near WHERE holder IS NULL
        UNION
        SELECT near.id FROM chain JOIN near ON near.holder = chain.id
    )
    TABLE chain
)
SELECT id AS a, 'bears on nothing' AS aspect, gap AS measured, gap - max_gap AS size, oriented_box(foot) AS mark,
       format('%s; at most %s m asked', coalesce('a gap of ' || round(gap::numeric, 3) || ' m', 'nothing under it'), max_gap) AS words
FROM asked, ground, feet
LEFT JOIN (SELECT id, min(gap) AS gap FROM asked, bases WHERE gap > max_gap + 0.0005 AND NOT is_plate GROUP BY id) gaps USING (id)
WHERE NOT EXISTS (SELECT FROM borne WHERE borne.id = feet.id) AND (gap IS NOT NULL OR zmin(box) > ground.z + 0.3)
  -- A wall that says that it bears no load may hang from what it touches, as a bulkhead does.
  AND NOT (classes && '{IfcWall}' AND coalesce(properties @? '$.*.LoadBearing ? (@ == false)', false) AND EXISTS (
      SELECT FROM things other
      WHERE is_closer(other.shape, feet.shape, max_gap) AND other.id <> ALL (parts)
        AND other.classes && '{IfcSlab,IfcRoof,IfcWall,IfcColumn,IfcBeam,IfcCovering}' OFFSET 0
  ))
