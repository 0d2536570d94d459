//! Where things are.

pub(crate) mod axes;
mod grid;
pub(crate) mod linear;
pub(crate) mod map;
pub(crate) mod object;

/// As the context of the model states it, in the project's plan.
pub(crate) fn true_north(reader: &crate::step::Reader<'_>) -> Option<[f64; 2]> {
    let mut contexts = reader.all("IfcGeometricRepresentationContext").filter(|own| own.number_if_any(2) == Some(3.0));
    let north = contexts.find_map(|context| context.direction_if_any(5).ok()?)?;
    north.truncate().try_normalize().map(|north| north.to_array())
}
