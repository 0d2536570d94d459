//! The tessellator follows only one step of a unit's definition, knows feet by their name, and takes
//! metres where it finds no unit.

use super::rewriter::{Rewriter, list};
use crate::catalog::references;
use ifc_lite_core::{AttributeValue, DecodedEntity, get_si_prefix_multiplier};

const PROJECT_UNITS: usize = 8;
/// A damaged definition may loop.
const MAX_STEPS: usize = 8;
/// A unit with one of these names and a size far from it is taken by its name.
const WELL_KNOWN: [&str; 6] = ["FOOT", "FEET", "INCH", "YARD", "MILE", "DEGREE"];

#[derive(Clone, Copy)]
struct Quantity {
    kind: &'static str,
    measure: &'static str,
    base: &'static str,
}

const LENGTH: Quantity = Quantity { kind: "LENGTHUNIT", measure: "IFCLENGTHMEASURE", base: "METRE" };
const ANGLE: Quantity = Quantity { kind: "PLANEANGLEUNIT", measure: "IFCPLANEANGLEMEASURE", base: "RADIAN" };

/// Returns whether the file states a unit of length.
pub(super) fn settle(rewriter: &mut Rewriter<'_>, assumed: Option<f64>) -> Option<bool> {
    let project = rewriter.decoder.project_id().and_then(|id| rewriter.entity(id));
    let all = project.as_ref().and_then(|project| rewriter.follow(project, PROJECT_UNITS));
    let ids = all.map(|all| references(&all, 0)).unwrap_or_default();
    let units: Vec<DecodedEntity> = ids.iter().filter_map(|&id| rewriter.entity(id)).collect();
    let measures = |unit: &DecodedEntity, quantity: Quantity| enumeration(unit, 1) == Some(quantity.kind);
    let (radians, metres) = (rewriter.decoder.plane_angle_to_radians(), rewriter.decoder.length_unit_scale());
    let mut stated = |quantity: Quantity, as_read: f64| {
        correct(rewriter, units.iter().find(|unit| measures(unit, quantity))?, quantity, as_read)
    };
    stated(ANGLE, radians);
    if stated(LENGTH, metres).is_some() {
        return Some(true);
    }
    let length = unit_record(rewriter, LENGTH, assumed?).and_then(|record| rewriter.add(&record))?;
    let others = units.iter().filter(|unit| !measures(unit, LENGTH)).map(|unit| format!("#{}", unit.id));
    let all = rewriter.add(&format!("IFCUNITASSIGNMENT({})", list(others.chain([length]))))?;
    match project {
        Some(project) => rewriter.replace_attributes(project.id, &[(PROJECT_UNITS, all)])?,
        None => _ = rewriter.add(&format!("IFCPROJECT($,$,$,$,$,$,$,$,{all})"))?,
    }
    Some(false)
}

/// Defines the unit anew if the tessellator reads another size. `None` if it has no size.
fn correct(rewriter: &mut Rewriter<'_>, unit: &DecodedEntity, quantity: Quantity, as_read: f64) -> Option<()> {
    let is_well_known = unit.get_string(2).is_some_and(|name| WELL_KNOWN.contains(&&*name.to_ascii_uppercase()));
    let is_read_by_name = is_well_known && as_read != 1.0;
    let Some(size) = size_in_si(rewriter, unit.clone()) else { return is_read_by_name.then_some(()) };
    let error = (size / as_read - 1.0).abs();
    if error > 1e-12 && (error < 0.01 || !is_read_by_name) {
        let record = unit_record(rewriter, quantity, size)?;
        rewriter.replace(unit.id, &record)?;
    }
    Some(())
}

/// Follows a definition such as a foot of twelve inches down to metres or radians.
fn size_in_si(rewriter: &mut Rewriter<'_>, mut unit: DecodedEntity) -> Option<f64> {
    let mut size = 1.0;
    for _ in 0..MAX_STEPS {
        if unit.ifc_type.name() == "IfcSIUnit" {
            size *= enumeration(&unit, 2).map_or(1.0, get_si_prefix_multiplier);
            return (size.is_normal() && size > 0.0).then_some(size);
        }
        let factor = rewriter.follow(&unit, 3)?;
        size *= factor.get(0)?.unwrap_typed().as_float()?;
        unit = rewriter.follow(&factor, 1)?;
    }
    None
}

fn unit_record(rewriter: &mut Rewriter<'_>, Quantity { kind, measure, base }: Quantity, size: f64) -> Option<String> {
    let base = rewriter.add(&format!("IFCSIUNIT(*,.{kind}.,$,.{base}.)"))?;
    let factor = rewriter.add(&format!("IFCMEASUREWITHUNIT({measure}({size:.15E}),{base})"))?;
    Some(format!("IFCCONVERSIONBASEDUNIT($,.{kind}.,'restated',{factor})"))
}

fn enumeration(entity: &DecodedEntity, attribute: usize) -> Option<&str> {
    entity.get(attribute).and_then(AttributeValue::as_enum)
}
