//! The text of a topic: its rule, its findings, and a stamp by which it is known when it comes back.

use crate::sighting::Sighting;
use crate::topic::Topic;
use jiff::Timestamp;
use uuid::Uuid;

const LISTED: usize = 20;
const DIGEST: &str = "Content ";
const STAMP: &str = "Checked by pgbody at ";

pub fn describe(topic: &Topic, at: Timestamp) -> String {
    let mut lines = vec![topic.findings[0].rule.clone()];
    for finding in topic.findings.iter().take(LISTED) {
        let note = finding.note.as_ref().map(|note| format!(" ({note})")).unwrap_or_default();
        lines.push(format!("{} {}{note}", finding.seen.labels(), finding.seen.size_in_words()));
    }
    if topic.findings.len() > LISTED {
        lines.push(format!("and {} more, which its status covers too", topic.findings.len() - LISTED));
    }
    lines.push(format!("{DIGEST}{}", topic.digest()));
    lines.push(format!("{STAMP}{at:.6} as {}", topic.status));
    lines.join("\n")
}

pub struct Stamp {
    pub at: Timestamp,
    pub status: String,
    /// Release 0.2.0 wrote none.
    pub digest: Option<Uuid>,
}

impl Stamp {
    /// Other programs may join the lines, or add their own.
    pub fn of(description: &str) -> Option<Self> {
        let (before, stamp) = description.rsplit_once(STAMP)?;
        let (time, rest) = stamp.split_once(" as ")?;
        let status = rest.split(|letter: char| !letter.is_alphabetic()).next()?.to_owned();
        let digest = before.rsplit_once(DIGEST).and_then(|(_, digest)| digest.trim().parse().ok());
        Some(Self { at: time.trim().parse().ok()?, status, digest })
    }
}

/// The size that release 0.2.0 listed for a pair of elements, if it listed them.
pub fn listed_size(description: &str, sighting: &Sighting) -> Option<Option<f64>> {
    let labels = sighting.labels();
    let words = description.lines().find_map(|line| line.trim().strip_prefix(&labels))?;
    let number = words.split_whitespace().rev().find_map(|word| word.parse::<f64>().ok());
    Some(number.map(|number| if words.contains(" mm") { number / 1000.0 } else { number }))
}
