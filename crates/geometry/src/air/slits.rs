//! Shuts slits. Every narrow passage has two faces that look at each other, and a plug fills the air between them.
//!
//! A plug is wider than that air by its own thickness, so that two which meet at a corner leave no channel.

use crate::boolean::{Faceted, MAX_PAIRS, Operation, Precision, Solid};
use crate::derive::{Hull, convex_rings};
use crate::primitive::{Plane, Polygon, closest_between};
use crate::tree::OwnedTree;
use crate::{Aabb, Error, Result, Vec3, host, sortable_bits};

/// Of the walls of a narrow hole, two have normals with a cosine under this.
const FACING: f64 = -0.3;
/// In snapping distances: how far a plug reaches into the solids on its two sides.
const GRIP: f64 = 4.0;
const MAX_PLUGS: usize = 200_000;

/// A convex piece of a face.
struct Patch {
    face: u32,
    area: f64,
    normal: Vec3,
    corners: Vec<Vec3>,
    bounds: Aabb,
}

impl Patch {
    /// Relative to `origin`: what lies before it by up to `reach`, and beside it by up to `margin`.
    fn cut(&self, other: &Self, origin: Vec3, reach: f64, margin: f64) -> (Plane, Polygon) {
        let plane = Plane::through(self.corners[0] - origin, self.normal);
        let mut part = Polygon { corners: other.corners.iter().map(|&corner| corner - origin).collect() };
        part.clip_all(&[plane.raised(reach), plane.flipped()]);
        for (&from, &to) in self.corners.iter().zip(self.corners.iter().cycle().skip(1)) {
            part.clip(
                &Plane::through(from - origin, (to - from).cross(self.normal).normalize_or_zero()).raised(margin),
            );
        }
        if margin > 0.0 {
            part.clip_all(&Plane::around(&self.bounds.shifted(-origin).padded(2.0 * reach)));
        }
        (plane, part)
    }
}

pub(super) fn shut_slits(solid: Solid, gap: f64, precision: Precision) -> Result<Solid> {
    let solid = solid.tidied(precision)?;
    let plugs = plugs(&solid.boundary, gap, precision)?;
    solid.combine(Operation::Unite, Solid::union_of(plugs, precision)?, precision)
}

fn patches(boundary: &Faceted) -> Vec<Patch> {
    let mut patches = Vec::new();
    for (own, face) in boundary.faces.iter().zip(0..) {
        for ring in convex_rings(boundary, own.facets.clone(), own.flat.normal) {
            let corners: Vec<Vec3> = ring.into_iter().map(|vertex| boundary.points[vertex as usize]).collect();
            patches.push(Patch { face, area: own.area, normal: own.flat.normal, bounds: Aabb::of(&corners), corners });
        }
    }
    patches
}

fn plugs(boundary: &Faceted, gap: f64, precision: Precision) -> Result<Vec<Solid>> {
    let (patches, grip) = (patches(boundary), GRIP * precision.snap);
    let tree = OwnedTree::new(patches.iter().map(|patch| patch.bounds), boundary.bounds);
    let (mut plugs, mut staggered, mut work) = (Vec::<Vec<Vec3>>::new(), Vec::new(), 0);
    for base in &patches {
        let (around, origin) = (base.bounds.padded(gap), base.corners[0]);
        let along = (base.corners[1] - origin).normalize_or_zero();
        tree.any_in_box(&around, |index| {
            let other = &patches[index as usize];
            work += 1;
            if base.normal.dot(other.normal) < FACING
                && (other.area, other.face) < (base.area, base.face)
                && other.bounds.meets(&around)
            {
                let (plane, part) = base.cut(other, origin, gap, 0.0);
                let rise = part.corners.iter().map(|&corner| plane.height(corner)).fold(0.0, f64::max);
                if part.corners.len() < 3 || part.is_narrower_than(precision.snap) {
                    staggered.push((base, other));
                } else if rise > precision.grain && plane.height(part.center()) < gap * (1.0 - 1e-9) {
                    let ends = |&corner: &Vec3| {
                        [corner + base.normal * grip, corner - base.normal * (plane.height(corner) + grip)]
                    };
                    let steps = [along, -along]
                        .map(|way| [1.0, -1.0].map(|side| (way + base.normal.cross(along) * side) * (rise + grip)));
                    plugs.push(
                        part.corners
                            .iter()
                            .flat_map(ends)
                            .flat_map(|end| steps.as_flattened().iter().map(move |&step| origin + end + step))
                            .collect(),
                    );
                }
            }
            false
        });
        if work > MAX_PAIRS || plugs.len() + staggered.len() > MAX_PLUGS {
            return Err(Error::limit(format!(
                "the body has over {MAX_PLUGS} slits; leave out its fine parts, or use their convex hulls"
            )));
        }
    }
    let boxes: Vec<Aabb> = plugs.iter().map(|points| Aabb::of(points)).collect();
    let plugged = OwnedTree::new(boxes.iter().copied(), boundary.bounds.padded(4.0 * (gap + grip)));
    // Corners that pass each other, with no face straight across from another.
    for (base, other) in staggered {
        host::poll();
        let origin = base.corners[0];
        let ((plane, far), (_, near)) = (base.cut(other, origin, gap, gap), other.cut(base, origin, gap, gap));
        let Some([from, to]) =
            closest(&far, &near).filter(|[from, to]| (precision.snap..gap).contains(&from.distance(*to)))
        else {
            continue;
        };
        let middle = Aabb::at(origin + from.midpoint(to));
        let is_plugged = plugged.any_in_box(&middle, |plug| boxes[plug as usize].covers(&middle));
        if !is_plugged && far.corners.iter().any(|&corner| plane.height(corner) > precision.snap) {
            let sunk = |part: &Polygon, normal: Vec3| {
                part.corners.iter().map(|&corner| corner + origin - normal * grip).collect::<Vec<_>>()
            };
            plugs.push([sunk(&far, other.normal), sunk(&near, base.normal)].concat());
        }
    }
    Ok(plugs.iter().filter_map(|points| Hull::of(points, precision).into_solid()).collect())
}

fn closest(a: &Polygon, b: &Polygon) -> Option<[Vec3; 2]> {
    let pairs = a.fan().flat_map(|a| b.fan().map(move |b| closest_between(&a, &b, 0.0)));
    pairs.min_by_key(|[from, to]| sortable_bits(from.distance(*to)))
}
