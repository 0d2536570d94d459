//! Seeded mutations of valid input. Each must give an error or a body that all operators can take.
//! `PGBODY_ROUNDS` makes the run longer.

use crate::data::body;
use crate::dxf::{at, file};
use crate::meshes::{cube, named};
use crate::pot::UNIT;
use fastrand::Rng;
use pgbody_formats::*;
use pgbody_geometry::direction::{Direction, Variant};
use pgbody_geometry::topology::Pair;
use pgbody_geometry::{Mesh, Result, inspect, measure, metric};
use pgbody_octree::{Generation, Grid, OctreeBuf, balance, bounds, generate};

const NUMBERS: [&str; 14] =
    ["0", "-1", "1", "2", "3", "0.5", "1e15", "-1e-300", "1e-7", "1.0000001", "65535", "4294967296", "1e308", "nan"];
const WKT: &str = "GEOMETRYCOLLECTION(POLYGON Z((0 0 1,4 0 1,4 4 1,2 1 1,0 4 1,0 0 1),(1 0.2 1,2 0.2 1,1 0.5 1,1 0.2 1)),MULTIPOINT(1 2 3),LINESTRING(0 0,1 1,2 0),\
    TIN(((0 0 0,0 2 0,3 0 0,0 0 0)),((0 0 0,3 0 0,0 0 2,0 0 0)),((3 0 0,0 2 0,0 0 2,3 0 0)),((0 2 0,0 0 0,0 0 2,0 2 0))))";

fn mutated(sample: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..random.usize(1..5) {
        let at = random.usize(..bytes.len());
        let end = (at + random.usize(1..40)).min(bytes.len());
        match random.u8(..10) {
            0 => bytes[at] = random.u8(..),
            1 => bytes[at] ^= 1 << random.u8(..8),
            2 if end - at < bytes.len() => _ = bytes.drain(at..end),
            3 => _ = bytes.splice(at..at, bytes[at..end].to_vec()),
            4 => bytes[at..end.min(at + 4)].fill([0, 255][random.usize(..2)]),
            _ => {
                // Other numbers keep the syntax, and so reach the geometry.
                let digit = (at..bytes.len()).find(|&index| bytes[index].is_ascii_digit()).unwrap_or(at);
                bytes.splice(digit..=digit, NUMBERS[random.usize(..NUMBERS.len())].bytes());
            }
        }
    }
    bytes
}

fn fuzz(sample: &[u8], check: impl Fn(&[u8]) -> Result<()>) {
    check(sample).unwrap();
    let rounds = std::env::var("PGBODY_ROUNDS").map_or(1500, |rounds| rounds.parse().unwrap());
    let accepted = (0..rounds).filter(|&seed| {
        let input = mutated(sample, &mut Rng::with_seed(seed));
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(&input).is_ok()))
            .unwrap_or_else(|_| panic!("seed {seed}: {:?}", String::from_utf8_lossy(&input)))
    });
    assert!((1..rounds as usize).contains(&accepted.count()), "some mutations must pass and some must fail");
}

fn exercise(mesh: Mesh) -> Result<()> {
    let (stored, other) = (mesh.build()?, cube());
    let (a, b) = (stored.body(), other.body());
    assert_eq!(read_wkb(&write_wkb(&a))?.build()?.bytes(), stored.bytes());
    assert_eq!(a.is_empty(), a.members().len() == 0, "a body was lost");
    assert_eq!(Pair::new(&a, &b, 1e-4)?.relate(), Pair::new(&b, &a, 1e-4)?.relate().mirrored());
    Direction::ABOVE.holds(&a, &b, Variant { strict: true, halfspace: false }, 1e-4)?;
    let figures = [
        metric::distance(&a, &b),
        metric::maxdist(&a, &b),
        metric::penetration_depth(&a, &b),
        Some(measure::overlap_volume(&a, &b)),
        Some(measure::contact_area(&a, &b, 1e-4)?),
        Some(measure::area(&a)),
    ];
    assert!(figures.into_iter().flatten().all(|figure| figure.is_finite() && figure >= 0.0), "{figures:?}");
    inspect::defects(&a)?;
    inspect::each_part(&a, |part| assert!(!part.body().is_empty()))?;
    exercise_octree(generate(&a, Grid::over(a.bounds(), 2)?, Generation::default())?)
}

fn exercise_octree(tree: OctreeBuf) -> Result<()> {
    let tree = tree.octree();
    assert_eq!(balance(&tree)?.octree().stats()?.filled_cells, tree.stats()?.filled_cells);
    assert_eq!(read_pot(&write_pot(&tree)?, &UNIT)?.octree().stats()?.filled_cells, tree.stats()?.filled_cells);
    assert!(bounds::octree_distance(&tree, &tree).is_none_or(|(low, _)| low == 0.0));
    Ok(())
}

fn exercise_all(drawing: Result<Drawing>) -> Result<()> {
    // Large arrays of blocks are legal, but too slow for a short run.
    drawing?.items.into_iter().filter(|item| item.mesh.len() < 1000).try_for_each(|item| exercise(item.mesh))
}

#[test]
fn wkt() {
    fuzz(WKT.as_bytes(), |bytes| exercise(read_wkt(&String::from_utf8_lossy(bytes))?));
}

#[test]
fn wkb() {
    fuzz(&write_wkb(&body(WKT).body()), |bytes| exercise(read_wkb(bytes)?));
}

#[test]
fn packed() {
    let mut mesh = Mesh::new();
    for part in [cube(), body("TRIANGLE((0 0 3,1 0 3,0 1 3,0 0 3))"), cube()] {
        part.body().append_to(&mut mesh).unwrap();
    }
    let bytes = write_packed(&mesh).unwrap();
    assert!(read_packed(&bytes) == Some(Ok(mesh)) && read_packed(&write_wkb(&cube().body())).is_none());
    assert_eq!(write_packed(&read_wkt(WKT).unwrap()), None);
    fuzz(&bytes, |bytes| exercise(read_packed(bytes).unwrap_or_else(|| read_wkb(bytes))?));
}

#[test]
fn octree_and_pot() {
    let tree = generate(&body(WKT).body(), Grid::over(&UNIT.padded(3.0), 3).unwrap(), Generation::default()).unwrap();
    fuzz(&tree.bytes()[4..], |bytes| exercise_octree(OctreeBuf::from_wire(bytes)?));
    fuzz(&write_pot(&tree.octree()).unwrap(), |bytes| exercise_octree(read_pot(bytes, &UNIT)?));
}

#[test]
fn stl() {
    fuzz(write_ascii_stl(&[named("a", &cube())]).as_bytes(), |bytes| exercise_all(read_stl(bytes)));
    fuzz(&write_binary_stl(&cube().body()), |bytes| exercise_all(read_stl(bytes)));
}

#[test]
fn obj() {
    fuzz((write_obj(&[named("a", &body(WKT)), named("b", &cube())]) + "g c\nf -1 -2 -3 -4 -5\n").as_bytes(), |bytes| {
        exercise_all(read_obj(bytes))
    });
}

#[test]
fn dxf() {
    let net: String = (0..9)
        .map(|index| format!("0=VERTEX {} 70=80 ", at(10, [index / 3, index % 3, index % 2].map(f64::from))))
        .collect();
    let blocks = "0=BLOCK 2=B 0=CIRCLE 40=1 39=2 0=SOLID 11=1 22=1 13=1 23=1 39=1 0=ENDBLK";
    let entities = format!(
        "0=INSERT 2=B 41=2 50=3 70=2 44=9 210=1 0=LWPOLYLINE 70=1 39=1 10=0 20=0 42=1 10=2 20=0 40=1 41=0 0=POLYLINE 70=17 71=3 72=3 75=6 {net} 0=SEQEND \
         0=POLYLINE 70=64 {net} 0=VERTEX 70=128 71=1 72=2 73=5 74=4 0=SEQEND 0=MESH 100=M 92=3 10=0 10=1 20=1 10=2 93=4 90=3 90=0 90=1 90=2"
    );
    fuzz(file(blocks, &entities).as_bytes(), |bytes| exercise_all(read_dxf(bytes, 0.1)));
    let mut binary = b"AutoCAD Binary DXF\r\n\x1a\0\0SECTION\0\x02ENTITIES\0\x003DFACE\0".to_vec();
    [(11, 1.0), (22, 2.0), (33, 3.0)]
        .into_iter()
        .for_each(|(code, value): (u8, f64)| binary.extend([code].into_iter().chain(value.to_le_bytes())));
    fuzz(&[&binary[..], b"\0ENDSEC\0\0EOF\0"].concat(), |bytes| exercise_all(read_dxf(bytes, 0.1)));
}
