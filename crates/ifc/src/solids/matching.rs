//! Which corner of one cross-section answers to which of the next.
//!
//! Corners answer to each other in their order where profiles are of one kind, run the same way round and have as many,
//! unless that would pinch the solid. Otherwise both outlines are walked together so that the two walkers keep as close
//! as they can, and a corner is repeated while the other goes on.

use super::loft::Section;
use crate::drawing::Drawing;
use crate::profiles::{self, Area};
use crate::step::Entity;
use pgbody_geometry::likeness::best_pairs;
use pgbody_geometry::primitive::ring_span;
use pgbody_geometry::{Aabb, Error, Result, Vec3, host};

/// Bounds the time and memory of one walk.
const MAX_PAIRS: usize = 16_000_000;
const MAX_HOLE_PAIRS: usize = 1_000_000;
/// How many corners are tried as the partner of the first.
const STARTS: usize = 4;
/// Against squared distances of about 1.
const WRONG_TAG: f64 = 1e6;
/// The sum of squared distances between the corners of two outlines of size 1 that count as the same.
const SAME_OUTLINE: f64 = 1e-8;

/// For each area, its sections in all the profiles, with corners that answer to each other.
pub(super) fn sections(profiles: &[Entity<'_>], drawing: &Drawing) -> Result<Vec<Vec<Section>>> {
    let is_open = profiles.iter().all(profiles::is_open);
    let section =
        |rings: Vec<Vec<Vec3>>| if is_open { Ok(Section::open(rings.concat())) } else { Section::of_rings(&rings) };
    let has_one_order = have_one_order(profiles, is_open, drawing);
    if let Some(given) = profiles.iter().map(|profile| Outline::as_given(profile, is_open, drawing)).collect() {
        let rings = matched(profiles, given, !is_open, has_one_order)?;
        return Ok(vec![rings.into_iter().map(|ring| section(vec![ring])).collect::<Result<_>>()?]);
    }
    let mut all = drawn_alike(profiles, is_open, drawing)?;
    let layout = |areas: &Vec<Area>| areas.iter().map(|area| area.rings.len()).collect::<Vec<_>>();
    if let Some(odd) = all.iter().position(|areas| layout(areas) != layout(&all[0])) {
        return Err(profiles[odd].fault("has another number of areas or holes than the profile that it is joined to"));
    }
    for next in 1..all.len() {
        let (before, after) = all.split_at_mut(next);
        for (earlier, area) in before[next - 1].iter().zip(&mut after[0]) {
            order_holes_like(area, earlier);
        }
    }
    let of_area = |(area, holes): (usize, usize)| {
        let mut by_profile = vec![Vec::new(); all.len()];
        for ring in 0..holes {
            let outlines = all.iter().map(|areas| Outline { corners: areas[area].rings[ring].clone(), tags: None });
            for (rings, ring) in
                by_profile.iter_mut().zip(matched(profiles, outlines.collect(), !is_open, has_one_order)?)
            {
                rings.push(ring);
            }
        }
        by_profile.into_iter().map(section).collect()
    };
    all.first().map(layout).unwrap_or_default().into_iter().enumerate().map(of_area).collect()
}

/// Whether the order of corners means the same in all. A circle has no first corner, and a mirror image has them reversed.
fn have_one_order(profiles: &[Entity<'_>], is_open: bool, drawing: &Drawing) -> bool {
    let kind = |profile: &Entity<'_>| profiles::underived(profile).map(|source| source.class().to_owned());
    let is_clockwise = |profile: &Entity<'_>| {
        let points = profiles::curve(profile, drawing).and_then(|outline| outline.points(drawing));
        !is_open && points.is_ok_and(|points| ring_span(&points).z < 0.0)
    };
    let orders: Vec<_> = profiles.iter().map(|profile| (kind(profile), is_clockwise(profile))).collect();
    let is_round = |kind: &Option<String>| kind.as_ref().is_some_and(|kind| kind.starts_with("IfcCircle"));
    orders.iter().all(|order| *order == orders[0] && !is_round(&order.0))
}

/// Each hole answers to the one that lies nearest within the outline.
fn order_holes_like(area: &mut Area, earlier: &Area) {
    let places = |area: &Area| -> Vec<Vec3> {
        let outer = area.rings.first().map_or(Aabb::EMPTY, |ring| Aabb::of(ring));
        let place = |hole: &Vec<Vec3>| (Aabb::of(hole).center() - outer.center()) / outer.size().max(Vec3::splat(1e-9));
        area.rings.iter().skip(1).map(place).collect()
    };
    let (then, now) = (places(earlier), places(area));
    if then.len() < 2 || then.len() * now.len() > MAX_HOLE_PAIRS {
        return;
    }
    let mut scored = Vec::new();
    for (old, there) in then.iter().enumerate() {
        scored.extend(now.iter().enumerate().map(|(new, here)| (-there.distance(*here), old, new)));
    }
    let holes = area.rings[1..].to_vec();
    for (old, new) in best_pairs(scored) {
        area.rings[1 + old].clone_from(&holes[new]);
    }
}

/// Whether outlines that are joined in order are turned against each other by more than a right angle.
fn is_pinched(first: &[Vec3], second: &[Vec3]) -> bool {
    let halfway: Vec<Vec3> = first.iter().zip(second).map(|(&from, &to)| from + to).collect();
    let [one, other, both] = [first, second, &halfway].map(|ring| ring_span(ring).z);
    (both - one - other) * (one + other) < -1e-6 * (one + other).powi(2)
}

/// Arcs of different radii get the same number of chords, if all turn as little as the finest.
fn drawn_alike(profiles: &[Entity<'_>], is_open: bool, drawing: &Drawing) -> Result<Vec<Vec<Area>>> {
    let draw = |drawing: &Drawing| -> Result<Vec<Vec<Area>>> {
        let open = |profile| Ok(vec![Area { rings: vec![profiles::curve(profile, drawing)?.points(drawing)?] }]);
        profiles.iter().map(|profile| if is_open { open(profile) } else { profiles::areas(profile, drawing) }).collect()
    };
    let counts = |areas: &Vec<Area>| areas.iter().flat_map(|area| &area.rings).map(Vec::len).collect::<Vec<_>>();
    let all = draw(drawing)?;
    if all.iter().all(|areas| counts(areas) == counts(&all[0])) {
        return Ok(all);
    }
    let most = all.iter().flat_map(counts).max().unwrap_or(0).max(1);
    draw(&Drawing { turn: drawing.turn.min(std::f64::consts::TAU / most as f64), ..*drawing })
}

struct Outline {
    corners: Vec<Vec3>,
    tags: Option<Vec<String>>,
}

impl Outline {
    /// Counter-clockwise, if it is closed.
    fn as_given(profile: &Entity<'_>, is_open: bool, drawing: &Drawing) -> Option<Self> {
        let mut corners = profiles::given_corners(profile, drawing).filter(|corners| corners.len() > 1)?;
        let mut tags = profiles::tags(profile).filter(|tags| tags.len() >= corners.len());
        if let Some(tags) = &mut tags {
            tags.truncate(corners.len());
        }
        if !is_open && ring_span(&corners).z < 0.0 {
            corners[1..].reverse();
            if let Some(tags) = &mut tags {
                tags[1..].reverse();
            }
        }
        Some(Self { corners, tags })
    }

    fn picked(&self, places: &[usize]) -> Self {
        Self {
            corners: places.iter().map(|&at| self.corners[at]).collect(),
            tags: self.tags.as_ref().map(|tags| places.iter().map(|&at| tags[at].clone()).collect()),
        }
    }

    /// A closed one is fitted into a unit square, so that a taper's corners meet.
    fn normalized(&self, is_closed: bool) -> Vec<Vec3> {
        let bounds = Aabb::of(&self.corners);
        let size = bounds.size().max(Vec3::splat(1e-9 * bounds.size().length() + f64::MIN_POSITIVE));
        self.corners.iter().map(|&corner| if is_closed { (corner - bounds.center()) / size } else { corner }).collect()
    }
}

/// The same outlines, with corners repeated until all have as many.
fn matched(
    profiles: &[Entity<'_>],
    outlines: Vec<Outline>,
    is_closed: bool,
    has_one_order: bool,
) -> Result<Vec<Vec<Vec3>>> {
    // Each keeps its own corners, and a list of which of them it has at each place of the common order.
    let mut places: Vec<Vec<usize>> = vec![(0..outlines.first().map_or(0, |first| first.corners.len())).collect()];
    for (pair, profile) in outlines.windows(2).zip(profiles.iter().skip(1)) {
        let known = places[places.len() - 1].clone();
        let has_other_tags = pair[0].tags.is_some() && pair[1].tags.is_some() && pair[0].tags != pair[1].tags;
        let is_in_order = has_one_order && pair[0].corners.len() == pair[1].corners.len() && !has_other_tags;
        if is_in_order && !(is_closed && is_pinched(&pair[0].corners, &pair[1].corners)) {
            let shift = if is_closed && pair[1].tags.is_none() { shift_of(&pair[0], &pair[1], profile) } else { 0 };
            places.push(known.iter().map(|at| (at + shift) % pair[1].corners.len()).collect());
            continue;
        }
        let walk = closest_walk([&pair[0].picked(&known), &pair[1]], is_closed)?;
        for earlier in &mut places {
            *earlier = walk.iter().map(|&[at, _]| earlier[at]).collect();
        }
        places.push(walk.iter().map(|&[_, at]| at).collect());
    }
    Ok(outlines.iter().zip(places).map(|(outline, places)| outline.picked(&places).corners).collect())
}

/// How many corners later the second outline starts, if it is the first but for size and place. Otherwise 0.
/// Wherever nearness and order disagree, the second one's profile is put in doubt.
fn shift_of(first: &Outline, second: &Outline, profile: &Entity<'_>) -> usize {
    let centered = |outline: &Outline| -> Vec<Vec3> {
        let bounds = Aabb::of(&outline.corners);
        let size = bounds.size().length().max(f64::MIN_POSITIVE);
        outline.corners.iter().map(|&corner| (corner - bounds.center()) / size).collect()
    };
    let (earlier, later) = (centered(first), centered(second));
    let Some(&start) = earlier.first() else { return 0 };
    let away = |at: usize| later[at].distance_squared(start);
    let nearest = (0..later.len()).min_by(|&one, &other| away(one).total_cmp(&away(other))).unwrap_or(0);
    let misfit = |shift: usize| -> f64 {
        let partners = later.iter().cycle().skip(shift);
        earlier.iter().zip(partners).map(|(own, partner)| own.distance_squared(*partner)).sum()
    };
    if misfit(nearest) + SAME_OUTLINE >= misfit(0) {
        0
    } else if misfit(nearest) <= SAME_OUTLINE {
        profile.doubt("starts at another corner than the profile before it, and is joined to it without a twist");
        nearest
    } else {
        profile.doubt("is joined to the profile before it in the order of its corners, which twists the solid");
        0
    }
}

/// Pairs of corners, each a step on from the last along one outline or both.
fn closest_walk(outlines @ [first, second]: [&Outline; 2], is_closed: bool) -> Result<Vec<[usize; 2]>> {
    let [a, b] = outlines.map(|outline| outline.normalized(is_closed));
    if a.is_empty() || b.is_empty() {
        return Err(Error::invalid("one of its profiles has no corners"));
    } else if a.len().saturating_mul(b.len()) > MAX_PAIRS {
        return Err(Error::limit("its profiles have too many corners to be matched"));
    }
    let apart = |[own, other]: [usize; 2]| {
        let tags = first.tags.as_ref().zip(second.tags.as_ref());
        let is_wrong = tags.is_some_and(|(first, second)| first[own] != second[other]);
        a[own].distance_squared(b[other]) + if is_wrong { WRONG_TAG } else { 0.0 }
    };
    if !is_closed {
        return Ok(cheapest_walk([a.len(), b.len()], apart).1);
    }
    let mut starts: Vec<usize> = (0..b.len()).collect();
    starts.sort_by(|&one, &other| apart([0, one]).total_cmp(&apart([0, other])));
    let from = |start: usize| {
        let wrapped = |[own, other]: [usize; 2]| [own % a.len(), (start + other) % b.len()];
        let (cost, mut walk) = cheapest_walk([a.len() + 1, b.len() + 1], |pair| apart(wrapped(pair)));
        walk.pop();
        (cost, walk.into_iter().map(wrapped).collect())
    };
    let best = starts.into_iter().take(STARTS).map(from).min_by(|a: &(f64, Vec<_>), b| a.0.total_cmp(&b.0));
    Ok(best.map(|(_, walk)| walk).unwrap_or_default())
}

/// From the first pair of two lists to the last, with the least sum of costs.
fn cheapest_walk([rows, columns]: [usize; 2], cost: impl Fn([usize; 2]) -> f64) -> (f64, Vec<[usize; 2]>) {
    const STEPS: [[usize; 2]; 3] = [[1, 1], [1, 0], [0, 1]];
    let mut came_by = vec![0_u8; rows * columns];
    let (mut above, mut sums) = (vec![f64::INFINITY; columns], vec![f64::INFINITY; columns]);
    for row in 0..rows {
        std::mem::swap(&mut above, &mut sums);
        for column in 0..columns {
            host::poll();
            let left = |sums: &[f64]| column.checked_sub(1).map_or(f64::INFINITY, |left| sums[left]);
            let before = [left(&above), above[column], left(&sums)];
            let possible = (0..3).filter(|&step| row >= STEPS[step][0] && column >= STEPS[step][1]);
            let step = possible.min_by(|&a, &b| before[a].total_cmp(&before[b]));
            sums[column] = step.map_or(0.0, |step| before[step]) + cost([row, column]);
            came_by[row * columns + column] = step.unwrap_or(0) as u8;
        }
    }
    let back = |&[row, column]: &[usize; 2]| {
        let [up, left] = STEPS[usize::from(came_by[row * columns + column])];
        Some([row.checked_sub(up)?, column.checked_sub(left)?])
    };
    let mut walk: Vec<[usize; 2]> = std::iter::successors(Some([rows - 1, columns - 1]), back).collect();
    walk.reverse();
    (sums[columns - 1], walk)
}
