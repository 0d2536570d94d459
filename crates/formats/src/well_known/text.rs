use super::{MAX_NESTING, SHAPES, Shape, check_length, push_face, push_line, read_wkb, too_deep};
use pgbody_geometry::{Error, ErrorKind, Mesh, Result, Vec3, host};

const MALFORMED: ErrorKind = ErrorKind::MalformedText;

/// Reads WKT, EWKT, or WKB or EWKB in hex. A missing Z is 0; measures and the SRID are dropped.
pub fn read_wkt(text: &str) -> Result<Mesh> {
    let mut parser =
        Parser { text, position: 0, mesh: Mesh::new(), layout: Layout::default(), inherited: Layout::default() };
    parser.position = text.len() - text.trim_start_matches('\u{feff}').len();
    parser.skip_srid().map_err(|error| parser.locate(error))?;
    let rest = text[parser.position..].trim();
    if rest.starts_with(['0', '\\']) {
        return read_hex(rest.strip_prefix("\\x").unwrap_or(rest));
    }
    let read = parser
        .geometry(0)
        .and_then(|()| if parser.peek().is_none() { Ok(()) } else { Err(parser.expected("the end of the text")) });
    read.map_err(|error| parser.locate(error))?;
    Ok(parser.mesh)
}

fn read_hex(digits: &str) -> Result<Mesh> {
    read_wkb(&crate::decode_hex(digits)?).map_err(|error| {
        if error.kind == ErrorKind::MalformedBinary { Error::new(MALFORMED, error.message) } else { error }
    })
}

/// How the points of the current geometry are written.
#[derive(Clone, Copy, Default)]
struct Layout {
    /// Set by a tag such as Z, or else by the first point.
    numbers: Option<usize>,
    third_is_measure: bool,
}

struct Parser<'a> {
    text: &'a str,
    position: usize,
    mesh: Mesh,
    layout: Layout,
    inherited: Layout,
}

impl<'a> Parser<'a> {
    fn locate(&self, error: Error) -> Error {
        error.at(format_args!("character {}", self.text[..self.position].chars().count() + 1))
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = match self.peek() {
            None => "the end of the text".to_owned(),
            Some(_) => format!("\"{}\"", self.text[self.position..].chars().take(20).collect::<String>()),
        };
        Error::new(MALFORMED, format!("expected {what} but found {found}"))
    }

    /// The next byte after any white space.
    fn peek(&mut self) -> Option<u8> {
        let rest = &self.text.as_bytes()[self.position..];
        self.position += rest.len() - rest.trim_ascii_start().len();
        self.text.as_bytes().get(self.position).copied()
    }

    fn eat(&mut self, symbol: u8) -> bool {
        let is_next = self.peek() == Some(symbol);
        self.position += usize::from(is_next);
        is_next
    }

    /// The next word or number, which is left unread.
    fn token(&mut self) -> &'a str {
        self.peek();
        let rest = &self.text[self.position..];
        &rest[..rest
            .bytes()
            .position(|byte| !(byte.is_ascii_alphanumeric() || b"+-.".contains(&byte)))
            .unwrap_or(rest.len())]
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let is_next = self.token().eq_ignore_ascii_case(word);
        self.position += if is_next { word.len() } else { 0 };
        is_next
    }

    fn skip_srid(&mut self) -> Result<()> {
        if self.eat_word("SRID") {
            if !self.eat(b'=') || self.token().parse::<i32>().is_err() {
                return Err(self.expected("= and the number of an SRID"));
            }
            self.position += self.token().len();
            if !self.eat(b';') {
                return Err(self.expected("\";\""));
            }
        }
        Ok(())
    }

    fn geometry(&mut self, depth: usize) -> Result<()> {
        let word = self.token();
        let named = |&(shape, name): &(Shape, &str)| {
            let (head, tag) = word.split_at_checked(name.len())?;
            (head.eq_ignore_ascii_case(name)
                && ["", "Z", "M", "ZM"].iter().any(|known| tag.eq_ignore_ascii_case(known)))
            .then_some((shape, name.len()))
        };
        let Some((shape, length)) = SHAPES.iter().find_map(named) else {
            return Err(self.expected("a geometry type such as POINT, POLYGON or TIN"));
        };
        self.position += length;
        let tag = [("Z", 3, false), ("M", 3, true), ("ZM", 4, false)].into_iter().find(|(tag, ..)| self.eat_word(tag));
        // The members of a collection have its tag, unless they state their own.
        let outer = self.inherited;
        self.layout =
            tag.map_or(outer, |(_, numbers, third_is_measure)| Layout { numbers: Some(numbers), third_is_measure });
        self.mesh.end_member();
        self.inherited = if self.layout.third_is_measure { self.layout } else { Layout::default() };
        self.content(shape, depth)?;
        self.inherited = outer;
        Ok(())
    }

    fn content(&mut self, shape: Shape, depth: usize) -> Result<()> {
        if self.eat_word("EMPTY") {
            return Ok(());
        }
        match shape {
            Shape::Point => match self.points()?.as_slice() {
                &[point] => self.mesh.push_point(point),
                _ => Err(Error::new(MALFORMED, "a POINT has one point; use MULTIPOINT for more")),
            },
            Shape::LineString => self.points().and_then(|points| push_line(&mut self.mesh, &points, MALFORMED)),
            Shape::Polygon | Shape::Triangle => {
                let (mut rings, mut count) = (Vec::new(), 0);
                self.list(|parser| {
                    let ring = parser.points()?;
                    count += ring.len();
                    rings.push(ring);
                    check_length(count)
                })?;
                push_face(&mut self.mesh, shape, &rings, MALFORMED)
            }
            Shape::Collection if depth >= MAX_NESTING => Err(too_deep()),
            Shape::Collection => self.list(|parser| parser.geometry(depth + 1)),
            Shape::MultiPoint => self.list(|parser| {
                if parser.peek() == Some(b'(') || parser.token().eq_ignore_ascii_case("EMPTY") {
                    parser.content(Shape::Point, depth)
                } else {
                    parser.point().and_then(|point| parser.mesh.push_point(point))
                }
            }),
            _ => self.list(|parser| parser.content(shape.item().unwrap_or(Shape::Polygon), depth)),
        }
    }

    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if !self.eat(b'(') {
            return Err(self.expected("\"(\""));
        }
        loop {
            host::poll();
            item(self)?;
            if self.eat(b')') {
                return Ok(());
            }
            if !self.eat(b',') {
                return Err(self.expected("\",\" or \")\""));
            }
        }
    }

    fn points(&mut self) -> Result<Vec<Vec3>> {
        let mut points = Vec::with_capacity(4);
        self.list(|parser| {
            points.push(parser.point()?);
            check_length(points.len())
        })?;
        Ok(points)
    }

    fn point(&mut self) -> Result<Vec3> {
        let (mut values, mut count) = ([0.0; 4], 0);
        while count < self.layout.numbers.unwrap_or(4) {
            let token = self.token();
            match token.parse::<f64>() {
                Ok(value) if value.is_nan() => return Err(Error::invalid("coordinate is NaN")),
                Ok(value) if value.is_infinite() => return Err(Error::invalid("coordinate is infinite")),
                Ok(value) => values[count] = value,
                Err(_) if token.is_empty() && count >= self.layout.numbers.unwrap_or(2) => break,
                Err(_) => return Err(self.expected("a number")),
            }
            self.position += token.len();
            count += 1;
        }
        self.layout.numbers = Some(count);
        Ok(Vec3::new(values[0], values[1], if self.layout.third_is_measure { 0.0 } else { values[2] }))
    }
}
