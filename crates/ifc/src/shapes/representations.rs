//! Which of a product's representations are the thing itself.

use crate::step::Entity;

/// Drawings and aids, by the name of the representation or of its context.
const AIDS: [&str; 10] =
    ["Axis", "FootPrint", "Box", "Annotation", "Profile", "Plan", "CoG", "Lighting", "Boundary", "Outline"];
const DRAWING_VIEWS: [&str; 6] =
    ["PLAN_VIEW", "REFLECTED_PLAN_VIEW", "SECTION_VIEW", "ELEVATION_VIEW", "SKETCH_VIEW", "GRAPH_VIEW"];

/// A body is all the representations of the first rank that has anything to show.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Body,
    /// Such as `Body-FallBack`.
    Fallback,
    OtherName,
    /// A terrain, or the plane that stands for a wall in an analysis.
    Surface,
    /// Meant for a drawing, for reference or for an analysis. It is better than losing an element.
    StandIn,
}

/// `None` for an aid. A host already lacks an opening that is given only for reference.
pub(super) fn rank(representation: &Entity<'_>, is_opening: bool) -> Option<Rank> {
    let context = representation.follow(0).ok();
    let context_name = context.as_ref().and_then(|context| context.text(0)).unwrap_or_default();
    let name = representation.text(1).or_else(|| source_name(representation)).unwrap_or_else(|| context_name.clone());
    let is = |known: &str| name.eq_ignore_ascii_case(known);
    // Some programs call their only context Plan or Annotation, so a name counts only with a name of its own missing.
    let is_nameless_but_3d = representation.text(1).is_none() && context.as_ref().is_some_and(is_main_context);
    if AIDS.into_iter().any(is) && !(is_nameless_but_3d && name == context_name)
        || names_clearance(&name)
        || names_clearance(&context_name)
        || is_opening && is("Reference")
    {
        return None;
    }
    let is_drawing = context.is_some_and(|context| context.word(8).is_some_and(|view| DRAWING_VIEWS.contains(&view)));
    Some(match name.get(..4) {
        _ if is_drawing || is("Reference") || representation.class() == "IfcTopologyRepresentation" => Rank::StandIn,
        _ if is("Body") => Rank::Body,
        Some(start) if start.eq_ignore_ascii_case("Body") => Rank::Fallback,
        _ if is("Surface") => Rank::Surface,
        _ => Rank::OtherName,
    })
}

pub(super) fn is_for_reference(representation: &Entity<'_>) -> bool {
    representation.text(1).is_some_and(|name| name.eq_ignore_ascii_case("Reference"))
}

pub(super) fn is_clearance(representation: &Entity<'_>) -> bool {
    representation.text(1).is_some_and(|name| names_clearance(&name))
}

fn names_clearance(name: &str) -> bool {
    name.to_ascii_lowercase().contains("clearance")
}

fn is_main_context(context: &Entity<'_>) -> bool {
    context.class() == "IfcGeometricRepresentationContext" && context.number_if_any(2) == Some(3.0)
}

/// That of the representation which it maps.
fn source_name(representation: &Entity<'_>) -> Option<String> {
    let item = representation.follow(3).ok().filter(|item| item.class() == "IfcMappedItem")?;
    item.follow(0).ok()?.follow(1).ok()?.text(1)
}
