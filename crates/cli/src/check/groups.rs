//! Sorts the findings of a rule by their cause.
//!
//! Each finding is put down to one of its elements: a duct before a beam, or else the one with more findings.
//! Such culprits that are joined make a run. Last, like culprits that all hit one and the same element are one cause.

use super::finding::{Finding, Subject};
use super::project::Project;
use super::titles::title;
use anyhow::Result;
use pgbody_geometry::Aabb;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A run ends at this many parts, or where its findings would lie more than this many metres apart.
const MAX_PARTS: usize = 25;
const MAX_SPAN: f64 = 25.0;

pub struct Group {
    pub title: String,
    /// Positions among the findings.
    pub members: Vec<usize>,
}

struct Run {
    culprits: Vec<i64>,
    members: Vec<usize>,
    spots: Aabb,
}

pub fn groups(project: &Project<'_>, findings: &[Finding]) -> Result<Vec<Group>> {
    let mut counts: FxHashMap<i64, usize> = FxHashMap::default();
    for subject in findings.iter().flat_map(Finding::subjects) {
        *counts.entry(subject.id).or_default() += 1;
    }
    let blame = |subject: &Subject| (subject.is_service, counts[&subject.id]);
    let sides: Vec<(&Subject, Option<&Subject>)> = (findings.iter())
        .map(|finding| match finding.b.as_deref() {
            Some(b) if blame(b) > blame(&finding.a) => (b, Some(&*finding.a)),
            b => (&*finding.a, b),
        })
        .collect();
    let (mut runs, mut services) = (BTreeMap::<i64, Run>::new(), Vec::new());
    for (position, &(culprit, _)) in sides.iter().enumerate() {
        let run = runs.entry(culprit.id).or_insert_with(|| Run {
            culprits: vec![culprit.id],
            members: Vec::new(),
            spots: Aabb::EMPTY,
        });
        services.extend((run.members.is_empty() && culprit.is_service).then_some(culprit));
        run.members.push(position);
        run.spots = run.spots.union(&Aabb::at(findings[position].spot()));
    }
    join(&mut runs, project.joints(services)?);

    let mut causes: BTreeMap<_, (Vec<usize>, usize)> = BTreeMap::new();
    for (leader, Run { members, .. }) in runs {
        let (culprit, victim) = sides[members[0]];
        let sole_victim = victim
            .map(|victim| victim.id)
            .filter(|&id| members.iter().all(|&member| sides[member].1.is_some_and(|other| other.id == id)));
        let (all, count) =
            causes.entry(sole_victim.map_or((None, leader), |victim| (Some(&culprit.class), victim))).or_default();
        all.extend(members);
        *count += 1;
    }
    let group = |(members, runs): (Vec<usize>, usize)| {
        let own: Vec<_> = members.iter().map(|&member| sides[member]).collect();
        Group { title: title(&own, &findings[members[0]], runs == 1), members }
    };
    Ok(causes.into_values().map(group).collect())
}

fn join(runs: &mut BTreeMap<i64, Run>, joints: Vec<[i64; 2]>) {
    let mut leaders: FxHashMap<i64, i64> = runs.keys().map(|&id| (id, id)).collect();
    for [a, b] in joints {
        let (a, b) = (leaders[&a], leaders[&b]);
        let spots = runs[&a].spots.union(&runs[&b].spots);
        let fits = a != b
            && runs[&a].culprits.len() + runs[&b].culprits.len() <= MAX_PARTS
            && spots.size().length() <= MAX_SPAN;
        if fits
            && let Some(other) = runs.remove(&b)
            && let Some(run) = runs.get_mut(&a)
        {
            leaders.extend(other.culprits.iter().map(|&id| (id, a)));
            run.culprits.extend(other.culprits);
            run.members.extend(other.members);
            run.spots = spots;
        }
    }
}
