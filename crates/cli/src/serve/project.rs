//! The page's own questions to the table.

use super::frames::{add_shape, frame};
use crate::database::{Database, filled};
use crate::render::default_color;
use anyhow::{Context, Result, ensure};
use libpq::Format;
use serde::Deserialize;
use serde_json::json;
use std::io::Write;

pub struct Project {
    pub database: Database,
    /// `None` where nothing has been imported yet.
    pub table: Option<String>,
}

#[derive(Deserialize)]
pub struct Verdict {
    group: uuid::Uuid,
    status: Option<String>,
    comment: Option<String>,
}

impl Project {
    fn beside(&self, suffix: &str) -> Result<Option<String>> {
        let Some(table) = &self.table else { return Ok(None) };
        let name = self.database.table_beside(table, suffix)?;
        Ok(self.database.has_table(&name)?.then_some(name))
    }

    pub fn overview(&self) -> Result<String> {
        let name = self.database.query("SELECT current_database()::text", &[])?.text(0, 0);
        let is_outdated = self.table.is_some() && !self.database.is_updated();
        Ok(json!({ "database": name, "table": self.table, "findings": self.beside("findings")?, "is_outdated": is_outdated }).to_string())
    }

    pub fn send_elements(&self, out: &mut impl Write) -> Result<()> {
        if let Some(table) = &self.table {
            self.database.each_row(
                &format!("SELECT id::text, model, storey, class, shape FROM {table}"),
                Format::Binary,
                |rows| {
                    let mesh = (rows.count() > 0)
                        .then(|| rows.bytes(0, 4))
                        .flatten()
                        .map(pgbody_formats::read_wkb)
                        .transpose()?;
                    if let Some(mesh) = mesh.filter(|mesh| !mesh.is_empty()) {
                        let (cells, mut arrays) = ([0, 1, 2, 3].map(|column| rows.text(0, column)), Vec::new());
                        let (shape, color) =
                            (add_shape(&mesh, &mut arrays), default_color(cells[3].as_deref(), 0, 1.0));
                        out.write_all(&frame(&json!({ "cells": cells, "shapes": [shape], "color": color }), &arrays))?;
                    }
                    Ok(true)
                },
            )?;
        }
        Ok(out.write_all(&frame(&json!({ "done": true }), &[]))?)
    }

    pub fn element(&self, id: &str) -> Result<String> {
        let table = self.table.as_deref().context("there is no table of elements")?;
        let others = "SELECT string_agg(quote_ident(attname), ', ') FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped AND attname <> 'shape'";
        let columns = self.database.query(others, &[table])?.text(0, 0).unwrap_or_default();
        let links = self.beside("links")?.map_or("NULL::jsonb".to_owned(), |links| {
            filled(include_str!("element_links.sql"), &[("links", &links), ("table", table)])
        });
        let rows = self.database.query(
            &filled(include_str!("element.sql"), &[("table", table), ("columns", &columns), ("links", &links)]),
            &[id],
        )?;
        (rows.count() > 0).then(|| rows.text(0, 0)).flatten().with_context(|| format!("no element has the id {id}"))
    }

    pub fn findings(&self) -> Result<String> {
        let Some(findings) = self.beside("findings")? else { return Ok("[]".to_owned()) };
        Ok(self
            .database
            .query(&filled(include_str!("findings.sql"), &[("findings", &findings)]), &[])?
            .text(0, 0)
            .unwrap_or_default())
    }

    /// The only write that the page can make.
    pub fn judge(&self, Verdict { group, status, comment }: Verdict) -> Result<String> {
        let (findings, group) = (self.beside("findings")?.context("there are no findings")?, group.to_string());
        ensure!(
            matches!(status.as_deref(), None | Some("accepted" | "open")),
            "a finding can only be accepted, or opened again"
        );
        for (column, value) in [("status", status), ("comment", comment)] {
            if let Some(value) = value {
                let update = format!(
                    "UPDATE {findings} SET {column} = nullif($2, '') WHERE group_id = $1::uuid AND status <> 'resolved' RETURNING 1"
                );
                ensure!(self.database.has(&update, &[&group, &value])?, "this group is gone; load the page again");
            }
        }
        Ok("{}".to_owned())
    }
}
