//! Three real buildings, against FCL and Manifold.

use crate::data::{self, Row};
use pgbody_geometry::topology::{DEFAULT_TOLERANCE, Pair};
use pgbody_geometry::{BodyBuf, measure, metric};
use pgbody_octree::{Generation, Grid, bounds, generate};
use std::collections::HashMap;

fn check_model(name: &str, expected_pairs: usize) {
    let (Some(elements), Some(pairs)) =
        (data::table(&format!("{name}.bodies.csv.gz")), data::table(&format!("{name}.pairs.csv.gz")))
    else {
        return;
    };
    assert_eq!(pairs.len(), expected_pairs);
    let bodies: HashMap<&str, BodyBuf> =
        elements.iter().map(|row| (row["global_id"].as_str(), data::body(&row["wkt"]))).collect();
    let mut faults = Vec::new();
    let mut compare = |row: &Row, column: &str, found: f64, absolute: f64, relative: f64| {
        if let Ok(expected) = row[column].parse::<f64>()
            && (found - expected).abs() > absolute + relative * expected
        {
            faults.push(format!(
                "{:?}: {column} is {found}, not {expected}",
                ["global_id", "a", "b"].map(|key| row.get(key))
            ));
        }
    };
    for row in &elements {
        let body = bodies[row["global_id"].as_str()].body();
        compare(row, "volume", measure::volume(&body), 1e-7, 1e-4);
        compare(row, "diameter", metric::diameter(&body).unwrap(), 1e-7, 0.0);
    }
    let mut wrong_relations = Vec::new();
    for row in &pairs {
        let (a, b) = (bodies[row["a"].as_str()].body(), bodies[row["b"].as_str()].body());
        compare(row, "distance", metric::distance(&a, &b).unwrap(), 1e-7, 0.0);
        compare(row, "maxdist", metric::maxdist(&a, &b).unwrap(), 1e-7, 0.0);
        compare(row, "overlap_volume", measure::overlap_volume(&a, &b), 1e-7, 1e-3);
        let relation = Pair::new(&a, &b, DEFAULT_TOLERANCE).unwrap().relate();
        let mirrored = Pair::new(&b, &a, DEFAULT_TOLERANCE).unwrap().relate();
        if !row["relation"].is_empty() && relation.name() != row["relation"] || mirrored != relation.mirrored() {
            wrong_relations
                .push(format!("{} {}: {relation:?} and {mirrored:?}, not {}", row["a"], row["b"], row["relation"]));
        }
        if row["relation"] == "overlap" {
            assert!(metric::penetration_depth(&a, &b).unwrap() > DEFAULT_TOLERANCE / 2.0, "{row:?}");
        }
    }
    faults.extend(wrong_relations);
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn duplex() {
    check_model("duplex", 1_753);
}

#[test]
fn office() {
    check_model("office", 5_197);
}

#[test]
fn fzk_haus() {
    check_model("fzk-haus", 810);
}

#[test]
fn bounds_hold_the_reference_values_at_every_depth() {
    for name in ["duplex", "office", "fzk-haus"] {
        let Some(elements) = data::table(&format!("{name}.bodies.csv.gz")) else { return };
        let bodies: HashMap<&str, BodyBuf> =
            elements.iter().map(|row| (row["global_id"].as_str(), data::body(&row["wkt"]))).collect();
        let octree = |body: &BodyBuf, depth| {
            generate(&body.body(), Grid::over(body.body().bounds(), depth).unwrap(), Generation::default()).unwrap()
        };
        let trees: HashMap<&str, _> =
            bodies.iter().map(|(&id, body)| (id, [0, 1, 2, 3, 4].map(|depth| octree(body, depth)))).collect();
        for row in data::table(&format!("{name}.pairs.csv.gz")).unwrap() {
            let [a, b] = ["a", "b"].map(|side| bodies[row[side].as_str()].body());
            for depth in 0..=12 {
                let diagonal =
                    a.bounds().size().max(b.bounds().size()).max_element() * 3_f64.sqrt() / f64::from(1 << depth);
                let check = |column: &str, range: Option<(f64, f64)>, diagonals: f64| {
                    let ((low, high), exact) = (range.unwrap(), row[column].parse::<f64>().unwrap());
                    assert!(
                        low - 1e-7 <= exact && exact <= high + 1e-7 && high - low <= diagonals * diagonal + 1e-7,
                        "{row:?} at depth {depth}: {low} {high}"
                    );
                };
                check("distance", bounds::distance(&a, &b, depth.into()).unwrap(), 1.0);
                check("maxdist", bounds::maxdist(&a, &b, depth.into()).unwrap(), 1.0);
                if let [Some(p), Some(q)] = ["a", "b"].map(|side| trees[row[side].as_str()].get(depth as usize)) {
                    check("distance", bounds::octree_distance(&p.octree(), &q.octree()), 2.5);
                    check("maxdist", bounds::octree_maxdist(&p.octree(), &q.octree()), 2.5);
                }
            }
        }
    }
}

#[test]
fn every_body_reads_back_to_the_same_bytes() {
    for row in data::table("duplex.bodies.csv.gz").into_iter().flatten() {
        let body = data::body(&row["wkt"]);
        assert_eq!(data::body(&pgbody_formats::write_wkt(&body.body())).bytes(), body.bytes(), "{}", row["global_id"]);
    }
}
