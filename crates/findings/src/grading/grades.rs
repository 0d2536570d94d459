//! The entries of the table that give a severity.

use super::nature::Nature;
use super::sorts::OTHER;
use crate::finding::Severity;
use crate::reason::Reason;
use crate::sighting::Sighting;
use crate::subject::Subject;
use serde::Deserialize;

/// Tells whether a reason holds for two elements.
pub type Ties<'a> = &'a dyn Fn(Reason, &Subject, &Subject) -> bool;

/// It fits a finding if each of its keys does.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Grade {
    #[serde(default)]
    kind: Nature,
    /// Trades or parts. Either element may be the a.
    pub a: Option<Vec<String>>,
    pub b: Option<Vec<String>>,
    ties: Option<Vec<Reason>>,
    /// Bounds of the size, in metres.
    pub from: Option<f64>,
    pub under: Option<f64>,
    /// In cubic metres: a bound of what the two have in common.
    pub under_volume: Option<f64>,
    severity: Severity,
    /// The title of the group that takes all such findings.
    pub fold: Option<String>,
}

pub struct Graded {
    pub seen: Sighting,
    pub severity: Severity,
    /// The title of the group that it is folded into.
    pub fold: Option<String>,
}

pub fn first_fit(grades: &[Grade], seen: Sighting, nature: Nature, ties: Ties<'_>) -> Graded {
    let (a, b) = (&*seen.a, seen.b.as_deref().unwrap_or(&seen.a));
    for grade in
        grades.iter().filter(|grade| grade.kind == nature && grade.takes_size(&seen) && grade.takes_volume(&seen))
    {
        let is_tied = |reasons: &Vec<Reason>| reasons.iter().any(|&reason| ties(reason, a, b));
        let sides = [[a, b], [b, a]].into_iter().find(|[a, b]| is_among(&grade.a, a) && is_among(&grade.b, b));
        if let Some(sides) = sides.filter(|_| grade.ties.as_ref().is_none_or(is_tied)) {
            let fold = grade.fold.as_ref().map(|title| filled(title, sides));
            return Graded { seen, severity: grade.severity, fold };
        }
    }
    Graded { seen, severity: Severity::default(), fold: None }
}

impl Grade {
    /// The first word in braces that its fold has, and that stands for nothing.
    pub fn unknown_word(&self) -> Option<&str> {
        let words =
            self.fold.iter().flat_map(|title| title.split('{').skip(1)).filter_map(|piece| piece.split_once('}'));
        words.map(|(word, _)| word).find(|word| !["trades", "models", "storey"].contains(word))
    }

    fn takes_volume(&self, seen: &Sighting) -> bool {
        self.under_volume.is_none_or(|under| seen.volume.unwrap_or(0.0) < under)
    }

    /// A size that says too little is never small.
    fn takes_size(&self, seen: &Sighting) -> bool {
        let size =
            seen.filled_depth.or(seen.size).filter(|_| !seen.is_clash() || seen.subjects().all(|own| !own.is_open));
        let Some(size) = size else { return self.under.is_none() };
        let goes_through = seen.goes_through();
        self.from.is_none_or(|from| size >= from || goes_through)
            && self.under.is_none_or(|under| size < under && !goes_through)
    }
}

fn is_among(names: &Option<Vec<String>>, subject: &Subject) -> bool {
    let is_own = |name: &String| [&subject.trade, &subject.part].iter().any(|own| own.as_ref() == Some(name));
    names.as_ref().is_none_or(|names| names.iter().any(is_own))
}

/// With `{trades}`, `{models}` and `{storey}` put in.
fn filled(title: &str, [a, b]: [&Subject; 2]) -> String {
    let both = |one: &Option<String>, other: &Option<String>| {
        let [one, other] = [one, other].map(|name| name.as_deref().unwrap_or(OTHER));
        if one == other { one.to_owned() } else { format!("{} and {}", one.min(other), one.max(other)) }
    };
    let storey = a.storey.as_deref().or(b.storey.as_deref()).unwrap_or("no storey");
    let mut pieces = title.split('{');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        text += &match piece.split_once('}') {
            Some(("trades", rest)) => both(&a.trade, &b.trade) + rest,
            Some(("models", rest)) => both(&a.model, &b.model) + rest,
            Some(("storey", rest)) => format!("{storey}{rest}"),
            _ => format!("{{{piece}"),
        };
    }
    pgbody_words::printable(&text)
}
