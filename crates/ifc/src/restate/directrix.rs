//! The path of a sweep. The tessellator knows some curves only in the plane, and draws those at z = 0.

use super::rewriter::Rewriter;
use crate::catalog::references;
use ifc_lite_core::{AttributeValue, DecodedEntity};
use ifc_lite_geometry::TessellationQuality;
use pgbody_geometry::Vec3;
use rustc_hash::FxHashSet;

pub(super) struct Directrix {
    curve: DecodedEntity,
    range: [Option<f64>; 2],
    /// Whether the tessellator would take another path.
    pub is_restated: bool,
}

impl Directrix {
    /// The curve that the attribute names, between the solid's two parameters.
    pub fn of(
        rewriter: &mut Rewriter<'_>,
        solid: &DecodedEntity,
        attribute: usize,
        is_from_allplan: bool,
    ) -> Option<Self> {
        let curve = rewriter.follow(solid, attribute)?;
        let number = |value: &AttributeValue| value.unwrap_typed().as_float();
        let range = [3, 4].map(|attribute| solid.get(attribute).and_then(number));
        let basis = rewriter.follow(&curve, 0).filter(|basis| basis.ifc_type.name() == "IfcPolyline");
        let trims = [1, 2].map(|attribute| {
            curve.get(attribute)?.as_list()?.iter().filter(|trim| trim.as_entity_ref().is_none()).find_map(number)
        });
        Some(match (curve.ifc_type.name(), range, basis, trims) {
            // Allplan writes this for a whole polyline, though it means the first leg.
            ("IfcPolyline", [Some(0.0), Some(1.0)], ..) if is_from_allplan => {
                Self { curve, range: [None; 2], is_restated: false }
            }
            ("IfcEllipse", [None, None], ..) => Self { curve, range: [Some(0.0), None], is_restated: true },
            // Trims against the sense cross the seam of a closed polyline.
            ("IfcTrimmedCurve", _, Some(basis), [Some(a), Some(b)])
                if curve.get_bool(3) == Some(a < b) && (range == [None; 2] || range == trims) =>
            {
                Self { curve: basis, range: [Some(a.min(b)), Some(a.max(b))], is_restated: true }
            }
            _ => Self { curve, range, is_restated: false },
        })
    }

    pub fn points(&self, rewriter: &mut Rewriter<'_>, quality: TessellationQuality) -> Option<Vec<Vec3>> {
        let [start, end] = self.range;
        let points = rewriter.curves.get_directrix_points(&self.curve, &mut rewriter.decoder, start, end, quality);
        let mut points: Vec<Vec3> = points.ok()?.iter().map(|point| Vec3::new(point.x, point.y, point.z)).collect();
        let least_step = 1e-5 / rewriter.decoder.length_unit_scale();
        points.dedup_by(|next, last| next.distance(*last) < least_step);
        (points.len() > 1 && points.iter().all(|point| point.is_finite())).then_some(points)
    }

    /// Whether a part of `points` is drawn flat all the same.
    pub fn is_flattened(&self, rewriter: &mut Rewriter<'_>) -> bool {
        let (mut pending, mut seen) = (vec![self.curve.id], FxHashSet::default());
        while let Some(id) = pending.pop() {
            let Some(part) = seen.insert(id).then(|| rewriter.entity(id)).flatten() else { continue };
            let is_drawn =
                |basis: DecodedEntity| matches!(basis.ifc_type.name(), "IfcLine" | "IfcCircle" | "IfcEllipse");
            match part.ifc_type.name() {
                "IfcCompositeCurve" => pending.extend(references(&part, 0)),
                "IfcCompositeCurveSegment" => pending.extend(references(&part, 2)),
                "IfcEllipse" if id != self.curve.id => return true,
                "IfcTrimmedCurve" if !rewriter.follow(&part, 0).is_some_and(is_drawn) => return true,
                _ => {}
            }
        }
        false
    }
}
