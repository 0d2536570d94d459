//! Makes the rows of one model those of its files.

use super::companions::{keep_links, keep_origins};
use super::revision::{Change, Revision};
use super::summary::{self, Summary};
use super::table::Table;
use super::write::{Action, Row, Writer};
use crate::clash::set::is_open;
use crate::database::{Database, id_list};
use crate::output::{counted, label};
use crate::source::{Origin, progress_bar};
use anyhow::Result;
use pgbody_ifc::Model;

/// All that goes under one name.
pub struct Named {
    pub name: String,
    pub model: Model,
    pub origins: Vec<Origin>,
}

pub fn store(
    database: &Database,
    table: &Table,
    Named { name, model, origins }: &Named,
    revision: &Revision,
) -> Result<Summary> {
    // A role that may only delete and insert replaces what has changed.
    let can_update = database.has("SELECT WHERE has_table_privilege($1, 'UPDATE')", &[&table.quoted])?;
    let mut next_id = table.first_free_id(database)?;
    let (mut gone, mut updated, mut added) = (revision.removed.clone(), Vec::new(), Vec::new());
    for (element, &(row, change, has_new_shape)) in model.elements.iter().zip(&revision.fates) {
        match row {
            Some(_) if change == Change::None && !has_new_shape => {}
            Some(row) if can_update => updated.push(Row { element, id: revision.rows[row].id, has_new_shape }),
            _ => {
                gone.extend(row);
                added.push(Row { element, id: next_id, has_new_shape: true });
                next_id = next_id.map(|id| id + 1);
            }
        }
    }
    let delete = |ids: String| {
        database.query(
            &format!("DELETE FROM {table} WHERE model = $1 AND (id IS NULL OR id = ANY ($2::bigint[]))"),
            &[name, &ids],
        )
    };
    delete(id_list(gone.iter().filter_map(|&row| revision.rows[row].id)))?;
    let bar = progress_bar(format!("loading {name}"));
    bar.set_length((updated.len() + added.len()) as u64);
    let mut writer = Writer::new(database, table, name, bar)?;
    writer.write(Action::Update, &updated)?;
    // A row must not keep a shape that its element no longer has.
    let is_refused = |row: &&Row<'_>| writer.refused.iter().any(|(element, _)| std::ptr::eq(*element, row.element));
    delete(id_list(updated.iter().filter(is_refused).filter_map(|row| row.id)))?;
    writer.write(Action::Insert, &added)?;

    let loaded = counted(model.elements.len() - writer.refused.len(), "element", "elements");
    let replacing =
        if revision.rows.is_empty() { String::new() } else { format!(", in place of {}", revision.rows.len()) };
    let mut notes = Vec::new();
    notes.extend((!revision.rows.is_empty()).then(|| summary::changes(revision)));
    if !writer.refused.is_empty() {
        let line = |(element, why): &(&pgbody_ifc::Element, String)| {
            format!("\n  {}: {why}", label(element.is_a.first(), element.global_id.as_ref(), element.name.as_ref()))
        };
        notes.push(format!(
            "skipped {} whose body the server refuses:{}",
            writer.refused.len(),
            writer.refused.iter().map(line).collect::<String>()
        ));
    }
    let (about_elements, others): (Vec<String>, Vec<String>) =
        model.notes.iter().cloned().partition(|note| note.contains('\n'));
    notes.extend(about_elements);
    notes.push(summary::open_elements(&open_elements(database, table, name)?));
    notes.extend(others.into_iter().chain(summary::classes(&model.elements)));
    notes.extend(keep_links(database, &table.quoted, name, &model.links)?);
    let mut summary = Summary { heading: format!("{name}: loaded {loaded} into {table}{replacing}"), notes };
    summary.notes.extend(keep_origins(database, &table.quoted, name, origins, &summary.whole())?);
    Ok(summary)
}

fn open_elements(database: &Database, table: &Table, model: &str) -> Result<Vec<String>> {
    let is_open = is_open("shape");
    let query = format!(
        "SELECT class, coalesce(global_id, 'id ' || id), name FROM {table} WHERE model = $1 AND {is_open} ORDER BY id"
    );
    let rows = database.query(&query, &[model])?;
    Ok((0..rows.count())
        .map(|row| label(rows.text(row, 0).as_ref(), rows.text(row, 1).as_ref(), rows.text(row, 2).as_ref()))
        .collect())
}
