// Questions that suit many buildings. Only those that have an answer in this one are offered.

import { stream } from "./server";

/** `elements` stands for the table. The last line of each orders or limits it, and is not needed to tell whether it has rows. */
const EXAMPLES: Record<string, string> = {
  "Services that hit structure": `SELECT s.name AS service, b.name AS member,
       round(penetration_depth(s.shape, b.shape) * 1000) AS mm, s.shape, b.shape
FROM elements s JOIN elements b ON clashes(s.shape, b.shape, 0.002)
WHERE 'IfcFlowSegment' = ANY (s.is_a) AND b.is_a && '{IfcBeam,IfcColumn}'
ORDER BY mm DESC`,
  "What clashes with walls": `SELECT thing.id, thing.class, thing.name, wall.name AS wall,
       round(penetration_depth(thing.shape, wall.shape) * 1000) AS mm, thing.shape
FROM elements wall JOIN elements thing ON clashes(thing.shape, wall.shape, 0.01)
WHERE 'IfcWall' = ANY (wall.is_a) AND thing.id <> wall.id AND thing.class <> 'IfcSpace'
LIMIT 300`,
  "Openings that services need": `SELECT s.name AS service, w.name AS through,
       buffer(convex_hull(clip(s.shape, w.shape)), 0.02) AS opening, 'crimson' AS color
FROM elements s JOIN elements w ON clashes(s.shape, w.shape, 0.002)
WHERE 'IfcFlowSegment' = ANY (s.is_a) AND w.is_a && '{IfcWall,IfcSlab,IfcBeam}' AND kind(w.shape) = 'solid'
LIMIT 200`,
  "What stands in each room": `SELECT thing.id, room.name AS room, thing.name, thing.shape
FROM elements room JOIN elements thing ON within(thing.shape, room.shape)
WHERE room.class = 'IfcSpace'
ORDER BY room.name`,
  "Rooms by size": `SELECT id, name, storey, round(volume(shape)) AS m3, shape,
       format('hsl(%s, 65%%, 60%%)', round(220 - 200 * percent_rank() OVER (ORDER BY volume(shape)))) AS color
FROM elements WHERE class = 'IfcSpace'
ORDER BY m3 DESC`,
  "Quantities by class": `SELECT class, count(*), round(sum(volume(shape))::numeric, 2) AS m3
FROM elements
GROUP BY class ORDER BY m3 DESC`,
  "Nearest neighbours": `SELECT near.id, near.name, near.shape <-> one.shape AS distance,
       near.shape, shortest_line(one.shape, near.shape)
FROM (SELECT * FROM elements WHERE kind(shape) = 'solid' ORDER BY id LIMIT 1) one,
LATERAL (SELECT * FROM elements ORDER BY shape <-> one.shape LIMIT 10) near
ORDER BY distance`,
  "A floor plan": `SELECT id, class, name, section(shape, 1.2)
FROM elements
WHERE class <> 'IfcSpace' AND zmin(bbox(shape)) < 1.2 AND zmax(bbox(shape)) > 1.2
ORDER BY class`,
  "Elements that are not closed": `SELECT id, class, name, shape FROM elements WHERE NOT is_closed(shape)
ORDER BY class`,
};

export async function examplesFor(table: string): Promise<Map<string, string>> {
  const all = Object.entries(EXAMPLES).map(([name, sql]): [string, string] => [
    name,
    sql.replace(/(FROM|JOIN) elements/g, (_, word) => `${word} ${table}`),
  ]);
  const probes = all.map(
    ([, sql]) =>
      `EXISTS (SELECT ${sql.slice(sql.indexOf("\nFROM") + 1 || sql.indexOf("FROM"), sql.lastIndexOf("\n"))})`,
  );
  let answers: (string | null)[] = [];
  const keep = (row: { cells: (string | null)[] }) => {
    answers = row.cells;
  };
  // Where that cannot be told, all are offered.
  await stream("query", { sql: `SELECT ${probes.join(", ")}` }, keep, { signal: AbortSignal.timeout(5000) }).catch(
    () => {},
  );
  return new Map(all.filter((_, at) => answers[at] !== "f"));
}
