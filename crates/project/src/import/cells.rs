//! The values of a batch of elements, as columns of a statement.

use super::columns::{Content, Matrix};
use crate::arrays::{Parameter, RowSource, text_list};
use pgbody_ifc::Element;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// Returns the expression for a row's value.
pub fn add(source: &mut RowSource<'_>, content: Content, elements: &[&Element]) -> String {
    let elements = elements.iter().copied();
    match content {
        Content::Text(of) => {
            let texts: Vec<Option<Cow<'_, str>>> = elements.map(of).collect();
            source.column(Parameter::texts(texts.iter().map(Option::as_deref)))
        }
        Content::List(of) => source.column(Parameter::texts(elements.map(|own| Some(text_list(of(own)))))) + "::text[]",
        Content::Json(of) => add_documents(source, &elements.map(of).collect::<Vec<_>>()),
        Content::Matrix(of) => add_matrices(source, elements.map(of)),
    }
}

pub fn add_matrices(source: &mut RowSource<'_>, matrices: impl ExactSizeIterator<Item = Option<Matrix>>) -> String {
    let mut lines = Vec::new();
    let first_lines = Parameter::bigints(matrices.map(|matrix| {
        lines.extend(matrix?);
        Some(lines.len() as i64 - 2)
    }));
    let (first, lines) = (source.column(first_lines), source.constant(Parameter::float_rows(&lines)));
    format!("{lines}[{first}:{first} + 2]")
}

/// Parsing JSON is much of the server's work, so what several rows share is parsed once.
fn add_documents(source: &mut RowSource<'_>, documents: &[&str]) -> String {
    let mut counts: FxHashMap<*const str, usize> = FxHashMap::default();
    for &document in documents {
        *counts.entry(document).or_default() += 1;
    }
    let is_single = |document: &&str| counts[&std::ptr::from_ref(*document)] == 1;
    let (mut shared, mut numbers) = (Vec::new(), FxHashMap::<*const str, i64>::default());
    let mut number_of = |document| {
        *numbers.entry(std::ptr::from_ref(document)).or_insert_with(|| {
            shared.push(document);
            shared.len() as i64 - 1
        })
    };
    let own = source.column(Parameter::texts(documents.iter().map(|&document| Some(document).filter(is_single))));
    let numbers = documents.iter().map(|&document| (!is_single(&document)).then(|| number_of(document)));
    let number = source.column(Parameter::bigints(numbers));
    let shared = source.constant(Parameter::text(format!("[{}]", shared.join(","))));
    format!("coalesce({own}::jsonb, {shared}::jsonb -> {number}::int)")
}
