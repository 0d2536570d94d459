//! A table for a spreadsheet, or in columns for a terminal. Text stays text in each.

use anyhow::{Context, Result};
use pgbody_project::export::{Cells, Field};
use pgbody_words::{as_text, figure};
use rust_xlsxwriter::{Format, Workbook};

/// The limit of the format.
const LONGEST_CELL: usize = 32_767;
/// In letters.
const WIDEST_COLUMN: usize = 60;

pub enum Cell {
    Text(String),
    /// With so many decimals.
    Number(f64, usize),
    /// A number with every digit.
    Exact(String),
    Flag(bool),
}

impl Cell {
    pub fn text(text: Option<&str>) -> Self {
        Self::Text(text.unwrap_or_default().to_owned())
    }

    pub fn number(value: Option<f64>, decimals: usize) -> Self {
        value.map_or(Self::text(None), |value| Self::Number(value, decimals))
    }
}

pub struct Sheet {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl From<Cells> for Sheet {
    fn from(Cells { header, rows }: Cells) -> Self {
        let cell = |field: Field| match field {
            Field::Null => Cell::text(None),
            Field::Flag(flag) => Cell::Flag(flag),
            Field::Number(digits) => Cell::Exact(digits),
            Field::Text(text) => Cell::Text(text),
        };
        Self { header, rows: rows.into_iter().map(|row| row.into_iter().map(cell).collect()).collect() }
    }
}

impl Sheet {
    /// How many texts are longer than a cell of XLSX can be.
    pub fn overlong_cells(&self) -> usize {
        self.rows.iter().flatten().filter(|cell| matches!(cell, Cell::Text(text) if text.len() > LONGEST_CELL)).count()
    }

    pub fn csv(&self) -> Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.header.iter().map(|name| as_text(name)))?;
        for row in &self.rows {
            writer.write_record(row.iter().map(|cell| match cell {
                Cell::Text(text) => as_text(text),
                Cell::Number(value, decimals) => figure(*value, *decimals),
                Cell::Exact(digits) => digits.clone(),
                Cell::Flag(flag) => flag.to_string(),
            }))?;
        }
        Ok(writer.into_inner()?)
    }

    pub fn xlsx(&self) -> Result<Vec<u8>> {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        sheet.write_row_with_format(0, 0, &self.header, &Format::new().set_bold())?;
        let mut widths: Vec<usize> = self.header.iter().map(|name| name.len() + 2).collect();
        for (row, cells) in (1..).zip(&self.rows) {
            for (column, cell) in (0..).zip(cells) {
                let written = match cell {
                    Cell::Text(text) => {
                        let width = &mut widths[usize::from(column)];
                        *width = text.chars().count().clamp(*width, WIDEST_COLUMN);
                        sheet.write_string(row, column, &text[..text.floor_char_boundary(LONGEST_CELL)])
                    }
                    Cell::Number(value, decimals) => {
                        sheet.write_number(row, column, figure(*value, *decimals).parse::<f64>()?)
                    }
                    Cell::Exact(digits) if is_a_long_key(digits) => sheet.write_string(row, column, digits),
                    Cell::Exact(digits) => sheet.write_number(row, column, digits.parse::<f64>()?),
                    Cell::Flag(flag) => sheet.write_boolean(row, column, *flag),
                };
                written.context("there are too many rows for a spreadsheet; write CSV")?;
            }
        }
        for (column, width) in (0..).zip(widths) {
            sheet.set_column_width(column, width as f64 + 1.0)?;
        }
        sheet.set_freeze_panes(1, 0)?.autofilter(0, 0, self.rows.len() as u32, self.header.len() as u16 - 1)?;
        Ok(book.save_to_buffer()?)
    }
}

/// Spreadsheets keep 15 digits of a number.
fn is_a_long_key(digits: &str) -> bool {
    digits.parse::<i128>().is_ok_and(|whole| whole.unsigned_abs() >= 1_000_000_000_000_000)
}

/// A line for each row.
pub fn in_columns<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(200));
    let line = |row: &[String; N]| {
        let cells: Vec<String> = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        cells.join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
