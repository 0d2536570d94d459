//! Rows as an IFC4 file, in metres.

use super::step::{Step, list, real, text, triple};
use crate::global_id;
use crate::selection::Row;
use anyhow::Result;
use pgbody_geometry::boolean::{Precision, Solid};
use pgbody_geometry::topology::{DEFAULT_TOLERANCE, Pair};
use pgbody_geometry::transform::append_mapped;
use pgbody_geometry::{Affine, Body, Dimension, Mesh, Role, Triangle, Vec3};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value};
use std::collections::BTreeMap;

const PROXY: &str = "IfcBuildingElementProxy";

struct Writer {
    step: Step,
    context: String,
    global_ids: FxHashSet<String>,
}

pub fn write(rows: &[Row]) -> Result<Vec<u8>> {
    let mut writer = Writer { step: Step::default(), context: String::new(), global_ids: FxHashSet::default() };
    let origin = writer.axes(Vec3::ZERO);
    writer.context = writer.step.add("IfcGeometricRepresentationContext", &format!("$,'Model',3,1.E-05,{origin},$"));
    let units = [
        "LENGTHUNIT.,$,.METRE",
        "AREAUNIT.,$,.SQUARE_METRE",
        "VOLUMEUNIT.,$,.CUBIC_METRE",
        "PLANEANGLEUNIT.,$,.RADIAN",
    ];
    let units = list(units.map(|unit| writer.step.add("IfcSIUnit", &format!("*,.{unit}."))));
    let units = [
        ("RepresentationContexts", list([&writer.context])),
        ("UnitsInContext", writer.step.add("IfcUnitAssignment", &units)),
    ];
    let project = writer.named("IfcProject", "Partial model", &units);
    let [site, building] = ["Site", "Building"].map(|name| writer.named(&format!("Ifc{name}"), name, &[]));
    writer.aggregate(&project, std::slice::from_ref(&site));
    writer.aggregate(&site, std::slice::from_ref(&building));

    // For each storey, its elements and its rooms.
    let mut storeys: BTreeMap<Option<&str>, ([Vec<String>; 2], f64)> = BTreeMap::new();
    for row in rows {
        let (product, is_spatial) = writer.product(row)?;
        let (products, lowest) = storeys.entry(row.text("storey")).or_insert((Default::default(), f64::MAX));
        products[usize::from(is_spatial)].push(product);
        *lowest = lowest.min(row.body.body().bounds().min.z);
    }
    let mut parts_of_building = Vec::new();
    for (name, ([elements, rooms], lowest)) in storeys {
        let elevation = [("Elevation", if lowest < f64::MAX { real(lowest) } else { "$".to_owned() })];
        let storey = name.map(|name| writer.named("IfcBuildingStorey", name, &elevation));
        if !elements.is_empty() {
            let sides = [
                ("RelatedElements", list(elements)),
                ("RelatingStructure", storey.clone().unwrap_or(building.clone())),
            ];
            writer.relation("IfcRelContainedInSpatialStructure", &sides);
        }
        match storey {
            Some(storey) => {
                writer.aggregate(&storey, &rooms);
                parts_of_building.push(storey);
            }
            None => parts_of_building.extend(rooms),
        }
    }
    writer.aggregate(&building, &parts_of_building);
    Ok(writer.step.finish().into_bytes())
}

/// The class itself, or else its nearest supertype that a row can be in IFC4. Also tells whether it is a room.
fn class_in_ifc4(class: Option<&str>) -> (String, bool) {
    let lineage = class.map(|class| pgbody_ifc::lineage("IFC4", &class.to_ascii_uppercase())).unwrap_or_default();
    let is = |wanted: &str| lineage.iter().any(|own| own == wanted);
    let is_spatial = ["IfcSpace", "IfcSpatialZone", "IfcSite"].into_iter().any(is);
    let can_stand_alone = is_spatial || is("IfcElement") && !is("IfcFeatureElement") || is("IfcAnnotation");
    let concrete = lineage
        .iter()
        .find(|class| ifc_lite_core::entity_info_for_schema("IFC4", class).is_some_and(|known| !known.is_abstract));
    (concrete.filter(|_| can_stand_alone).map_or(PROXY, String::as_str).to_owned(), is_spatial)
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

impl Writer {
    fn axes(&mut self, origin: Vec3) -> String {
        let point = self.step.add("IfcCartesianPoint", &triple(origin));
        self.step.add("IfcAxis2Placement3D", &format!("{point},$,$"))
    }

    /// With the wanted GlobalId if that is valid and free, or else one that lasts as long as it does.
    fn rooted(&mut self, class: &str, wanted: &[u8], attributes: &[(&str, String)]) -> (String, String) {
        let mut id = str::from_utf8(wanted)
            .ok()
            .filter(|id| global_id::is_valid(id))
            .map_or_else(|| global_id::lasting(wanted), str::to_owned);
        while !self.global_ids.insert(id.clone()) {
            id = global_id::lasting(id.as_bytes());
        }
        (self.step.add_named(class, &[attributes, &[("GlobalId", text(&id))]].concat()), id)
    }

    fn named(&mut self, class: &str, name: &str, attributes: &[(&str, String)]) -> String {
        self.rooted(class, format!("{class} {name}").as_bytes(), &[attributes, &[("Name", text(name))]].concat()).0
    }

    fn relation(&mut self, class: &str, sides: &[(&str, String)]) {
        self.rooted(class, format!("{class} {sides:?}").as_bytes(), sides);
    }

    fn aggregate(&mut self, whole: &str, parts: &[String]) {
        if !parts.is_empty() {
            self.relation("IfcRelAggregates", &[("RelatingObject", whole.to_owned()), ("RelatedObjects", list(parts))]);
        }
    }

    fn product(&mut self, row: &Row) -> Result<(String, bool)> {
        let (body, (class, is_spatial)) = (row.body.body(), class_in_ifc4(row.text("class")));
        let origin = if body.is_empty() { Vec3::ZERO } else { body.bounds().min.floor() };
        let axes = self.axes(origin);
        let mut attributes = vec![("ObjectPlacement", self.step.add("IfcLocalPlacement", &format!("$,{axes}")))];
        attributes.extend(self.shape(row, origin)?.map(|shape| ("Representation", shape)));
        let texts = [("Name", row.text("name")), ("LongName", row.text("long_name")), ("Tag", row.text("tag"))];
        let own_class = ("ObjectType", row.text("class").filter(|own| !own.eq_ignore_ascii_case(&class)));
        attributes.extend(texts.into_iter().chain([own_class]).filter_map(|(name, value)| Some((name, text(value?)))));
        let seed = match (row.text("global_id"), row.text("id")) {
            (Some(global_id), _) => global_id.into(),
            (None, Some(id)) => format!("{:?}", (row.text("model"), id, row.text("name"))).into(),
            (None, None) => {
                [row.text("name").unwrap_or_default().as_bytes(), &pgbody_formats::write_wkb(&body)].concat()
            }
        };
        let (product, global_id) = self.rooted(&class, &seed, &attributes);
        let sets = row.text("properties").and_then(|json| serde_json::from_str::<Map<String, Value>>(json).ok());
        let (sets, loose): (Map<_, _>, Map<_, _>) =
            sets.into_iter().flatten().partition(|(_, values)| values.is_object());
        for (name, values) in sets.into_iter().chain([("Properties".to_owned(), loose.into())]) {
            let Some(properties) = values.as_object().and_then(|values| self.properties(values)) else { continue };
            let (set, _) = self.rooted(
                "IfcPropertySet",
                format!("{global_id} {name}").as_bytes(),
                &[("Name", text(&name)), ("HasProperties", properties)],
            );
            self.relation(
                "IfcRelDefinesByProperties",
                &[("RelatedObjects", list([&product])), ("RelatingPropertyDefinition", set)],
            );
        }
        Ok((product, is_spatial))
    }

    fn properties(&mut self, values: &Map<String, Value>) -> Option<String> {
        let typed = |value: &Value| match value {
            Value::Null => "$".to_owned(),
            Value::Bool(flag) => format!("IFCBOOLEAN(.{}.)", if *flag { 'T' } else { 'F' }),
            Value::Number(number) if number.is_i64() => format!("IFCINTEGER({number})"),
            Value::Number(number) => format!("IFCREAL({})", real(number.as_f64().unwrap_or_default())),
            Value::String(words) => format!("IFCTEXT({})", text(words)),
            nested => format!("IFCTEXT({})", text(&nested.to_string())),
        };
        let mut properties = Vec::new();
        for (name, value) in values {
            let (name, members) = (text(name), value.as_object().and_then(|members| self.properties(members)));
            let items = value.as_array().filter(|items| !items.is_empty() && !items.contains(&Value::Null));
            properties.push(match (members, items) {
                (Some(members), _) => self.step.add("IfcComplexProperty", &format!("{name},$,{name},{members}")),
                (_, Some(items)) => {
                    self.step.add("IfcPropertyListValue", &format!("{name},$,{},$", list(items.iter().map(typed))))
                }
                _ => self.step.add("IfcPropertySingleValue", &format!("{name},$,{},$", typed(value))),
            });
        }
        (!properties.is_empty()).then(|| list(properties))
    }

    fn shape(&mut self, row: &Row, origin: Vec3) -> Result<Option<String>> {
        // Built anew about its own origin, where doubles are finer.
        let mut local = Mesh::new();
        append_mapped(&mut local, row.body.body().members(), &Affine::from_translation(-origin))?;
        let local = local.build()?;
        let (body, context, mut representations) = (local.body(), self.context.clone(), Vec::new());
        let (mut numbers, mut points) = (FxHashMap::default(), Vec::new());
        let mut number = |corner: Vec3| {
            *numbers.entry(corner.to_array().map(f64::to_bits)).or_insert_with(|| {
                points.push(triple(corner));
                points.len()
            })
        };
        let faces: Vec<String> = faces(&body)?.into_iter().map(|facet| list(facet.map(&mut number))).collect();
        if !faces.is_empty() {
            let (points, is_closed) =
                (self.step.add("IfcCartesianPointList3D", &list(points)), if body.is_closed() { 'T' } else { 'F' });
            let set = self.step.add("IfcTriangulatedFaceSet", &format!("{points},$,.{is_closed}.,{},$", list(faces)));
            if let Some([red, green, blue, alpha]) = row.color.map(|color| color.map(|byte| f64::from(byte) / 255.0)) {
                let color = self.step.add("IfcColourRgb", &format!("$,{}", [red, green, blue].map(real).join(",")));
                let shading = self.step.add("IfcSurfaceStyleShading", &format!("{color},{}", real(1.0 - alpha)));
                let style = self.step.add("IfcSurfaceStyle", &format!("$,.BOTH.,({shading})"));
                self.step.add("IfcStyledItem", &format!("{set},({style}),$"));
            }
            representations
                .push(self.step.add("IfcShapeRepresentation", &format!("{context},'Body','Tessellation',({set})")));
        }
        let mut wires = Vec::new();
        for [from, to, _] in body.triangles(body.slots(Role::Wire)) {
            let mut point = |end: Vec3| self.step.add("IfcCartesianPoint", &triple(end));
            let ends = (point(from), (from != to).then(|| point(to)));
            wires.push(ends.1.map_or(ends.0.clone(), |end| self.step.add("IfcPolyline", &list([ends.0, end]))));
        }
        if !wires.is_empty() {
            let set = self.step.add("IfcGeometricCurveSet", &list(wires));
            representations.push(
                self.step.add("IfcShapeRepresentation", &format!("{context},'Annotation','GeometricCurveSet',({set})")),
            );
        }
        Ok((!representations.is_empty())
            .then(|| self.step.add("IfcProductDefinitionShape", &format!("$,$,{}", list(representations)))))
    }
}
