//! Gives the findings of a run the ids, statuses and comments that they had before.

use super::finding::{Finding, Status, Subject};
use super::groups::Group;
use super::project::Project;
use super::rules::Rule;
use crate::likeness::{best_pairs, overlap};
use anyhow::Result;
use pgbody_geometry::Aabb;
use rustc_hash::{FxHashMap, FxHashSet};
use uuid::Uuid;

/// Where GlobalIds have changed: the share of its box that an element must keep, and in metres how far the place may shift.
const LEAST_OVERLAP: f64 = 0.3;
const FARTHEST_SHIFT: f64 = 0.5;
/// Depths are found to this share, so less is no growth.
const DEPTH_ERROR: f64 = 0.01;

/// The elements of earlier findings that are still in the table, by their identity.
struct Survivors {
    by_global_id: FxHashSet<String>,
    by_id: FxHashSet<i64>,
}

impl Survivors {
    fn among<'a>(project: &Project<'_>, earlier: impl Iterator<Item = &'a Finding> + Clone) -> Result<Self> {
        let subjects = || earlier.clone().flat_map(Finding::subjects);
        let wanted = serde_json::to_string(&subjects().collect::<Vec<_>>())?;
        let query = format!(
            "SELECT e.id FROM jsonb_to_recordset($1::jsonb) s (model text, global_id text) JOIN {} e USING (model, global_id)",
            project.table
        );
        let rows = project.database.query(&query, &[&wanted])?;
        let present = project.subjects(
            (0..rows.count()).filter_map(|row| rows.bigint(row, 0)).chain(subjects().map(|subject| subject.id)),
        )?;
        let is_kept = |subject: &&std::sync::Arc<Subject>| {
            present.get(&subject.id).is_some_and(|now| (&now.model, &now.class) == (&subject.model, &subject.class))
        };
        Ok(Self {
            by_global_id: present.values().map(|now| now.identity()).collect(),
            by_id: subjects().filter(is_kept).map(|subject| subject.id).collect(),
        })
    }
}

fn key(finding: &Finding) -> Vec<String> {
    let mut key: Vec<String> = finding.subjects().map(|subject| subject.identity()).collect();
    key.sort();
    key
}

/// Steadier than the deepest point, which may jump along a contact.
fn place(finding: &Finding) -> Aabb {
    let common = finding.subjects().fold(Aabb::EVERYWHERE, |common, subject| common.intersection(&subject.bounds()));
    Aabb::spanning(common.min, common.max)
}

fn resemblance(old: &Finding, new: &Finding, survivors: &Survivors) -> Option<f64> {
    let likeness = |old: &Subject, new: &Subject| {
        let share = overlap(&old.bounds(), &new.bounds());
        let is_successor = || {
            old.class == new.class
                && (share >= LEAST_OVERLAP || old.id == new.id)
                && !survivors.by_global_id.contains(&old.identity())
        };
        if old.identity() == new.identity() {
            Some(2.0)
        } else {
            is_successor().then(|| share + f64::from(u8::from(old.id == new.id)) / 2.0)
        }
    };
    match (&old.b, &new.b) {
        (None, None) => likeness(&old.a, &new.a),
        (Some(old_b), Some(new_b)) => {
            let both = |a: &Subject, b: &Subject| Some(likeness(&old.a, a)? + likeness(old_b, b)?);
            both(&new.a, new_b).or_else(|| both(new_b, &new.a))
        }
        _ => None,
    }
}

/// Appends those that are no longer found, as resolved.
pub fn recall(
    project: &Project<'_>,
    rule: &Rule,
    earlier: &[Finding],
    findings: &mut Vec<Finding>,
    groups: &[Group],
) -> Result<()> {
    let mut by_key: FxHashMap<Vec<String>, Vec<usize>> = FxHashMap::default();
    for (position, old) in earlier.iter().enumerate() {
        by_key.entry(key(old)).or_default().push(position);
    }
    // Several pairs have one key where a file repeats its GlobalIds.
    let mut scored = Vec::new();
    for (new, finding) in findings.iter().enumerate() {
        scored.extend(
            by_key
                .get(&key(finding))
                .into_iter()
                .flatten()
                .map(|&old| (-earlier[old].spot().distance(finding.spot()), old, new)),
        );
    }
    let mut pairs = best_pairs(scored);
    let (taken_old, taken_new): (FxHashSet<usize>, FxHashSet<usize>) = pairs.iter().copied().unzip();
    let lost: Vec<(usize, Aabb)> =
        (0..earlier.len()).filter(|old| !taken_old.contains(old)).map(|old| (old, place(&earlier[old]))).collect();
    let survivors = Survivors::among(project, lost.iter().map(|&(old, _)| &earlier[old]))?;
    let mut scored = Vec::new();
    for new in (0..findings.len()).filter(|new| !taken_new.contains(new)) {
        let here = place(&findings[new]);
        for &(old, there) in lost.iter().filter(|(_, there)| {
            there.center().distance(here.center()) <= FARTHEST_SHIFT || overlap(there, &here) > 0.5
        }) {
            let score = resemblance(&earlier[old], &findings[new], &survivors);
            scored.extend(score.map(|score| (score - there.center().distance(here.center()), old, new)));
        }
    }
    pairs.extend(best_pairs(scored));

    let mut used: FxHashSet<Uuid> = earlier.iter().flat_map(|old| [old.id, old.group_id]).collect();
    let mut fresh_id = |seed: String| {
        let ids = std::iter::successors(Some(Uuid::new_v5(&Uuid::NAMESPACE_OID, seed.as_bytes())), |id| {
            Some(Uuid::new_v5(id, b""))
        });
        ids.into_iter().find(|id| used.insert(*id)).unwrap_or_default()
    };
    for &(old, new) in &pairs {
        inherit(&earlier[old], &mut findings[new], rule.tolerance);
    }
    for finding in findings.iter_mut().filter(|finding| finding.status == Status::New) {
        finding.id = fresh_id(format!("{:?}", (&rule.name, key(finding))));
    }
    name_groups(findings, groups, fresh_id);
    let followed: FxHashSet<usize> = pairs.iter().map(|&(old, _)| old).collect();
    for old in lost
        .iter()
        .filter(|(old, _)| !followed.contains(old))
        .map(|&(old, _)| &earlier[old])
        .filter(|old| old.status != Status::Resolved)
    {
        let is_gone = |subject: &&std::sync::Arc<Subject>| {
            !survivors.by_global_id.contains(&subject.identity()) && !survivors.by_id.contains(&subject.id)
        };
        let note = old
            .subjects()
            .find(is_gone)
            .map_or("no longer found".to_owned(), |gone| format!("{} has vanished from its model", gone.label()));
        findings.push(Finding { status: Status::Resolved, note: Some(note), accepted_size: None, ..old.clone() });
    }
    Ok(())
}

fn inherit(old: &Finding, new: &mut Finding, tolerance: f64) {
    (new.id, new.group_id, new.comment, new.first_seen) =
        (old.id, old.group_id, old.comment.clone(), old.first_seen.clone());
    new.status = Status::Open;
    // The size at which a person accepted it, so that growth in small steps adds up.
    match (old.status, old.accepted_size.or(old.size), new.size) {
        (Status::Accepted, Some(then), Some(now)) if now - then > tolerance + DEPTH_ERROR * then.abs() => {
            new.note = Some(format!("it has grown from {then:.4} to {now:.4} since it was accepted"));
        }
        (Status::Accepted, then, _) => (new.status, new.accepted_size) = (Status::Accepted, then),
        (Status::Resolved, ..) => new.note = Some("it is back".to_owned()),
        _ => {}
    }
}

/// An earlier group's id goes to the group that has most of its members.
fn name_groups(findings: &mut [Finding], groups: &[Group], mut fresh_id: impl FnMut(String) -> Uuid) {
    let mut earlier: Vec<Uuid> =
        findings.iter().filter(|finding| finding.status != Status::New).map(|finding| finding.group_id).collect();
    earlier.sort();
    earlier.dedup();
    let mut shared: std::collections::BTreeMap<(usize, usize), f64> = Default::default();
    for (new, group) in groups.iter().enumerate() {
        for old in group.members.iter().filter_map(|&member| earlier.binary_search(&findings[member].group_id).ok()) {
            *shared.entry((new, old)).or_default() += 1.0;
        }
    }
    let heirs: FxHashMap<usize, usize> =
        best_pairs(shared.into_iter().map(|((new, old), count)| (count, new, old)).collect()).into_iter().collect();
    for (new, Group { title, members }) in groups.iter().enumerate() {
        let seed = members.iter().map(|&member| findings[member].id).min().unwrap_or_default();
        let id = heirs.get(&new).map_or_else(|| fresh_id(format!("group of {seed}")), |&old| earlier[old]);
        for &member in members {
            (findings[member].group_id, findings[member].group_title) = (id, title.clone());
        }
    }
}
