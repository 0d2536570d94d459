//! The storeys, wholes, groups, units and maps of the models that exported rows come from.

use super::sources::{count_unchanged, name_models};
use crate::database::Database;
use crate::selection::Selection;
use anyhow::Result;
use pgbody_geometry::{Affine, Mesh};
use pgbody_ifc::row::{Row, STRUCTURED, TEXTS};
use pgbody_ifc::{Conventions, Origin, Surroundings};
use serde::Deserialize;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Deserialize)]
struct File {
    model: String,
    to_map: Option<[f64; 12]>,
    conventions: Option<Conventions>,
}

/// Also tells rows their model, where the table does.
pub fn fetch(
    database: &Database,
    selection: &Selection,
    table: &str,
    rows: &mut [Row],
    notes: &mut Vec<String>,
) -> Result<Surroundings> {
    let own_table = table_of(database, selection)?;
    let table = own_table.clone().map_or_else(|| database.quoted_table(table), Ok)?;
    let mut origins: BTreeMap<String, Origin> = BTreeMap::new();
    if !database.may_read(&table)?
        || !database.has_column(&table, "global_id")?
        || !database.has_column(&table, "model")?
        || !database.has_column(&table, "shape")?
    {
        return Ok(Surroundings(origins));
    }
    let mut are_stored = selection.parts()[0].is_stored;
    if own_table.is_none() {
        let unchanged = count_unchanged(database, &table, rows)?;
        let named = rows.iter().filter(|row| row.text("global_id").is_some()).count();
        are_stored = unchanged == rows.len() || are_stored && unchanged == named;
        if unchanged < named {
            notes.push(format!(
                "{table} lacks {} of the bodies as they stand, so its storeys may not fit them, and its openings and grids are left out; \
                 --table names the table that they were imported into",
                named - unchanged
            ));
        }
    }
    let shares = name_models(database, &table, rows)?;
    let takes_all = shares.has_strangers && own_table.is_some();
    let condition = if takes_all { "$1 IS NOT NULL" } else { "$1::jsonb ? model" };
    let models = serde_json::to_string(&shares.by_model.keys().collect::<Vec<_>>())?;
    origins.extend(shares.by_model.into_iter().map(|(model, share)| (model, Origin { share, ..Origin::default() })));
    let beside = |suffix: &str| {
        let name = database.table_beside(&table, suffix)?;
        anyhow::Ok(database.may_read(&name)?.then_some(name))
    };
    if let Some(files) = beside("models")? {
        let query = format!("SELECT to_json(f)::text FROM {files} f WHERE {condition} ORDER BY file");
        for File { model, to_map, conventions } in database.query(&query, &[&models])?.parsed()? {
            let origin = origins.entry(model).or_default();
            origin.to_map = origin.to_map.or(to_map.as_ref().map(Affine::from_cols_array));
            origin.conventions.extend(conventions);
        }
    }
    let Some(links) = beside("links")? else { return Ok(Surroundings(origins)) };
    let query = format!(
        "SELECT json_build_array(model, global_id, kind, other_global_id)::text FROM {links} WHERE {condition}"
    );
    for [model, from, kind, to] in database.query(&(query + " ORDER BY 1"), &[&models])?.parsed::<[String; 4]>()? {
        origins.entry(model).or_default().links.push([from, kind, to]);
    }
    let is_holder =
        format!("(model, global_id) IN (SELECT model, other_global_id FROM {links} WHERE kind IN ('in', 'part_of'))");
    let mut objects = described(database, &table, "NULL", &format!("{condition} AND {is_holder}"), &models)?;
    if let Some(table) = beside("objects")? {
        // Openings and axes would not fit bodies that the query has moved or made.
        let shapes = if are_stored { "true" } else { "shape IS NULL" };
        objects.extend(described(database, &table, "as_wkb(shape)", &format!("{condition} AND {shapes}"), &models)?);
    }
    for object in objects {
        origins.entry(object.text("model").unwrap_or_default().to_owned()).or_default().objects.push(object);
    }
    Ok(Surroundings(origins))
}

/// The first table of the query that an import has made. A view stands for the only such table that it reads.
fn table_of(database: &Database, selection: &Selection) -> Result<Option<String>> {
    let mut seen = BTreeSet::new();
    for table in selection.tables().filter(|&table| seen.insert(table)) {
        let names: Vec<String> = database.query(include_str!("tables_under.sql"), &[&table.to_string()])?.parsed()?;
        let mut imported = Vec::new();
        for name in names {
            if database.has_table(&database.table_beside(&name, "models")?)? {
                imported.push(name);
            }
        }
        if imported.len() == 1 {
            return Ok(imported.pop());
        }
    }
    Ok(None)
}

/// The rows of a table, with as many of the describing columns as it has.
fn described(database: &Database, table: &str, shape: &str, condition: &str, models: &str) -> Result<Vec<Row>> {
    let present = "SELECT to_json(attname)::text FROM pg_attribute WHERE attrelid = $1::regclass";
    let present: Vec<String> = database.query(present, &[table])?.parsed()?;
    let columns = TEXTS.iter().chain(&STRUCTURED).filter(|&&name| present.iter().any(|own| own == name));
    let pairs: Vec<String> = columns.map(|name| format!("'{name}', {name}")).collect();
    let query = format!(
        "SELECT json_build_object({})::text, {shape}::bytea FROM {table} WHERE {condition} ORDER BY abs(id)",
        pairs.join(", ")
    );
    let (rows, mut objects) = (database.query(&query, &[models])?, Vec::new());
    for (number, columns) in rows.parsed()?.into_iter().enumerate() {
        let body = rows.bytes(number, 1).map_or_else(|| Ok(Mesh::new()), pgbody_formats::read_wkb)?.build()?;
        let mut object = Row { name: String::new(), columns, color: None, body };
        object.color =
            object.text("color").and_then(|css| csscolorparser::parse(css).ok()).map(|color| color.to_rgba8());
        objects.push(object);
    }
    Ok(objects)
}
