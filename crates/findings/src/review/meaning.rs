//! What the status words of other programs mean.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Accepted,
    Resolved,
    Open,
    /// Open, though it was closed.
    Reopened,
}

/// In lower case and without spaces. Rejected is none of them: some reject the report, and others the design.
const KNOWN: [(Meaning, &[&str]); 4] = [
    (Meaning::Accepted, &["closed", "accepted", "approved", "ignored", "wontfix"]),
    (Meaning::Resolved, &["resolved", "fixed", "done", "solved"]),
    (Meaning::Open, &["", "open", "opened", "new", "active", "assigned", "inprogress"]),
    (Meaning::Reopened, &["reopened", "reopen"]),
];

impl std::str::FromStr for Meaning {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match plain(text).as_str() {
            "accepted" => Ok(Self::Accepted),
            "resolved" => Ok(Self::Resolved),
            "open" => Ok(Self::Open),
            "reopened" => Ok(Self::Reopened),
            _ => Err("a status means accepted, resolved, open or reopened"),
        }
    }
}

/// The words that the user has explained. They go before those that are known.
#[derive(Default)]
pub struct Meanings(pub Vec<(String, Meaning)>);

impl Meanings {
    pub fn explain(&self, status: &str) -> bool {
        self.0.iter().any(|(own, _)| plain(own) == plain(status))
    }

    pub fn of(&self, status: &str) -> Option<Meaning> {
        let word = plain(status);
        let explained = self.0.iter().rfind(|(own, _)| plain(own) == word).map(|(_, meaning)| *meaning);
        explained
            .or_else(|| KNOWN.iter().find(|(_, words)| words.contains(&word.as_str())).map(|(meaning, _)| *meaning))
    }
}

pub fn plain(word: &str) -> String {
    word.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect()
}
