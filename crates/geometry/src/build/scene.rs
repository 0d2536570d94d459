//! All shells and open facets of a mesh under one tree: what a point lies in, and what is a cavity.

use super::cuts::Quartet;
use super::shells::{Rule, Shells};
use crate::primitive::{Frame, is_needle, midpoint};
use crate::tree::OwnedTree;
use crate::winding::Ray;
use crate::{Aabb, Triangle, Vec3, host};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::cell::OnceCell;

/// How many facets of a shell are tried to tell whether it lies in another.
const NESTING_PROBES: usize = 64;

/// The boxes of long slanted shells all hold the same points. Past this many, one ray through all is quicker than
/// one through each.
const MANY_HOLDERS: usize = 16;

/// A ray tries all facets of a shell that has no more than this.
const FEW_FACETS: usize = 12;

pub(super) type ShellList = SmallVec<[u32; 4]>;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub facet: u32,
    pub shell: Option<u32>,
}

pub(super) struct Scene {
    /// Shell by shell, then the open facets. Of two facets that coincide, the earlier one counts.
    pub entries: Vec<Entry>,
    /// The corners of each entry, facing out of its shell.
    pub triangles: Vec<Triangle>,
    /// The same in the order of the tree's slots.
    pub quartets: Vec<Quartet>,
    pub tree: OwnedTree,
    pub shells_by_slot: Vec<Option<u32>>,
    /// Each shell's first entry, and a tree over it alone, which is made when a ray first needs it.
    own_trees: Vec<(usize, OnceCell<Box<OwnedTree>>)>,
    /// Over the boxes of the shells.
    pub shell_tree: OwnedTree,
    /// Faces closer than this coincide. It is no round number, so that no real gap equals it.
    pub film: f64,
}

impl Scene {
    pub fn new(found: &Shells<'_>, bounds: Aabb) -> Self {
        let in_shells = found
            .shells
            .iter()
            .zip(0..)
            .flat_map(|(shell, index)| shell.facets.iter().map(move |&facet| Entry { facet, shell: Some(index) }));
        let entries: Vec<Entry> =
            in_shells.chain(found.open.iter().map(|&facet| Entry { facet, shell: None })).collect();
        let triangles: Vec<Triangle> = entries.iter().map(|entry| found.corners(entry.facet)).collect();
        let tree = OwnedTree::of_triangles(&triangles, bounds);
        let quartets =
            tree.order.chunks(4).map(|ranks| Quartet::of(ranks.iter().map(|&rank| triangles[rank as usize]))).collect();
        let shell_tree = OwnedTree::new(found.shells.iter().map(|shell| shell.bounds), bounds);
        let shells_by_slot = tree.order.iter().map(|&rank| entries[rank as usize].shell).collect();
        let firsts =
            found.shells.iter().scan(0, |first, shell| Some(std::mem::replace(first, *first + shell.facets.len())));
        let own_trees = firsts.map(|first| (first, OnceCell::new())).collect();
        Self { entries, triangles, quartets, tree, shells_by_slot, own_trees, shell_tree, film: film(&bounds) }
    }

    /// The shells that the point lies in, in order, apart from one that it is known to lie outside.
    fn shells_around(&self, found: &Shells<'_>, point: Vec3, outside: Option<u32>) -> ShellList {
        let is_holder = |shell: u32| Some(shell) != outside && found.shells[shell as usize].bounds.contains(point);
        let mut holders = SmallVec::<[u32; MANY_HOLDERS]>::new();
        let are_many = self.shell_tree.any_in_box(&Aabb::at(point), |shell| {
            holders.extend(is_holder(shell).then_some(shell));
            holders.len() == MANY_HOLDERS
        });
        if holders.is_empty() {
            return ShellList::new();
        }
        Ray::decide(point, found.crack, |ray| {
            let mut crossings = SmallVec::<[(u32, i32); 16]>::new();
            if are_many || self.own_trees.len() == 1 {
                let (tree, shell_of) = (self.tree.view(), |slot: u32| self.shells_by_slot[slot as usize]);
                let corners = |slot: u32| {
                    shell_of(slot)
                        .is_some_and(is_holder)
                        .then(|| self.triangles[self.tree.order[slot as usize] as usize])
                };
                ray.cast(&tree, tree.bounds, corners, |slot, sense| {
                    crossings.extend(shell_of(slot).map(|shell| (shell, sense)))
                });
            } else {
                for &shell in &holders {
                    let ((first, tree), own) = (&self.own_trees[shell as usize], &found.shells[shell as usize]);
                    let triangles = &self.triangles[*first..][..own.facets.len()];
                    if triangles.len() <= FEW_FACETS {
                        let senses = triangles.iter().map(|triangle| ray.crossing(triangle));
                        crossings.extend(senses.filter(|&sense| sense != 0).map(|sense| (shell, sense)));
                        continue;
                    }
                    let tree = tree.get_or_init(|| Box::new(OwnedTree::of_triangles(triangles, own.bounds)));
                    let corners = |slot: u32| Some(triangles[tree.order[slot as usize] as usize]);
                    ray.cast(&tree.view(), &own.bounds, corners, |_, sense| crossings.push((shell, sense)));
                }
            }
            crossings.sort_unstable();
            let is_around = |same: &&[(u32, i32)]| match found.shells[same[0].0 as usize].rule {
                Rule::Parity => same.len() % 2 == 1,
                _ => same.iter().map(|(_, sense)| sense).sum::<i32>() != 0,
            };
            crossings.chunk_by(|a, b| a.0 == b.0).filter(is_around).map(|same| same[0].0).collect()
        })
    }

    pub fn is_filled(&self, found: &Shells<'_>, point: Vec3, outside: Option<u32>) -> bool {
        let weight = |shell: u32| if found.shells[shell as usize].cavity_of.is_some() { -1 } else { 1 };
        !found.shells.is_empty() && self.shells_around(found, point, outside).into_iter().map(weight).sum::<i32>() > 0
    }

    /// A shell directly inside another of its member is that one's cavity if they were given facing
    /// opposite ways, or if the member's facets face any way at all. Otherwise it is a buried part.
    pub fn find_cavities(&self, found: &mut Shells<'_>) {
        #[derive(Default)]
        struct Tally {
            facets: usize,
            dissenters: usize,
            seen_facing: [bool; 2],
        }
        let mut tallies: FxHashMap<usize, Tally> = FxHashMap::default();
        for shell in &found.shells {
            let tally = tallies.entry(shell.member).or_default();
            tally.facets += shell.facets.len();
            tally.dissenters += shell.dissenters;
            tally.seen_facing[usize::from(shell.given_outward)] = true;
        }
        let mut largest_first: Vec<u32> = (0..found.shells.len() as u32).collect();
        host::sort_by_key(&mut largest_first, |&shell| std::cmp::Reverse(girth(found, shell).to_bits()));
        for index in largest_first {
            let shell = &found.shells[index as usize];
            let tally = &tallies[&shell.member];
            let faces_any_way = 10 * tally.dissenters > tally.facets;
            if !faces_any_way && tally.seen_facing != [true; 2] {
                continue;
            }
            let Some(parent_index) = self.parent(found, index) else { continue };
            let parent = &found.shells[parent_index as usize];
            let is_opposite = faces_any_way || parent.given_outward != shell.given_outward;
            found.shells[index as usize].cavity_of =
                (is_opposite && parent.cavity_of.is_none()).then_some(parent_index);
        }
    }

    /// The smallest shell of the same member that holds this one.
    fn parent(&self, found: &Shells<'_>, index: u32) -> Option<u32> {
        let shell = &found.shells[index as usize];
        let could_hold = |&other: &u32| {
            let outer = &found.shells[other as usize];
            outer.member == shell.member
                && girth(found, other) > girth(found, index) + found.crack
                && outer.bounds.padded(found.crack).covers(&shell.bounds)
        };
        let mut holders: Option<ShellList> = None;
        for &facet in shell.facets.iter().step_by(shell.facets.len().div_ceil(NESTING_PROBES)) {
            let corners = found.corners(facet);
            if is_needle(&corners, found.crack) {
                continue;
            }
            let step = Frame::of(&corners).normal * self.film;
            let mut probes =
                [-step, step].into_iter().map(|step| self.shells_around(found, midpoint(&corners) + step, None));
            let Some(around) = probes.find(|around| around.contains(&index)) else { continue };
            let holders = holders.get_or_insert_with(|| around.iter().copied().filter(could_hold).collect());
            holders.retain(|holder| around.binary_search(holder).is_ok());
            if holders.is_empty() {
                return None;
            }
        }
        holders?.into_iter().min_by_key(|&holder| girth(found, holder).to_bits())
    }
}

pub(crate) fn film(bounds: &Aabb) -> f64 {
    (0.037_19 * bounds.crack_width().min(1e-6)).max(4.0 * bounds.resolution())
}

fn girth(found: &Shells<'_>, shell: u32) -> f64 {
    found.shells[shell as usize].bounds.size().element_sum()
}
