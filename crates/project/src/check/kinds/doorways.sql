doorways AS (
    -- Of a door that is drawn open, the part that lies in its wall.
    SELECT DISTINCT ON (door.id) door.id, doorway
    FROM elements door JOIN elements_links link USING (model, global_id)
    JOIN elements wall ON (wall.model, wall.global_id) = (link.model, link.other_global_id), LATERAL (
        SELECT clip(convex_hull(door.shape), oriented_box(wall.shape)) AS doorway
        WHERE (dimensions(door.shape)).thickness > 0.45 AND kind(oriented_box(wall.shape)) = 'solid' OFFSET 0
    ) own
    WHERE link.kind = 'fills' AND door.class || door.is_a && '{IfcDoor}' AND kind(doorway) = 'solid'
)
