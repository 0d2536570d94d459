//! The tessellator drops faces whose corners do not exist, and says nothing.

use super::rewriter::Rewriter;
use crate::catalog::references;

pub(super) const CLASSES: [&str; 2] = ["IfcTriangulatedFaceSet", "IfcPolygonalFaceSet"];

/// Reads the text alone: decoding every mesh a second time would slow the import.
pub(super) fn lacks_corners(rewriter: &Rewriter<'_>, id: u32) -> Option<bool> {
    let (keyword, attributes) = rewriter.split(id)?;
    let points = rewriter.attribute_text(numbers(attributes.first()?).next()?.try_into().ok()?, 0)?;
    let count = points.matches('(').count().saturating_sub(1) as u64;
    let (corners, detour) = if keyword.trim() == "IFCTRIANGULATEDFACESET" {
        (vec![*attributes.get(3)?], attributes.get(4))
    } else {
        let faces = references(&rewriter.glance(id)?, 2);
        (
            faces.into_iter().filter_map(|face| rewriter.split(face)).flat_map(|(_, loops)| loops).collect(),
            attributes.get(3),
        )
    };
    // Corners may be numbered through a list of points' numbers.
    let detour: Vec<u64> = detour.into_iter().flat_map(|text| numbers(text)).collect();
    let last = if detour.is_empty() { count } else { detour.len() as u64 };
    Some(
        detour.iter().any(|point| !(1..=count).contains(point))
            || corners.into_iter().flat_map(numbers).any(|corner| !(1..=last).contains(&corner)),
    )
}

fn numbers(text: &str) -> impl Iterator<Item = u64> {
    let words = text.split(|letter: char| !letter.is_ascii_digit() && letter != '-');
    words.filter(|word| !word.is_empty()).map(|word| word.parse().unwrap_or(0))
}
