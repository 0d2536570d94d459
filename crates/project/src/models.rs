//! The models of a table: listed, renamed and dropped.

use crate::books::{Books, Purpose};
use crate::database::Database;
use crate::import::companions::SUFFIXES;
use crate::import::table::Table;
use anyhow::{Result, ensure};
use pgbody_words::printable;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Model {
    pub name: String,
    pub elements: usize,
    #[serde(default)]
    pub files: Vec<String>,
    /// In UTC, to the minute.
    pub imported: Option<String>,
    /// The findings of its elements that are new or open.
    #[serde(default)]
    pub pending: usize,
}

pub fn list(database: &Database, table: &str) -> Result<Vec<Model>> {
    let mut models = present(database, table)?;
    let origins = database.table_beside(table, "models")?;
    let origins: Vec<[Option<String>; 3]> = if database.may_read(&origins)? {
        let time = "to_char(imported_at AT TIME ZONE 'UTC', 'YYYY-MM-DD HH24:MI')";
        database
            .query(&format!("SELECT json_build_array(model, file, {time})::text FROM {origins} ORDER BY file"), &[])?
            .parsed()?
    } else {
        Vec::new()
    };
    let books = Books::open(database, table, Purpose::Reading, &[])?;
    for model in &mut models {
        let name = Some(model.name.clone());
        for [_, file, imported] in origins.iter().filter(|origin| origin[0] == name) {
            model.files.extend(file.clone().filter(|file| !file.is_empty()));
            model.imported.clone_from(imported);
        }
        let pending = books.ledger.findings.values().filter(|finding| finding.status.is_pending());
        model.pending = pending.filter(|finding| finding.seen.subjects().any(|subject| subject.model == name)).count();
    }
    Ok(models)
}

/// Returns how many elements it has. They keep their ids, and their findings keep theirs.
pub fn rename(database: &Database, table: &str, old: &str, new: &str) -> Result<usize> {
    let models = present(database, table)?;
    let elements = size_of(&models, old)?;
    ensure!(!new.trim().is_empty(), "a model needs a name");
    ensure!(
        models.iter().all(|model| model.name != new),
        "there is a model {new:?} already; drop it first, or choose another name"
    );
    let mut books = Books::open(database, table, Purpose::Writing, &[])?;
    for table in holders(database, table)? {
        // Rows may have stayed beside a model that was deleted with SQL.
        database.query(&format!("DELETE FROM {table} WHERE model = $1"), &[new])?;
        database.query(&format!("UPDATE {table} SET model = $2 WHERE model = $1"), &[old, new])?;
    }
    if books.exist() {
        books.ledger.rename_model(old, new);
        books.save()?;
    }
    renew_indexes(database, table)?;
    Ok(elements)
}

pub struct Dropped {
    pub elements: usize,
    pub resolved: usize,
}

pub fn drop(database: &Database, table: &str, model: &str) -> Result<Dropped> {
    let elements = size_of(&present(database, table)?, model)?;
    let mut books = Books::open(database, table, Purpose::Writing, &[])?;
    for table in holders(database, table)? {
        database.query(&format!("DELETE FROM {table} WHERE model = $1"), &[model])?;
    }
    let resolved = books.ledger.drop_model(model).len();
    books.save()?;
    renew_indexes(database, table)?;
    Ok(Dropped { elements, resolved })
}

fn present(database: &Database, table: &str) -> Result<Vec<Model>> {
    let model = "json_build_object('name', model, 'elements', count(*))::text";
    database
        .query(&format!("SELECT {model} FROM {table} WHERE model IS NOT NULL GROUP BY model ORDER BY model"), &[])?
        .parsed()
}

fn size_of(models: &[Model], name: &str) -> Result<usize> {
    let known = || printable(&models.iter().map(|model| &*model.name).collect::<Vec<_>>().join(", "));
    let model = models.iter().find(|model| model.name == name);
    model
        .map(|model| model.elements)
        .ok_or_else(|| anyhow::anyhow!("there is no model {name:?}; the table has {}", known()))
}

/// The tables whose rows belong to models.
fn holders(database: &Database, table: &str) -> Result<Vec<String>> {
    let mut tables = vec![table.to_owned()];
    for suffix in SUFFIXES {
        let beside = database.table_beside(table, suffix)?;
        if database.has_table(&beside)? {
            tables.push(beside);
        }
    }
    Ok(tables)
}

/// Large models have indexes of their own.
fn renew_indexes(database: &Database, table: &str) -> Result<()> {
    if let Some(table) = Table::find(database, table)? {
        table.finish(database, true)?;
    }
    Ok(())
}
