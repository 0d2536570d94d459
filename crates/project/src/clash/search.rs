//! The search behind a clash report and a check.

use super::pair::{Clash, DETAILS, Party};
use super::set::Set;
use crate::database::{Database, filled};
use crate::release::Release;
use anyhow::Result;
use pgbody_geometry::Vec3;
use pgbody_picture::Figure;
use pgbody_words::counted;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// In a row of the result: the key, doubt and body of each side, and then the details of each.
const SIDES: usize = 7;
const FIRST_DETAIL: usize = SIDES + 6;

pub struct Search {
    pub sets: [Set; 2],
    pub tolerance: f64,
    pub clearance: Option<f64>,
    /// A JSON object with a value for each id. Two elements with the same value are not tested.
    pub alike: Option<String>,
}

/// What measures the shapes of `a` and `b` at the tolerance `$1`.
pub(crate) fn detail(database: &Database) -> &'static str {
    if database.has_functions_of(Release::Booleans) {
        "clash_detail(a.shape, b.shape, $1::float8)"
    } else {
        include_str!("detail_before_update.sql")
    }
}

impl Search {
    pub(crate) fn test(&self) -> &'static str {
        if self.clearance.is_some() { "is_closer" } else { "clashes" }
    }

    fn statement(&self, database: &Database) -> String {
        let [a, b] = &self.sets;
        let columns = |name: fn(&str, &str) -> String| {
            ["a", "b"].map(|side| DETAILS.map(|detail| name(side, detail)).join(", ")).join(", ")
        };
        // Where ids tell the elements apart, none is measured against itself, and within one set no pair twice.
        let is_needed = match (a.has_unique_ids && b.has_unique_ids, a.query == b.query) {
            (true, true) => "a.id < b.id COLLATE \"C\"",
            (true, false) => "(a.id <> b.id OR a.key <> b.key)",
            (false, _) => "true",
        };
        let are_unlike = "coalesce($4::jsonb -> a.id <> $4::jsonb -> b.id, true)";
        let is_needed = if self.alike.is_some() { &format!("{is_needed} AND {are_unlike}") } else { is_needed };
        filled(
            include_str!("search.sql"),
            &[
                ("a", &a.rows(b)),
                ("b", &b.rows(a)),
                ("details", &columns(|side, detail| format!("{side}.{detail} AS {side}_{detail}"))),
                ("names", &columns(|side, detail| format!("{side}_{detail}"))),
                ("test", self.test()),
                ("is_needed", is_needed),
                ("detail", detail(database)),
                ("own_matches", if a.can_recognise(b) { "1" } else { "0" }),
            ],
        )
    }

    /// Worst first. So many of the first get their bodies.
    pub fn run(&self, database: &Database, with_bodies: usize) -> Result<Vec<Clash>> {
        let parameters = [
            self.tolerance.to_string(),
            self.clearance.unwrap_or(self.tolerance).to_string(),
            with_bodies.min(1 << 40).to_string(),
        ];
        let parameters: Vec<&str> = parameters.iter().chain(&self.alike).map(String::as_str).collect();
        let rows = database.query(&self.statement(database), &parameters)?;
        let mut figures = FxHashMap::default();
        let mut clashes = Vec::with_capacity(rows.count());
        for row in 0..rows.count() {
            let mut party = |side: usize| {
                let [key, doubt, body] = [0, 1, 2].map(|column| SIDES + 3 * side + column);
                if let Some(bytes) = rows.bytes(row, body) {
                    figures.insert(rows.bytes(row, key), Arc::new(Figure::of_mesh(&pgbody_formats::read_wkb(bytes)?)));
                }
                anyhow::Ok(Party {
                    details: std::array::from_fn(|index| {
                        rows.text(row, FIRST_DETAIL + side * DETAILS.len() + index).unwrap_or_default()
                    }),
                    doubt: rows.text(row, doubt),
                    figure: figures.get(&rows.bytes(row, key)).filter(|_| row < with_bodies).cloned(),
                })
            };
            let [depth, gap, volume, x, y, z] =
                std::array::from_fn(|index| rows.float(row, 1 + index).unwrap_or_default());
            let relation = rows.text(row, 0).unwrap_or_default();
            clashes.push(Clash {
                parties: [party(0)?, party(1)?],
                relation,
                depth,
                gap,
                volume,
                location: Vec3::new(x, y, z),
            });
        }
        Ok(clashes)
    }

    /// What was checked and found, in a sentence.
    pub fn summary(&self, clashes: &[Clash], rooms_switch: &str) -> String {
        let found = match self.clearance {
            Some(clearance) => format!("{} closer than {clearance}", counted(clashes.len(), "pair", "pairs")),
            None => format!("{} at a tolerance of {}", counted(clashes.len(), "clash", "clashes"), self.tolerance),
        };
        let [a, b] = &self.sets;
        let mut summary = format!("{found}, {}", self.scope(rooms_switch));
        if !a.can_recognise(b) && clashes.iter().any(|clash| clash.relation == "equal") {
            summary += "; an element in both sets is listed as equal to itself unless both select id";
        }
        summary
    }

    /// What was checked. `rooms_switch` is how the user would keep the rooms.
    pub fn scope(&self, rooms_switch: &str) -> String {
        let [a, b] = &self.sets;
        let mut scope = format!("between {} and {} elements", a.size, b.size);
        if a.rooms_left_out + b.rooms_left_out > 0 {
            scope += &format!("; rooms were left out ({rooms_switch} keeps them)");
        }
        for ([in_a, in_b], what) in [
            ([a.shapeless, b.shapeless], "more have no shape and were not checked"),
            ([a.with_problem, b.with_problem], "of them have a problem, and may be misshapen"),
            ([a.open, b.open], "of them are not closed, so what lies inside is not found"),
        ] {
            if in_a + in_b > 0 {
                scope += &format!("; {in_a} and {in_b} {what}");
            }
        }
        scope
    }
}
