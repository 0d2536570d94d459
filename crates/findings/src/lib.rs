//! What rules find, and what people say about it, as functions of plain data.
//!
//! There is one rule: **a verdict covers what its author saw: these elements, this place, this size.** So a finding
//! keeps its present [`Sighting`] apart from the one that was accepted, and each topic that is sent is remembered with
//! what it showed. All of that is in the [`Ledger`].

pub mod bcf;
mod causes;
mod check;
mod cover;
mod event;
mod finding;
mod first_ledger;
pub mod grading;
mod group;
mod grouping;
mod history;
mod ledger;
mod memory;
mod models;
mod outcome;
mod reason;
mod review;
mod sighting;
mod site;
mod subject;
mod titles;
mod topic;

pub use check::Run;
pub use event::{Event, Kind};
pub use finding::{Finding, Severity, Status};
pub use group::{Group, Settings};
pub use ledger::Ledger;
pub use models::{against_rule, duplicates_rule, trades_rule};
pub use outcome::{Outcome, groups_of};
pub use reason::Reason;
pub use review::{Meaning, Meanings, Remark, Review};
pub use sighting::{SHALLOW, Sighting, millimetres};
pub use site::Site;
pub use subject::Subject;
pub use topic::{Comment, Topic};
