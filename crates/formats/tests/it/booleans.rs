//! Booleans and buffers on three real buildings, against Manifold's volumes.

use crate::data;
use pgbody_geometry::topology::{DEFAULT_TOLERANCE as TOLERANCE, Pair, Relation};
use pgbody_geometry::{Body, BodyBuf, Triangle, boolean, derive, measure, mend, primitive};
use std::collections::HashMap;

const MODELS: [&str; 3] = ["duplex", "office", "fzk-haus"];

/// What is wrong with a result that should be a clean solid of this volume.
fn fault(result: &BodyBuf, volume: f64, margin: f64) -> Option<String> {
    let body = result.body();
    let facets: Vec<Triangle> = body.members().flat_map(|(_, facets)| facets).collect();
    let read_back = || data::body(&pgbody_formats::write_wkt(&body));
    let found = measure::volume(&body);
    if (found - volume).abs() > margin {
        Some(format!("the volume is {found}, not {volume}"))
    } else if !body.is_empty() && (!body.is_closed() || body.has_thin_parts() || mend::unpaired_edges(&facets) > 0) {
        Some("it is no clean solid".to_owned())
    } else {
        (read_back().bytes() != result.bytes()).then(|| "its text reads back to another value".to_owned())
    }
}

/// The faults of the three Booleans of two solids that share this volume.
fn faults_of_pair(a: &Body<'_>, b: &Body<'_>, shared: f64) -> Vec<String> {
    let clipped = boolean::clip(a, b, TOLERANCE).unwrap();
    let touch = Pair::new(a, b, TOLERANCE).unwrap().relate() == Relation::Touch;
    // Faces that coincide move by up to the tolerance, and solids that touch share no more than such a layer.
    let layer = |area: f64| 1e-7 + 1e-3 * shared + if touch { shared } else { 0.0 } + TOLERANCE * area;
    let (a_volume, b_volume) = (measure::volume(a), measure::volume(b));
    let found = [
        fault(&clipped, shared, layer(0.0)),
        (touch && !clipped.body().is_empty()).then(|| "solids that touch have a clip".to_owned()),
        fault(&boolean::subtract(a, b, TOLERANCE).unwrap(), a_volume - shared, layer(0.01 * measure::area(a))),
        fault(&boolean::subtract(b, a, TOLERANCE).unwrap(), b_volume - shared, layer(0.01 * measure::area(b))),
        fault(
            &boolean::unite(&[*a, *b], TOLERANCE).unwrap(),
            a_volume + b_volume - shared,
            layer(measure::area(a).min(measure::area(b))),
        ),
    ];
    let names = ["clip", "clip", "a less b", "b less a", "unite"];
    names.iter().zip(found).filter_map(|(name, fault)| Some(format!("{name}: {}", fault?))).collect()
}

#[test]
fn reference_pairs() {
    let mut faults = Vec::new();
    for name in MODELS {
        let Some(elements) = data::table(&format!("{name}.bodies.csv.gz")) else { return };
        let bodies: HashMap<&str, BodyBuf> =
            elements.iter().map(|row| (row["global_id"].as_str(), data::body(&row["wkt"]))).collect();
        for row in data::table(&format!("{name}.pairs.csv.gz")).unwrap() {
            let [a, b] = ["a", "b"].map(|side| bodies[row[side].as_str()].body());
            if row["relation"] == "touch" || row["relation"] == "disjoint" {
                assert!(boolean::clip(&a, &b, TOLERANCE).unwrap().body().is_empty(), "{row:?}");
            }
            if row["relation"] != "disjoint" {
                let shared = row["overlap_volume"].parse().unwrap_or_else(|_| measure::overlap_volume(&a, &b));
                faults.extend(
                    faults_of_pair(&a, &b, shared).iter().map(|fault| format!("{} {} {fault}", row["a"], row["b"])),
                );
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn unclean_elements_agree_with_the_overlap_volume() {
    let (mut faults, mut count) = (Vec::new(), 0);
    for name in MODELS {
        let Some(elements) = data::table(&format!("{name}.bodies.csv.gz")) else { return };
        let solids: Vec<_> = elements
            .iter()
            .map(|row| (row, data::body(&row["wkt"])))
            .filter(|(_, body)| body.body().is_solid())
            .collect();
        for (row, a) in solids.iter().filter(|(row, _)| row["volume"].is_empty()) {
            let a = a.body();
            let (center, size) = (a.bounds().center(), a.bounds().size());
            let probe =
                pgbody_geometry::construct::cylinder(center - size, center + size, size.length() / 4.0, 7).unwrap();
            let neighbours = solids
                .iter()
                .filter(|(other, b)| other != row && Pair::new(&a, &b.body(), TOLERANCE).unwrap().intersects());
            for (other, b) in
                neighbours.map(|(other, b)| (other["global_id"].as_str(), b.body())).chain([("a rod", probe.body())])
            {
                let found = faults_of_pair(&a, &b, measure::overlap_volume(&a, &b));
                faults.extend(found.iter().map(|fault| format!("{} {other} {fault}", row["global_id"])));
                count += 1;
            }
        }
    }
    assert!(count > 500 && faults.is_empty(), "{} faults in {count}:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn buffers_of_real_elements_keep_their_distance() {
    let mut faults = Vec::new();
    for name in MODELS {
        let Some(elements) = data::table(&format!("{name}.bodies.csv.gz")) else { return };
        let mut kinds = std::collections::HashSet::new();
        for (row, stored) in elements.iter().map(|row| (row, data::body(&row["wkt"]))) {
            let body = stored.body();
            if !kinds.insert((&row["class"], body.facet_count())) {
                continue;
            }
            let grown = derive::buffer(&body, 0.05).unwrap();
            let middles =
                grown.body().members().flat_map(|(_, facets)| facets).map(|facet| primitive::midpoint(&facet));
            let stray = middles
                .map(|at| (body.nearest_on_boundary(at, 1.0).unwrap().1.distance(at) / 0.05 - 1.0).abs())
                .fold(0.0, f64::max);
            if stray > 0.02
                || !grown.body().is_closed()
                || !Pair::new(&grown.body(), &body, TOLERANCE).unwrap().contains()
            {
                faults.push(format!("{} strays by {stray}", row["global_id"]));
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}
