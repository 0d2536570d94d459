//! Well-known text and binary, ISO and extended.

mod binary;
mod text;
mod write;

pub use binary::read_wkb;
pub use text::read_wkt;
pub use write::{write_mesh_wkb, write_wkb, write_wkt};

use pgbody_geometry::{Error, ErrorKind, Mesh, Result, Vec3};

/// How deep collections may nest.
const MAX_NESTING: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Shape {
    Point = 1,
    LineString = 2,
    Polygon = 3,
    MultiPoint = 4,
    MultiLineString = 5,
    MultiPolygon = 6,
    Collection = 7,
    PolyhedralSurface = 15,
    Tin = 16,
    Triangle = 17,
}

const SHAPES: [(Shape, &str); 10] = [
    (Shape::Point, "POINT"),
    (Shape::LineString, "LINESTRING"),
    (Shape::Polygon, "POLYGON"),
    (Shape::MultiPoint, "MULTIPOINT"),
    (Shape::MultiLineString, "MULTILINESTRING"),
    (Shape::MultiPolygon, "MULTIPOLYGON"),
    (Shape::Collection, "GEOMETRYCOLLECTION"),
    (Shape::PolyhedralSurface, "POLYHEDRALSURFACE"),
    (Shape::Tin, "TIN"),
    (Shape::Triangle, "TRIANGLE"),
];

impl Shape {
    fn name(self) -> &'static str {
        SHAPES.iter().find(|(shape, _)| *shape == self).map_or("", |(_, name)| name)
    }

    /// The shape of each item, if this is a list of one kind.
    fn item(self) -> Option<Self> {
        match self {
            Self::MultiPoint => Some(Self::Point),
            Self::MultiLineString => Some(Self::LineString),
            Self::MultiPolygon | Self::PolyhedralSurface => Some(Self::Polygon),
            Self::Tin => Some(Self::Triangle),
            _ => None,
        }
    }
}

fn too_deep() -> Error {
    Error::limit(format!("collections may nest at most {MAX_NESTING} deep"))
}

fn check_length(points: usize) -> Result<()> {
    let most = pgbody_geometry::MAX_FACETS;
    if points > most + 1 {
        Err(Error::limit(format!("a line or a polygon may have at most {most} points")))
    } else {
        Ok(())
    }
}

fn push_line(mesh: &mut Mesh, points: &[Vec3], malformed: ErrorKind) -> Result<()> {
    if points.len() == 1 {
        return Err(Error::new(malformed, "a line needs at least 2 points"));
    }
    points.windows(2).try_for_each(|ends| mesh.push_segment(ends[0], ends[1]))
}

fn push_face(mesh: &mut Mesh, shape: Shape, rings: &[Vec<Vec3>], malformed: ErrorKind) -> Result<()> {
    for ring in rings {
        if ring.len() < 4 {
            return Err(Error::new(malformed, format!("a ring needs at least 4 points, but has {}", ring.len())));
        }
        if ring.first() != ring.last() && !ring[0].is_nan() {
            return Err(Error::new(malformed, "a ring must end at its first point"));
        }
    }
    match rings {
        [ring] if ring.len() == 4 => mesh.push_triangle([ring[0], ring[1], ring[2]]),
        [_, ..] if shape == Shape::Triangle => Err(Error::new(malformed, "a triangle must be one ring of 4 points")),
        _ => mesh.push_polygon(rings),
    }
}
