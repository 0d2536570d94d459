use super::{MAX_NESTING, SHAPES, Shape, check_length, push_face, push_line, too_deep};
use pgbody_geometry::{Error, ErrorKind, Mesh, Result, Triangle, Vec3, host};

const MALFORMED: ErrorKind = ErrorKind::MalformedBinary;
const EWKB_Z: u32 = 0x8000_0000;
const EWKB_M: u32 = 0x4000_0000;
const EWKB_SRID: u32 = 0x2000_0000;

/// Reads ISO WKB or EWKB, in either byte order. A missing Z is 0; measures and the SRID are dropped.
pub fn read_wkb(bytes: &[u8]) -> Result<Mesh> {
    let mut reader = Reader { rest: bytes, is_big_endian: false, has_z: false, has_m: false, mesh: Mesh::new() };
    let read = reader.geometry(None, 0).and_then(|()| match reader.rest.len() {
        0 => Ok(()),
        extra => Err(Error::new(MALFORMED, format!("WKB has {extra} bytes after its end"))),
    });
    read.map_err(|error| error.at(format_args!("byte {}", bytes.len() - reader.rest.len())))?;
    Ok(reader.mesh)
}

struct Reader<'a> {
    rest: &'a [u8],
    is_big_endian: bool,
    has_z: bool,
    has_m: bool,
    mesh: Mesh,
}

impl Reader<'_> {
    /// The next bytes, least significant first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (&(mut bytes), rest) =
            self.rest.split_first_chunk::<N>().ok_or_else(|| Error::new(MALFORMED, "WKB ends too early"))?;
        self.rest = rest;
        if self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn count(&mut self, least_item_bytes: usize) -> Result<usize> {
        let count = u32::from_le_bytes(self.take()?) as usize;
        if count > self.rest.len() / least_item_bytes {
            return Err(Error::new(MALFORMED, format!("WKB ends too early for a count of {count}")));
        }
        Ok(count)
    }

    fn header(&mut self) -> Result<Shape> {
        self.is_big_endian = match self.take()? {
            [0] => true,
            [1] => false,
            [other] => return Err(Error::new(MALFORMED, format!("WKB byte order must be 0 or 1, but is {other}"))),
        };
        let word = u32::from_le_bytes(self.take()?);
        let code = word & !(EWKB_Z | EWKB_M | EWKB_SRID);
        let known = SHAPES.iter().find(|(shape, _)| code < 4000 && *shape as u32 == code % 1000);
        let &(shape, _) =
            known.ok_or_else(|| Error::new(MALFORMED, format!("WKB geometry type {code} is unknown or curved")))?;
        self.has_z = word & EWKB_Z != 0 || (code / 1000) & 1 != 0;
        self.has_m = word & EWKB_M != 0 || (code / 1000) & 2 != 0;
        if word & EWKB_SRID != 0 {
            self.take::<4>()?;
        }
        Ok(shape)
    }

    fn geometry(&mut self, within: Option<Shape>, depth: usize) -> Result<()> {
        host::poll();
        let shape = self.header()?;
        match within.and_then(Shape::item) {
            None => self.mesh.end_member(),
            Some(item)
                if item == shape
                    || [item, shape].iter().all(|face| matches!(face, Shape::Polygon | Shape::Triangle)) => {}
            Some(item) => {
                return Err(Error::new(
                    MALFORMED,
                    format!("WKB has a {} where a {} belongs", shape.name(), item.name()),
                ));
            }
        }
        if shape == Shape::Triangle
            && let Some(corners) = self.plain_triangle()
        {
            return self.mesh.push_triangle(corners);
        }
        match shape {
            // WKB has no other way to write an empty point.
            Shape::Point => self.point().and_then(|point| {
                if point.x.is_nan() && point.y.is_nan() { Ok(()) } else { self.mesh.push_point(point) }
            }),
            Shape::LineString => self.points().and_then(|points| push_line(&mut self.mesh, &points, MALFORMED)),
            Shape::Polygon | Shape::Triangle => {
                let (mut rings, mut count) = (Vec::new(), 0);
                for _ in 0..self.count(4)? {
                    let ring = self.points()?;
                    count += ring.len().max(1);
                    check_length(count)?;
                    rings.push(ring);
                }
                push_face(&mut self.mesh, shape, &rings, MALFORMED)
            }
            _ if depth > MAX_NESTING || depth == MAX_NESTING && shape == Shape::Collection => Err(too_deep()),
            _ => (0..self.count(5)?).try_for_each(|_| self.geometry(Some(shape), depth + 1)),
        }
    }

    /// A closed triangle in the form that is written here. Most WKB is such, and this spares two allocations each.
    fn plain_triangle(&mut self) -> Option<Triangle> {
        let is_plain = !self.is_big_endian && self.has_z && !self.has_m;
        let ring = self.rest.strip_prefix(&[1, 0, 0, 0, 4, 0, 0, 0]).filter(|_| is_plain)?;
        let (ring, rest) = ring.split_first_chunk::<96>()?;
        let numbers = ring.as_chunks::<8>().0;
        let corner = |index: usize| Vec3::from([0, 1, 2].map(|axis| f64::from_le_bytes(numbers[3 * index + axis])));
        if corner(0) != corner(3) {
            return None;
        }
        self.rest = rest;
        Some([corner(0), corner(1), corner(2)])
    }

    fn points(&mut self) -> Result<Vec<Vec3>> {
        let count = self.count(16)?;
        check_length(count)?;
        (0..count).map(|_| self.point()).collect()
    }

    fn point(&mut self) -> Result<Vec3> {
        let number =
            |is_there: bool, reader: &mut Self| if is_there { reader.take().map(f64::from_le_bytes) } else { Ok(0.0) };
        let point = Vec3::new(number(true, self)?, number(true, self)?, number(self.has_z, self)?);
        number(self.has_m, self)?;
        Ok(point)
    }
}
