//! CityJSON, whole or line by line: an element for each object with geometry, at its highest level of detail.

use anyhow::{Context, Result, bail, ensure};
use pgbody_formats::MAX_FILE_FACETS;
use pgbody_geometry::{Aabb, Affine, Mesh, Vec3};
use pgbody_ifc::{Element, Link, Model, Placed};
use serde::Deserialize;
use serde_json::{Map, Value, json};

/// By this share of its size, the plan of a block may reach beyond those of its parts.
const PLAN_SHARE: f64 = 0.1;

/// The file, or one of its lines.
#[derive(Deserialize)]
struct Document {
    #[serde(rename = "type")]
    kind: String,
    version: Option<String>,
    transform: Option<Transform>,
    #[serde(rename = "CityObjects", default)]
    objects: Map<String, Value>,
    #[serde(default)]
    vertices: Vec<[f64; 3]>,
    #[serde(rename = "geometry-templates", default)]
    templates: Templates,
}

#[derive(Clone, Copy, Deserialize)]
struct Transform {
    scale: [f64; 3],
    translate: [f64; 3],
}

#[derive(Default, Deserialize)]
struct Templates {
    templates: Vec<Value>,
    #[serde(rename = "vertices-templates")]
    vertices: Vec<[f64; 3]>,
}

pub fn read(bytes: &[u8]) -> Result<Model> {
    let text = pgbody_formats::without_byte_order_mark(bytes);
    let documents = serde_json::Deserializer::from_slice(&text).into_iter::<Document>();
    let documents = documents.collect::<Result<Vec<_>, _>>().context("this is no CityJSON file, or it is truncated")?;
    let Some(first) = documents.first().filter(|first| first.kind == "CityJSON") else {
        bail!("this is no CityJSON file: it does not begin with an object of the type CityJSON");
    };
    let Transform { scale, translate } = first.transform.unwrap_or(Transform { scale: [1.0; 3], translate: [0.0; 3] });
    let templates =
        (&first.templates.templates[..], first.templates.vertices.iter().copied().map(Vec3::from).collect::<Vec<_>>());
    let mut model = Model {
        schema: Some(format!("CityJSON {}", first.version.as_deref().unwrap_or("?").replace('\0', ""))),
        ..Model::default()
    };
    let (mut facets, mut shapeless, mut outdone, mut flawed) = (0, 0, 0, Vec::new());
    for document in &documents {
        let vertices: Vec<Vec3> = document
            .vertices
            .iter()
            .map(|&vertex| Vec3::from(vertex) * Vec3::from(scale) + Vec3::from(translate))
            .collect();
        for (id, object) in &document.objects {
            let text = |value: &Value| value.as_str().map(|text| text.replace('\0', ""));
            let id = id.replace('\0', "");
            model.links.extend(items(&object["parents"]).iter().filter_map(text).map(|to| Link {
                from: id.clone(),
                kind: "part_of",
                to,
            }));
            let mut reading = Reading { templates: (templates.0, &templates.1), mesh: Mesh::new(), bad_faces: 0 };
            if reading.has_finer_parts(object, &document.objects, &vertices) {
                outdone += 1;
                continue;
            }
            let level = reading
                .add_finest(items(&object["geometry"]), &vertices)
                .with_context(|| format!("the object {id:?}"))?;
            facets += reading.mesh.len();
            ensure!(facets <= MAX_FILE_FACETS, "a file may have at most {MAX_FILE_FACETS} facets");
            let problem = (reading.bad_faces > 0)
                .then(|| format!("{} of its faces cross themselves and are left out", reading.bad_faces));
            flawed.extend(problem.iter().map(|why| format!("\n  {id:?}: {why}")));
            if reading.mesh.is_empty() {
                shapeless += 1;
                continue;
            }
            // A part is described by its building.
            let parents = items(&object["parents"]).iter().filter_map(|parent| document.objects.get(parent.as_str()?));
            let attributes: Map<_, _> =
                parents.chain([object]).filter_map(|own| own["attributes"].as_object().cloned()).flatten().collect();
            model.elements.push(Element {
                name: attributes.get("name").and_then(text).or_else(|| Some(id.clone())),
                global_id: Some(id),
                is_a: text(&object["type"]).into_iter().collect(),
                layer: Some(format!("LoD {level}")),
                properties: Some(crate::json::storable(&json!({ "attributes": attributes })).into()),
                problem,
                shape: reading.mesh.into(),
                ..Element::default()
            });
        }
    }
    model.notes.extend(
        (!flawed.is_empty()).then(|| format!("{} could not be read in full:{}", flawed.len(), flawed.concat())),
    );
    model.notes.extend((shapeless > 0).then(|| format!("skipped {shapeless} with no geometry of their own")));
    if outdone > 0 {
        model.notes.push(format!("skipped {outdone} whose parts are loaded at a higher level of detail"));
    }
    ensure!(!model.elements.is_empty(), "the CityJSON file has no object with geometry");
    Ok(model)
}

fn corners_in_plan(object: &Value, vertices: &[Vec3]) -> Vec<Vec3> {
    let mut pending: Vec<&Value> = items(&object["geometry"]).iter().map(|geometry| &geometry["boundaries"]).collect();
    let mut corners = Vec::new();
    while let Some(value) = pending.pop() {
        pending.extend(items(value));
        corners.extend(value.as_u64().and_then(|index| vertices.get(index as usize)).map(|corner| corner.with_z(0.0)));
    }
    corners
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

struct Reading<'a> {
    templates: (&'a [Value], &'a [Vec3]),
    mesh: Mesh,
    bad_faces: usize,
}

impl<'a> Reading<'a> {
    fn template(&self, geometry: &Value) -> Option<&'a Value> {
        self.templates.0.get(geometry["template"].as_u64()? as usize)
    }

    fn level(&self, geometry: &Value) -> f64 {
        let lod = &self.template(geometry).unwrap_or(geometry)["lod"];
        lod.as_f64().or_else(|| lod.as_str()?.parse().ok()).unwrap_or(0.0)
    }

    /// Whether an object's own geometry is a coarser picture of its parts, as the block of a building is.
    fn has_finer_parts(&self, object: &Value, objects: &Map<String, Value>, vertices: &[Vec3]) -> bool {
        let finest = |object: &Value| items(&object["geometry"]).iter().map(|own| self.level(own)).reduce(f64::max);
        let Some(own) = finest(object) else { return false };
        let children = items(&object["children"]).iter().filter_map(|child| objects.get(child.as_str()?));
        let parts: Vec<&Value> =
            children.filter(|child| child["type"].as_str().is_some_and(|kind| kind.ends_with("Part"))).collect();
        if !parts.iter().any(|part| finest(part).is_some_and(|level| level.floor() > own.floor())) {
            return false;
        }
        // An annex stands beside it, and does not take its place.
        let plans: Vec<Aabb> = parts.iter().map(|part| Aabb::of(&corners_in_plan(part, vertices))).collect();
        let corners = corners_in_plan(object, vertices);
        let slack = PLAN_SHARE * Aabb::of(&corners).size().length();
        corners.iter().all(|corner| plans.iter().any(|plan| plan.padded(slack).contains(*corner)))
    }

    /// Returns their level.
    fn add_finest(&mut self, geometries: &[Value], vertices: &[Vec3]) -> Result<f64> {
        let finest = geometries.iter().map(|geometry| self.level(geometry)).fold(0.0, f64::max);
        for geometry in geometries.iter().filter(|geometry| self.level(geometry) == finest).collect::<Vec<_>>() {
            if geometry["type"] != "GeometryInstance" {
                self.add(geometry, vertices)?;
                continue;
            }
            let mut instance = Self { mesh: Mesh::new(), bad_faces: 0, ..*self };
            instance.add(
                self.template(geometry).context("it names a template that the file does not have")?,
                self.templates.1,
            )?;
            let rows: [f64; 16] =
                serde_json::from_value(geometry["transformationMatrix"].clone()).context("its matrix is damaged")?;
            let anchor =
                points(&geometry["boundaries"], vertices)?.first().copied().context("its instance has no place")?;
            let place =
                Affine::from_translation(anchor) * Affine::from_mat4(glam::DMat4::from_cols_array(&rows).transpose());
            for (dimension, facets) in (Placed { mesh: instance.mesh.into(), place }).in_place()?.members() {
                self.mesh.push_member(dimension, facets)?;
            }
            self.bad_faces += instance.bad_faces;
        }
        Ok(finest)
    }

    fn add(&mut self, geometry: &Value, vertices: &[Vec3]) -> Result<()> {
        let boundaries = &geometry["boundaries"];
        match geometry["type"].as_str().unwrap_or_default() {
            "MultiPoint" => {
                points(boundaries, vertices)?.into_iter().try_for_each(|point| self.mesh.push_point(point))?
            }
            "MultiLineString" => {
                for line in items(boundaries) {
                    points(line, vertices)?.windows(2).try_for_each(|ends| self.mesh.push_wire(ends[0], ends[1]))?;
                }
            }
            "MultiSurface" | "CompositeSurface" => self.add_shells(std::slice::from_ref(boundaries), vertices)?,
            "Solid" => self.add_shells(items(boundaries), vertices)?,
            "MultiSolid" | "CompositeSolid" => {
                items(boundaries).iter().try_for_each(|solid| self.add_shells(items(solid), vertices))?
            }
            other => bail!("{other:?} is no type of geometry"),
        }
        Ok(())
    }

    /// As one member, in which the inner shells are cavities.
    fn add_shells(&mut self, shells: &[Value], vertices: &[Vec3]) -> Result<()> {
        self.mesh.end_member();
        for face in shells.iter().flat_map(items) {
            let rings = items(face).iter().map(|ring| points(ring, vertices)).collect::<Result<Vec<_>>>()?;
            match pgbody_geometry::triangulate(&rings) {
                Ok(facets) => facets.into_iter().try_for_each(|facet| self.mesh.push_triangle(facet))?,
                Err(_) => self.bad_faces += 1,
            }
        }
        self.mesh.end_member();
        Ok(())
    }
}

fn points(numbers: &Value, vertices: &[Vec3]) -> Result<Vec<Vec3>> {
    let vertex = |number: &Value| number.as_u64().and_then(|number| vertices.get(number as usize)).copied();
    let numbers = numbers.as_array().context("its boundaries do not suit their type")?;
    numbers
        .iter()
        .map(|number| vertex(number).with_context(|| format!("it names vertex {number} of {}", vertices.len())))
        .collect()
}
