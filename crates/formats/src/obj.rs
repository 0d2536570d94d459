use crate::drawing::{check_file_size, face_triangles};
use crate::number::push_numbers;
use crate::text::{decode_name, first_word, lines, malformed, point, quoted, without_byte_order_mark, words};
use crate::{Drawing, Item, Named};
use pgbody_geometry::inspect::connected_runs;
use pgbody_geometry::{Dimension, Error, Mesh, Result, Triangle, Vec3, mend};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::fmt::Write;

/// Statements that have no bearing on the shape, or that belong to a free-form one.
const PASSED_OVER: &str = "vt vn vp s mg mtllib usemtl maplib usemap bevel c_interp d_interp lod shadow_obj trace_obj ctech stech cstype deg bmat step parm trim hole scrv sp end con curv2";

#[derive(Default)]
struct Group {
    name: Option<String>,
    /// Points, segments and triangles.
    facets: [Vec<Triangle>; 3],
}

#[derive(Default)]
struct Reader {
    drawing: Drawing,
    vertices: Vec<Vec3>,
    vertices_passed: usize,
    /// How many elements had too few vertices.
    collapsed: usize,
    object: Option<String>,
    group: Option<String>,
    /// Whether the group was named after the last element, and so is meant for the next object too.
    group_is_new: bool,
    groups: Vec<Group>,
    group_numbers: FxHashMap<Option<String>, usize>,
    facets: usize,
    free_forms: usize,
}

/// Each statement with the number of its last line. A name may end in a backslash and yet not go on.
fn statements(text: &[u8]) -> impl Iterator<Item = (usize, Cow<'_, [u8]>)> {
    let mut lines = lines(text).peekable();
    std::iter::from_fn(move || {
        let (mut number, line) = lines.next()?;
        let is_name = matches!(first_word(line).0, b"o" | b"O" | b"g" | b"G");
        let mut statement = Cow::Borrowed(line);
        while statement.ends_with(b"\\") && !line.starts_with(b"#") {
            let Some((next_number, next)) = lines.next_if(|(_, next)| !is_name || !is_statement(next)) else { break };
            let joined = statement.to_mut();
            joined.truncate(joined[..joined.len() - 1].trim_ascii_end().len());
            joined.extend([b" ", next].concat());
            number = next_number;
        }
        Some((number, statement))
    })
}

fn is_statement(line: &[u8]) -> bool {
    let word = first_word(line).0;
    let mut known = PASSED_OVER.split(' ').chain(["", "v", "f", "fo", "l", "p", "o", "g", "curv", "surf"]);
    line.starts_with(b"#") || known.any(|known| known.as_bytes().eq_ignore_ascii_case(word))
}

/// One item for each group of each object. Groups that only close together stay one item.
pub fn read_obj(bytes: &[u8]) -> Result<Drawing> {
    let (text, mut reader) = (without_byte_order_mark(bytes), Reader::default());
    let at = |number: usize| move |error: Error| error.at(format_args!("line {number}"));
    // A face may come before its vertices.
    for (number, statement) in statements(&text) {
        if let (b"v" | b"V", rest) = first_word(&statement) {
            reader.vertices.push(point(without_comment(rest)).map_err(at(number))?);
            check_file_size(reader.vertices.len() / 3).map_err(at(number))?;
        }
    }
    let mut last = (0, 0);
    for (number, statement) in statements(&text) {
        last = (number, reader.collapsed);
        reader.statement(&statement).map_err(at(number))?;
    }
    if reader.collapsed > last.1 && !matches!(text.last(), Some(b'\n' | b'\r')) {
        return Err(at(last.0)(malformed("the file is truncated: a face needs 3 vertices, and a line 2")));
    }
    if reader.collapsed > 0 {
        reader
            .drawing
            .warnings
            .push(format!("left out {} faces and lines that have too few vertices", reader.collapsed));
    }
    reader.end_object()?;
    if reader.free_forms > 0 {
        reader
            .drawing
            .warnings
            .push(format!("left out {} free-form curves and surfaces; export them as meshes", reader.free_forms));
    }
    reader.drawing.finish("OBJ")
}

fn without_comment(data: &[u8]) -> &[u8] {
    data.split(|&byte| byte == b'#').next().unwrap_or_default()
}

impl Reader {
    fn statement(&mut self, line: &[u8]) -> Result<()> {
        let (word, rest) = first_word(line);
        let name = || Some(decode_name(rest)).filter(|name| !name.is_empty());
        let data = without_comment(rest);
        match word.to_ascii_lowercase().as_slice() {
            b"" | [b'#', ..] => {}
            b"v" => self.vertices_passed += 1,
            b"f" | b"fo" => self.element(Dimension::Triangles, data)?,
            b"l" => self.element(Dimension::Segments, data)?,
            b"p" => self.element(Dimension::Points, data)?,
            b"o" => {
                self.end_object()?;
                (self.object, self.group) = (name(), self.group.take().filter(|_| self.group_is_new));
            }
            b"g" => (self.group, self.group_is_new) = (name(), true),
            b"curv" | b"surf" => self.free_forms += 1,
            other if PASSED_OVER.split(' ').any(|known| known.as_bytes() == other) => {}
            _ => return Err(malformed(format!("{} is no OBJ statement", quoted(word)))),
        }
        Ok(())
    }

    fn vertex(&self, reference: &[u8]) -> Result<Vec3> {
        let digits = reference.split(|&byte| byte == b'/').next().unwrap_or_default();
        let index: i64 = str::from_utf8(digits)
            .ok()
            .and_then(|digits| digits.parse().ok())
            .ok_or_else(|| malformed(format!("expected a vertex number but found {}", quoted(reference))))?;
        let position = usize::try_from(if index < 0 { self.vertices_passed as i64 + index } else { index - 1 }).ok();
        position
            .and_then(|position| self.vertices.get(position).copied())
            .ok_or_else(|| malformed(format!("vertex {index} is not among the file's {}", self.vertices.len())))
    }

    fn element(&mut self, dimension: Dimension, references: &[u8]) -> Result<()> {
        let count = words(references).count();
        self.facets += count.saturating_sub(dimension as usize);
        check_file_size(self.facets)?;
        if count <= dimension as usize {
            self.collapsed += 1;
            return Ok(());
        }
        let points = words(references).map(|reference| self.vertex(reference)).collect::<Result<Vec<Vec3>>>()?;
        if !self.group_numbers.contains_key(&self.group) {
            self.group_numbers.insert(self.group.clone(), self.groups.len());
            self.groups.push(Group { name: self.group.clone(), ..Group::default() });
        }
        self.group_is_new = false;
        let facets = &mut self.groups[self.group_numbers[&self.group]].facets[dimension as usize];
        match (dimension, points.as_slice()) {
            (Dimension::Points, _) => facets.extend(points.iter().map(|&point| [point; 3])),
            (Dimension::Segments, _) => facets.extend(points.windows(2).map(|ends| [ends[0], ends[1], ends[1]])),
            (Dimension::Triangles, &[a, b, c]) => facets.push([a, b, c]),
            (Dimension::Triangles, _) => facets.extend(face_triangles(&points)),
        }
        Ok(())
    }

    fn end_object(&mut self) -> Result<()> {
        let groups = std::mem::take(&mut self.groups);
        self.group_numbers = FxHashMap::default();
        let count = groups.len();
        for part in close_together(groups) {
            let mut mesh = Mesh::new();
            for dimension in [Dimension::Triangles, Dimension::Segments, Dimension::Points] {
                mesh.push_member(
                    dimension,
                    part.iter().flat_map(|group| group.facets[dimension as usize].iter().copied()),
                )?;
            }
            let (object, group) = (self.object.clone(), part[0].name.clone().filter(|_| part.len() == 1));
            let (name, layer) = if object.is_some() && (part.len() == count || group.is_none()) {
                (object, group)
            } else {
                (group, object)
            };
            self.drawing.items.push(Item { name, layer, mesh });
        }
        Ok(())
    }
}

/// Each group alone, but open ones in a set with those that they close with.
fn close_together(groups: Vec<Group>) -> Vec<Vec<Group>> {
    let triangles = |group: usize| groups[group].facets[Dimension::Triangles as usize].as_slice();
    let open: Vec<usize> =
        (0..groups.len()).filter(|&group| groups.len() > 1 && mend::unpaired_edges(triangles(group)) > 0).collect();
    let mut leaders: Vec<usize> = (0..groups.len()).collect();
    for set in connected_runs(&open.iter().map(|&group| triangles(group)).collect::<Vec<_>>()) {
        let set: Vec<usize> = set.into_iter().map(|at| open[at as usize]).collect();
        if mend::unpaired_edges(&set.iter().map(|&group| triangles(group)).collect::<Vec<_>>().concat()) == 0 {
            for &group in &set {
                leaders[group] = set[0];
            }
        }
    }
    let mut sets: Vec<Vec<Group>> = leaders.iter().map(|_| Vec::new()).collect();
    for (group, leader) in groups.into_iter().zip(leaders) {
        sets[leader].push(group);
    }
    sets.into_iter().filter(|set| !set.is_empty()).collect()
}

/// One named object for each body, with every digit.
pub fn write_obj(bodies: &[Named<'_>]) -> String {
    let (mut text, mut written) = (String::new(), 0);
    for named in bodies {
        text += format!("o {}", named.name_on_one_line()).trim_end();
        // A backslash at the end would join the next line to it.
        text.extend(text.ends_with('\\').then_some('_'));
        text.push('\n');
        let (mut numbers, mut elements) = (FxHashMap::default(), String::new());
        for (dimension, facets) in named.body.outward_members() {
            for corners in facets {
                elements.push(['p', 'l', 'f'][dimension as usize]);
                for corner in &corners[..=dimension as usize] {
                    let number = numbers.entry(corner.to_array().map(f64::to_bits)).or_insert_with(|| {
                        text += "v ";
                        push_numbers(&mut text, &corner.to_array());
                        text.push('\n');
                        written += 1;
                        written
                    });
                    _ = write!(elements, " {number}");
                }
                elements.push('\n');
            }
        }
        text += &elements;
    }
    text
}
