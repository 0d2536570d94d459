//! The result of a query as a file of any format.

use super::sheet::Sheet;
use anyhow::{Result, ensure};
use pgbody_files::FORMATS;
use pgbody_ifc::{Surroundings, Written};
use pgbody_project::database::Database;
use pgbody_project::export::{self, Limit};
use pgbody_words::counted;

const SHEETS: [&str; 2] = ["csv", "xlsx"];

pub struct Request<'a> {
    pub query: &'a str,
    pub format: &'a str,
    /// Of the elements, where the query does not tell.
    pub table: &'a str,
    pub scale: f64,
    pub limit: Limit,
}

pub struct Saved {
    pub file: Written,
    /// Such as "3 rows".
    pub content: String,
}

impl Request<'_> {
    pub fn check(&self) -> Result<()> {
        let is_known = FORMATS.contains(&self.format) || SHEETS.contains(&self.format);
        ensure!(is_known, "the name of the output must end in .glb, .obj, .stl, .dxf, .ifc, .svg, .csv or .xlsx");
        ensure!(self.scale.is_normal() && self.scale > 0.0, "the scale must be above 0, but is {}", self.scale);
        Ok(())
    }

    pub fn save(&self, database: &Database) -> Result<Saved> {
        if SHEETS.contains(&self.format) {
            return self.sheet(Sheet::from(export::cells(database, self.query, self.limit)?));
        }
        let mut bodies = export::bodies(database, self.query, self.limit)?;
        let surroundings =
            if self.format == "ifc" { bodies.surroundings(database, self.table)? } else { Surroundings::default() };
        let Written { bytes, notes } = pgbody_files::encode(self.format, &bodies.rows, &surroundings, self.scale)?;
        let content = counted(bodies.rows.len(), "body", "bodies");
        Ok(Saved { file: Written { bytes, notes: [bodies.notes, notes].concat() }, content })
    }

    fn sheet(&self, sheet: Sheet) -> Result<Saved> {
        let mut file =
            Written { bytes: if self.format == "csv" { sheet.csv()? } else { sheet.xlsx()? }, notes: Vec::new() };
        if let ("xlsx", count @ 1..) = (self.format, sheet.overlong_cells()) {
            file.notes.push(format!(
                "cut {} too long for a cell; CSV keeps all",
                counted(count, "text that is", "texts that are")
            ));
        }
        Ok(Saved { file, content: counted(sheet.rows.len(), "row", "rows") })
    }
}
