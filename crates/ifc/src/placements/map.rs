//! From the project's coordinates to those of its map.

use super::axes;
use crate::conventions::Map;
use crate::step::{Entity, Reader, length_unit_named, size_in_si};
use pgbody_geometry::transform::rotation;
use pgbody_geometry::{Aabb, Affine, Error, Result, Vec2, Vec3};
use std::collections::BTreeMap;

/// In metres: the units that a scale can stand for.
const MAP_UNITS: [f64; 6] = [1.0, 0.3048, 1200.0 / 3937.0, 0.001, 0.01, 0.0254];
/// No projection stretches the ground by more than this share.
const GRID_SHARE: f64 = 0.01;
/// In metres. Eastings that begin with the number of their zone go up to the first.
const FARTHEST_ON_EARTH: f64 = 6.2e7;
const HIGHEST_ON_EARTH: f64 = 1.2e4;
/// In metres: coordinates this large are those of a map, and not of a site.
const MAP_SIZED: f64 = 5e4;

/// The attributes of `IfcProjectedCRS` that are text.
const SYSTEM: [&str; 6] = ["Name", "Description", "GeodeticDatum", "VerticalDatum", "MapProjection", "MapZone"];

/// A conversion as the file states it.
struct Stated {
    /// In the map's unit.
    offset: Vec3,
    x_axis: Vec2,
    /// From the project's unit to the map's, times the scale of the map's grid.
    scale: Option<f64>,
    /// In metres.
    unit: Option<f64>,
    /// It is the origin of this coordinate system that lies at the offset.
    world: Affine,
    system: BTreeMap<String, String>,
}

pub(crate) struct Conversion {
    /// Both in metres. The scale is left out: it would change every clearance, and files often state it wrongly.
    pub to_map: Affine,
    offset: Vec3,
    /// What is left of the scale once the units are taken out.
    grid_scale: f64,
    unit: f64,
    system: BTreeMap<String, String>,
    notes: Vec<String>,
}

impl Conversion {
    pub fn read(reader: &Reader<'_>, metres: f64) -> Result<Self> {
        let operations = ["IfcMapConversion", "IfcMapConversionScaled", "IfcRigidOperation"];
        let operation = operations.into_iter().flat_map(|class| reader.all(class)).min_by_key(|operation| {
            // That of the model before that of a plan.
            (
                operation.follow(0).is_ok_and(|context| context.number_if_any(2) == Some(2.0)),
                reader.file.start_of(operation.id()),
            )
        });
        let stated =
            operation.map(|operation| of_operation(&operation)).transpose()?.or_else(|| of_property_sets(reader));
        let mut stated = stated
            .ok_or_else(|| Error::invalid("map coordinates were asked for, but the file has no map conversion"))?;
        let mut notes = Vec::new();
        let unit = stated.unit.unwrap_or_else(|| implied_unit(&stated, metres, &mut notes));
        let grid_scale = stated.scale.map_or(1.0, |scale| grid_scale(scale, metres / unit, &mut notes));
        stated.world.translation *= metres;
        let (offset, turn) = (stated.offset * unit, rotation(2, stated.x_axis.to_angle().to_degrees()));
        let to_map = Affine::from_translation(offset) * turn * stated.world.inverse();
        Ok(Self { to_map, offset, grid_scale, unit, system: stated.system, notes })
    }

    /// For a file whose conversion nobody asked to apply. Most have none, and their property sets are not searched.
    pub fn if_any(reader: &Reader<'_>, metres: f64) -> Option<Self> {
        let may_have_one = ["MAPCONVERSION", "MapConversion"].iter().any(|word| reader.file.mentions(word))
            || !reader.file.all("IfcRigidOperation").is_empty();
        may_have_one.then(|| Self::read(reader, metres).ok()).flatten()
    }

    pub fn into_map(self) -> Map {
        Map { to_map: self.to_map.to_cols_array(), unit: self.unit, grid_scale: self.grid_scale, system: self.system }
    }

    /// What may be wrong with where a model has landed.
    pub fn notes(&self, landed: &Aabb) -> Vec<String> {
        let mut notes = self.notes.clone();
        let own = landed.shifted(-self.offset);
        let (reach, offset) = (own.min.abs().max(own.max.abs()).truncate().length(), self.offset.truncate().length());
        let [east, north, height] = self.offset.to_array();
        if east.abs().max(north.abs()) > FARTHEST_ON_EARTH || height.abs() > HIGHEST_ON_EARTH {
            notes.push(format!(
                "warning: the map conversion moves the model to {east:.0} m east, {north:.0} m north and {height:.0} m high, which is \
                 not on Earth; its offsets are likely in a smaller unit than the file says"
            ));
        } else if offset > MAP_SIZED && own.center().truncate().length() > MAP_SIZED {
            notes.push(format!(
                "warning: the model lies {:.0} km from its own origin, and the map conversion moves it by {:.0} km more; it is likely \
                 georeferenced twice, and right without --map-coordinates",
                own.center().truncate().length() / 1e3,
                offset / 1e3
            ));
        }
        let shift = (self.grid_scale - 1.0).abs() * reach;
        if shift >= 0.0005 {
            let digits = if shift >= 0.1 { 1 } else { 3 };
            notes.push(format!(
                "the scale of the map's grid, {:.6}, is left out to keep lengths true; it would move the model by up to {shift:.digits$} m",
                self.grid_scale
            ));
        }
        notes
    }
}

/// A scale that only a change of unit explains says what the map is measured in. Otherwise that is the project's unit.
fn implied_unit(stated: &Stated, metres: f64, notes: &mut Vec<String>) -> f64 {
    let nearest = |size: f64| {
        let misfit = |unit: &f64| (size / unit - 1.0).abs();
        MAP_UNITS.into_iter().filter(|unit| misfit(unit) < GRID_SHARE).min_by(|a, b| misfit(a).total_cmp(&misfit(b)))
    };
    let scale = stated.scale.filter(|scale| (scale - 1.0).abs() >= GRID_SHARE);
    // Some programs write the scale upside down. That is believed only where it gives metres.
    let upside_down = |scale: f64| nearest(metres * scale).filter(|unit| *unit == 1.0);
    let unit = scale.and_then(|scale| nearest(metres / scale).or_else(|| upside_down(scale)));
    match unit {
        Some(unit) => notes.push(format!("the map has no unit; by the scale of its conversion it is {unit} m")),
        None if metres != 1.0 && stated.offset != Vec3::ZERO => notes.push(format!(
            "warning: the map has no unit, so its offsets are read in the project's, {metres} m, as the standard says; many programs mean metres"
        )),
        None => {}
    }
    unit.unwrap_or(metres)
}

/// `of_units` is the scale that the two units call for. Programs also leave it out, or write it upside down.
fn grid_scale(scale: f64, of_units: f64, notes: &mut Vec<String>) -> f64 {
    let readings = [scale / of_units, scale, scale * of_units];
    readings.into_iter().find(|rest| (rest - 1.0).abs() < GRID_SHARE).unwrap_or_else(|| {
        notes.push(format!(
            "warning: the map conversion has a scale of {scale} where the units call for {of_units}; it is left out"
        ));
        1.0
    })
}

fn of_operation(operation: &Entity<'_>) -> Result<Stated> {
    let target = operation.follow(1).ok();
    let is_angle = operation
        .raw(2)
        .and_then(|value| value.as_typed())
        .is_some_and(|(measure, _)| measure.eq_ignore_ascii_case("IfcPlaneAngleMeasure"));
    if is_angle || target.as_ref().is_some_and(|target| target.class() == "IfcGeographicCRS") {
        return Err(operation.fault(
            "gives longitude and latitude in degrees, and not a place on a projected map; import it without --map-coordinates, or export it with a projected system",
        ));
    }
    let number = |attribute: usize| operation.number_if_any(attribute);
    let unit = target.as_ref().and_then(|target| target.follow(6).ok()).and_then(|unit| size_in_si(&unit));
    let text = |name: &str| target.as_ref().and_then(|target| target.text(target.position_of(name)?));
    let factor = number(8).filter(|factor| *factor > 0.0);
    Ok(Stated {
        offset: Vec3::new(operation.number(2)?, operation.number(3)?, number(4).unwrap_or(0.0)),
        x_axis: x_axis(number(5), number(6)),
        scale: number(7).filter(|scale| *scale > 0.0).into_iter().chain(factor).reduce(|scale, factor| scale * factor),
        unit,
        world: operation.follow(0).and_then(|context| axes::position(&context, 4)).unwrap_or_default(),
        system: system(text),
    })
}

/// IFC2X3 has no conversions, and two property sets stand in for them.
fn of_property_sets(reader: &Reader<'_>) -> Option<Stated> {
    let is_named = |entity: &Entity<'_>, attribute: usize, name: &str| {
        entity.text(attribute).is_some_and(|own| own.eq_ignore_ascii_case(name))
    };
    let set = |name: &str| reader.all("IfcPropertySet").find(|set| is_named(set, 2, name));
    let conversion = set("ePSet_MapConversion")?;
    let number = |name: &str| {
        let property = conversion.follow_all(4).flatten().find(|property| is_named(property, 0, name))?;
        property
            .number_if_any(2)
            .or_else(|| property.text(2)?.trim().parse().ok().filter(|number: &f64| number.is_finite()))
    };
    let projected = set("ePSet_ProjectedCRS");
    let text = |name: &str| projected.as_ref()?.follow_all(4).flatten().find(|own| is_named(own, 0, name))?.text(2);
    let unit = text("MapUnit").and_then(|name| length_unit_named(&name));
    Some(Stated {
        offset: Vec3::new(number("Eastings")?, number("Northings")?, number("OrthogonalHeight").unwrap_or(0.0)),
        x_axis: x_axis(number("XAxisAbscissa"), number("XAxisOrdinate")),
        scale: number("Scale").filter(|scale| *scale > 0.0),
        unit,
        world: Affine::IDENTITY,
        system: system(text),
    })
}

fn system(text: impl Fn(&str) -> Option<String>) -> BTreeMap<String, String> {
    SYSTEM.into_iter().filter_map(|name| Some((name.to_owned(), text(name)?))).collect()
}

fn x_axis(abscissa: Option<f64>, ordinate: Option<f64>) -> Vec2 {
    Vec2::new(abscissa.unwrap_or(f64::from(u8::from(ordinate.is_none()))), ordinate.unwrap_or(0.0))
        .normalize_or(Vec2::X)
}
