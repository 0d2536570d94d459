//! The materials that an association stands for.

use crate::step::{Entity, Reader};
use crate::styles::color_of_item;
use rustc_hash::FxHashMap;

/// More than any real set has. A damaged one may hold itself.
const MAX_PARTS: usize = 1000;

#[derive(Clone)]
pub(super) struct Material {
    pub name: Option<String>,
    pub color: Option<[u8; 4]>,
}

/// By the number of the material.
pub(super) fn colors(reader: &Reader<'_>) -> FxHashMap<u32, [u8; 4]> {
    let color = |look: Entity<'_>| {
        let color = look
            .follow_all(2)
            .flatten()
            .find_map(|styled| styled.follow_all(3).flatten().find_map(|item| color_of_item(&item)));
        look.id_at(3).zip(color)
    };
    reader.all("IfcMaterialDefinitionRepresentation").filter_map(color).collect()
}

/// Layers come in their order.
pub(super) fn of(select: &Entity<'_>, colors: &FxHashMap<u32, [u8; 4]>) -> Vec<Material> {
    let (mut materials, mut pending) = (Vec::new(), vec![select.clone()]);
    for _ in 0..MAX_PARTS {
        let Some(next) = pending.pop() else { break };
        if next.class() == "IfcMaterial" {
            materials.push(Material { name: next.text(0), color: colors.get(&next.id()).copied() });
            continue;
        }
        let is_named_first =
            ["IfcMaterialConstituent", "IfcMaterialProfile"].iter().any(|start| next.class().starts_with(start));
        let parts: Vec<_> =
            next.follow_all(if is_named_first && !next.class().contains("Usage") { 2 } else { 0 }).flatten().collect();
        pending.extend(parts.into_iter().rev());
    }
    materials
}
