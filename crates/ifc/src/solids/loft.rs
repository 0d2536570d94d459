//! Joins cross-sections by walls, which is how every kind of sweep ends.

use crate::drawing::Drawing;
use crate::profiles::{self, Area};
use crate::step::Entity;
use pgbody_geometry::construct::split_quad;
use pgbody_geometry::primitive::{cone_volume, reversed, ring_sides};
use pgbody_geometry::{Affine, Error, MAX_FACETS, Result, Triangle, Vec3, boolean, host, mend};
use rustc_hash::FxHashMap;

const MAX_TWIST_STEPS: f64 = 64.0;

/// A cross-section in the plane z = 0.
#[derive(Clone, Default)]
pub(super) struct Section {
    pub points: Vec<Vec3>,
    /// With the material on their left.
    pub edges: Vec<[u32; 2]>,
    /// None for an open profile.
    pub facets: Vec<[u32; 3]>,
}

impl Section {
    pub fn of_area(area: &Area) -> Result<Self> {
        let (points, facets, edges) = mend::indexed_with_rim(&area.facets()?);
        Ok(Self { points, edges, facets })
    }

    pub fn open(points: Vec<Vec3>) -> Self {
        Self { edges: (1..points.len() as u32).map(|end| [end - 1, end]).collect(), points, facets: Vec::new() }
    }

    /// Keeps every corner of the rings, in order.
    pub fn of_rings(rings: &[Vec<Vec3>]) -> Result<Self> {
        let mut section = Self { points: rings.concat(), ..Self::default() };
        for ring in rings {
            let numbers: Vec<u32> = (section.edges.len() as u32..).take(ring.len()).collect();
            section.edges.extend(ring_sides(&numbers));
        }
        let flat: Vec<_> = section.points.iter().map(|point| point.truncate()).collect();
        // A corner that is repeated is one point to the facets.
        let mut firsts = FxHashMap::default();
        let first: Vec<u32> = flat
            .iter()
            .zip(0..)
            .map(|(point, at)| *firsts.entry(point.to_array().map(f64::to_bits)).or_insert(at))
            .collect();
        let edges: Vec<[u32; 2]> = section.edges.iter().map(|edge| edge.map(|end| first[end as usize])).collect();
        let wound = boolean::span_edges(&flat, &edges, &[])?;
        section.facets =
            wound.into_iter().map(|(facet, winding)| if winding < 0 { reversed(facet) } else { facet }).collect();
        Ok(section)
    }

    /// One for each area of the profile, or one for its open curve.
    pub fn all_of(profile: &Entity<'_>, drawing: &Drawing) -> Result<Vec<Self>> {
        if profiles::is_open(profile) {
            return Ok(vec![Self::open(profiles::curve(profile, drawing)?.points(drawing)?)]);
        }
        profiles::areas(profile, drawing)?
            .iter()
            .map(|area| Self::of_area(area).map_err(|error| profile.blame(error)))
            .collect()
    }

    /// How far from the origin it reaches.
    pub fn reach(&self) -> f64 {
        self.points.iter().map(|point| point.length()).fold(0.0, f64::max)
    }

    /// Into how many steps the way to a matching section must be cut. A wall between two edges that are not parallel is
    /// warped, and two facets miss its middle by a quarter of that.
    pub fn steps_toward(&self, other: &Self, drawing: &Drawing) -> usize {
        let warp = |&[from, to]: &[u32; 2]| {
            let [low, high] = [self, other].map(|end| end.points[to as usize] - end.points[from as usize]);
            low.cross(high).length() / (4.0 * low.length().max(high.length()))
        };
        (self.edges.iter().map(warp).fold(0.0, f64::max) / drawing.sag).ceil().clamp(1.0, MAX_TWIST_STEPS) as usize
    }

    pub fn placed(&self, map: &Affine) -> Vec<Vec3> {
        self.points.iter().map(|&point| map.transform_point3(point)).collect()
    }

    /// The corners a share of the way to those of a matching section.
    pub fn toward(&self, other: &Self, share: f64) -> Vec<Vec3> {
        self.points
            .iter()
            .zip(&other.points)
            .map(|(&from, &to)| if share == 1.0 { to } else { from + (to - from) * share })
            .collect()
    }
}

/// Refuses a sweep of too many facets before its rows are made.
pub(super) fn check_size(section: &Section, rows: usize) -> Result<()> {
    if section.edges.len().saturating_mul(2 * rows) > MAX_FACETS {
        return Err(Error::limit(format!("it would have over {MAX_FACETS} facets")));
    }
    Ok(())
}

/// Walls between rows of corners, and the two sections as covers unless the last row is the first.
pub(super) fn loft(rows: &[Vec<Vec3>], [first, last]: [&Section; 2]) -> Vec<Triangle> {
    let mut facets = Vec::new();
    for (step, pair) in rows.windows(2).enumerate() {
        host::poll();
        let wall = |&[from, to]: &[u32; 2]| {
            split_wall([(0, from), (0, to), (1, to), (1, from)].map(|(row, at)| pair[row][at as usize]), step)
        };
        facets.extend(first.edges.iter().flat_map(wall));
    }
    if let [start, .., end] = rows
        && start != end
    {
        facets.extend(first.facets.iter().map(|facet| reversed(facet.map(|at| start[at as usize]))));
        facets.extend(last.facets.iter().map(|facet| facet.map(|at| end[at as usize])));
    }
    facets.retain(|[a, b, c]| a != b && b != c && c != a);
    if !(first.facets.is_empty() && last.facets.is_empty()) && signed_volume(&facets) < 0.0 {
        facets = facets.into_iter().map(reversed).collect();
    }
    facets
}

/// Warped walls are split each way in turn. All one way, they would thin a twisted solid or thicken it.
fn split_wall(corners @ [a, b, c, d]: [Vec3; 4], step: usize) -> [Triangle; 2] {
    let normal = (c - a).cross(d - b);
    let is_warped = normal.dot(b - a).abs() > 1e-6 * normal.length() * a.distance(c);
    split_quad(if is_warped && step % 2 == 1 { [b, c, d, a] } else { corners })
}

/// Six times the volume, negative if the facets face inward.
pub(super) fn signed_volume(facets: &[Triangle]) -> f64 {
    facets.iter().map(|facet| cone_volume(facet, facets[0][0])).sum()
}
