//! The facets of the part of a surface that rings bound.
//!
//! Seams are dropped, and the rings are laid out on the surface's chart. Those that go round a closed surface
//! are joined to each other, or to a pole, by a seam of our own. What is left is a polygon with holes.

use super::chart::Chart;
use super::surface::Surface;
use crate::drawing::Drawing;
use pgbody_geometry::boolean::{closed_walks, span_edges};
use pgbody_geometry::primitive::{reversed, ring_sides};
use pgbody_geometry::{Aabb, Error, MAX_FACETS, Result, Triangle, Vec2, Vec3, host, mend};
use rustc_hash::FxHashSet;

/// In cells: corners inside keep this far from the rings.
const CLEARANCE: f64 = 0.35;

pub(crate) struct Bounds<'a> {
    /// Counter-clockwise round the face, seen from its front.
    pub rings: &'a [Vec<Vec3>],
    /// Whether its front is that of the surface.
    pub is_along_normal: bool,
    /// Whether one ring is said to be its outline.
    pub has_outer: bool,
}

/// A place on the chart, and its point.
type Corner = (Vec2, Vec3);

struct Ring {
    corners: Vec<Corner>,
    /// From its first corner to where that is again after one round. Zero unless it goes round the surface.
    drift: Vec2,
}

pub(super) fn facets(surface: Surface, bounds: &Bounds<'_>, drawing: &Drawing) -> Result<Vec<Triangle>> {
    let (mut rings, seam) = without_seams(bounds.rings);
    if rings.is_empty() {
        return surface.patch(surface.domain, [true; 2], drawing).map(|facets| faced(facets, bounds.is_along_normal));
    }
    if !bounds.is_along_normal {
        rings.iter_mut().for_each(|ring| ring.reverse());
    }
    let located: Vec<Vec<Vec2>> = rings.iter().map(|ring| locate(&surface, ring, drawing)).collect::<Result<_>>()?;
    let chart = Chart::new(surface, &located.concat(), drawing)?;
    let laid_out = |(ring, parameters): (&Vec<Vec3>, &Vec<Vec2>)| {
        unrolled(&chart, parameters.iter().map(|&at| chart.place_of(at)).zip(ring.iter().copied()).collect())
    };
    let (round, mut holes): (Vec<Ring>, Vec<Ring>) =
        rings.iter().zip(&located).map(laid_out).partition(|ring| ring.drift != Vec2::ZERO);
    let seam = seam.map(|point| chart.place_of(chart.surface.locate(point, None)));
    holes.sort_by(|a, b| area(&b.corners).abs().total_cmp(&area(&a.corners).abs()));
    let outline = if !round.is_empty() {
        band(&chart, round, &holes, seam)?
    } else if let Some(frame) =
        whole_around(&chart, &holes[0].corners).filter(|_| !bounds.has_outer && area(&holes[0].corners) < 0.0)
    {
        frame
    } else {
        holes.remove(0).corners
    };
    let (sense, middle) = (area(&outline).signum(), center(&outline));
    let mut polygon = vec![outline];
    for Ring { mut corners, .. } in holes {
        let shift = chart.beside(center(&corners), middle) - center(&corners);
        if area(&corners) * sense > 0.0 {
            corners.reverse();
        }
        polygon.push(corners.into_iter().map(|(place, point)| (place + shift, point)).collect());
    }
    Ok(faced(fill(&chart, &polygon)?, bounds.is_along_normal))
}

fn faced(facets: Vec<Triangle>, is_along_normal: bool) -> Vec<Triangle> {
    if is_along_normal { facets } else { facets.into_iter().map(reversed).collect() }
}

/// The rings without the edges that they walk both ways, and a point on the longest of those.
fn without_seams(rings: &[Vec<Vec3>]) -> (Vec<Vec<Vec3>>, Option<Vec3>) {
    let sides: Vec<Triangle> =
        rings.iter().flat_map(|ring| ring_sides(ring)).map(|[from, to]| [from, to, to]).collect();
    let (points, numbered) = mend::indexed(&sides);
    let walked: FxHashSet<[u32; 2]> =
        numbered.iter().map(|&[from, to, _]| [from, to]).filter(|[from, to]| from != to).collect();
    let (seams, kept): (Vec<[u32; 2]>, Vec<[u32; 2]>) =
        walked.iter().partition(|&&[from, to]| walked.contains(&[to, from]));
    let seam = seams
        .iter()
        .map(|ends| ends.map(|end| points[end as usize]))
        .max_by_key(|[from, to]| from.distance(*to).to_bits());
    let rings = closed_walks(kept)
        .into_iter()
        .map(|ring| ring.into_iter().map(|vertex| points[vertex as usize]).collect())
        .collect();
    (rings, seam.map(|[from, to]| from.midpoint(to)))
}

fn locate(surface: &Surface, ring: &[Vec3], drawing: &Drawing) -> Result<Vec<Vec2>> {
    let limit = (0.02 * Aabb::of(ring).size().length()).max(drawing.sag);
    let mut located: Vec<Vec2> = Vec::with_capacity(ring.len());
    for &point in ring {
        let at = surface.locate(point, located.last().copied());
        let gap = surface.at(at).distance(point);
        if gap.is_nan() || gap > limit {
            return Err(Error::invalid(format!("its edges lie {:.1} mm off its surface", gap * drawing.metres * 1e3)));
        }
        located.push(at);
    }
    Ok(located)
}

fn area(corners: &[Corner]) -> f64 {
    ring_sides(corners).map(|[from, to]| (from.0 - corners[0].0).perp_dot(to.0 - corners[0].0)).sum::<f64>() / 2.0
}

fn center(corners: &[Corner]) -> Vec2 {
    let (low, high) = extent(corners);
    low.midpoint(high)
}

fn extent(corners: &[Corner]) -> (Vec2, Vec2) {
    corners
        .iter()
        .fold((Vec2::INFINITY, Vec2::NEG_INFINITY), |(low, high), &(place, _)| (low.min(place), high.max(place)))
}

/// Lays each corner beside the one before. A pole becomes a line, from where the ring arrives to where it leaves.
fn unrolled(chart: &Chart, mut given: Vec<Corner>) -> Ring {
    let pole_axis = |corner: &Corner| (0..2).find(|&axis| chart.is_pole(axis, corner.0));
    let start = given.iter().position(|corner| pole_axis(corner).is_none()).unwrap_or(0);
    given.rotate_left(start);
    let (mut corners, mut jumps) = (vec![given[0]], Vec::new());
    for (index, corner) in given.iter().enumerate().skip(1) {
        let last = corners[corners.len() - 1].0;
        let mut place = chart.beside(corner.0, last);
        if let Some(axis) = pole_axis(corner) {
            place[axis] = last[axis];
            corners.push((place, corner.1));
            place[axis] = chart.beside(given[(index + 1) % given.len()].0, last)[axis];
            jumps.push((corners.len(), axis));
        }
        corners.push((place, corner.1));
    }
    let drift_of = |corners: &[Corner]| chart.beside(corners[0].0, corners[corners.len() - 1].0) - corners[0].0;
    // How far round a pole the ring goes is open. All but the last go counter-clockwise, and that one closes the ring.
    for (count, &(at, axis)) in jumps.iter().enumerate().filter(|(_, (_, axis))| chart.surface.is_closed[*axis]) {
        let is_high = corners[at].0[1 - axis] > chart.cells()[1 - axis] / 2.0;
        let (sense, jump) =
            (if is_high == (axis == 0) { -1.0 } else { 1.0 }, corners[at].0[axis] - corners[at - 1].0[axis]);
        let turn = if count + 1 == jumps.len() {
            -drift_of(&corners)[axis]
        } else if jump * sense <= 0.0 {
            sense * chart.cells()[axis]
        } else {
            0.0
        };
        for (place, _) in &mut corners[at..] {
            place[axis] += turn;
        }
    }
    let drift = if jumps.is_empty() { drift_of(&corners).round() } else { Vec2::ZERO };
    for &(at, _) in jumps.iter().rev() {
        let (from, (to, point)) = (corners[at - 1].0, corners[at]);
        corners.splice(at..at, steps(from, to).map(|place| (place, point)));
    }
    Ring { corners, drift }
}

/// The places strictly between two others, at most a cell apart.
fn steps(from: Vec2, to: Vec2) -> impl DoubleEndedIterator<Item = Vec2> + Clone {
    let count = ((to - from).abs().max_element() - 1e-6).ceil().clamp(1.0, 1e5);
    (1..count as usize).map(move |step| from.lerp(to, step as f64 / count))
}

/// The outline of what lies between two rings that go round the surface, or between one and a pole. The face
/// holds `seam`, if there is one.
fn band(chart: &Chart, mut round: Vec<Ring>, holes: &[Ring], seam: Option<Vec2>) -> Result<Vec<Corner>> {
    let (drift, cells) = (round[0].drift, chart.cells());
    let (axis, across) = if drift.x != 0.0 { (0, 1) } else { (1, 0) };
    // The face lies to the left of the first ring.
    let (level, side) = (center(&round[0].corners)[across], drift.perp()[across].signum());
    if round.len() == 1 {
        let poles = [0.0, cells[across]]
            .into_iter()
            .map(|end| Vec2::AXES[across] * end)
            .filter(|&place| chart.is_pole(axis, place));
        let side = seam.map_or(side, |seam| (seam[across] - level).signum());
        let pole = poles.max_by(|a, b| (a[across] * side).total_cmp(&(b[across] * side)));
        let pole =
            pole.ok_or_else(|| Error::invalid("its edges go round its surface, and bound it on one side only"))?;
        let on_pole = |step: usize| (pole - drift * (step as f64 / cells[axis]), chart.point_at(pole));
        round.push(Ring { corners: (0..cells[axis] as usize).map(on_pole).collect(), drift: -drift });
    }
    let [first, second] = round.as_mut_slice() else {
        return Err(Error::invalid("more than two of its rings go round its surface"));
    };
    if second.drift == drift {
        second.corners.reverse();
    } else if second.drift != -drift {
        return Err(Error::invalid("its rings go round its surface in different directions"));
    }
    let mut lift = Vec2::ZERO;
    if chart.surface.is_closed[across] {
        let ahead = |place: Vec2| ((place[across] - level) * side).rem_euclid(cells[across]);
        let width = Some(ahead(center(&second.corners))).filter(|width| *width > 1e-6).unwrap_or(cells[across]);
        let is_other_way = seam.is_some_and(|seam| ahead(seam) > width);
        lift[across] =
            level + side * (width - if is_other_way { cells[across] } else { 0.0 }) - center(&second.corners)[across];
    }
    // Our seam runs from a corner of the first ring to the nearest of the second, clear of all else if it can be.
    let outline_from = |start: usize| {
        let from = first.corners[start].0;
        let shift = |place: Vec2| lift + Vec2::AXES[axis] * (chart.beside(place, from) - place)[axis];
        let end = (0..second.corners.len())
            .min_by_key(|&at| (second.corners[at].0 + shift(second.corners[at].0)).distance(from).to_bits())
            .unwrap_or(0);
        let once_round = |corners: &[Corner], start: usize, drift: Vec2, shift: Vec2| -> Vec<Corner> {
            let corner = |at: usize| {
                (
                    corners[at % corners.len()].0 + shift + drift * (at / corners.len()) as f64,
                    corners[at % corners.len()].1,
                )
            };
            (start..=start + corners.len()).map(corner).collect()
        };
        let to = second.corners[end].0 + shift(second.corners[end].0);
        let seam: Vec<Corner> = steps(from, to).map(|place| (place, chart.point_at(place))).collect();
        let there = seam.iter().map(|&(place, point)| (place + drift, point)).collect();
        let back = once_round(&second.corners, end, -drift, shift(second.corners[end].0) + drift);
        let others = holes
            .iter()
            .map(|hole| &hole.corners)
            .chain([&first.corners, &second.corners])
            .flat_map(|ring| ring.windows(2));
        let is_clear = !others.into_iter().any(|side| {
            let shift = chart.beside(side[0].0, from.midpoint(to)) - side[0].0;
            cross([from, to], [side[0].0 + shift, side[1].0 + shift])
        });
        (
            is_clear,
            [once_round(&first.corners, start, drift, Vec2::ZERO), there, back, seam.into_iter().rev().collect()]
                .concat(),
        )
    };
    let mut starts = (0..first.corners.len()).step_by(first.corners.len().div_ceil(64));
    let clear = starts.find_map(|start| Some(outline_from(start)).filter(|(is_clear, _)| *is_clear));
    clear.map(|(_, outline)| outline).ok_or_else(|| Error::invalid("no seam fits between its holes"))
}

/// Whether two segments cross, other than at their ends.
fn cross(one: [Vec2; 2], other: [Vec2; 2]) -> bool {
    let parts = |[from, to]: [Vec2; 2], ends: [Vec2; 2]| {
        let [a, b] = ends.map(|end| (to - from).normalize_or_zero().perp_dot(end - from));
        a.min(b) < 1e-9 && a.max(b) > 1e-9
    };
    let is_between = |[from, to]: [Vec2; 2], [start, end]: [Vec2; 2]| {
        let [a, b] = [from, to].map(|point| (end - start).normalize_or_zero().perp_dot(point - start));
        a.min(b) < -1e-9 && a.max(b) > 1e-9
    };
    parts(one, other) && is_between(one, other)
}

/// The outline of a whole sphere or torus, with a hole in its middle. `None` for a surface that has a rim.
fn whole_around(chart: &Chart, hole: &[Corner]) -> Option<Vec<Corner>> {
    let (cells, mut low) = (chart.cells(), Vec2::ZERO);
    for axis in 0..2 {
        if chart.surface.is_closed[axis] {
            low[axis] = (center(hole)[axis] - cells[axis] / 2.0).round();
        } else if ![0.0, cells[axis]].into_iter().all(|end| chart.is_pole(1 - axis, Vec2::AXES[axis] * end)) {
            return None;
        }
    }
    let corners = [low, low + Vec2::X * cells, low + cells, low + Vec2::Y * cells];
    let places = ring_sides(&corners).flat_map(|[from, to]| [from].into_iter().chain(steps(from, to))).map(Vec2::round);
    let point = |place: Vec2| {
        chart.point_at(
            (0..2).find(|&axis| chart.is_pole(axis, place)).map_or(place, |axis| place * Vec2::AXES[1 - axis]),
        )
    };
    Some(places.map(|place| (place, point(place))).collect())
}

/// Triangulates the polygon, with the corners of the chart's cells inside it.
fn fill(chart: &Chart, polygon: &[Vec<Corner>]) -> Result<Vec<Triangle>> {
    let (mut corners, mut edges) = (polygon.concat(), Vec::new());
    let mut is_crowded = FxHashSet::default();
    let (low, high) = extent(&corners);
    if (high - low + 1.0).element_product().is_nan() || (high - low + 1.0).element_product() > MAX_FACETS as f64 / 2.0 {
        return Err(Error::limit("it would have too many facets"));
    }
    for ring in polygon {
        let numbers: Vec<u32> = (edges.len() as u32..).take(ring.len()).collect();
        edges.extend(ring_sides(&numbers));
        for [(from, _), (to, _)] in ring_sides(ring) {
            host::poll();
            let on_side = [from].into_iter().chain(steps(from * 4.0, to * 4.0).map(|place| place / 4.0));
            is_crowded.extend(
                on_side
                    .filter(|place| place.distance(place.round()) < CLEARANCE)
                    .map(|place| place.round().as_i64vec2()),
            );
        }
    }
    let nodes = (low.x.ceil() as i64..=high.x.floor() as i64)
        .flat_map(|x| (low.y.ceil() as i64..=high.y.floor() as i64).map(move |y| Vec2::new(x as f64, y as f64)));
    let first_inner = corners.len() as u32;
    corners
        .extend(nodes.filter(|node| !is_crowded.contains(&node.as_i64vec2())).map(|node| (node, chart.point_at(node))));
    let places: Vec<Vec2> = corners.iter().map(|&(place, _)| place).collect();
    let wound = span_edges(&places, &edges, &(first_inner..corners.len() as u32).collect::<Vec<_>>())?;
    let facing = wound.into_iter().map(|(facet, winding)| if winding < 0 { reversed(facet) } else { facet });
    Ok(facing
        .map(|facet| facet.map(|at| corners[at as usize].1))
        .filter(|[a, b, c]| a != b && b != c && c != a)
        .collect())
}
