//! Finds the faces of two operands that coincide, and moves them into one plane.

use super::Precision;
use super::faceted::{Face, Faceted, Flat};
use super::gauge::Gauge;
use crate::{Vec3, host};
use arrayvec::ArrayVec;

/// Faces coincide only up to an angle of 5 degrees. The tip of a wedge is no skin.
const PARALLEL_COSINE: f64 = 0.996;
/// A plane holds a vertex back only if it stands at this sine or more to those that already do.
const INDEPENDENT_SINE: f64 = 0.02;
/// In snapping distances: how far a vertex may slide to stay in the planes of its other faces.
const LONGEST_SLIDE: f64 = 8.0;
/// A face moves only if its solid is this many times as thick as the move is long. A foil would otherwise be flattened.
const LEAST_THICKNESS: f64 = 3.0;

/// Faces are numbered through both operands.
pub(super) struct Coincidence {
    /// For each face, the one whose plane it takes.
    pub leaders: Vec<u32>,
    pub is_shared: Vec<bool>,
}

fn face([a, b]: [&Faceted; 2], number: u32) -> (&Faceted, &Face) {
    let number = number as usize;
    a.faces.get(number).map_or_else(|| (b, &b.faces[number - a.faces.len()]), |face| (a, face))
}

impl Coincidence {
    /// `face_pairs` are those that lie near each other. Larger faces lead, and with `first_leads` those of
    /// the first operand before all others.
    pub fn find(
        operands: [&Faceted; 2],
        face_pairs: impl Iterator<Item = [u32; 2]>,
        Precision { snap: reach, grain }: Precision,
        first_leads: bool,
    ) -> Self {
        let flat = |number: u32| face(operands, number).1.flat;
        let mut links = Vec::new();
        for [a, b] in face_pairs.filter(|&[a, b]| flat(a).normal.dot(flat(b).normal).abs() > PARALLEL_COSINE) {
            if links.last() != Some(&[b, a]) {
                links.extend([[a, b], [b, a]]);
            }
        }
        host::sort_by_key(&mut links, |&[from, to]| u64::from(from) << 32 | u64::from(to));
        links.dedup();
        let mut order: Vec<u32> = links.chunk_by(|a, b| a[0] == b[0]).map(|same| same[0][0]).collect();
        host::sort_by_key(&mut order, |&number| {
            (
                first_leads && number as usize >= operands[0].faces.len(),
                !face(operands, number).1.area.to_bits(),
                number,
            )
        });
        let count = operands[0].faces.len() + operands[1].faces.len();
        let mut found = Self { leaders: (0..count as u32).collect(), is_shared: vec![false; count] };
        let gauges = operands.map(Gauge::of);
        let lies_in = |number: u32, plane: &Flat| {
            host::poll();
            let ((operand, face), mut farthest) = (face(operands, number), 0.0_f64);
            let is_near = operand.facets[face.facets.clone()].as_flattened().iter().all(|&vertex| {
                farthest = farthest.max(plane.height(operand.points[vertex as usize]).abs());
                farthest <= reach
            });
            let gauge = &gauges[usize::from(number as usize >= operands[0].faces.len())];
            is_near && (farthest <= grain || !gauge.is_thin_behind(face.facets.clone(), LEAST_THICKNESS * farthest))
        };
        let mut pending = Vec::new();
        for leader in order {
            pending.extend((!found.is_shared[leader as usize]).then_some(leader));
            while let Some(member) = pending.pop() {
                let linked = links[links.partition_point(|link| link[0] < member)..].iter();
                for &[_, other] in linked.take_while(|link| link[0] == member) {
                    if !found.is_shared[other as usize] && lies_in(other, &flat(leader)) {
                        found.leaders[other as usize] = leader;
                        (found.is_shared[other as usize], found.is_shared[leader as usize]) = (true, true);
                        pending.push(other);
                    }
                }
            }
        }
        found
    }

    /// The plane that each face takes.
    pub fn flats(&self, operands: [&Faceted; 2]) -> Vec<Flat> {
        self.leaders.iter().map(|&leader| face(operands, leader).1.flat).collect()
    }
}

/// Moves the vertices of shared faces into their planes, along their other faces where that is possible.
/// Returns whether all faces are still flat, and no vertex went farther than `reach`.
pub(super) fn settle(operand: &mut Faceted, flats: &[Flat], is_shared: &[bool], reach: f64, grain: f64) -> bool {
    let vertices = |face: usize| operand.facets[operand.faces[face].facets.clone()].as_flattened();
    let mut is_off = vec![false; operand.points.len()];
    for face in (0..operand.faces.len()).filter(|&face| is_shared[face]) {
        for &vertex in vertices(face) {
            is_off[vertex as usize] |= flats[face].height(operand.points[vertex as usize]).abs() > grain / 16.0;
        }
    }
    if !is_off.contains(&true) {
        return true;
    }
    let mut corners: Vec<(u32, bool, usize)> = Vec::new();
    for (face, is_shared) in is_shared.iter().enumerate() {
        host::poll();
        corners.extend(
            vertices(face).iter().filter(|&&vertex| is_off[vertex as usize]).map(|&vertex| (vertex, !is_shared, face)),
        );
    }
    host::sort_by_key(&mut corners, |&corner| corner);
    corners.dedup();
    let mut is_slight = true;
    for around in corners.chunk_by(|a, b| a.0 == b.0) {
        host::poll();
        let planes = || around.iter().map(|&(.., face)| &flats[face]);
        let point = &mut operand.points[around[0].0 as usize];
        let moved = into_planes(*point, planes(), LONGEST_SLIDE * reach);
        is_slight &= moved.distance(*point) <= 2.0 * reach && planes().all(|plane| plane.height(moved).abs() <= grain);
        *point = moved;
    }
    operand.bounds = crate::Aabb::of(&operand.points);
    is_slight
}

/// The nearest point in as many of the planes as can be had, the earlier ones first.
fn into_planes<'a>(mut point: Vec3, planes: impl Iterator<Item = &'a Flat>, longest: f64) -> Vec3 {
    let mut fixed = ArrayVec::<Vec3, 3>::new();
    for plane in planes {
        let free = fixed.iter().fold(plane.normal, |free, &axis| free.reject_from_normalized(axis));
        let (sine, height) = (free.length(), plane.height(point));
        if !fixed.is_full() && sine > INDEPENDENT_SINE && height.abs() <= longest * sine {
            point -= free * (height / free.length_squared());
            fixed.push(free / sine);
        }
    }
    point
}
