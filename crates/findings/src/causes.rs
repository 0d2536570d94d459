//! Sorts the findings of a rule by their cause.
//!
//! Each finding is put down to one of its elements: a duct before a beam, or else the one with more findings.
//! Such culprits that are joined make a run. Last, like culprits that all hit one and the same element are one cause.
//! Copies of one another are one too, and so is each thing that is wrong with an element by itself.

use crate::sighting::Sighting;
use crate::site::Site;
use crate::subject::Subject;
use crate::titles::{Sides, aspect_title, copies_title, title};
use anyhow::Result;
use pgbody_geometry::Aabb;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A run ends at this many parts, or where its findings would lie more than this many metres apart.
const MAX_PARTS: usize = 25;
const MAX_SPAN: f64 = 25.0;

pub struct Cause {
    pub title: String,
    /// Positions among the findings.
    pub members: Vec<usize>,
}

struct Run {
    culprits: Vec<i64>,
    members: Vec<usize>,
    spots: Aabb,
}

pub fn causes(site: &dyn Site, findings: &[&Sighting]) -> Result<Vec<Cause>> {
    let (mut copies, mut others) = (Vec::new(), Vec::new());
    let mut aspects: BTreeMap<(i64, &str), Vec<usize>> = BTreeMap::new();
    for (position, seen) in findings.iter().enumerate() {
        match &seen.aspect {
            Some(aspect) => aspects.entry((seen.a.id, aspect)).or_default().push(position),
            None if seen.is_equal() => copies.push(position),
            None => others.push(position),
        }
    }
    let chosen = |members: &[usize]| members.iter().map(|&member| findings[member]).collect::<Vec<_>>();
    let mut causes = of_culprits(site, &chosen(&others))?;
    for member in causes.iter_mut().flat_map(|cause| &mut cause.members) {
        *member = others[*member];
    }
    for members in sets_of_copies(findings, copies) {
        causes.push(Cause { title: copies_title(&chosen(&members)), members });
    }
    causes.extend(aspects.into_values().map(|members| Cause { title: aspect_title(&chosen(&members)), members }));
    Ok(causes)
}

fn sets_of_copies(findings: &[&Sighting], copies: Vec<usize>) -> Vec<Vec<usize>> {
    let mut by_element: FxHashMap<i64, Vec<usize>> = FxHashMap::default();
    for &copy in &copies {
        for subject in findings[copy].subjects() {
            by_element.entry(subject.id).or_default().push(copy);
        }
    }
    let mut sets = Vec::new();
    for first in copies {
        let (mut set, mut waiting) = (Vec::new(), vec![findings[first].a.id]);
        while let Some(element) = waiting.pop() {
            for copy in by_element.remove(&element).unwrap_or_default() {
                set.push(copy);
                waiting.extend(findings[copy].subjects().map(|subject| subject.id));
            }
        }
        set.sort_unstable();
        set.dedup();
        if !set.is_empty() {
            sets.push(set);
        }
    }
    sets
}

fn of_culprits(site: &dyn Site, findings: &[&Sighting]) -> Result<Vec<Cause>> {
    let mut counts: FxHashMap<i64, usize> = FxHashMap::default();
    for subject in findings.iter().flat_map(|seen| seen.subjects()) {
        *counts.entry(subject.id).or_default() += 1;
    }
    let blame = |subject: &Subject| (subject.is_service, counts[&subject.id]);
    let sides: Vec<Sides<'_>> = (findings.iter())
        .map(|&seen| match seen.b.as_deref() {
            Some(b) if blame(b) > blame(&seen.a) => Sides { seen, culprit: b, victim: Some(&seen.a) },
            victim => Sides { seen, culprit: &seen.a, victim },
        })
        .collect();
    let (mut runs, mut services) = (BTreeMap::<i64, Run>::new(), Vec::new());
    for (position, &Sides { culprit, .. }) in sides.iter().enumerate() {
        let run = runs.entry(culprit.id).or_insert_with(|| Run {
            culprits: vec![culprit.id],
            members: Vec::new(),
            spots: Aabb::EMPTY,
        });
        if run.members.is_empty() && culprit.is_service {
            services.push(culprit);
        }
        run.members.push(position);
        run.spots = run.spots.union(&Aabb::at(findings[position].spot()));
    }
    join(&mut runs, site.joints(services)?);

    let mut causes: BTreeMap<_, (Vec<usize>, usize)> = BTreeMap::new();
    for (leader, Run { members, .. }) in runs {
        let Sides { culprit, victim, .. } = sides[members[0]];
        let sole_victim = victim
            .map(|victim| victim.id)
            .filter(|&id| members.iter().all(|&member| sides[member].victim.is_some_and(|other| other.id == id)));
        let (all, count) =
            causes.entry(sole_victim.map_or((None, leader), |victim| (Some(&culprit.class), victim))).or_default();
        all.extend(members);
        *count += 1;
    }
    let group = |(members, runs): (Vec<usize>, usize)| {
        let own: Vec<_> = members.iter().map(|&member| sides[member]).collect();
        Cause { title: title(&own, runs == 1), members }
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
