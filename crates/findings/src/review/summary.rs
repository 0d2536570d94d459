//! What a review did, and what it left undone.

use jiff::Timestamp;
use rustc_hash::FxHashSet;
use uuid::Uuid;

#[derive(Default)]
pub struct Review {
    /// Topics that were known.
    pub ours: usize,
    /// Those of them that had come in just so before.
    pub repeated: usize,
    /// Findings whose status changed.
    pub changed: usize,
    pub comments: usize,
    /// Topics whose title, assignee, priority or due date changed.
    pub settings: usize,
    /// Topics of other programs, and the findings that they added.
    pub adopted: usize,
    pub added: usize,
    /// The groups of all topics that were read, and the latest date of any.
    pub(super) groups: FxHashSet<Uuid>,
    pub(super) newest: Option<Timestamp>,
    pub remarks: Vec<Remark>,
}

impl Review {
    pub(super) fn note_other_table(&mut self) {
        match self.remarks.iter_mut().find(|remark| matches!(remark, Remark::OfAnotherTable(_))) {
            Some(Remark::OfAnotherTable(count)) => *count += 1,
            _ => self.remarks.push(Remark::OfAnotherTable(1)),
        }
    }
}

pub enum Remark {
    /// It names this many elements of the table.
    NotOurs {
        topic: Uuid,
        title: String,
        elements: usize,
    },
    /// This many topics have the stamp of pgbody, but no group in this table.
    OfAnotherTable(usize),
    UnknownStatus {
        title: String,
        word: String,
    },
    /// A verdict did not reach these findings of a topic, each for its reason.
    LeftOpen {
        title: String,
        word: String,
        reasons: Vec<String>,
    },
    /// Somebody has left or set a topic open, and this many of its findings stay accepted.
    StaysAccepted {
        title: String,
        word: String,
        findings: usize,
    },
    /// A reopening is dated before the verdict on this many of its findings.
    Superseded {
        title: String,
        word: String,
        findings: usize,
    },
    /// An answer has another value for these settings than was set here since the topic went out.
    SettingsKept {
        title: String,
        names: Vec<&'static str>,
    },
    /// This many accepted findings are open again.
    Reopened {
        title: String,
        word: String,
        findings: usize,
    },
}
