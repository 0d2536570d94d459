//! The page's own questions to the table.

use super::frames::{add_shape, frame};
use super::job::{Job, Outlet};
use super::query::color;
use anyhow::{Context, Result};
use libpq::Format;
use pgbody_picture::default_color;
use pgbody_project::database::{Database, filled};
use pgbody_project::release::Release;
use serde_json::{Value, json};

pub struct Project {
    pub database: Database,
    /// `None` where nothing has been imported yet.
    pub table: Option<String>,
}

impl Project {
    pub(super) fn beside(&self, suffix: &str) -> Result<Option<String>> {
        let Some(table) = &self.table else { return Ok(None) };
        let name = self.database.table_beside(table, suffix)?;
        Ok(self.database.has_table(&name)?.then_some(name))
    }

    pub(super) fn readable(&self, suffix: &str) -> Result<Option<String>> {
        let Some(name) = self.beside(suffix)? else { return Ok(None) };
        Ok(self.database.may_read(&name)?.then_some(name))
    }

    pub fn overview(&self) -> Result<String> {
        let name = self.database.query("SELECT current_database()::text", &[])?.text(0, 0);
        let is_outdated = self.table.is_some() && !self.database.has_functions_of(Release::Booleans);
        let mut storeys: Vec<Value> = Vec::new();
        if let Some(objects) = self.readable("objects")? {
            let query = format!(
                "SELECT DISTINCT json_build_array(name, placement[3][4])::text FROM {objects} WHERE class = 'IfcBuildingStorey' AND placement IS NOT NULL"
            );
            storeys = self.database.query(&query, &[])?.parsed()?;
        }
        let findings = self.beside("findings")?;
        Ok(json!({ "database": name, "table": self.table, "findings": findings, "is_outdated": is_outdated, "storeys": storeys }).to_string())
    }

    pub fn names(&self) -> Result<String> {
        Ok(self.database.query(include_str!("names.sql"), &[])?.text(0, 0).unwrap_or_default())
    }

    pub fn send_elements(&self, job: &Job, out: &mut Outlet) -> Result<()> {
        if let Some(table) = &self.table {
            job.adopt(&self.database)?;
            let own_color =
                if self.database.has_column(table, "color")? { "left(color::text, 100)" } else { "NULL::text" };
            let long_name =
                if self.database.has_column(table, "long_name")? { "left(long_name::text, 200)" } else { "NULL::text" };
            let cells = format!("id::text, model, storey, class, left(name, 200), {long_name}, left(global_id, 50)");
            let query = format!("SELECT shape, {own_color}, {cells} FROM {table}");
            self.database.each_row(&query, Format::Binary, |rows| {
                let Some(bytes) = (rows.count() > 0).then(|| rows.bytes(0, 0)).flatten() else { return Ok(true) };
                let mesh = pgbody_formats::read_wkb(bytes)?;
                if !mesh.is_empty() {
                    let (cells, mut arrays) = ([2, 3, 4, 5, 6, 7, 8].map(|column| rows.text(0, column)), Vec::new());
                    let (shape, usual) = (add_shape(&mesh, &mut arrays), default_color(cells[3].as_deref(), 0, 1.0));
                    let header = json!({ "cells": cells, "shapes": [shape], "color": rows.text(0, 1).and_then(|css| color(&css)), "usual": usual });
                    out.send(&frame(&header, &arrays))?;
                }
                Ok(true)
            })?;
        }
        out.send(&frame(&json!({ "done": true }), &[]))
    }

    pub fn element(&self, id: &str) -> Result<String> {
        let table = self.table.as_deref().context("there is no table of elements")?;
        let others = "SELECT string_agg(quote_ident(attname), ', ') FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped AND attname <> 'shape'";
        let columns = self.database.query(others, &[table])?.text(0, 0).unwrap_or_default();
        let objects = self.readable("objects")?.unwrap_or_else(|| table.to_owned());
        let links = self.readable("links")?.map_or("NULL::jsonb".to_owned(), |links| {
            filled(include_str!("element_links.sql"), &[("links", &links), ("table", table), ("objects", &objects)])
        });
        let rows = self.database.query(
            &filled(include_str!("element.sql"), &[("table", table), ("columns", &columns), ("links", &links)]),
            &[id],
        )?;
        (rows.count() > 0).then(|| rows.text(0, 0)).flatten().with_context(|| format!("no element has the id {id}"))
    }
}
