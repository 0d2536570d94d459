//! What becomes of findings when a model is renamed or dropped.

use crate::event::{Event, Kind};
use crate::finding::{Finding, Status};
use crate::ledger::Ledger;
use crate::site::Site;
use crate::subject::Subject;
use anyhow::Result;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use uuid::Uuid;

/// The name of the standard rule for two models.
pub fn against_rule(one: &str, other: &str) -> String {
    format!("{} against {}", one.min(other), one.max(other))
}

/// The name of the standard rule for one.
pub fn duplicates_rule(model: &str) -> String {
    format!("Duplicates in {model}")
}

/// The name of the standard rule for the trades within one.
pub fn trades_rule(model: &str) -> String {
    format!("Trades in {model}")
}

/// What the standard rule that would find it is called.
fn standard_rule(finding: &Finding) -> Option<String> {
    let (one, other) = (finding.seen.a.model.as_ref()?, finding.seen.b.as_ref()?.model.as_ref()?);
    Some(if one != other {
        against_rule(one, other)
    } else if finding.seen.gap.is_some() {
        trades_rule(one)
    } else {
        duplicates_rule(one)
    })
}

impl Ledger {
    pub fn rename_model(&mut self, old: &str, new: &str) {
        for finding in self.findings.values_mut() {
            let is_standard = standard_rule(finding).as_ref() == Some(&finding.rule);
            let seen = Arc::make_mut(&mut finding.seen);
            for subject in [&mut seen.a].into_iter().chain(&mut seen.b) {
                if subject.model.as_deref() == Some(old) {
                    let subject = Arc::make_mut(subject);
                    let former = subject.former_model.take().or(subject.model.replace(new.to_owned()));
                    subject.former_model = former.filter(|former| former != new);
                }
            }
            if let Some(rule) = standard_rule(finding).filter(|_| is_standard) {
                move_to_rule(finding, rule);
            }
        }
        self.log(Event { text: Some(old.to_owned()), ..Event::new(Kind::Renamed, self.now) });
    }

    /// Returns the ids of the findings that this resolves.
    pub fn drop_model(&mut self, model: &str) -> Vec<Uuid> {
        let is_affected = |finding: &&Finding| {
            finding.status != Status::Resolved && finding.seen.subjects().any(|own| own.model.as_deref() == Some(model))
        };
        let ids: Vec<Uuid> = self.findings.values().filter(is_affected).map(|finding| finding.id).collect();
        for &id in &ids {
            self.resolve(id, format!("the model {model:?} is gone"));
        }
        ids
    }

    /// Follows the models that were renamed with SQL, and returns the names of those that are gone.
    pub fn follow_models(&mut self, present: &[String], site: &dyn Site) -> Result<BTreeSet<String>> {
        for model in present {
            if self.history.former_models.contains(model) {
                self.log(Event { text: Some(model.clone()), ..Event::new(Kind::Reused, self.now) });
            }
        }
        let is_missing = |subject: &&Arc<Subject>| subject.model.as_ref().is_some_and(|model| !present.contains(model));
        let subjects = self.findings.values().flat_map(|finding| finding.seen.subjects());
        let missing: Vec<&Subject> = subjects.filter(is_missing).map(|subject| &**subject).collect();
        let rows: FxHashMap<_, _> = site.namesakes(&missing)?.into_iter().map(|row| (row.id, row)).collect();
        let mut fates: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
        for then in missing {
            let now = rows.get(&then.id).filter(|now| now.global_id == then.global_id && now.passes_for(then));
            fates
                .entry(then.model.clone().unwrap_or_default())
                .or_default()
                .extend(now.and_then(|now| now.model.clone()));
        }
        let mut gone = BTreeSet::new();
        for (old, mut names) in fates {
            match names.pop_first() {
                Some(new) if names.is_empty() => self.rename_model(&old, &new),
                // Its elements are in several models now, where their rules will follow them.
                Some(_) => {}
                None => _ = gone.insert(old),
            }
        }
        Ok(gone)
    }

    /// A file of rules may still have the name of a standard rule whose model was renamed.
    pub fn follow_rules(&mut self, running: &[&str]) {
        for finding in self.findings.values_mut().filter(|finding| !running.contains(&finding.rule.as_str())) {
            if let Some(alias) = finding.rule_aliases.iter().rfind(|alias| running.contains(&alias.as_str())) {
                move_to_rule(finding, alias.clone());
            }
        }
    }
}

fn move_to_rule(finding: &mut Finding, rule: String) {
    if finding.rule != rule {
        finding.rule_aliases.retain(|alias| *alias != rule);
        let former = std::mem::replace(&mut finding.rule, rule);
        finding.rule_aliases.push(former);
    }
}
