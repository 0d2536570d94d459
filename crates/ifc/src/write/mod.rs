//! Rows as an IFC4 file, in the units and the spatial structure of the models that they come from.

mod attributes;
mod losses;
mod properties;
mod relations;
mod schema;
mod shapes;
mod step;
mod structure;
mod surroundings;
mod units;

pub use surroundings::{Origin, Share, Surroundings};

use crate::conventions::{Map, Unit};
use crate::remainder::{self, Remainder, Replaced};
use crate::row::Row;
use attributes::Dealt;
use pgbody_geometry::{Affine, Result, Vec2, Vec3};
use properties::SetWriter;
use relations::Relations;
use serde_json::Value;
use shapes::Shapes;
use step::{Step, list, real, text};
use structure::{PROJECT, Structure, Thing};
use units::{Declared, write_unit};

/// The set for properties that are in none.
const LOOSE: &str = "Properties";

pub struct Written {
    pub bytes: Vec<u8>,
    /// What the user should know about the file.
    pub notes: Vec<String>,
}

struct Writer<'a> {
    step: Step,
    declared: Declared,
    shapes: Shapes,
    relations: Relations,
    surroundings: &'a Surroundings,
}

pub fn write_ifc(rows: &[Row], surroundings: &Surroundings) -> Result<Written> {
    let mut notes = Vec::new();
    let map = surroundings.map().unwrap_or_else(|note| {
        notes.push(note);
        None
    });
    let mut to_project = Affine::IDENTITY;
    if let Some((map, true)) = &map {
        to_project = Affine::from_cols_array(&map.to_map).inverse();
        notes.push(
            "the file has the project's coordinates and its map conversion; import it with --map-coordinates"
                .to_owned(),
        );
    }
    notes.extend(losses::of_data(rows, surroundings));
    let main_conventions = surroundings.main_conventions(rows);
    let declared = Declared::new(main_conventions.map(|own| own.units.clone()).unwrap_or_default());
    let mut step = Step::default();
    let shapes = Shapes::new(&mut step, declared.metres(), to_project, surroundings.true_north());
    let mut writer = Writer { step, declared, shapes, relations: Relations::default(), surroundings };
    if let Some((map, _)) = &map {
        writer.map(map);
    }
    let structure = Structure::of(rows, surroundings)?;
    notes.extend(losses::of_structure(&structure));
    // The project comes last, when it is known which units are in use.
    let mut records = vec![String::new(); structure.things.len()];
    for number in (PROJECT + 1..records.len()).chain([PROJECT]) {
        records[number] = writer.thing(&structure.things[number])?;
    }
    let Writer { mut step, shapes, mut relations, .. } = writer;
    relations.add_structure(&mut step, &structure, &records);
    relations.write(&mut step);
    shapes.write_layers(&mut step);
    Ok(Written { bytes: step.finish().into_bytes(), notes })
}

impl Writer<'_> {
    fn map(&mut self, Map { to_map, unit, grid_scale, system }: &Map) {
        let (to_map, map_unit) = (Affine::from_cols_array(to_map), write_unit(&mut self.step, &Unit::length(*unit)));
        let mut attributes: Vec<(&str, String)> = system.iter().map(|(name, value)| (&**name, text(value))).collect();
        attributes.extend([("Name", text("")), ("MapUnit", map_unit)]);
        let system = self.step.add_named("IfcProjectedCRS", &attributes);
        let ([east, north, height], Vec2 { x, y }) =
            ((to_map.translation / *unit).to_array(), to_map.x_axis.truncate());
        let numbers = [east, north, height, x, y, grid_scale * self.declared.metres() / unit].map(real).join(",");
        self.step.add("IfcMapConversion", &format!("{},{system},{numbers}", self.shapes.context));
    }

    fn thing(&mut self, thing: &Thing<'_>) -> Result<String> {
        let (row, class): (&Row, _) = (&thing.row, &thing.class);
        let conventions = self.surroundings.conventions_of(row);
        let type_class =
            conventions.iter().find_map(|own| own.type_classes.get(row.text("class")?)?.get(row.text("type_name")?));
        let Dealt { mut own, of_type, mut remainder } =
            Dealt::of(row, class, type_class.map(String::as_str), &mut self.declared);
        let sets = self.sets(row, &mut remainder);
        if let Some(axes) = self.shapes.axes_of(row).filter(|_| class.is("IfcProduct")) {
            own.values.push(("ObjectPlacement", self.shapes.placement(&mut self.step, &axes)));
            let moved = row.placement().map(|own| own.translation - axes.translation).filter(|way| *way != Vec3::ZERO);
            remainder.origin = moved.map(|way| (axes.matrix3.transpose() * way).to_array());
            if thing.axes.is_empty() {
                let shape = self.shapes.representation(&mut self.step, row, &axes, thing.host.is_some())?;
                own.values.extend(shape.map(|shape| ("Representation", shape)));
            } else {
                own.values.extend(self.shapes.grid(&mut self.step, &thing.axes, &axes)?);
            }
        } else if class.is("IfcProject") {
            own.values.push(("RepresentationContexts", list([&self.shapes.context])));
            own.values.push(("UnitsInContext", self.declared.write(&mut self.step)));
        }
        let global_id = self.step.global_id(&seed(row));
        own.values.push(("GlobalId", text(&global_id)));
        if let Some(given) = row.text("global_id") {
            remainder.global_id = Replaced::if_different(Some(global_id), Some(given.to_owned()));
        }
        let record = self.step.add_named(class.name(), &own.values);
        if let Some(kind) = of_type {
            self.relations.add(relations::TYPE, &self.step.rooted(kind.class.name(), &kind.values), &record);
        }
        for set in sets {
            self.relations.add(relations::SET, &set, &record);
        }
        self.associate(thing, &record, &remainder);
        Ok(record)
    }

    fn sets(&mut self, row: &Row, remainder: &mut Remainder) -> Vec<String> {
        let (mut stated, measures) = (row.object("properties").into_owned(), row.object("measures"));
        let loose: Vec<String> =
            stated.iter().filter(|(_, own)| !own.is_object()).map(|(name, _)| name.clone()).collect();
        let loose: Vec<(String, Value)> = loose.iter().filter_map(|name| stated.remove_entry(name)).collect();
        for (name, value) in loose {
            stated.entry(LOOSE).or_insert_with(|| serde_json::json!({}))[name] = value;
        }
        let (conventions, mut sets) = (self.surroundings.conventions_of(row), Vec::new());
        let owner = row.text("class").unwrap_or_default();
        for (set_name, values) in stated.iter().filter_map(|(name, values)| Some((name, values.as_object()?))) {
            if values.is_empty() {
                remainder.empty_sets.push(set_name.clone());
            }
            let mut writer = SetWriter {
                step: &mut self.step,
                declared: &mut self.declared,
                conventions: &conventions,
                owner,
                set_name,
            };
            sets.extend(writer.write(values, measures.get(set_name).unwrap_or(&Value::Null)));
        }
        sets
    }

    fn associate(&mut self, thing: &Thing<'_>, record: &str, remainder: &Remainder) {
        let (step, class) = (&mut self.step, &thing.class);
        let may_have_material =
            class.is("IfcElement") && !class.is("IfcFeatureElementSubtraction") && !class.is("IfcVirtualElement");
        let names = if may_have_material { thing.row.texts("materials") } else { Vec::new() };
        let materials: Vec<String> =
            names.iter().map(|name| step.share("IfcMaterial", &format!("{},$,$", text(name)))).collect();
        match materials.as_slice() {
            [] => {}
            [material] => self.relations.add(relations::MATERIAL, material, record),
            several => self.relations.add(relations::MATERIAL, &step.share("IfcMaterialList", &list(several)), record),
        }
        for (rank, code) in thing.row.texts("classifications").into_iter().enumerate() {
            let reference = step.share("IfcClassificationReference", &format!("$,{},$,$,$,$", text(code)));
            self.relations.add_ranked(relations::CLASSIFICATION, rank, &reference, record);
        }
        let materials = if may_have_material { Vec::new() } else { thing.row.texts("materials") };
        let remainder =
            Remainder { materials: materials.into_iter().map(str::to_owned).collect(), ..remainder.clone() };
        if remainder != Remainder::default() {
            let json = text(&serde_json::json!(remainder).to_string());
            let reference =
                step.share("IfcLibraryReference", &format!("$,{},$,{json},$,$", text(remainder::IDENTIFICATION)));
            self.relations.add(relations::LIBRARY, &reference, record);
        }
    }
}

/// Its GlobalId, or else what makes it the same row in the next export.
fn seed(row: &Row) -> Vec<u8> {
    match (row.text("global_id"), row.text("id")) {
        (Some(global_id), _) => global_id.into(),
        (None, Some(id)) => format!("{:?}", (row.text("model"), id, row.text("name"))).into(),
        (None, None) => {
            [row.text("name").unwrap_or_default().as_bytes(), &pgbody_formats::write_wkb(&row.body.body())].concat()
        }
    }
}
