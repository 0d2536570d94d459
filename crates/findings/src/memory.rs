//! Tells which earlier finding each sighting of a run is.

use crate::finding::{Finding, Status};
use crate::sighting::Sighting;
use crate::site::Site;
use crate::subject::{Identity, Subject};
use anyhow::Result;
use pgbody_geometry::likeness::{best_pairs, overlap};
use rustc_hash::{FxHashMap, FxHashSet};

/// Where GlobalIds have changed: the share of its box that an element must keep, and in metres how far the place may shift.
const LEAST_OVERLAP: f64 = 0.3;
const FARTHEST_SHIFT: f64 = 0.5;

/// The elements of earlier findings that are still in the table, by their identity.
pub struct Survivors {
    by_global_id: FxHashSet<String>,
    by_id: FxHashSet<i64>,
}

impl Survivors {
    fn among(site: &dyn Site, subjects: &[&Subject]) -> Result<Self> {
        let present: FxHashMap<_, _> = site.namesakes(subjects)?.into_iter().map(|now| (now.id, now)).collect();
        let is_kept = |then: &&&Subject| {
            present.get(&then.id).is_some_and(|now| (&now.model, &now.class) == (&then.model, &then.class))
        };
        Ok(Self {
            by_global_id: present.values().map(|now| now.identity().to_string()).collect(),
            by_id: subjects.iter().filter(is_kept).map(|subject| subject.id).collect(),
        })
    }

    fn has_namesake_of(&self, subject: &Subject) -> bool {
        self.by_global_id.contains(&subject.identity().to_string())
    }

    pub fn has(&self, subject: &Subject) -> bool {
        self.has_namesake_of(subject) || self.by_id.contains(&subject.id)
    }
}

pub struct Recalled {
    /// For the position of a sighting, that of the earlier one.
    pub earlier: FxHashMap<usize, usize>,
    /// Of the earlier ones whose GlobalIds were not found together again.
    pub survivors: Survivors,
}

/// What a finding is known by, whichever of its elements is the a.
#[derive(PartialEq, Eq, Hash)]
struct Key<'a> {
    elements: [Option<Identity<'a>>; 2],
    aspect: Option<&'a str>,
}

impl<'a> Key<'a> {
    fn of(sighting: &'a Sighting) -> Self {
        let [a, b] = [Some(sighting.a.identity()), sighting.b.as_deref().map(Subject::identity)];
        Self { elements: [a.min(b), a.max(b)], aspect: sighting.aspect.as_deref() }
    }
}

/// What the id of a new finding is made from.
pub fn seed(rule: &str, sighting: &Sighting) -> String {
    let mut key: Vec<String> = sighting.subjects().map(|subject| subject.identity().to_string()).collect();
    key.sort();
    key.extend(sighting.aspect.clone());
    format!("{:?}", (rule, key))
}

pub fn recall(site: &dyn Site, findings: &[Finding], present: &[&Sighting]) -> Result<Recalled> {
    let mut pairs = by_identity(findings, present);
    let earlier: Vec<&Sighting> = findings.iter().map(|finding| &*finding.seen).collect();
    let (taken_old, taken_new): (FxHashSet<usize>, FxHashSet<usize>) = pairs.iter().copied().unzip();
    let lost = (0..earlier.len()).filter(|old| !taken_old.contains(old));
    let lost: Vec<_> = lost.map(|old| (old, earlier[old].common_box())).collect();
    let subjects: Vec<&Subject> = lost.iter().flat_map(|&(old, _)| earlier[old].subjects()).map(|own| &**own).collect();
    let survivors = Survivors::among(site, &subjects)?;
    let mut scored = Vec::new();
    for new in (0..present.len()).filter(|new| !taken_new.contains(new)) {
        let here = present[new].common_box();
        for (old, there) in &lost {
            let shift = there.center().distance(here.center());
            if shift <= FARTHEST_SHIFT || overlap(there, &here) > 0.5 {
                let score = resemblance(earlier[*old], present[new], &survivors);
                scored.extend(score.map(|score| (score - shift, *old, new)));
            }
        }
    }
    pairs.extend(best_pairs(scored));
    Ok(Recalled { earlier: pairs.into_iter().map(|(old, new)| (new, old)).collect(), survivors })
}

/// Several pairs have one key where a file repeats its GlobalIds, and where a model has taken the name of one that was
/// dropped. At the same place, the finding that stands goes before one that was resolved.
fn by_identity(earlier: &[Finding], present: &[&Sighting]) -> Vec<(usize, usize)> {
    let mut by_key: FxHashMap<Key<'_>, Vec<usize>> = FxHashMap::default();
    for (position, old) in earlier.iter().enumerate() {
        by_key.entry(Key::of(&old.seen)).or_default().push(position);
    }
    let mut scored = Vec::new();
    for (new, sighting) in present.iter().enumerate() {
        for &old in by_key.get(&Key::of(sighting)).into_iter().flatten() {
            let lead = if earlier[old].status == Status::Resolved { 0.0 } else { FARTHEST_SHIFT };
            scored.push((lead - earlier[old].seen.spot().distance(sighting.spot()), old, new));
        }
    }
    best_pairs(scored)
}

fn resemblance(old: &Sighting, new: &Sighting, survivors: &Survivors) -> Option<f64> {
    let likeness = |old: &Subject, new: &Subject| {
        let share = overlap(&old.bounds(), &new.bounds());
        let is_successor = || {
            old.class == new.class && (share >= LEAST_OVERLAP || old.id == new.id) && !survivors.has_namesake_of(old)
        };
        if old.identity() == new.identity() {
            Some(2.0)
        } else {
            is_successor().then(|| share + f64::from(u8::from(old.id == new.id)) / 2.0)
        }
    };
    match (&old.b, &new.b) {
        _ if old.aspect != new.aspect => None,
        (None, None) => likeness(&old.a, &new.a),
        (Some(old_b), Some(new_b)) => {
            let both = |a: &Subject, b: &Subject| Some(likeness(&old.a, a)? + likeness(old_b, b)?);
            both(&new.a, new_b).or_else(|| both(new_b, &new.a))
        }
        _ => None,
    }
}
