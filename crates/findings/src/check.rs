//! Enters what rules have found.

use crate::cover::{DEPTH_ERROR, Verdict};
use crate::event::{Event, Kind};
use crate::finding::{Finding, Severity, Status};
use crate::grading::Graded;
use crate::grouping::Found;
use crate::ledger::Ledger;
use crate::memory::{Recalled, recall, seed};
use crate::sighting::Sighting;
use crate::site::Site;
use anyhow::Result;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::sync::Arc;
use uuid::Uuid;

/// Of one rule.
pub struct Run<'a> {
    pub rule: &'a str,
    pub tolerance: f64,
    pub found: Vec<Graded>,
}

impl Ledger {
    /// Returns for each run the ids of the findings that it found or resolved.
    pub fn enter(&mut self, runs: &[Run<'_>], site: &dyn Site) -> Result<Vec<Vec<Uuid>>> {
        let first_event = self.new_events.len();
        let (mut all_ids, mut all_found) = (Vec::new(), Vec::new());
        for run in runs {
            let (found, resolved) = self.enter_one(run, site)?;
            all_ids.push(found.iter().map(|found| found.id).chain(resolved).collect());
            all_found.push(found);
        }
        self.regroup(all_found, site)?;
        for event in &mut self.new_events[first_event..] {
            event.group_id = event.finding_id.map(|id| self.findings[&id].group_id);
        }
        Ok(all_ids)
    }

    /// Returns what it found, and the ids of what it resolved.
    fn enter_one(&mut self, run: &Run<'_>, site: &dyn Site) -> Result<(Vec<Found>, Vec<Uuid>)> {
        let earlier: Vec<Finding> = self.findings.values().filter(|old| old.rule == run.rule).cloned().collect();
        let sightings: Vec<&Sighting> = run.found.iter().map(|graded| &graded.seen).collect();
        let Recalled { earlier: matches, survivors } = recall(site, &earlier, &sightings)?;
        let (mut found, mut resolved) = (Vec::new(), Vec::new());
        for (position, Graded { seen, severity, fold }) in run.found.iter().enumerate() {
            let seen = Sighting { tolerance: Some(run.tolerance), ..seen.clone() };
            let old = matches.get(&position).map(|&old| &earlier[old]);
            let is_worse = old.map_or(Ok(true), |old| self.outgrows_severity(old, &seen, *severity, site))?;
            let finding = match old {
                Some(old) => self.found_again(old.clone(), seen, *severity, site)?,
                None => self.found_first(seen, run),
            };
            found.push(Found { id: finding.id, fold: fold.clone(), is_worse });
            self.findings.insert(finding.id, Finding { severity: *severity, tolerance: run.tolerance, ..finding });
        }
        let ids: FxHashSet<Uuid> = found.iter().map(|found| found.id).collect();
        for old in earlier.iter().filter(|old| !ids.contains(&old.id) && old.status != Status::Resolved) {
            let note = match old.seen.subjects().find(|subject| !survivors.has(subject)) {
                Some(gone) => format!("{} has vanished from its model", gone.label()),
                None => "no longer found".to_owned(),
            };
            self.resolve(old.id, note);
            resolved.push(old.id);
        }
        Ok((found, resolved))
    }

    /// Whether a severity that a person has given to the group of a finding no longer covers it.
    fn outgrows_severity(&self, old: &Finding, seen: &Sighting, severity: Severity, site: &dyn Site) -> Result<bool> {
        let verdict = Verdict { seen: &old.seen, size: None, tolerance: seen.tolerance.unwrap_or(0.0) };
        let has_grown = seen.size > old.seen.size.map(|size| size + verdict.tolerance + DEPTH_ERROR * size.abs());
        if old.status == Status::Resolved || has_grown {
            return Ok(true);
        }
        let Some(overruled) = self.overruled_severity(old) else { return Ok(false) };
        Ok(severity < overruled || verdict.difference(seen, site)?.is_some())
    }

    /// What the last run gave to the group of a finding, if a person has set another.
    fn overruled_severity(&self, finding: &Finding) -> Option<Severity> {
        let group = self.groups.get(&finding.group_id)?;
        Some(group.given_severity).filter(|given| *given != group.severity)
    }

    fn found_first(&mut self, seen: Sighting, run: &Run<'_>) -> Finding {
        let finding = Finding {
            id: self.unused_id(&seed(run.rule, &seen), |id| self.groups.contains_key(id)),
            rule: run.rule.to_owned(),
            seen: Arc::new(seen),
            first_seen: self.now,
            last_seen: self.now,
            opened_at: self.now,
            ..Finding::default()
        };
        self.log(Event::about(&finding, Kind::Found, self.now));
        finding
    }

    pub(crate) fn found_again(
        &mut self,
        old: Finding,
        seen: Sighting,
        severity: Severity,
        site: &dyn Site,
    ) -> Result<Finding> {
        let is_back = old.status == Status::Resolved;
        let may_be_graver = severity < old.severity || self.overruled_severity(&old).is_some();
        let seen = if *old.seen == seen { Arc::clone(&old.seen) } else { Arc::new(seen) };
        let has_changed = old.seen != seen && old.seen.fingerprint() != seen.fingerprint();
        let mut finding = Finding { seen: seen.clone(), last_seen: self.now, status: Status::Open, note: None, ..old };
        if is_back || has_changed {
            self.log(Event::about(&finding, if is_back { Kind::Found } else { Kind::Changed }, self.now));
        }
        // Against what was accepted, and not against the last run, so that small steps add up.
        match finding.accepted_as.as_ref().filter(|_| !old.status.is_pending()) {
            Some(accepted) => {
                let verdict =
                    Verdict { seen: accepted, size: finding.accepted_size, tolerance: seen.tolerance.unwrap_or(0.0) };
                let graver = verdict.other_part(&seen).filter(|_| may_be_graver);
                if let Some(difference) = verdict.difference(&seen, site)?.or(graver) {
                    finding.reopen(self.now, format!("{difference} since it was accepted"));
                    self.log(Event { text: finding.note.clone(), ..Event::about(&finding, Kind::Lapsed, self.now) });
                } else {
                    finding.status = Status::Accepted;
                }
            }
            None if is_back => finding.reopen(self.now, "it is back".to_owned()),
            None => finding.forget_verdict(),
        }
        Ok(finding)
    }

    /// Notes that a set of a rule has selected elements.
    pub fn note_set(&mut self, rule: &str, sql: &str) {
        let (rule, sql) = (rule.to_owned(), sql.to_owned());
        if !self.history.sets.contains(&(rule.clone(), sql.clone())) {
            self.log(Event { rule: Some(rule), text: Some(sql), ..Event::new(Kind::Selected, self.now) });
        }
    }

    /// Whether a set that selects nothing has lost its elements. If not it is mistyped, or names a model by a former
    /// name, and must not resolve anything.
    pub fn has_run_empty(&self, rule: &str, sql: &str) -> bool {
        let is_known = if self.history.rules.contains(rule) {
            self.history.sets.contains(&(rule.to_owned(), sql.to_owned()))
        } else {
            // Release 0.2.0 did not note its sets.
            self.findings.values().any(|finding| finding.rule == rule)
        };
        is_known && self.former_model_in(sql).is_none()
    }

    /// A name that a model no longer has, if the SQL holds one.
    pub fn former_model_in(&self, sql: &str) -> Option<&str> {
        let is_named = |model: &&String| sql.contains(&format!("'{}'", model.replace('\'', "''")));
        self.history.former_models.iter().filter(is_named).min().map(String::as_str)
    }

    /// The former and the present name of each model that was renamed since a rule found what still stands in it.
    pub fn renamed_under(&self, rule: &str) -> BTreeSet<[&str; 2]> {
        let standing = self.findings.values().filter(|own| own.rule == rule && own.status != Status::Resolved);
        let subjects = standing.flat_map(|finding| finding.seen.subjects());
        subjects.filter_map(|subject| Some([subject.former_model.as_deref()?, subject.model.as_deref()?])).collect()
    }

    /// Whether a rule has had this set before.
    pub fn knows_set(&self, rule: &str, sql: &str) -> bool {
        self.history.sets.contains(&(rule.to_owned(), sql.to_owned())) || !self.history.rules.contains(rule)
    }
}
