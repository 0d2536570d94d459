//! Finds the closed shells among facets, whichever way those face.
//!
//! A patch is a set of facets joined over edges that exactly two facets use. Patches that close on
//! their own are shells, and patches with a free edge are open; taking either away may close others.
//! What then remains are clusters of parts that share edges or faces.

use super::edges::{Edges, Use};
use super::patches::Patches;
use super::{Sets, convex, hull};
use crate::primitive::{area_vector, cone_volume, reversed};
use crate::{Aabb, Mesh, Triangle, Vec3, host};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Each round is linear in the facets. Real meshes need two or three.
const MAX_ROUNDS: usize = 32;
/// More copies of one facet than parts that could plausibly share it.
const MAX_COPIES: u32 = 8;

/// How a shell tells its inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// One patch that faces outward and bounds a convex solid.
    Convex,
    /// One patch that faces outward.
    Simple,
    /// Parts that all face alike: inside is where they wind around.
    Winding,
    /// Parts that face any way: inside is behind an odd number of facets.
    Parity,
}

#[derive(Debug)]
pub(crate) struct Shell {
    pub facets: Vec<u32>,
    pub rule: Rule,
    pub bounds: Aabb,
    /// Its volume over its area, if it faces one way.
    pub stoutness: f64,
    /// Whether most facets were given facing outward.
    pub given_outward: bool,
    /// How many facets were given facing against the rest.
    pub dissenters: usize,
    /// Shells nest only within one member.
    pub member: usize,
    /// The shell that this one is a cavity of.
    pub cavity_of: Option<u32>,
}

/// Sorts the triangles of a mesh into shells and open facets. The rest are copies.
pub(crate) struct Shells<'a> {
    pub mesh: &'a Mesh,
    pub crack: f64,
    pub shells: Vec<Shell>,
    pub open: Vec<u32>,
    /// Whether each facet must be turned over to face out of its shell.
    pub turned: Vec<bool>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Closure {
    Closed,
    /// Closed, but it cannot be made to face one way.
    Twisted,
    /// It ends only at edges that other patches use too.
    Leaning,
    Dangling,
}

impl<'a> Shells<'a> {
    pub fn new(mesh: &'a Mesh, crack: f64) -> Self {
        Self { mesh, crack, shells: Vec::new(), open: Vec::new(), turned: vec![false; mesh.len()] }
    }

    /// The corners of a facet, facing out of its shell.
    #[inline(always)]
    pub fn corners(&self, facet: u32) -> Triangle {
        let vertices = self.mesh.facets[facet as usize];
        self.mesh.vertices.corners(if self.turned[facet as usize] { reversed(vertices) } else { vertices })
    }

    pub fn edges_of(&self, facets: &[u32]) -> Edges {
        Edges::sealed(
            facets.iter().map(|&facet| self.mesh.facets[facet as usize]),
            &self.mesh.vertices.points,
            self.crack,
        )
    }

    pub fn add(&mut self, facets: Vec<u32>, member: usize) {
        let mut pending = vec![(facets, 0)];
        while let Some((facets, round)) = pending.pop() {
            let edges = self.edges_of(&facets);
            let patches = Patches::new(&edges, facets.len());
            let leaning = self.take_patches(&facets, &edges, &patches, member);
            if leaning.is_empty() {
                continue;
            }
            let mut clusters = Sets::new(facets.len());
            edges.groups().for_each(|uses| uses.iter().for_each(|used| clusters.join(uses[0].facet, used.facet)));
            let clusters = clusters.groups(leaning, |facet| facet);
            if clusters[0].len() == facets.len() {
                let again = self.take_cluster(facets, &edges, &patches, member);
                pending.extend(again.into_iter().map(|rest| (rest, round + 1)));
                continue;
            }
            for cluster in clusters {
                let cluster = cluster.into_iter().map(|position| facets[position as usize]);
                if round < MAX_ROUNDS {
                    pending.push((cluster.collect(), round + 1))
                } else {
                    self.open.extend(cluster)
                }
            }
        }
    }

    /// Takes the closed and the dangling patches, and returns the positions of the other facets in order.
    fn take_patches(&mut self, facets: &[u32], edges: &Edges, patches: &Patches, member: usize) -> Vec<u32> {
        let mut closure: Vec<Closure> =
            patches.twisted.iter().map(|&twisted| if twisted { Closure::Twisted } else { Closure::Closed }).collect();
        for uses in edges.groups().filter(|uses| uses.len() != 2) {
            let sense = |facet: usize, forward: bool| {
                (patches.patch[facet], if forward == patches.against[facet] { -1 } else { 1 })
            };
            let mut senses: SmallVec<[(u32, i32); 8]> =
                uses.iter().map(|used| sense(used.facet as usize, used.forward)).collect();
            senses.sort_unstable();
            for same in senses.chunk_by(|a, b| a.0 == b.0) {
                let found = match (uses.len(), same.len() % 2, same.iter().map(|(_, sense)| sense).sum::<i32>()) {
                    (1, ..) => Closure::Dangling,
                    (_, 1, _) => Closure::Leaning,
                    (.., 0) => Closure::Closed,
                    _ => Closure::Twisted,
                };
                let known = &mut closure[same[0].0 as usize];
                if found > *known {
                    *known = found;
                }
            }
        }
        let mut leaning = Vec::new();
        let mut shell_at = vec![None; facets.len()];
        for positions in
            Sets::new(facets.len()).groups(0..facets.len() as u32, |position| patches.patch[position as usize])
        {
            let members = || positions.iter().map(|&position| facets[position as usize]).collect::<Vec<_>>();
            match closure[positions[0] as usize] {
                Closure::Closed => {
                    positions.iter().for_each(|&position| {
                        self.turned[facets[position as usize] as usize] = patches.against[position as usize]
                    });
                    let shell = self.shells.len();
                    self.push_oriented(members(), Rule::Simple, member);
                    positions.iter().for_each(|&position| {
                        shell_at[position as usize] = (shell < self.shells.len()).then_some(shell as u32)
                    });
                }
                Closure::Twisted => self.push(members(), Rule::Parity, member),
                Closure::Leaning => leaning.extend(positions),
                Closure::Dangling => self.open.extend(members()),
            }
        }
        convex::mark(self, facets, edges, &shell_at);
        host::sort_by_key(&mut leaning, |&position| position);
        leaning
    }

    /// Takes parts that share edges or faces. Returns what needs another round instead, if there are copies.
    fn take_cluster(&mut self, facets: Vec<u32>, edges: &Edges, patches: &Patches, member: usize) -> Vec<Vec<u32>> {
        if let Some(single) = self.without_copies(&facets, true) {
            return vec![single];
        }
        // Parts are nearly always listed one after the other. A flat run is but the front and back of a face.
        let runs = edges.closed_runs(facets.len());
        if runs.len() > 1
            && edges.unpaired().next().is_none()
            && !edges.faces_one_way_only_together(&runs)
            && !runs.iter().any(|run| self.is_flat(&facets[run.clone()]))
        {
            return runs.into_iter().map(|run| facets[run].to_vec()).collect();
        }
        let mut balance = vec![0_i32; facets.len()];
        (0..facets.len()).for_each(|position| {
            balance[patches.patch[position] as usize] += if patches.against[position] { -1 } else { 1 }
        });
        let by_majority: Vec<bool> = (0..facets.len())
            .map(|position| patches.against[position] != (balance[patches.patch[position] as usize] < 0))
            .collect();
        let cancels = |turned: &[bool]| edges.groups().all(|uses| Use::cancel(uses, |facet| turned[facet as usize]));
        let mostly_agree = 10 * by_majority.iter().filter(|&&turned| turned).count() <= facets.len();
        let facing = [Some(vec![false; facets.len()]), mostly_agree.then_some(by_majority)]
            .into_iter()
            .flatten()
            .find(|turned| cancels(turned));
        if let Some(turned) = facing {
            facets.iter().zip(turned).for_each(|(&facet, turned)| self.turned[facet as usize] = turned);
            self.push_oriented(facets, Rule::Winding, member);
        } else if edges.unpaired().next().is_none() {
            self.push(facets, Rule::Parity, member);
        } else if let Some(single) = self.without_copies(&facets, false) {
            return vec![single];
        } else {
            let outer = hull::outer_facets(self, &facets, edges);
            self.push_oriented(outer, Rule::Winding, member);
        }
        Vec::new()
    }

    fn is_flat(&self, facets: &[u32]) -> bool {
        let first = self.mesh.corners(facets[0]);
        let normal = area_vector(&first).normalize_or_zero();
        let mut corners = facets.iter().flat_map(|&facet| self.mesh.corners(facet));
        facets.len() < 4
            || normal != Vec3::ZERO && corners.all(|corner| (corner - first[0]).dot(normal).abs() <= self.crack)
    }

    /// The facets with one of each kind left, if some are copies. With `only_wholesale`, copies that
    /// may be the shared faces of parts are no reason to drop any.
    fn without_copies(&self, facets: &[u32], only_wholesale: bool) -> Option<Vec<u32>> {
        let key = |facet: u32| {
            let mut vertices = self.mesh.facets[facet as usize];
            vertices.sort_unstable();
            vertices
        };
        let mut copies: FxHashMap<[u32; 3], u32> = FxHashMap::default();
        let mut single = Vec::new();
        for &facet in facets {
            host::poll();
            let count = copies.entry(key(facet)).or_default();
            *count += 1;
            if *count == 1 {
                single.push(facet);
            }
        }
        let wholesale = copies.values().all(|&count| count > 1) || copies.values().any(|&count| count > MAX_COPIES);
        (single.len() < facets.len() && (wholesale || !only_wholesale)).then_some(single)
    }

    /// Adds facets that face one way as a shell that faces outward, unless they enclose nothing.
    fn push_oriented(&mut self, facets: Vec<u32>, rule: Rule, member: usize) {
        if facets.is_empty() {
            return;
        }
        let (bounds, stoutness) = self.measure(&facets);
        if stoutness.abs() <= 0.02 / 3.0 * self.crack {
            facets.iter().for_each(|&facet| self.turned[facet as usize] = false);
            // Parts that face opposite ways can cancel each other's volume.
            return if rule == Rule::Winding && !self.is_flat(&facets) {
                self.push(facets, Rule::Parity, member)
            } else {
                self.open.extend(facets)
            };
        }
        facets.iter().for_each(|&facet| self.turned[facet as usize] ^= stoutness < 0.0);
        self.push_measured(facets, rule, member, (bounds, stoutness.abs()));
    }

    /// The box of some facets, and their signed volume over their area.
    fn measure(&self, facets: &[u32]) -> (Aabb, f64) {
        let apex = self.mesh.corners(facets[0])[0];
        let (mut bounds, mut volume, mut area) = (Aabb::EMPTY, 0.0, f64::MIN_POSITIVE);
        for &facet in facets {
            let corners = self.corners(facet);
            bounds = bounds.union(&Aabb::of_triangle(&corners));
            volume += cone_volume(&corners, apex);
            area += area_vector(&corners).length();
        }
        (bounds, volume / (3.0 * area))
    }

    fn push(&mut self, facets: Vec<u32>, rule: Rule, member: usize) {
        let measures = self.measure(&facets);
        self.push_measured(facets, rule, member, measures);
    }

    fn push_measured(&mut self, facets: Vec<u32>, rule: Rule, member: usize, (bounds, stoutness): (Aabb, f64)) {
        let turned = facets.iter().filter(|&&facet| self.turned[facet as usize]).count();
        let dissenters = if rule == Rule::Parity { facets.len() / 2 } else { turned.min(facets.len() - turned) };
        self.shells.push(Shell {
            given_outward: 2 * turned <= facets.len(),
            facets,
            rule,
            bounds,
            stoutness,
            dissenters,
            member,
            cavity_of: None,
        });
    }
}
