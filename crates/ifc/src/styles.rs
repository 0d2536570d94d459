//! The colors of surfaces.

use crate::step::Entity;

/// Of an `IfcStyledItem`.
pub(crate) fn color_of_item(item: &Entity<'_>) -> Option<[u8; 4]> {
    color_among(item, 1)
}

/// Of the styles that an attribute lists. Before IFC4 they are wrapped in assignments.
pub(crate) fn color_among(holder: &Entity<'_>, attribute: usize) -> Option<[u8; 4]> {
    holder.follow_all(attribute).flatten().find_map(|style| match style.class() {
        "IfcPresentationStyleAssignment" => style.follow_all(0).flatten().find_map(|style| color_of_style(&style)),
        _ => color_of_style(&style),
    })
}

fn color_of_style(style: &Entity<'_>) -> Option<[u8; 4]> {
    let is_shading = |part: &Entity<'_>| matches!(part.class(), "IfcSurfaceStyleShading" | "IfcSurfaceStyleRendering");
    let shading = style.follow_all(2).flatten().find(is_shading).filter(|_| style.class() == "IfcSurfaceStyle")?;
    let color = shading.follow(0).ok()?;
    let [red, green, blue] = [1, 2, 3].map(|channel| color.number_if_any(channel));
    Some(bytes([red?, green?, blue?, 1.0 - shading.number_if_any(1).unwrap_or(0.0)]))
}

/// That of the first face of an `IfcIndexedColourMap`.
pub(crate) fn color_of_map(map: &Entity<'_>) -> Option<[u8; 4]> {
    let (colors, first) = (map.follow(2).ok()?, map.list(3).first()?.as_int()?);
    let color = colors.vector_in(colors.list(0).get(usize::try_from(first).ok()?.checked_sub(1)?)?.as_list()?).ok()?;
    Some(bytes([color.x, color.y, color.z, map.number_if_any(1).unwrap_or(1.0)]))
}

fn bytes(shares: [f64; 4]) -> [u8; 4] {
    shares.map(|share| (share * 255.0).round() as u8)
}
