//! Sorts all that a check has found into groups, which keep their ids from one check to the next.

use crate::causes::{Cause, causes};
use crate::finding::{Finding, Status};
use crate::group::Group;
use crate::ledger::Ledger;
use crate::site::Site;
use crate::titles::{Titled, tell_apart};
use anyhow::Result;
use pgbody_geometry::likeness::best_pairs;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use uuid::Uuid;

/// A finding that a rule has just found.
pub struct Found {
    pub id: Uuid,
    /// The title of the group that it is to be folded into.
    pub fold: Option<String>,
    /// Whether it is new, back or larger.
    pub is_worse: bool,
}

/// A group to be.
struct Gathering {
    title: String,
    members: Vec<Uuid>,
}

/// A fold is known by its title, and so takes findings of all rules.
fn fold_id(title: &str) -> Uuid {
    Uuid::new_v5(&Uuid::NAMESPACE_OID, format!("fold {title}").as_bytes())
}

fn is_fold(group: &Group) -> bool {
    group.id == fold_id(&group.given_title)
}

impl Ledger {
    pub(crate) fn regroup(&mut self, by_rule: Vec<Vec<Found>>, site: &dyn Site) -> Result<()> {
        let (mut folds, mut gatherings) = (BTreeMap::<String, Vec<Uuid>>::new(), Vec::new());
        let worse: Vec<Uuid> = by_rule.iter().flatten().filter(|found| found.is_worse).map(|found| found.id).collect();
        for found in by_rule {
            let mut loose = Vec::new();
            for Found { id, fold, .. } in found {
                match fold.filter(|_| !self.is_somebodys(&self.findings[&id])) {
                    Some(title) => folds.entry(title).or_default().push(id),
                    None => loose.push(id),
                }
            }
            let sightings: Vec<_> = loose.iter().map(|id| &*self.findings[id].seen).collect();
            for Cause { title, members } in causes(site, &sightings)? {
                gatherings
                    .push(Gathering { title, members: members.into_iter().map(|member| loose[member]).collect() });
            }
        }
        let folds: Vec<_> = folds.into_iter().map(|(title, members)| Gathering { title, members }).collect();
        self.make_titles_distinct(&mut gatherings, &folds);
        let ids = self.ids_of(&gatherings).into_iter().chain(folds.iter().map(|fold| fold_id(&fold.title)));
        let ids: Vec<Uuid> = ids.collect();
        let lasting: FxHashSet<Uuid> = ids.iter().copied().collect();
        for (id, gathering) in ids.into_iter().zip(gatherings.into_iter().chain(folds)) {
            self.gather(id, gathering, &lasting);
        }
        for id in worse {
            self.restore_severity(id);
        }
        Ok(())
    }

    /// A severity that a person has lowered covers only what that person saw.
    fn restore_severity(&mut self, worse: Uuid) {
        let Some(finding) = self.findings.get_mut(&worse) else { return };
        if let Some(group) = self.groups.get_mut(&finding.group_id)
            && group.severity > finding.severity
        {
            finding.note.get_or_insert(format!("its group was set to {} before this was found", group.severity.name()));
            group.severity = group.given_severity;
        }
    }

    /// Whether a person has given its group a title, a severity or a task, which a fold would bury.
    fn is_somebodys(&self, finding: &Finding) -> bool {
        self.groups.get(&finding.group_id).is_some_and(|group| group.is_settled_by_hand() && !is_fold(group))
    }

    fn make_titles_distinct(&self, gatherings: &mut [Gathering], folds: &[Gathering]) {
        let moving: FxHashSet<&Uuid> = gatherings.iter().chain(folds).flat_map(|own| &own.members).collect();
        let staying = self.findings.values().filter(|own| own.status != Status::Resolved && !moving.contains(&own.id));
        let mut taken: FxHashSet<&str> = staying.map(|own| &*self.groups[&own.group_id].given_title).collect();
        taken.extend(folds.iter().map(|fold| &*fold.title));
        let titled = |own: &Gathering| {
            let mut findings: Vec<&Finding> = own.members.iter().map(|id| &self.findings[id]).collect();
            findings.sort_by_key(|finding| finding.id);
            Titled { title: own.title.clone(), findings }
        };
        let titles = tell_apart(gatherings.iter().map(titled).collect(), &taken);
        for (gathering, title) in gatherings.iter_mut().zip(titles) {
            gathering.title = title;
        }
    }

    /// An earlier group's id goes to the one that has most of its members.
    fn ids_of(&self, gatherings: &[Gathering]) -> Vec<Uuid> {
        let earlier: Vec<Uuid> = self.groups.values().filter(|group| !is_fold(group)).map(|group| group.id).collect();
        let mut shared: BTreeMap<(usize, usize), f64> = BTreeMap::new();
        for (new, gathering) in gatherings.iter().enumerate() {
            for old in gathering.members.iter().filter_map(|id| earlier.binary_search(&self.findings[id].group_id).ok())
            {
                *shared.entry((new, old)).or_default() += 1.0;
            }
        }
        let heirs: FxHashMap<usize, usize> =
            best_pairs(shared.into_iter().map(|((new, old), count)| (count, new, old)).collect()).into_iter().collect();
        let in_use: FxHashSet<Uuid> = self.findings.values().map(|finding| finding.group_id).collect();
        let id_of = |(new, gathering): (usize, &Gathering)| match heirs.get(&new) {
            Some(&old) => earlier[old],
            // A group that was merged into another has its id back when they part.
            None => {
                let first = gathering.members.iter().min().copied().unwrap_or_default();
                self.unused_id(&format!("group of {first}"), |id| in_use.contains(id))
            }
        };
        gatherings.iter().enumerate().map(id_of).collect()
    }

    fn gather(&mut self, id: Uuid, Gathering { title, members }: Gathering, lasting: &FxHashSet<Uuid>) {
        let mut group = self.groups.get(&id).cloned().unwrap_or_else(|| Group::new(id));
        let worst = members.iter().map(|member| self.findings[member].severity).min();
        group.describe(title, worst.unwrap_or_default());
        for member in members {
            let Some(finding) = self.findings.get_mut(&member) else { continue };
            if let Some(left) = self.groups.get(&finding.group_id) {
                let has_ended = !lasting.contains(&left.id);
                // One finding must not make a whole fold somebody's task.
                if has_ended || !is_fold(&group) {
                    group.take_over(left, has_ended && is_fold(left) == is_fold(&group));
                }
            }
            finding.group_id = id;
        }
        self.groups.insert(id, group);
    }
}
