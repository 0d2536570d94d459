//! Joins cross-sections by walls, which is how every kind of sweep ends.

use crate::drawing::Drawing;
use crate::profiles::{self, Area};
use crate::step::Entity;
use pgbody_geometry::construct::split_quad;
use pgbody_geometry::primitive::{cone_volume, reversed, ring_sides};
use pgbody_geometry::{Affine, Error, MAX_FACETS, Result, Triangle, Vec3, boolean, host, mend};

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

    fn open(points: Vec<Vec3>) -> Self {
        Self { edges: (1..points.len() as u32).map(|end| [end - 1, end]).collect(), points, facets: Vec::new() }
    }

    /// Keeps every corner of the rings, in order.
    fn of_rings(rings: &[Vec<Vec3>]) -> Result<Self> {
        let mut section = Self { points: rings.concat(), ..Self::default() };
        for ring in rings {
            let numbers: Vec<u32> = (section.edges.len() as u32..).take(ring.len()).collect();
            section.edges.extend(ring_sides(&numbers));
        }
        let flat: Vec<_> = section.points.iter().map(|point| point.truncate()).collect();
        let wound = boolean::span_edges(&flat, &section.edges, &[])?;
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

    /// For each area, its sections in all the profiles, with corners that answer to each other.
    pub fn matching(profiles: &[Entity<'_>], drawing: &Drawing) -> Result<Vec<Vec<Self>>> {
        let is_open = profiles.iter().all(profiles::is_open);
        let draw = |drawing: &Drawing| -> Result<Vec<Vec<Area>>> {
            let open = |profile| Ok(vec![Area { rings: vec![profiles::curve(profile, drawing)?.points(drawing)?] }]);
            profiles
                .iter()
                .map(|profile| if is_open { open(profile) } else { profiles::areas(profile, drawing) })
                .collect()
        };
        let counts = |areas: &Vec<Area>| {
            areas.iter().map(|area| area.rings.iter().map(Vec::len).collect()).collect::<Vec<Vec<_>>>()
        };
        let mut all = draw(drawing)?;
        if all.windows(2).any(|pair| counts(&pair[0]) != counts(&pair[1])) {
            // Arcs of different radii get the same number of chords, if all turn as little as the finest.
            let most = all.iter().flatten().flat_map(|area| &area.rings).map(Vec::len).max().unwrap_or(0);
            all = draw(&Drawing { turn: drawing.turn.min(std::f64::consts::TAU / most.max(1) as f64), ..*drawing })?;
        }
        let layout = |areas: &Vec<Area>| areas.iter().map(|area| area.rings.len()).collect::<Vec<_>>();
        if let Some(odd) = all.iter().position(|areas| layout(areas) != layout(&all[0])) {
            return Err(
                profiles[odd].fault("has another number of areas or holes than the profile that it is joined to")
            );
        }
        let of_area = |area: usize| {
            let mut rings: Vec<Vec<Vec<Vec3>>> = all.iter().map(|areas| areas[area].rings.clone()).collect();
            for ring in 0..rings[0].len() {
                even_out(rings.iter_mut().map(|rings| &mut rings[ring]).collect(), !is_open);
            }
            rings
                .into_iter()
                .map(|rings| if is_open { Ok(Self::open(rings.concat())) } else { Self::of_rings(&rings) })
                .collect()
        };
        (0..all.first().map_or(0, Vec::len)).map(of_area).collect()
    }

    /// How far from the origin it reaches.
    pub fn reach(&self) -> f64 {
        self.points.iter().map(|point| point.length()).fold(0.0, f64::max)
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

/// Gives lines of different numbers of corners the same, at the same shares of their lengths.
fn even_out(lines: Vec<&mut Vec<Vec3>>, is_closed: bool) {
    if lines.iter().all(|line| line.len() == lines[0].len()) || lines.iter().any(|line| line.len() < 2) {
        return;
    }
    let shares_of = |line: &[Vec3]| {
        let mut length = 0.0;
        let ends = ring_sides(line).take(line.len() - usize::from(!is_closed)).map(|[from, to]| {
            length += from.distance(to);
            length
        });
        let ends: Vec<f64> = [0.0].into_iter().chain(ends).collect();
        ends.iter().map(|end| end / length).collect::<Vec<f64>>()
    };
    let mut shares: Vec<f64> =
        lines.iter().flat_map(|line| shares_of(line)).filter(|&share| !is_closed || share < 1.0 - 1e-9).collect();
    shares.sort_by(f64::total_cmp);
    shares.dedup_by(|next, kept| *next - *kept < 1e-9);
    for line in lines {
        let own = shares_of(line);
        let at = |share: &f64| {
            let side = own.partition_point(|end| end <= share).clamp(1, own.len() - 1) - 1;
            line[side].lerp(
                line[(side + 1) % line.len()],
                (share - own[side]) / (own[side + 1] - own[side]).max(f64::MIN_POSITIVE),
            )
        };
        *line = shares.iter().map(at).collect();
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
    for pair in rows.windows(2) {
        host::poll();
        let wall = |&[from, to]: &[u32; 2]| {
            split_quad([(0, from), (0, to), (1, to), (1, from)].map(|(row, at)| pair[row][at as usize]))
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
    if !first.facets.is_empty() && signed_volume(&facets) < 0.0 {
        facets = facets.into_iter().map(reversed).collect();
    }
    facets
}

/// Six times the volume, negative if the facets face inward.
pub(super) fn signed_volume(facets: &[Triangle]) -> f64 {
    facets.iter().map(|facet| cone_volume(facet, facets[0][0])).sum()
}
