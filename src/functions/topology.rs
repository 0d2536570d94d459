use super::search::may_be_within;
use crate::glue::LazyBody;
use pgbody_geometry::topology::{Pair, Relation};
use pgbody_geometry::{Result, non_negative};

export![relate, disjoint];

/// `None` where the boxes alone show a gap, and neither body is fetched.
#[inline]
fn ask<T>(a: LazyBody, b: LazyBody, tolerance: f64, question: impl FnOnce(&Pair<'_>) -> T) -> Result<Option<T>> {
    if !may_be_within(a, b, non_negative("tolerance", tolerance)?)? {
        return Ok(None);
    }
    Ok(Some(question(&Pair::new(&a.open().get()?, &b.open().get()?, tolerance)?)))
}

fn relate(a: LazyBody, b: LazyBody, tolerance: f64) -> Result<&'static str> {
    Ok(ask(a, b, tolerance, |pair| pair.relate())?.unwrap_or(Relation::Disjoint).name())
}

fn disjoint(a: LazyBody, b: LazyBody, tolerance: f64) -> Result<bool> {
    intersects(a, b, tolerance).map(|meet| !meet)
}

macro_rules! predicates {
    ($($name:ident),*) => {$(
        export![$name];

        fn $name(a: LazyBody, b: LazyBody, tolerance: f64) -> Result<bool> {
            Ok(ask(a, b, tolerance, |pair| pair.$name())?.unwrap_or(false))
        }
    )*};
}

predicates!(intersects, touch, overlap, contains, within, equal, covers, clashes);
