//! Writes the given facets in their order, so that reading them back makes the same body.

use super::Shape;
use crate::number::push_numbers;
use pgbody_geometry::{Body, Dimension, Mesh, Triangle, Vec3};

/// What the two encodings do differently.
trait Encoder {
    /// Starts a geometry. Text names only those that are `tagged`.
    fn header(&mut self, shape: Shape, is_tagged: bool);
    fn open(&mut self, count: Option<usize>);
    fn separate(&mut self) {}
    fn close(&mut self) {}
    fn point(&mut self, point: Vec3);

    fn list<T>(&mut self, items: impl ExactSizeIterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        self.open(Some(items.len()));
        for (index, item) in items.enumerate() {
            if index > 0 {
                self.separate();
            }
            write(self, item);
        }
        self.close();
    }

    fn simple(&mut self, shape: Shape, is_tagged: bool, points: &[Vec3]) {
        self.header(shape, is_tagged);
        let line = |encoder: &mut Self, points: &[Vec3]| encoder.list(points.iter().copied(), Self::point);
        match shape {
            Shape::Point => {
                self.open(None);
                self.point(points[0]);
                self.close();
            }
            Shape::Triangle => self.list(std::iter::once(points), line),
            _ => line(self, points),
        }
    }

    /// One item alone, or several as their multi form. Triangles are always a TIN.
    fn several<T: AsRef<[Vec3]>>(&mut self, multi: Shape, items: impl ExactSizeIterator<Item = T>) {
        let item_shape = multi.item().unwrap_or(multi);
        if items.len() == 1 && multi != Shape::Tin {
            return items.for_each(|points| self.simple(item_shape, true, points.as_ref()));
        }
        self.header(multi, true);
        self.list(items, |encoder, points| encoder.simple(item_shape, false, points.as_ref()));
    }

    fn member(&mut self, (dimension, facets): (Dimension, impl ExactSizeIterator<Item = Triangle>)) {
        match dimension {
            Dimension::Points => self.several(Shape::MultiPoint, facets.map(|[point, ..]| [point])),
            Dimension::Segments => self.several(Shape::MultiLineString, chains(facets).into_iter()),
            Dimension::Triangles => self.several(Shape::Tin, facets.map(|[a, b, c]| [a, b, c, a])),
        }
    }

    fn members(
        &mut self,
        members: impl ExactSizeIterator<Item = (Dimension, impl ExactSizeIterator<Item = Triangle>)>,
    ) {
        if members.len() == 1 {
            return members.for_each(|member| self.member(member));
        }
        self.header(Shape::Collection, true);
        self.list(members, Self::member);
    }
}

/// Joins each segment to the one before, where it starts at that one's end.
fn chains(segments: impl Iterator<Item = Triangle>) -> Vec<Vec<Vec3>> {
    let mut chains: Vec<Vec<Vec3>> = Vec::new();
    for [from, to, _] in segments {
        match chains.last_mut() {
            Some(chain) if chain.last() == Some(&from) => chain.push(to),
            _ => chains.push(vec![from, to]),
        }
    }
    chains
}

impl Encoder for String {
    fn header(&mut self, shape: Shape, is_tagged: bool) {
        if is_tagged {
            self.push_str(shape.name());
            self.push_str(" Z ");
        }
    }

    fn open(&mut self, _count: Option<usize>) {
        self.push('(');
    }

    fn separate(&mut self) {
        self.push(',');
    }

    fn close(&mut self) {
        self.push(')');
    }

    fn point(&mut self, point: Vec3) {
        push_numbers(self, &point.to_array());
    }
}

impl Encoder for Vec<u8> {
    fn header(&mut self, shape: Shape, _is_tagged: bool) {
        self.push(1);
        self.extend((shape as u32 + 1000).to_le_bytes());
    }

    fn open(&mut self, count: Option<usize>) {
        self.extend(count.into_iter().flat_map(|count| (count as u32).to_le_bytes()));
    }

    fn point(&mut self, point: Vec3) {
        point.to_array().into_iter().for_each(|value| self.extend(value.to_le_bytes()));
    }
}

/// ISO WKT with Z.
pub fn write_wkt(body: &Body<'_>) -> String {
    if body.members().len() == 0 {
        return "GEOMETRYCOLLECTION Z EMPTY".to_owned();
    }
    let mut text = String::new();
    text.members(body.members());
    text
}

/// ISO WKB with Z, little-endian.
pub fn write_wkb(body: &Body<'_>) -> Vec<u8> {
    let mut bytes = Vec::new();
    bytes.members(body.members());
    bytes
}

/// The same for a mesh that has not been built.
pub fn write_mesh_wkb(mesh: &Mesh) -> Vec<u8> {
    let mut bytes = Vec::new();
    bytes.members(mesh.members());
    bytes
}
