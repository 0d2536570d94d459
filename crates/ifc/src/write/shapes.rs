//! Placements and representations, in the file's unit and about the project's origin.

use super::step::{Step, list, real, text, triple};
use crate::row::Row;
use pgbody_geometry::boolean::{Precision, Solid};
use pgbody_geometry::faces::wire_paths;
use pgbody_geometry::topology::{DEFAULT_TOLERANCE, Pair};
use pgbody_geometry::transform::append_mapped;
use pgbody_geometry::{Affine, Body, BodyBuf, Dimension, Mat3, Mesh, Result, Role, Triangle, Vec3};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// In metres.
const FARTHEST_ORIGIN: f64 = 1000.0;

pub struct Shapes {
    pub context: String,
    body_context: String,
    /// How long the file's unit is.
    metres: f64,
    /// From the table's coordinates to the project's.
    to_project: Affine,
    /// The representations on each layer.
    layers: BTreeMap<String, Vec<String>>,
}

impl Shapes {
    pub fn new(step: &mut Step, metres: f64, to_project: Affine, true_north: Option<[f64; 2]>) -> Self {
        let north = true_north.map_or("$".to_owned(), |north| step.share("IfcDirection", &list(north.map(real))));
        let origin = step.share("IfcCartesianPoint", &triple(Vec3::ZERO));
        let (axes, precision) = (step.share("IfcAxis2Placement3D", &format!("{origin},$,$")), real(1e-5 / metres));
        let context = step.add("IfcGeometricRepresentationContext", &format!("$,'Model',3,{precision},{axes},{north}"));
        let body = format!("'Body','Model',*,*,*,*,{context},$,.MODEL_VIEW.,$");
        let body_context = step.add("IfcGeometricRepresentationSubContext", &body);
        Self { context, body_context, metres, to_project, layers: BTreeMap::new() }
    }

    /// The row's own axes. They are moved to its body where that is far away, since viewers work in single precision.
    pub fn axes_of(&self, row: &Row) -> Option<Affine> {
        let body = row.body.body();
        match row.placement() {
            own if body.is_empty() => own,
            Some(own) if own.translation.distance(body.bounds().center()) < FARTHEST_ORIGIN => Some(own),
            own => Some(Affine { translation: body.bounds().min.floor(), ..own.unwrap_or(self.to_project.inverse()) }),
        }
    }

    pub fn placement(&self, step: &mut Step, axes: &Affine) -> String {
        // The difference first, which is exact far from the origin.
        let map_origin = self.to_project.inverse().translation;
        let (turn, origin) =
            (self.to_project.matrix3 * axes.matrix3, self.to_project.matrix3 * (axes.translation - map_origin));
        let point = step.share("IfcCartesianPoint", &triple(origin / self.metres));
        let directions = if turn == Mat3::IDENTITY {
            "$,$".to_owned()
        } else {
            [turn.z_axis, turn.x_axis].map(|way| step.share("IfcDirection", &triple(way))).join(",")
        };
        let axes = step.share("IfcAxis2Placement3D", &format!("{point},{directions}"));
        step.add("IfcLocalPlacement", &format!("$,{axes}"))
    }

    /// The shape of an opening is given for reference, since its host lacks it already.
    pub fn representation(
        &mut self,
        step: &mut Step,
        row: &Row,
        axes: &Affine,
        is_opening: bool,
    ) -> Result<Option<String>> {
        let local = in_axes(&row.body.body(), axes)?;
        let (body, mut representations) = (local.body(), Vec::new());
        if let Some(set) = self.face_set(step, &body, row.color)? {
            let name = if is_opening { "Reference" } else { "Body" };
            let attributes = format!("{},'{name}','Tessellation',({set})", self.body_context);
            representations.push(step.add("IfcShapeRepresentation", &attributes));
        }
        let mut wires = Vec::new();
        for path in wire_paths(&body) {
            let points: Vec<String> =
                path.iter().map(|&at| step.share("IfcCartesianPoint", &triple(at / self.metres))).collect();
            wires.push(if let [point] = points.as_slice() {
                point.clone()
            } else {
                step.add("IfcPolyline", &list(points))
            });
        }
        if !wires.is_empty() {
            representations.push(self.curves(step, "Annotation", &wires));
        }
        if let Some(layer) = row.text("layer").filter(|_| !representations.is_empty()) {
            self.layers.entry(layer.to_owned()).or_default().extend(representations.iter().cloned());
        }
        Ok((!representations.is_empty()).then(|| definition(step, &representations)))
    }

    /// The attributes of a grid that has these axes.
    pub fn grid(&self, step: &mut Step, axes: &[&Row], placement: &Affine) -> Result<Vec<(&'static str, String)>> {
        let (mut attributes, mut lines) = (Vec::new(), Vec::new());
        for (attribute, tag) in [("UAxes", "U"), ("VAxes", "V"), ("WAxes", "W")] {
            let mut written = Vec::new();
            for axis in axes.iter().filter(|axis| axis.text("tag") == Some(tag)) {
                let Some(path) = wire_paths(&in_axes(&axis.body.body(), placement)?.body()).pop() else { continue };
                let flat = |at: &Vec3| list([at.x, at.y].map(|own| real(own / self.metres)));
                let points: Vec<String> = path.iter().map(|at| step.share("IfcCartesianPoint", &flat(at))).collect();
                let (line, label) =
                    (step.add("IfcPolyline", &list(points)), axis.text("name").map_or("$".to_owned(), text));
                written.push(step.add("IfcGridAxis", &format!("{label},{line},.T.")));
                lines.push(line);
            }
            if !written.is_empty() {
                attributes.push((attribute, list(written)));
            }
        }
        let footprint = self.curves(step, "FootPrint", &lines);
        attributes.push(("Representation", definition(step, &[footprint])));
        Ok(attributes)
    }

    pub fn write_layers(&self, step: &mut Step) {
        for (name, representations) in &self.layers {
            step.add("IfcPresentationLayerAssignment", &format!("{},$,{},$", text(name), list(representations)));
        }
    }

    fn curves(&self, step: &mut Step, name: &str, curves: &[String]) -> String {
        let set = step.add("IfcGeometricCurveSet", &list(curves));
        step.add("IfcShapeRepresentation", &format!("{},'{name}','GeometricCurveSet',({set})", self.context))
    }

    fn face_set(&self, step: &mut Step, body: &Body<'_>, color: Option<[u8; 4]>) -> Result<Option<String>> {
        let (mut numbers, mut points) = (FxHashMap::default(), Vec::new());
        let mut number = |corner: Vec3| {
            *numbers.entry(corner.to_array().map(f64::to_bits)).or_insert_with(|| {
                points.push(triple(corner / self.metres));
                points.len()
            })
        };
        let faces: Vec<String> = faces(body)?.into_iter().map(|facet| list(facet.map(&mut number))).collect();
        if faces.is_empty() {
            return Ok(None);
        }
        let (points, is_closed) =
            (step.add("IfcCartesianPointList3D", &list(points)), if body.is_closed() { 'T' } else { 'F' });
        let set = step.add("IfcTriangulatedFaceSet", &format!("{points},$,.{is_closed}.,{},$", list(faces)));
        if let Some([red, green, blue, alpha]) = color.map(|color| color.map(|byte| f64::from(byte) / 255.0)) {
            let color = step.share("IfcColourRgb", &format!("$,{}", [red, green, blue].map(real).join(",")));
            let shading = step.share("IfcSurfaceStyleShading", &format!("{color},{}", real(1.0 - alpha)));
            let style = step.share("IfcSurfaceStyle", &format!("$,.BOTH.,({shading})"));
            step.add("IfcStyledItem", &format!("{set},({style}),$"));
        }
        Ok(Some(set))
    }
}

fn definition(step: &mut Step, representations: &[String]) -> String {
    step.add("IfcProductDefinitionShape", &format!("$,$,{}", list(representations)))
}

fn in_axes(body: &Body<'_>, axes: &Affine) -> Result<BodyBuf> {
    let (mut near, mut local) = (Mesh::new(), Mesh::new());
    append_mapped(&mut near, body.members(), &Affine::from_translation(-axes.translation))?;
    append_mapped(&mut local, near.members(), &Affine::from_mat3(axes.matrix3.transpose()))?;
    local.build()
}

/// A solid as one clean boundary, since other programs add up the volumes of parts that overlap.
fn faces(body: &Body<'_>) -> Result<Vec<Triangle>> {
    let given = body
        .outward_members()
        .filter(|(dimension, _)| *dimension == Dimension::Triangles)
        .flat_map(|(_, facets)| facets);
    if !body.is_closed() || body.slots(Role::Skin).len() == body.facet_count() && body.members().len() == 1 {
        return Ok(given.collect());
    }
    // Round parts that graze each other may not survive this, and are then better left as they are.
    for tolerance in [0.0, DEFAULT_TOLERANCE / 100.0, DEFAULT_TOLERANCE] {
        let precision = Precision::new([*body.bounds()], tolerance)?;
        let united = Solid::of(body, precision).into_triangles(precision)?;
        if Pair::new(&Mesh::from_triangles(united.iter().copied())?.build()?.body(), body, DEFAULT_TOLERANCE)?.equal() {
            return Ok(united);
        }
    }
    Ok(given.collect())
}
