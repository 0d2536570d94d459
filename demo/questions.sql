\echo
\echo 'How many radiators are in each room? (the five rooms with the most)'
SELECT room.name AS room, count(radiator.id) AS radiators
FROM elements room
LEFT JOIN elements radiator
       ON within(radiator.shape, room.shape)
      AND (radiator.class = 'IfcSpaceHeater' OR radiator.name ILIKE '%radiator%')
WHERE room.class = 'IfcSpace'
GROUP BY room.id ORDER BY radiators DESC, room.name LIMIT 5;

\echo 'Which room holds the most elements?'
SELECT room.name AS room, count(*) AS elements
FROM elements room JOIN elements thing ON within(thing.shape, room.shape)
WHERE room.class = 'IfcSpace'
GROUP BY room.id ORDER BY elements DESC, room.name LIMIT 1;

\echo 'How many columns and walls touch each slab?'
SELECT slab.name AS slab,
       count(*) FILTER (WHERE 'IfcColumn' = ANY (other.is_a)) AS columns,
       count(*) FILTER (WHERE 'IfcWall' = ANY (other.is_a)) AS walls
FROM elements slab JOIN elements other ON touch(other.shape, slab.shape)
WHERE slab.class = 'IfcSlab'
GROUP BY slab.id ORDER BY columns DESC, walls DESC, slab.name LIMIT 6;

\echo 'What lies within 5 m of the first column, or else of the first element?'
SELECT other.class, count(*), round(min(other.shape <-> first.shape)::numeric, 3) AS nearest
FROM (SELECT * FROM elements ORDER BY class = 'IfcColumn' DESC NULLS LAST, id LIMIT 1) first
JOIN elements other ON is_closer(other.shape, first.shape, 5) AND other.id <> first.id
GROUP BY other.class ORDER BY count(*) DESC, other.class LIMIT 8;

\echo 'What clashes? (the eight deepest, rooms left out)'
SELECT left(a.name, 36) AS a, left(b.name, 36) AS b, relate(a.shape, b.shape),
       round(penetration_depth(a.shape, b.shape)::numeric, 3) AS depth
FROM elements a JOIN elements b ON clashes(a.shape, b.shape) AND a.id < b.id
WHERE a.class IS DISTINCT FROM 'IfcSpace' AND b.class IS DISTINCT FROM 'IfcSpace'
ORDER BY depth DESC, a, b LIMIT 8;
