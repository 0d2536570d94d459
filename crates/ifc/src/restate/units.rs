//! The tessellator follows only one step of a unit's definition, and takes metres where there is no unit.

use super::rewriter::{Rewriter, list};
use crate::catalog::references;
use ifc_lite_core::DecodedEntity;

const PROJECT_UNITS: usize = 8;
/// A damaged definition may loop.
const MAX_STEPS: usize = 8;

/// Returns whether the file states a unit of length.
pub(super) fn settle(rewriter: &mut Rewriter<'_>, assumed: Option<f64>) -> Option<bool> {
    let project = rewriter.decoder.project_id().and_then(|id| rewriter.entity(id))?;
    let units = rewriter.follow(&project, PROJECT_UNITS).map(|all| references(&all, 0)).unwrap_or_default();
    let is_length = |unit: &DecodedEntity| {
        unit.get(1).and_then(|kind| kind.as_enum()).is_some_and(|kind| kind.eq_ignore_ascii_case("LENGTHUNIT"))
    };
    if let Some(unit) = units.iter().filter_map(|&id| rewriter.entity(id)).find(is_length) {
        flatten(rewriter, unit);
        return Some(true);
    }
    let assumed = assumed?;
    let metre = rewriter.add("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)")?;
    let factor = rewriter.add(&measure(assumed, &metre))?;
    let length = rewriter.add(&format!("IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'assumed',{factor})"))?;
    let all = list(units.iter().map(|id| format!("#{id}")).chain([length]));
    let assignment = rewriter.add(&format!("IFCUNITASSIGNMENT({all})"))?;
    rewriter.replace_attribute(project.id, PROJECT_UNITS, &assignment).map(|()| false)
}

/// Defines a unit such as a foot of twelve inches straight by the metric unit behind it.
fn flatten(rewriter: &mut Rewriter<'_>, mut unit: DecodedEntity) -> Option<()> {
    let (first_factor, mut product) = (unit.get_ref(3)?, 1.0);
    for step in 0..MAX_STEPS {
        let factor = rewriter.follow(&unit, 3)?;
        product *= factor.get(0)?.unwrap_typed().as_float()?;
        unit = rewriter.follow(&factor, 1)?;
        if unit.ifc_type.name() == "IfcSIUnit" {
            return rewriter
                .replace(Some(first_factor).filter(|_| step > 0)?, &measure(product, &format!("#{}", unit.id)));
        }
    }
    None
}

fn measure(value: f64, unit: &str) -> String {
    format!("IFCMEASUREWITHUNIT(IFCLENGTHMEASURE({value:.15E}),{unit})")
}
