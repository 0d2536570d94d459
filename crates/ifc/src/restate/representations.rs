//! The tessellator draws every representation that is made of solids, a clearance zone too, and passes
//! over mapped ones if there is any other.

use super::rewriter::{Rewriter, list};
use crate::catalog::{is_aid, references};
use ifc_lite_core::{DecodedEntity, IfcType};

const IDENTIFIER: usize = 1;
const TYPE: usize = 2;

pub(super) fn keep_only_bodies(rewriter: &mut Rewriter<'_>, shape: u32) -> Option<()> {
    let ids = Some(references(&rewriter.entity(shape)?, 2)).filter(|ids| ids.len() > 1)?;
    let all: Vec<DecodedEntity> = ids.iter().map(|&id| rewriter.entity(id)).collect::<Option<_>>()?;
    let is_body = |one: &DecodedEntity| {
        one.get_string(IDENTIFIER).and_then(|name| name.get(..4)).is_some_and(|name| name.eq_ignore_ascii_case("Body"))
    };
    let has_body = all.iter().any(is_body);
    let kept: Vec<&DecodedEntity> =
        all.iter().filter(|one| if has_body { is_body(one) } else { !is_aid(one) }).collect();
    if kept.len() > 1 {
        for mapped in kept.iter().filter(|one| is_type(one, "MappedRepresentation")) {
            rewriter.replace_attributes(mapped.id, &[(TYPE, "'SolidModel'".to_owned())]);
        }
    }
    // Most shapes have an axis or a box beside their body, and copying the file for those would be a waste.
    let must_go = |one: &DecodedEntity| !is_undrawn(one) && kept.iter().all(|own| own.id != one.id);
    if !kept.is_empty() && all.iter().any(must_go) {
        rewriter.replace_attributes(shape, &[(2, list(kept.iter().map(|one| format!("#{}", one.id))))]);
    }
    Some(())
}

fn is_type(representation: &DecodedEntity, name: &str) -> bool {
    representation.get_string(TYPE).is_some_and(|own| own.eq_ignore_ascii_case(name))
}

/// Whether this is a representation that the tessellator passes over.
pub(super) fn is_undrawn(entity: &DecodedEntity) -> bool {
    entity.ifc_type == IfcType::IfcShapeRepresentation
        && ["Curve2D", "Curve3D", "BoundingBox"].iter().any(|name| is_type(entity, name))
}

/// The attributes through which a shape, or a solid that is made of others, names its parts.
pub(super) fn part_attributes(entity: &DecodedEntity) -> Option<&'static [usize]> {
    Some(match entity.ifc_type.name() {
        "IfcProductDefinitionShape" => &[2],
        "IfcShapeRepresentation" => &[3],
        "IfcMappedItem" | "IfcCsgSolid" => &[0],
        "IfcRepresentationMap" => &[1],
        "IfcBooleanResult" | "IfcBooleanClippingResult" => &[1, 2],
        _ => return None,
    })
}
