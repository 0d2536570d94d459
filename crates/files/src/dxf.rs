//! Rows as DXF of release 12, which every CAD program opens. Each class has a layer.
//!
//! A body is a block that is inserted once. In a plan or a section, which has flat surfaces that are all parallel and no
//! solids, it is the closed polylines of its rim instead.

use anyhow::Result;
use dxf::entities::{Entity, EntityType, Face3D, Insert, Line, ModelPoint, Polyline, Vertex};
use dxf::enums::AcadVersion;
use dxf::tables::{AppId, Layer};
use dxf::{Block, Color, Drawing, Point};
use pgbody_formats::{DXF_APPLICATION, Owner, dxf_as_text};
use pgbody_geometry::faces::{rim_paths, wire_paths};
use pgbody_geometry::primitive::area_vector;
use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use pgbody_geometry::{Body, Dimension, Role, Vec3};
use pgbody_ifc::row::Row;
use std::collections::BTreeMap;

/// Of a block or a layer.
const LONGEST_NAME: usize = 31;
/// White on a dark ground, and black on a light one.
const PLAIN_COLOR: u8 = 7;
/// For the layers, in their order: plain hues that show on either ground.
const LAYER_COLORS: [u8; 10] = [1, 3, 5, 6, 30, 4, 200, 40, 90, 150];

pub fn write(rows: &[Row]) -> Result<Vec<u8>> {
    let mut drawing = Drawing::new();
    drawing.header.version = AcadVersion::R12;
    drawing.header.handles_enabled = false;
    drawing.add_app_id(AppId { name: DXF_APPLICATION.to_owned(), ..AppId::default() });
    let (is_flat, mut owners, mut layers) = (is_flat(rows), Vec::new(), BTreeMap::new());
    for (row, number) in rows.iter().zip(1..) {
        let (body, layer) = (row.body.body(), layer_of(row.text("class").unwrap_or("0"), &mut layers, &mut drawing));
        let dressed = |specific: EntityType| {
            let mut entity = Entity::new(specific);
            (entity.common.layer, entity.common.color) =
                (layer.clone(), row.color.map_or(Color::by_layer(), nearest_color));
            entity
        };
        if is_flat {
            let rims = rim_paths(&body).into_iter().map(|path| (path, true));
            for (path, is_rim) in rims.chain(wire_paths(&body).into_iter().map(|path| (path, false))) {
                let entity = dressed(path_entity(&mut drawing, &path));
                drawing.add_entity(entity);
                owners.push(Owner { name: row.name.clone(), number, is_rim });
            }
        } else {
            let name = fit_name(&row.name, &format!("_{number}"));
            let entities = facets(&body).map(dressed).collect();
            drawing.add_block(Block { name: name.clone(), layer: "0".to_owned(), entities, ..Block::default() });
            drawing.add_entity(dressed(EntityType::Insert(Insert { name, ..Insert::default() })));
            owners.push(Owner { name: row.name.clone(), number, is_rim: false });
        }
    }
    // The library's text has only twelve decimals, and its release 12 no room for full names.
    let mut binary = Vec::new();
    drawing.save_binary(&mut binary)?;
    drop(drawing);
    Ok(dxf_as_text(&binary, &owners)?.into_bytes())
}

fn is_flat(rows: &[Row]) -> bool {
    let bodies = || rows.iter().map(|row| row.body.body());
    let facets = bodies().flat_map(|body| body.triangles(body.slots(Role::Sheet)));
    let largest = facets.map(|facet| area_vector(&facet)).max_by_key(|normal| normal.length_squared().to_bits());
    let normal = largest.unwrap_or_default().normalize_or_zero();
    bodies().all(|body| {
        let mut corners = body.triangles(body.slots(Role::Sheet)).flatten();
        let first = corners.next().unwrap_or_default();
        !body.is_solid() && corners.all(|corner| (corner - first).dot(normal).abs() <= DEFAULT_TOLERANCE)
    })
}

/// `layers` holds that of each class so far. CAD programs take names that differ in case for one.
fn layer_of(class: &str, layers: &mut BTreeMap<String, String>, drawing: &mut Drawing) -> String {
    let key = class.to_ascii_lowercase();
    if let Some(known) = layers.get(&key) {
        return known.clone();
    }
    let mut name = fit_name(class, "");
    for number in layers.len() + 1.. {
        if !layers.values().any(|taken| taken.eq_ignore_ascii_case(&name)) {
            break;
        }
        name = fit_name(class, &format!("_{number}"));
    }
    if name != "0" {
        let color = Color::from_index(LAYER_COLORS[layers.len() % LAYER_COLORS.len()]);
        drawing.add_layer(Layer { name: name.clone(), color, ..Layer::default() });
        layers.insert(key, name.clone());
    }
    name
}

/// As much of a name as a block or a layer may have.
fn fit_name(name: &str, suffix: &str) -> String {
    let letters = name.chars().map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' });
    let name: String = letters.take(LONGEST_NAME - suffix.len()).chain(suffix.chars()).collect();
    if name.is_empty() { "0".to_owned() } else { name }
}

/// Release 12 has a palette of 255. Black and white would each vanish on one ground.
fn nearest_color([r, g, b, _]: [u8; 4]) -> Color {
    let is_extreme = [r, g, b].iter().all(|&own| own < 24) || [r, g, b].iter().all(|&own| own > 240);
    let nearest = acadrust::Color::Rgb { r, g, b }.approximate_index();
    Color::from_index(if is_extreme { PLAIN_COLOR } else { nearest as u8 })
}

fn point(at: Vec3) -> Point {
    Point::new(at.x, at.y, at.z)
}

fn facets(body: &Body<'_>) -> impl Iterator<Item = EntityType> {
    body.outward_members().flat_map(|(dimension, facets)| {
        facets.map(move |[a, b, c]| match dimension {
            Dimension::Points => EntityType::ModelPoint(ModelPoint::new(point(a))),
            Dimension::Segments => EntityType::Line(Line::new(point(a), point(b))),
            Dimension::Triangles => EntityType::Face3D(Face3D::new(point(a), point(b), point(c), point(c))),
        })
    })
}

/// A level path is a plain polyline, which CAD programs can hatch and offset.
fn path_entity(drawing: &mut Drawing, path: &[Vec3]) -> EntityType {
    if let &[at] = path {
        return EntityType::ModelPoint(ModelPoint::new(point(at)));
    }
    let (is_closed, is_level) = (path.first() == path.last(), path.iter().all(|at| at.z == path[0].z));
    let mut polyline =
        Polyline { location: Point::new(0.0, 0.0, if is_level { path[0].z } else { 0.0 }), ..Polyline::default() };
    polyline.set_is_closed(is_closed);
    polyline.set_is_3d_polyline(!is_level);
    for &at in &path[..path.len() - usize::from(is_closed)] {
        polyline.add_vertex(drawing, Vertex::new(point(at)));
    }
    EntityType::Polyline(polyline)
}
