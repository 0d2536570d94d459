//! What the summary of an import says about the products that were skipped or may be wrong.

use crate::Element;
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Remark {
    Object,
    Analysis,
    Shapeless,
    GotEnds,
    Consumed,
    Missing,
    Unreadable,
    Incomplete,
}

pub(crate) fn describe(remark: Remark, elements: &[&Element]) -> String {
    let count = elements.len();
    let by_class = || {
        let mut classes: BTreeMap<&str, usize> = BTreeMap::new();
        for element in elements {
            *classes.entry(&element.is_a[0]).or_default() += 1;
        }
        classes.iter().map(|(class, count)| format!("{count} {class}")).collect::<Vec<_>>().join(", ")
    };
    let label = |element: &&Element| {
        let (global_id, name) =
            (element.global_id.as_deref().unwrap_or("?"), element.name.as_deref().unwrap_or_default());
        let problem = element.problem.as_ref().map(|problem| format!(": {problem}")).unwrap_or_default();
        format!("\n  {} {global_id} {name:?}{problem}", element.is_a[0])
    };
    let one_by_one = || elements.iter().map(label).collect::<String>();
    match remark {
        Remark::Object => format!("listed as objects, and not as elements: {}", by_class()),
        Remark::Analysis => format!("skipped, as parts of a structural analysis: {}", by_class()),
        Remark::Shapeless => format!("skipped, with no 3D body of their own: {}", by_class()),
        Remark::GotEnds => format!("closed the ends of {count} that were open tubes: {}", by_class()),
        Remark::Consumed => format!("skipped {count} that their openings or cuts consume entirely:{}", one_by_one()),
        Remark::Missing => format!("skipped {count} with neither a 3D body nor parts:{}", one_by_one()),
        Remark::Unreadable => {
            format!("skipped {count} whose body could not be built; export them as meshes:{}", one_by_one())
        }
        Remark::Incomplete => {
            format!("loaded {count} whose body may lack a part or an opening, or be out of shape:{}", one_by_one())
        }
    }
}

pub(crate) fn unknown_classes(counts: &BTreeMap<String, usize>) -> Option<String> {
    let list: Vec<String> = counts.iter().map(|(keyword, count)| format!("{count} {keyword}")).collect();
    (!list.is_empty()).then(|| format!("passed over records of classes that no schema knows: {}", list.join(", ")))
}
