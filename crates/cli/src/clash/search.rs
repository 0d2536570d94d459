//! The query behind a clash report.

use super::{Arguments, Clash, DETAILS, Findings, Party};
use crate::database::Database;
use crate::output::counted;
use crate::selection::{Selection, after_comments};
use anyhow::{Context, Result, bail};
use pgbody_geometry::Vec3;
use rayon::prelude::*;

const ROOM_CLASSES: &str = "('IfcSpace', 'IfcSpatialZone')";

struct Set {
    selection: Selection,
    /// Which of its rows take part.
    filter: String,
    size: usize,
    rooms_left_out: usize,
    /// Rows whose shape is NULL or empty.
    shapeless: usize,
}

impl Set {
    fn new(database: &Database, sql: &str, arguments: &Arguments) -> Result<Self> {
        let table = database.quoted_table(&arguments.table)?;
        let mut start = after_comments(sql);
        while let Some(inner) = start.strip_prefix('(') {
            start = after_comments(inner);
        }
        let first_word = start.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next();
        let is_query = first_word.is_some_and(|word| {
            ["select", "with", "table", "values"].iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
        });
        let selection = Selection::new(
            database,
            &if is_query { sql.to_owned() } else { format!("SELECT * FROM {table} WHERE {sql}") },
        )?;
        let Selection { from, shape, .. } = &selection;
        let table_has_classes = || {
            database.has("SELECT FROM pg_attribute WHERE attrelid = to_regclass($1) AND attname IN ('class', 'shape') HAVING count(*) = 2", &[&table])
        };
        let is_room = if arguments.rooms {
            "false".to_owned()
        } else if selection.has("class") {
            format!("coalesce({} IN {ROOM_CLASSES}, false)", selection.text("class"))
        } else if table_has_classes()? {
            // The query does not say what its rows are, but the table knows its rooms by their shapes.
            format!(
                "coalesce((SELECT bool_and(room.class IN {ROOM_CLASSES}) FROM {table} room WHERE room.shape && {shape} AND room.shape = {shape}), false)"
            )
        } else {
            "false".to_owned()
        };
        let has_shape = format!("bbox({shape}) IS NOT NULL");
        let counts = database.query(
            &format!("SELECT count(*), count(*) FILTER (WHERE {has_shape}), count(*) FILTER (WHERE {has_shape} AND {is_room}) FROM {from}"),
            &[],
        )?;
        let [rows, all, rooms] = [0, 1, 2].map(|column| counts.bigint(0, column).unwrap_or(0) as usize);
        if all == 0 {
            bail!("it selects no elements{}, so nothing would be checked", if rows > 0 { " with a shape" } else { "" });
        }
        let rooms_left_out = if rooms == all { 0 } else { rooms };
        Ok(Self {
            selection,
            filter: if rooms_left_out > 0 { format!("NOT {is_room}") } else { "true".to_owned() },
            size: all - rooms_left_out,
            rooms_left_out,
            shapeless: rows - all,
        })
    }

    /// Whether a row that is alike in both sets is sure to be one element, and not a copy.
    fn can_recognise(&self, other: &Self) -> bool {
        let both_have = |name: &str| self.selection.has(name) && other.selection.has(name);
        self.selection.from == other.selection.from || both_have("id") || both_have("model") && both_have("global_id")
    }

    /// The set's rows. An element has the same key in both sets, made of the columns that both have.
    fn rows(&self, other: &Self) -> String {
        let Selection { from, shape, .. } = &self.selection;
        let shared: String = DETAILS
            .iter()
            .filter(|name| other.selection.has(name) && self.selection.has(name))
            .map(|name| self.selection.text(name) + ", ")
            .collect();
        let details: String = DETAILS.iter().map(|name| format!("{} AS {name}, ", self.selection.text(name))).collect();
        format!(
            "SELECT {details}ROW({shared}body_hash_extended({shape}, 0))::text COLLATE \"C\" AS key, {shape} AS shape FROM {from} WHERE {}",
            self.filter
        )
    }
}

fn statement(a: &Set, b: &Set, is_clearance: bool) -> String {
    let details =
        |side: &str| DETAILS.iter().map(|name| format!("{side}.{name} AS {side}_{name}, ")).collect::<String>();
    let names: String = ["a", "b"].iter().flat_map(|side| DETAILS.map(|name| format!("{side}_{name}, "))).collect();
    let test =
        if is_clearance { "is_closer(a.shape, b.shape, $2::float8)" } else { "clashes(a.shape, b.shape, $2::float8)" };
    let pair = "least(a.key, b.key), greatest(a.key, b.key)";
    // An element meets itself once. More matches of one key mean that it is there twice.
    let own_matches = u8::from(a.can_recognise(b));
    format!(
        "WITH pairs AS MATERIALIZED (
            SELECT DISTINCT ON ({pair}) {}{}a.shape AS a_shape, b.shape AS b_shape,
                   a.key <> b.key OR count(*) OVER (PARTITION BY {pair}) > {own_matches} AS is_two
            FROM ({}) a JOIN ({}) b ON {test}
            ORDER BY {pair}, a.key
        ), measured AS MATERIALIZED (
            SELECT *, relate(a_shape, b_shape, $1::float8) AS relation, penetration_depth(a_shape, b_shape) AS depth,
                   distance(a_shape, b_shape) AS gap, overlap_volume(a_shape, b_shape) AS volume,
                   bbox(clash_point(a_shape, b_shape)) AS spot
            FROM pairs WHERE is_two
        ), ranked AS (
            SELECT *, row_number() OVER (ORDER BY relation IN ('disjoint', 'touch'), round(depth::numeric, 6) DESC,
                                                  round(gap::numeric, 6), round(volume::numeric, 9) DESC, {names}relation) AS rank
            FROM measured
        )
        SELECT {names}relation, depth, gap, volume, xmin(spot), ymin(spot), zmin(spot),
               CASE WHEN rank <= $3::bigint THEN a_shape END, CASE WHEN rank <= $3::bigint THEN b_shape END
        FROM ranked ORDER BY rank",
        details("a"),
        details("b"),
        a.rows(b),
        b.rows(a),
    )
}

pub(super) fn find(database: &Database, arguments: &Arguments, pictures: usize) -> Result<Findings> {
    database.run("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL jit = off")?;
    let (a, b) = (
        Set::new(database, &arguments.a, arguments).context("--a")?,
        Set::new(database, &arguments.b, arguments).context("--b")?,
    );
    let parameters = [
        arguments.tolerance.to_string(),
        arguments.clearance.unwrap_or(arguments.tolerance).to_string(),
        pictures.min(1 << 40).to_string(),
    ];
    let rows = database
        .query(&statement(&a, &b, arguments.clearance.is_some()), &parameters.each_ref().map(String::as_str))?;
    let figures = 2 * DETAILS.len();
    let encoded: Vec<Option<[&[u8]; 2]>> =
        (0..rows.count()).map(|row| Some([rows.bytes(row, figures + 7)?, rows.bytes(row, figures + 8)?])).collect();
    let build = |bytes: &[u8]| pgbody_formats::read_wkb(bytes)?.build();
    let bodies: Vec<_> = encoded
        .into_par_iter()
        .map(|pair| pair.map(|[a, b]| Ok([build(a)?, build(b)?])).transpose())
        .collect::<Result<_>>()?;
    let clash = |(row, bodies)| {
        let [depth, gap, volume, x, y, z] =
            std::array::from_fn(|index| rows.float(row, figures + 1 + index).unwrap_or_default());
        let party = |first: usize| Party {
            details: std::array::from_fn(|index| rows.text(row, first + index).unwrap_or_default()),
        };
        Clash {
            parties: [party(0), party(DETAILS.len())],
            relation: rows.text(row, figures).unwrap_or_default(),
            depth,
            gap,
            volume,
            location: Vec3::new(x, y, z),
            bodies,
        }
    };
    let found = match arguments.clearance {
        Some(clearance) => format!("{} closer than {clearance}", counted(rows.count(), "pair", "pairs")),
        None => format!("{} at a tolerance of {}", counted(rows.count(), "clash", "clashes"), arguments.tolerance),
    };
    let clashes: Vec<Clash> = bodies.into_iter().enumerate().map(clash).collect();
    let mut summary = format!("{found}, between {} and {} elements", a.size, b.size);
    if a.rooms_left_out + b.rooms_left_out > 0 {
        summary += "; rooms were left out (--rooms keeps them)";
    }
    if a.shapeless + b.shapeless > 0 {
        summary += &format!("; {} and {} more have no shape and were not checked", a.shapeless, b.shapeless);
    }
    if !a.can_recognise(&b) && clashes.iter().any(|clash| clash.relation == "equal") {
        summary += "; an element in both sets is listed as equal to itself unless both select id";
    }
    Ok(Findings { clashes, summary })
}
