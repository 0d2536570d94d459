//! What is allowed in a rule, and probably not meant.

use super::kinds::Setting;
use super::rule::{Rule, Test};
use crate::building::Building;
use crate::clash::missed_subtypes;
use anyhow::Result;
use pgbody_findings::Ledger;

/// In metres. Nobody lets more pass as touching, or asks for more clearance.
const LARGEST_TOLERANCE: f64 = 0.5;
const LARGEST_CLEARANCE: f64 = 5.0;

pub fn doubts(building: &Building<'_>, rule: &Rule, ledger: &Ledger) -> Result<Vec<String>> {
    let mut lengths = vec![("tolerance", rule.tolerance, LARGEST_TOLERANCE)];
    let snippets: Vec<_> = match &rule.test {
        Test::Pairs { sets, clearance, .. } => {
            lengths.extend(clearance.map(|clearance| ("clearance", clearance, LARGEST_CLEARANCE)));
            sets.iter().collect()
        }
        Test::Query(query) => vec![query],
        Test::Ready(ready) => {
            for key in ready.kind.keys().into_iter().filter(|key| !key.name.ends_with("area")) {
                if let (Setting::Number(default @ 0.001..), Some(&Setting::Number(given))) =
                    (key.default, ready.settings.get(key.name))
                {
                    lengths.push((key.name, given, 100.0 * default));
                }
            }
            ready.a.iter().chain(ready.conditions()).collect()
        }
    };
    let mut warnings = Vec::new();
    for snippet in snippets {
        if let Some(model) = ledger.former_model_in(&snippet.sql) {
            warnings.push(format!("{}: no model is called {model:?} any more, since it was renamed", snippet.place));
        }
        for warning in missed_subtypes(building.database, &building.table, &snippet.sql)? {
            warnings.push(format!("{}: {warning}", snippet.place));
        }
    }
    for (name, length, limit) in lengths {
        if length >= limit {
            let place = if rule.place.is_empty() { String::new() } else { format!("{}: ", rule.place) };
            let metres = length / 1000.0;
            warnings.push(format!("{place}the {name} is {length} metres; for {length} millimetres, write {metres}"));
        }
    }
    Ok(warnings)
}
