//! Faces, outlines and circles, against counts of cubes and figures worked out on paper.

use crate::cube_sets::{Cube, Cubes, exposed_faces, random_body, random_pair, random_placement, rounds};
use crate::shapes::*;
use fastrand::Rng;
use pgbody_geometry::faces::{self, FlatFace};
use pgbody_geometry::{BodyBuf, ErrorKind, Kind, Role, Vec3, construct, measure, metric};
use std::collections::{BTreeMap, BTreeSet};

fn faces_of(body: &BodyBuf) -> Vec<FlatFace> {
    let mut all = Vec::new();
    faces::each_face(&body.body(), |face| all.push(face)).unwrap();
    all
}

fn step(mut cube: Cube, axis: usize, by: i32) -> Cube {
    cube[axis] += by;
    cube
}

/// The number of squares in each flat face, by flood fill, the largest first.
fn flooded(cubes: &Cubes) -> Vec<usize> {
    let (mut left, mut sizes) = (exposed_faces(cubes).collect::<BTreeSet<_>>(), Vec::new());
    while let Some(first) = left.pop_first() {
        let (mut pending, mut size) = (vec![first], 0);
        while let Some((cube, side)) = pending.pop() {
            size += 1;
            let around = [1, 2].into_iter().flat_map(|turn| [-1, 1].map(|by| step(cube, (side.0 + turn) % 3, by)));
            pending.extend(around.filter_map(|next| left.take(&(next, side))));
        }
        sizes.push(size);
    }
    sizes.sort_by(|a, b| b.cmp(a));
    sizes
}

/// How many unit edges have squares round them that do not all look the same way.
fn creases(cubes: &Cubes) -> usize {
    let mut sides_at: BTreeMap<(Cube, usize), BTreeSet<(usize, i32)>> = BTreeMap::new();
    for (cube, (axis, way)) in exposed_faces(cubes) {
        for (along, across) in [(1, 2), (2, 1)].map(|(along, across)| ((axis + along) % 3, (axis + across) % 3)) {
            for offset in [0, 1] {
                let start = step(step(cube, axis, way.max(0)), across, offset);
                sides_at.entry((start, along)).or_default().insert((axis, way));
            }
        }
    }
    sides_at.values().filter(|sides| sides.len() > 1).count()
}

#[test]
fn random_cubes_have_the_faces_that_a_flood_fill_finds() {
    for seed in 0..rounds() / 2 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let ((cubes, _), placement) = (random_pair(random), random_placement(random));
        let body = random_body(&cubes, random, &placement);
        let found = faces_of(&body);
        assert_eq!(found.iter().map(|face| face.area.round() as usize).collect::<Vec<_>>(), flooded(&cubes));
        for FlatFace { shape, area, normal } in &found {
            assert_near(measure::area(&shape.body()), *area, 1e-6);
            let corners = facets(shape).into_iter().max_by(|a, b| area_of(a).total_cmp(&area_of(b))).unwrap();
            let middle = corners.iter().sum::<Vec3>() / 3.0;
            assert!(body.body().encloses(middle - *normal * 1e-3) && !body.body().encloses(middle + *normal * 1e-3));
        }
        let outline = faces::outline(&body.body()).unwrap();
        assert_near(measure::line_length(&outline.body()), creases(&cubes) as f64, 1e-5);
        let tops = exposed_faces(&cubes).filter(|(_, side)| *side == (2, 1)).count();
        let top = faces::facing(&body.body(), placement.transform_vector3(Vec3::Z * 3.0), 0.0).unwrap();
        assert_near(measure::area(&top.body()), tops as f64, 1e-6);
    }
}

fn area_of(facet: &[Vec3; 3]) -> f64 {
    pgbody_geometry::primitive::area_vector(facet).length()
}

#[test]
fn random_cubes_touch_on_the_squares_that_they_share() {
    let mut touching = 0;
    for seed in 0..rounds() / 2 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let ((a, mut b), placement) = (random_pair(random), random_placement(random));
        b.retain(|cube| !a.contains(cube));
        b.insert([-1, 0, 0]);
        b.retain(|cube| !a.contains(cube));
        if b.is_empty() {
            continue;
        }
        let shared = exposed_faces(&a).filter(|&(cube, (axis, way))| b.contains(&step(cube, axis, way))).count();
        let (a, b) = (random_body(&a, random, &placement), random_body(&b, random, &placement));
        let surface = faces::contact_surface(&a.body(), &b.body(), TOLERANCE).unwrap();
        assert_near(measure::area(&surface.body()), shared as f64, 1e-5);
        touching += u64::from(shared > 0);
    }
    assert!(touching > rounds() / 8);
}

#[test]
fn a_contact_lies_on_the_first_body_and_has_a_plain_rim() {
    let (slab, sheet) = (cuboid([0., 0., -1.], [4., 4., 0.]), cuboid([1., 1., 0.005], [6., 3., 0.005]));
    let wall = cuboid([1., 1., 0.005], [6., 3., 2.]);
    for (placement, other) in placements().into_iter().flat_map(|placement| [(placement, &sheet), (placement, &wall)]) {
        let [slab, other] = [&slab, other].map(|body| moved(body, &placement));
        for (a, b) in [(&slab, &other), (&other, &slab)] {
            let surface = faces::contact_surface(&a.body(), &b.body(), 0.01).unwrap();
            assert_near(metric::distance(&surface.body(), &b.body()).unwrap(), 0.005, 1e-7);
            let rim = faces::outline(&surface.body()).unwrap();
            assert_near(measure::line_length(&rim.body()), 10.0, 1e-6);
            assert_eq!(rim.body().slots(Role::Wire).len(), 4);
        }
    }
}

#[test]
fn rounding_parts_no_face_and_thin_bars_keep_their_sides() {
    let turn = random_rotation(&mut Rng::with_seed(1));
    let rounded = facets(&moved(&ell(), &turn)).into_iter().map(|facet| facet.map(|at| at.as_vec3().as_dvec3()));
    assert_eq!(faces_of(&solid(rounded)).len(), 8);
    assert_eq!(faces_of(&construct::cylinder(Vec3::ZERO, Vec3::Z, 0.001, 24).unwrap()).len(), 26);
    assert_eq!(faces_of(&cuboid([0.; 3], [1., 1., 5e-5])).len(), 6);
    assert!(faces_of(&line(&[[0.; 3], [1.; 3]])).is_empty());
}

#[test]
fn an_open_face_looks_both_ways() {
    let roof = quad([[0., 0., 0.], [3., 0., 4.], [3., 1., 4.], [0., 1., 0.]]);
    for way in [Vec3::Z, -Vec3::Z] {
        assert_eq!(measure::area(&faces::facing(&roof.body(), way, 54.0).unwrap().body()), 5.0);
        assert_eq!(faces::facing(&roof.body(), way, 53.0).unwrap().body().kind(), Kind::Empty);
    }
    for (way, degrees) in [(Vec3::ZERO, 10.0), (Vec3::NAN, 10.0), (Vec3::Z, -1.0), (Vec3::Z, f64::NAN)] {
        assert_eq!(faces::facing(&roof.body(), way, degrees).unwrap_err().kind, ErrorKind::InvalidValue);
    }
}

#[test]
fn circles_in_figures_worked_out_on_paper() {
    let square = |low: f64, high: f64| [[low, low, 0.], [high, low, 0.], [high, high, 0.], [low, high, 0.]];
    let round = |radius: f64| -> Vec<[f64; 3]> {
        let corner = |at: u32| (f64::from(at) * std::f64::consts::TAU / 720.0).sin_cos();
        (0..720).map(corner).map(|(sine, cosine)| [radius * cosine, radius * sine, 0.]).collect()
    };
    // In the corner of a frame, the circle touches two walls and the inner corner.
    let in_a_corner = 4.0 - 2.0 * 2_f64.sqrt();
    let cases = [
        (polygon(&[&[[0., 0., 0.], [4., 0., 0.], [0., 3., 0.]]]), 2.0),
        (polygon(&[&[[0., 0., 0.], [1e4, 0., 0.], [1e4, 0.01, 0.], [0., 0.01, 0.]]]), 0.01),
        (polygon(&[&square(0.0, 100.0), &square(1.0, 99.0)]), in_a_corner),
        (polygon(&[&round(10.0), &round(8.0)]), 2.0),
        (polygon(&[&round(10.0)]), 20.0),
        (collect(&[polygon(&[&square(0.0, 1.0)]), polygon(&[&square(5.0, 6.01)])]), 1.01),
    ];
    for (placement, (surface, diameter)) in
        placements().into_iter().flat_map(|map| cases.iter().map(move |case| (map, case)))
    {
        let surface = moved(surface, &placement);
        let circle = faces::largest_circle(&surface.body()).unwrap().unwrap();
        assert_near(circle.diameter, *diameter, 0.001 * diameter);
        let (center, rim) = (point(circle.center.into()), faces::outline(&surface.body()).unwrap());
        assert_near(metric::distance(&center.body(), &rim.body()).unwrap(), circle.diameter / 2.0, 1e-7);
        assert_near(metric::distance(&center.body(), &surface.body()).unwrap(), 0.0, 1e-7);
    }
}

#[test]
fn a_circle_needs_a_flat_surface() {
    let warped = quad([[0., 0., 0.], [1., 0., 0.], [1., 1., 0.1], [0., 1., 0.]]);
    for body in [warped, ell()] {
        assert_eq!(faces::largest_circle(&body.body()).unwrap_err().kind, ErrorKind::InvalidValue);
    }
    assert!(faces::largest_circle(&point([0.; 3]).body()).unwrap().is_none());
}
