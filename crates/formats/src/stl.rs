use crate::drawing::{check_file_size, face_triangles};
use crate::number::push_numbers;
use crate::text::{decode_name, first_word, lines, malformed, point, quoted, without_byte_order_mark};
use crate::{Drawing, Item, Named};
use pgbody_geometry::primitive::area_vector;
use pgbody_geometry::{Body, Dimension, Error, ErrorKind, Mesh, Result, Triangle, Vec3};

const HEADER: usize = 84;
const RECORD: usize = 50;

/// One item for each solid of an ASCII file, or one for a binary file.
pub fn read_stl(bytes: &[u8]) -> Result<Drawing> {
    let count =
        bytes.get(..HEADER).and_then(|header| header.last_chunk()).map(|&count| u32::from_le_bytes(count) as usize);
    let text = without_byte_order_mark(bytes);
    // Binary headers often begin with "solid" too, but a count and its records hold zero bytes.
    // In text, only the name and the end may be padded with them.
    let is_text = (!text.iter().take(4096).any(|&byte| byte == 0)
        || lines(&text)
            .skip(1)
            .find(|(_, line)| !line.is_empty())
            .is_some_and(|(_, line)| line.to_ascii_lowercase().starts_with(b"facet normal")))
        && count.is_none_or(|count| bytes.len() != HEADER + RECORD * count);
    let items = match count {
        _ if is_text => read_ascii(&text)?,
        Some(count) => vec![read_binary(&bytes[HEADER..], count)?],
        None => return Err(Error::new(ErrorKind::MalformedBinary, "binary STL ends inside its header")),
    };
    Drawing { items, ..Drawing::default() }.finish("STL")
}

fn read_binary(records: &[u8], count: usize) -> Result<Item> {
    let present = records.len() / RECORD;
    // Programs that write as they go leave the count at 0.
    let count = if count == 0 && records.len().is_multiple_of(RECORD) { present } else { count };
    let is_padded =
        || records[count * RECORD..].iter().all(|byte| matches!(byte, 0 | 0x1a) || byte.is_ascii_whitespace());
    if present < count || present > count && !is_padded() {
        return Err(Error::new(
            ErrorKind::MalformedBinary,
            format!("binary STL announces {count} facets but holds {present}; it is truncated or no STL file"),
        ));
    }
    let mut mesh = Mesh::new();
    for (record, number) in records.chunks_exact(RECORD).zip(1..=count) {
        let value = |index: usize| f64::from(f32::from_le_bytes(record.as_chunks().0[index]));
        mesh.push_triangle([3, 6, 9].map(|first| Vec3::new(value(first), value(first + 1), value(first + 2))))
            .map_err(|error| error.at(format_args!("facet {number}")))?;
    }
    Ok(Item { mesh, ..Item::default() })
}

#[derive(Default)]
struct AsciiReader {
    items: Vec<Item>,
    solid: Option<Item>,
    corners: Vec<Vec3>,
    facets: usize,
}

fn read_ascii(text: &[u8]) -> Result<Vec<Item>> {
    let (mut reader, mut last) = (AsciiReader::default(), 0);
    for (number, line) in lines(text).filter(|(_, line)| !line.is_empty()) {
        let mut rest = line;
        while !rest.is_empty() {
            let statement;
            (statement, rest) = first_statement(rest);
            reader.statement(statement).map_err(|error| error.at(format_args!("line {number}")))?;
        }
        last = number;
    }
    if reader.solid.is_some() {
        Err(malformed(format!("STL ends at line {last} without \"endsolid\"; it is truncated")))
    } else {
        Ok(reader.items)
    }
}

/// A line may hold several. A name runs to the end of its line.
fn first_statement(line: &[u8]) -> (&[u8], &[u8]) {
    let is_among =
        |word: &[u8], keywords: &[&str]| keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword.as_bytes()));
    let (word, mut rest) = first_word(line);
    if is_among(word, &["end"]) {
        rest = if is_among(first_word(rest).0, &["loop", "facet"]) { first_word(rest).1 } else { b"" };
    } else if is_among(word, &["solid", "endsolid"]) {
        rest = b"";
    }
    while !rest.is_empty()
        && !is_among(first_word(rest).0, &["facet", "outer", "vertex", "endloop", "endfacet", "endsolid", "end"])
    {
        rest = first_word(rest).1;
    }
    (line[..line.len() - rest.len()].trim_ascii_end(), rest)
}

impl AsciiReader {
    fn statement(&mut self, line: &[u8]) -> Result<()> {
        let (word, rest) = first_word(line);
        let is_split = word.eq_ignore_ascii_case(b"end") && !rest.is_empty();
        let word = if is_split { &[word, first_word(rest).0].concat() } else { word };
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        let Some(solid) = &mut self.solid else {
            let name = Some(decode_name(rest)).filter(|name| !name.is_empty());
            self.solid = Some(Item { name, ..Item::default() });
            return if is("solid") {
                Ok(())
            } else {
                Err(malformed(format!("expected \"solid\" but found {}", quoted(line))))
            };
        };
        if is("vertex") {
            self.corners.push(point(rest)?);
            check_file_size(self.facets + self.corners.len())?;
        } else if is("endloop") {
            if self.corners.len() < 3 {
                return Err(malformed(format!("a facet needs 3 vertices, but has {}", self.corners.len())));
            }
            self.facets += self.corners.len() - 2;
            match std::mem::take(&mut self.corners).as_slice() {
                &[a, b, c] => solid.mesh.push_triangle([a, b, c])?,
                corners => {
                    face_triangles(corners).into_iter().try_for_each(|triangle| solid.mesh.push_triangle(triangle))?
                }
            }
        } else if !self.corners.is_empty() {
            return Err(malformed(format!("expected \"vertex\" or \"endloop\" but found {}", quoted(line))));
        } else if is("endsolid") || is("end") {
            self.items.extend(self.solid.take());
        } else if !["facet", "outer", "endfacet", "color"].into_iter().any(is) {
            return Err(malformed(format!("expected \"facet\" or \"endsolid\" but found {}", quoted(line))));
        }
        Ok(())
    }
}

/// STL has no way to write lines and points.
fn triangles<'a>(body: &Body<'a>) -> impl Iterator<Item = Triangle> + use<'a> {
    body.outward_members().filter(|(dimension, _)| *dimension == Dimension::Triangles).flat_map(|(_, facets)| facets)
}

/// Other readers look for these anywhere in the file.
fn without_keywords(mut name: String) -> String {
    for keyword in ["vertex", "endsolid"] {
        for (start, _) in name.to_ascii_lowercase().rmatch_indices(keyword) {
            name.insert(start + 3, '_');
        }
    }
    name
}

/// One named solid for each body, with every digit.
pub fn write_ascii_stl(bodies: &[Named<'_>]) -> String {
    let mut text = String::new();
    for named in bodies {
        let name = without_keywords(named.name_on_one_line());
        text += &format!("solid {name}\n");
        for corners in triangles(&named.body) {
            text += "facet normal ";
            push_numbers(&mut text, &(area_vector(&corners).normalize_or_zero() + 0.0).to_array());
            text += "\n outer loop\n";
            for corner in corners {
                text += "  vertex ";
                push_numbers(&mut text, &corner.to_array());
                text.push('\n');
            }
            text += " endloop\nendfacet\n";
        }
        text += &format!("endsolid {}\n", if name.to_ascii_lowercase().contains("solid") { "" } else { &name });
    }
    text
}

/// In single precision, as the format demands.
pub fn write_binary_stl(body: &Body<'_>) -> Vec<u8> {
    let mut bytes = format!("{:80}", "pgbody").into_bytes();
    bytes.extend((body.facet_count() as u32).to_le_bytes());
    for corners in triangles(body) {
        let vectors = [area_vector(&corners).normalize_or_zero()].into_iter().chain(corners);
        bytes.extend(vectors.flat_map(|vector| vector.as_vec3().to_array()).flat_map(f32::to_le_bytes).chain([0, 0]));
    }
    bytes
}
