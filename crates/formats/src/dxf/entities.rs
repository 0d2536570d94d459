//! What each kind of DXF entity stands for.

use super::decoder::Decoder;
use super::outline::{Corner, Outline};
use super::owner::Owner;
use super::records::{Record, Tag};
use super::spline::{Basis, ControlNet, grid_triangles};
use crate::drawing::{check_file_size, face_triangles};
use pgbody_geometry::construct::split_quad;
use pgbody_geometry::transform::rotation;
use pgbody_geometry::{Affine, Dimension, Error, Mat3, Result, Triangle, Vec3, host};

const ACIS: [&str; 11] = [
    "3DSOLID",
    "BODY",
    "REGION",
    "SURFACE",
    "PLANESURFACE",
    "EXTRUDEDSURFACE",
    "LOFTEDSURFACE",
    "REVOLVEDSURFACE",
    "SWEPTSURFACE",
    "NURBSURFACE",
    "NURBSSURFACE",
];
const CLOSED: i64 = 1;
const IS_3D: i64 = 8;
const IS_POLYGON_MESH: i64 = 16;
const CLOSED_IN_N: i64 = 32;
const IS_POLYFACE: i64 = 64;
const FITTED_VERTEX: i64 = 8;
const CONTROL_VERTEX: i64 = 16;

pub(super) struct Entity {
    pub layer: String,
    pub shape: Shape,
    /// Of the paths and points of an exported drawing.
    pub owner: Option<Box<Owner>>,
}

/// Why something is not in the drawing as its author sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Omission {
    Acis,
    MissingBlock,
    Invisible,
    NoSolidGeometry,
    Unsmoothed,
}

pub(super) enum Shape {
    Facets(Dimension, Vec<Triangle>),
    /// A MESH that its program would show subdivided.
    Cage(Vec<Triangle>),
    Smooth(ControlNet),
    Outline(Box<Outline>),
    Insert(Box<Insert>),
    LeftOut(Omission, String),
}

pub(super) struct Insert {
    pub name: String,
    /// In upper case.
    pub block: String,
    pub placement: Affine,
    pub scale: Vec3,
    /// Columns and rows: how many, and how far apart.
    pub array: [(u32, f64); 2],
    pub place: String,
}

impl Shape {
    pub fn left_out(what: &str) -> Self {
        Self::LeftOut(Omission::NoSolidGeometry, what.to_owned())
    }

    /// About how many facets it makes, at the least.
    pub fn size(&self) -> usize {
        match self {
            Self::Facets(_, facets) | Self::Cage(facets) => facets.len().max(1),
            Self::Smooth(net) => net.points.len(),
            Self::Outline(outline) => outline.corners.len().max(1),
            Self::Insert(_) | Self::LeftOut(..) => 1,
        }
    }
}

type NextVertex<'a, 'b> = &'b mut dyn FnMut() -> Result<Option<Record<'a>>>;

/// `None` for records that only belong to another entity.
pub(super) fn read_shape<'a>(
    record: &Record<'a>,
    decoder: Decoder,
    next_vertex: NextVertex<'a, '_>,
) -> Result<Option<Shape>> {
    Ok(Some(match record.kind.as_str() {
        "SEQEND" | "ATTRIB" | "ATTDEF" | "VIEWPORT" => return Ok(None),
        "3DFACE" => Shape::Facets(Dimension::Triangles, face(corners(record)?.to_vec())),
        "POINT" => swept(record, record.point(10)?, record.point(10)?)?,
        "LINE" | "3DLINE" => swept(record, record.point(10)?, record.point(11)?)?,
        "SOLID" | "TRACE" => {
            // The third and fourth corners are listed crosswise.
            let [a, b, c, d] = corners(record)?;
            let mut ring = vec![a, b, d, c];
            ring.dedup();
            Shape::Outline(Box::new(Outline {
                is_filled: true,
                ..outline(record, ring.into_iter().map(Corner::at).collect(), true, elevation(record, a.z)?)?
            }))
        }
        "CIRCLE" | "ARC" => arc(record)?,
        "LWPOLYLINE" => light_polyline(record)?,
        "POLYLINE" => polyline(record, next_vertex)?,
        "MESH" => mesh(record)?,
        "INSERT" => insert(record, decoder)?,
        kind if ACIS.contains(&kind) => Shape::LeftOut(Omission::Acis, kind.to_owned()),
        kind => Shape::left_out(kind),
    }))
}

fn corners(record: &Record<'_>) -> Result<[Vec3; 4]> {
    Ok([
        record.point(10)?,
        record.point(11)?,
        record.point(12)?,
        record.point(if record.find(13).is_some() { 13 } else { 12 })?,
    ])
}

/// Triangles are written as quads that repeat a corner.
fn face(mut corners: Vec<Vec3>) -> Vec<Triangle> {
    if corners.len() > 3 {
        corners.dedup();
    }
    face_triangles(&corners)
}

/// The entity's own axes, by AutoCAD's arbitrary axis rule.
fn object_axes(record: &Record<'_>) -> Result<Mat3> {
    let normal = record.point(210)?.normalize_or(Vec3::Z);
    let x = if normal.x.abs() < 1.0 / 64.0 && normal.y.abs() < 1.0 / 64.0 { Vec3::Y } else { Vec3::Z }
        .cross(normal)
        .normalize();
    Ok(Mat3::from_cols(x, normal.cross(x), normal))
}

/// Before R11, the elevation had a code of its own.
fn elevation(record: &Record<'_>, z: f64) -> Result<f64> {
    if z == 0.0 { record.number_or(38, 0.0) } else { Ok(z) }
}

fn swept(record: &Record<'_>, from: Vec3, to: Vec3) -> Result<Shape> {
    let (from, to) = (from.with_z(elevation(record, from.z)?), to.with_z(elevation(record, to.z)?));
    let rise = object_axes(record)?.z_axis * record.number_or(39, 0.0)?;
    Ok(match (from == to, rise == Vec3::ZERO) {
        (true, true) => Shape::Facets(Dimension::Points, vec![[from; 3]]),
        (true, false) => Shape::Facets(Dimension::Segments, vec![[from, from + rise, from + rise]]),
        (false, true) => Shape::Facets(Dimension::Segments, vec![[from, to, to]]),
        (false, false) => Shape::Facets(Dimension::Triangles, split_quad([from, to, to + rise, from + rise]).to_vec()),
    })
}

fn outline(record: &Record<'_>, corners: Vec<Corner>, is_closed: bool, elevation: f64) -> Result<Outline> {
    let placement = Affine::from_mat3(object_axes(record)?) * Affine::from_translation(Vec3::Z * elevation);
    Ok(Outline { corners, is_closed, is_filled: false, thickness: record.number_or(39, 0.0)?, placement })
}

fn arc(record: &Record<'_>) -> Result<Shape> {
    let (center, radius, is_circle) = (record.point(10)?, record.number_or(40, 0.0)?, record.kind == "CIRCLE");
    let start = if is_circle { 0.0 } else { record.number_or(50, 0.0)? };
    let sweep = if is_circle { 360.0 } else { 360.0 - (start - record.number_or(51, 0.0)?).rem_euclid(360.0) };
    let corner = |half: u8| Corner {
        bulge: (sweep / 8.0).to_radians().tan(),
        ..Corner::at(center + rotation(2, start + sweep * f64::from(half) / 2.0).transform_vector3(Vec3::X * radius))
    };
    Ok(Shape::Outline(Box::new(outline(
        record,
        (0..if is_circle { 2 } else { 3 }).map(corner).collect(),
        is_circle,
        elevation(record, center.z)?,
    )?)))
}

fn light_polyline(record: &Record<'_>) -> Result<Shape> {
    let (mut corners, width) = (Vec::<Corner>::new(), record.number_or(43, 0.0)?);
    for tag in &record.tags {
        host::poll();
        match (tag.code, corners.last_mut()) {
            (10, _) => corners.push(Corner { widths: [width; 2], ..Corner::at(Vec3::X * tag.number()?) }),
            (20, Some(corner)) => corner.point.y = tag.number()?,
            (40 | 41, Some(corner)) if width == 0.0 => corner.widths[usize::from(tag.code - 40)] = tag.number()?,
            (42, Some(corner)) => corner.bulge = tag.number()?,
            _ => {}
        }
    }
    Ok(Shape::Outline(Box::new(outline(
        record,
        corners,
        record.integer(70)? & CLOSED != 0,
        record.number_or(38, 0.0)?,
    )?)))
}

fn polyline<'a>(record: &Record<'a>, next_vertex: NextVertex<'a, '_>) -> Result<Shape> {
    let flags = record.integer(70)?;
    if flags & IS_POLYFACE != 0 {
        return polyface(next_vertex);
    }
    let widths = [record.number_or(40, 0.0)?, record.number_or(41, 0.0)?];
    let mut vertices: Vec<(i64, Corner, f64)> = Vec::new();
    while let Some(vertex) = next_vertex()? {
        let (point, widths) = (vertex.point(10)?, [vertex.number_or(40, widths[0])?, vertex.number_or(41, widths[1])?]);
        vertices.push((
            vertex.integer(70)?,
            Corner { bulge: vertex.number_or(42, 0.0)?, widths, ..Corner::at(point) },
            point.z,
        ));
        check_file_size(vertices.len())?;
    }
    let points = |wanted: &dyn Fn(i64) -> bool| {
        vertices
            .iter()
            .filter(|(flags, ..)| wanted(*flags))
            .map(|(_, corner, z)| corner.point.with_z(*z))
            .collect::<Vec<_>>()
    };
    if flags & IS_POLYGON_MESH != 0 {
        return polygon_mesh(
            record,
            points(&|flags| flags & FITTED_VERTEX == 0),
            points(&|flags| flags & FITTED_VERTEX != 0),
        );
    }
    let has_fitted = vertices.iter().any(|(flags, ..)| flags & CONTROL_VERTEX == 0);
    let is_on_curve = |flags: i64| !has_fitted || flags & CONTROL_VERTEX == 0;
    if flags & IS_3D != 0 {
        let mut path = points(&is_on_curve);
        path.extend(path.first().copied().filter(|_| flags & CLOSED != 0 || path.len() == 1));
        return Ok(Shape::Facets(
            Dimension::Segments,
            path.windows(2).map(|ends| [ends[0], ends[1], ends[1]]).collect(),
        ));
    }
    let level = elevation(record, record.point(10)?.z)?;
    let level = if level == 0.0 { vertices.first().map_or(0.0, |&(.., z)| z) } else { level };
    let corners = vertices.into_iter().filter(|(flags, ..)| is_on_curve(*flags)).map(|(_, corner, _)| corner).collect();
    Ok(Shape::Outline(Box::new(outline(record, corners, flags & CLOSED != 0, level)?)))
}

/// Faces may come before the vertices that they name.
fn polyface(next_vertex: NextVertex<'_, '_>) -> Result<Shape> {
    let (mut points, mut faces) = (Vec::new(), Vec::new());
    while let Some(vertex) = next_vertex()? {
        check_file_size(points.len().max(faces.len()))?;
        if vertex.integer(70)? & IS_POLYFACE != 0 || vertex.find(71).is_none() {
            points.push(vertex.point(10)?);
        } else {
            faces.push((
                [vertex.integer(71)?, vertex.integer(72)?, vertex.integer(73)?, vertex.integer(74)?],
                vertex.place(),
            ));
        }
    }
    let mut triangles = Vec::new();
    for (indices, place) in faces {
        host::poll();
        // A negative index hides an edge, and 0 is no corner.
        let corner = |index: i64| {
            let missing = || Error::invalid(format!("VERTEX names corner {index} of {}", points.len())).at(&place);
            points.get(index.unsigned_abs() as usize - 1).copied().ok_or_else(missing)
        };
        triangles.extend(face(indices.into_iter().filter(|&index| index != 0).map(corner).collect::<Result<_>>()?));
    }
    Ok(Shape::Facets(Dimension::Triangles, triangles))
}

fn polygon_mesh(record: &Record<'_>, control: Vec<Vec3>, fitted: Vec<Vec3>) -> Result<Shape> {
    let flags = record.integer(70)?;
    let closed = [flags & CLOSED != 0, flags & CLOSED_IN_N != 0];
    let (points, codes, smoothing) =
        if control.is_empty() { (fitted, [73, 74], 0) } else { (control, [71, 72], record.integer(75)?) };
    let counts = [record.integer(codes[0])?, record.integer(codes[1])?].map(|count| count.clamp(0, 1 << 30) as usize);
    if counts[0] * counts[1] != points.len() || counts.iter().any(|&count| count < 2) {
        return Err(record.error(&format!("mesh of {} by {} has {} vertices", counts[0], counts[1], points.len())));
    }
    let basis = match smoothing {
        5 => Basis::BSpline(2),
        6 => Basis::BSpline(3),
        8 => Basis::Bezier,
        _ => return Ok(Shape::Facets(Dimension::Triangles, grid_triangles(&points, counts, closed))),
    };
    ControlNet::new(points, counts, closed, basis).map(Shape::Smooth).map_err(|error| error.at(record.place()))
}

/// The lists of a MESH come in a fixed order, each after its count; later ones use the same codes again.
fn mesh(record: &Record<'_>) -> Result<Shape> {
    let after = |tags: &[Tag<'_>], code: u16| {
        tags.iter()
            .rposition(|tag| tag.code == 100)
            .and_then(|start| Some(start + 1 + tags[start..].iter().position(|tag| tag.code == code)?))
    };
    let (Some(vertices), Some(faces)) = (after(&record.tags, 92), after(&record.tags, 93)) else {
        return Err(record.error("has no list of vertices or faces"));
    };
    let mut points: Vec<Vec3> = Vec::new();
    for tag in record.tags[vertices..].iter().take_while(|tag| matches!(tag.code, 10 | 20 | 30)) {
        host::poll();
        match (tag.code, points.last_mut()) {
            (20 | 30, Some(point)) => point[usize::from(tag.code / 10 - 1)] = tag.number()?,
            _ => points.push(Vec3::X * tag.number()?),
        }
    }
    let length = record.tags[faces - 1].number()? as usize;
    let mut numbers = record.tags[faces..]
        .iter()
        .take(length)
        .take_while(|tag| tag.code == 90)
        .map(|tag| tag.number().map(|value| value as i64));
    let mut triangles = Vec::new();
    while let Some(count) = numbers.next().transpose()? {
        host::poll();
        let mut corner = || {
            let index = numbers.next().ok_or_else(|| record.error("has a face list that ends too early"))??;
            usize::try_from(index)
                .ok()
                .and_then(|index| points.get(index).copied())
                .ok_or_else(|| record.error(&format!("names corner {index} of {}", points.len())))
        };
        triangles.extend(face((0..count).map(|_| corner()).collect::<Result<_>>()?));
    }
    let is_subdivided =
        after(&record.tags[..vertices], 91).map_or(Ok(0.0), |level| record.tags[level - 1].number())? > 0.0;
    Ok(if is_subdivided { Shape::Cage(triangles) } else { Shape::Facets(Dimension::Triangles, triangles) })
}

fn insert(record: &Record<'_>, decoder: Decoder) -> Result<Shape> {
    let block = decoder.decode(record.text(2));
    let full_name = Owner::read(record, decoder)?.map(|owner| owner.name);
    let row = |count: u16, spacing: u16| {
        Ok((record.integer(count)?.clamp(1, u32::MAX.into()) as u32, record.number_or(spacing, 0.0)?))
    };
    Ok(Shape::Insert(Box::new(Insert {
        block: block.to_uppercase(),
        name: full_name.unwrap_or(block),
        placement: Affine::from_mat3(object_axes(record)?)
            * Affine::from_translation(record.point(10)?.with_z(elevation(record, record.point(10)?.z)?))
            * rotation(2, record.number_or(50, 0.0)?),
        scale: Vec3::new(record.number_or(41, 1.0)?, record.number_or(42, 1.0)?, record.number_or(43, 1.0)?),
        array: [row(70, 44)?, row(71, 45)?],
        place: record.place(),
    })))
}
