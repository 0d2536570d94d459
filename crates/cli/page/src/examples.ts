// Questions that suit any building. `elements` stands for the table.

export const EXAMPLES: Record<string, string> = {
  "Services that hit structure": `SELECT s.name AS service, b.name AS member,
       round(penetration_depth(s.shape, b.shape) * 1000) AS mm,
       s.shape, b.shape
FROM elements s
JOIN elements b ON clashes(s.shape, b.shape, 0.002)
WHERE 'IfcFlowSegment' = ANY (s.is_a)
  AND b.class IN ('IfcBeam', 'IfcColumn')
ORDER BY mm DESC`,
  "Openings that services need": `SELECT s.name AS service, w.name AS through,
       buffer(convex_hull(clip(s.shape, w.shape)), 0.02) AS opening, 'crimson' AS color
FROM elements s JOIN elements w ON clashes(s.shape, w.shape, 0.002)
WHERE 'IfcFlowSegment' = ANY (s.is_a) AND w.is_a && '{IfcWall,IfcSlab,IfcBeam}'
LIMIT 200`,
  "What stands in each room": `SELECT thing.id, room.name AS room, thing.name, thing.shape
FROM elements room JOIN elements thing ON within(thing.shape, room.shape)
WHERE room.class = 'IfcSpace'
ORDER BY room.name`,
  "Rooms by size": `SELECT id, name, storey, round(volume(shape)) AS m3, shape,
       format('hsl(%s, 65%%, 60%%)', round(220 - 200 * percent_rank() OVER (ORDER BY volume(shape)))) AS color
FROM elements WHERE class = 'IfcSpace' ORDER BY m3 DESC`,
  "Nearest neighbours": `SELECT near.id, near.name, near.shape <-> one.shape AS distance,
       near.shape, shortest_line(one.shape, near.shape)
FROM (SELECT * FROM elements ORDER BY volume(shape) LIMIT 1) one,
LATERAL (SELECT * FROM elements ORDER BY shape <-> one.shape LIMIT 10) near`,
  "A floor plan": `SELECT id, class, name, section(shape, 1.2)
FROM elements
WHERE class <> 'IfcSpace' AND zmin(bbox(shape)) < 1.2 AND zmax(bbox(shape)) > 1.2`,
  "Elements that are not closed": `SELECT id, class, name, shape FROM elements WHERE NOT is_closed(shape)`,
};
