//! From the project's coordinates to those of its map.

use super::axes;
use crate::step::Reader;
use ifc_lite_core::{GeoRefExtractor, GeoRefSource, IfcType};
use pgbody_geometry::transform::rotation;
use pgbody_geometry::{Affine, Error, Result, Vec3};

/// The records in which the library looks for a map conversion.
const CLASSES: [&str; 9] = [
    "IfcSite",
    "IfcProject",
    "IfcPropertySet",
    "IfcProjectedCRS",
    "IfcMapConversion",
    "IfcMapConversionScaled",
    "IfcGeographicCRS",
    "IfcWellKnownText",
    "IfcRigidOperation",
];

/// Both in metres. The scale is left out: it would change every clearance, and files often state it wrongly.
pub(crate) fn conversion(reader: &Reader<'_>, metres: f64) -> Result<Affine> {
    let typed = |class: &'static str| {
        let kind = IfcType::from_str(class.trim_end_matches("Scaled"));
        reader.file.all(class).iter().map(move |&id| (id, kind.clone()))
    };
    let mut records: Vec<(u32, IfcType)> = CLASSES.into_iter().flat_map(typed).collect();
    records.sort_by_key(|&(id, _)| reader.file.start_of(id));
    let map = GeoRefExtractor::extract(&mut reader.file.decoder(), &records).ok().flatten();
    let map = map.filter(|map| map.source.is_some_and(|source| source != GeoRefSource::SiteLocation));
    let map =
        map.ok_or_else(|| Error::invalid("map coordinates were asked for, but the file has no map conversion"))?;
    // It is the origin of the context's world coordinate system that lies at the stated place.
    let contexts =
        reader.all("IfcMapConversion").chain(reader.all("IfcMapConversionScaled")).filter_map(|map| map.follow(0).ok());
    let mut world = contexts.into_iter().find_map(|context| axes::position(&context, 4).ok()).unwrap_or_default();
    world.translation *= metres;
    let place = Vec3::new(map.eastings, map.northings, map.orthogonal_height) * map.map_unit_scale.unwrap_or(metres);
    Ok(Affine::from_translation(place) * rotation(2, map.rotation().to_degrees()) * world.inverse())
}
