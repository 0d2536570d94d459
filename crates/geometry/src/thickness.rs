//! How far it is through a solid.

use crate::primitive::{area_vector, is_needle, midpoint, relative, sides};
use crate::{Body, Role, Vec3};

const WORK_PER_FACET: usize = 200;

impl Body<'_> {
    /// How far along a unit `heading` the skin is first left from behind, if that is within `reach`.
    pub(crate) fn way_out(&self, from: Vec3, heading: Vec3, reach: f64) -> Option<f64> {
        self.way_out_counting(from, heading, reach, &mut 0)
    }

    fn way_out_counting(&self, from: Vec3, heading: Vec3, reach: f64, work: &mut usize) -> Option<f64> {
        let (skin, rounding) = (self.slots(Role::Skin), 4.0 * self.bounds().resolution());
        let mut least = None;
        self.tree().along_ray(from, heading, reach.min(1e16) as f32, rounding, |slot| {
            *work += 1;
            let corners = relative(&self.corners(slot), from);
            let normal = area_vector(&corners);
            let (height, pace) = (corners[0].dot(normal), heading.dot(normal));
            // Most end here, and without a branch for each test.
            if !((pace > 0.0) & (height > 0.0) & (height <= 1.001 * reach * pace)) {
                return;
            }
            let distance = height / pace;
            let is_hit = || {
                sides(&corners)
                    .iter()
                    .all(|&[a, b]| a.cross(b - a).dot(heading) >= -rounding * (b - a).abs().element_sum())
            };
            if skin.contains(&slot) && distance > rounding && distance <= least.unwrap_or(reach) && is_hit() {
                least = Some(distance);
            }
        });
        least
    }

    /// The least way through the solid from the middle of any of its facets, or a length with the same power of two.
    /// Where that is too much work to find it is 0. Relations then look closer, and measures of contact take the solid
    /// for as thin as a sheet.
    pub(crate) fn measure_thickness(&self) -> f64 {
        let (skin, crack) = (self.slots(Role::Skin), self.bounds().crack_width());
        let (mut least, mut work) = (self.bounds().size().min_element(), 0);
        for facet in self.triangles(skin.clone()).filter(|facet| !is_needle(facet, crack)) {
            // Only the power of two is stored, so only a way under that one matters.
            let reach = f64::from_bits(least.to_bits() >> 52 << 52);
            least = self
                .way_out_counting(midpoint(&facet), -area_vector(&facet).normalize_or_zero(), reach, &mut work)
                .unwrap_or(least);
            if work > WORK_PER_FACET * skin.len() {
                return 0.0;
            }
        }
        least
    }
}
