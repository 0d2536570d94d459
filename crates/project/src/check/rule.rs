//! What a rule is.

pub use super::kinds::Snippet;
use super::kinds::{Kind, Setting, Settings};
use pgbody_findings::grading::Grading;
use pgbody_findings::{Reason, Severity};

/// In metres: like elements that are no farther apart are copies.
pub const NEAR_COPY: f64 = 0.01;

pub struct Ready {
    pub kind: Kind,
    pub settings: Settings,
    pub a: Option<Snippet>,
    pub b: Option<Snippet>,
}

impl Ready {
    /// Those of its keys, and its b. Each must select something.
    pub fn conditions(&self) -> impl Iterator<Item = &Snippet> {
        let of_keys = self
            .settings
            .values()
            .filter_map(|own| if let Setting::Condition(given) = own { given.as_ref() } else { None });
        of_keys.chain(&self.b)
    }
}

pub enum Test {
    Pairs { sets: [Snippet; 2], clearance: Option<f64>, keeps_rooms: bool },
    Query(Snippet),
    Ready(Ready),
}

pub struct Rule {
    pub name: String,
    pub place: String,
    pub test: Test,
    pub tolerance: f64,
    /// Where it has none, the table of severities decides.
    pub severity: Option<Severity>,
    /// Whether that table may fold its findings.
    pub folds: bool,
    pub ignore: Vec<Reason>,
    pub except: Option<Snippet>,
}

pub struct Rules {
    pub rules: Vec<Rule>,
    pub grading: Grading,
    /// What they leave unchecked.
    pub warnings: Vec<String>,
}
