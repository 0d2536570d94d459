//! `gap_along`, against whole steps of cubes and figures worked out on paper.

use crate::cube_sets::{Cube, random_body, random_pair, random_placement, rounds};
use crate::shapes::*;
use fastrand::Rng;
use pgbody_geometry::{Affine, BodyBuf, Vec3, construct, metric};

#[track_caller]
fn assert_gap(a: &BodyBuf, b: &BodyBuf, way: Vec3, expected: Option<f64>, margin: f64) {
    for (a, b, way) in [(a, b, way), (b, a, -way)] {
        let found = metric::gap_along(&a.body(), &b.body(), way, TOLERANCE).unwrap();
        assert_eq!(found.is_some(), expected.is_some(), "{found:?} is not {expected:?}");
        assert_near(found.unwrap_or(0.0), expected.unwrap_or(0.0), margin);
    }
}

#[test]
fn random_cubes_slide_until_one_stands_in_the_way() {
    let mut kinds = std::collections::BTreeSet::new();
    for seed in 0..rounds() {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let ((a, b), placement, lift) = (random_pair(random), random_placement(random), random.i32(-1..7));
        let b = b.into_iter().map(|[x, y, z]| [x, y, z + lift]).collect();
        let nudge = Affine::from_translation(random_point(random) * if random.bool() { 0.0 } else { 1e-5 });
        let (a_body, b_body) = (random_body(&a, random, &placement), random_body(&b, random, &(placement * nudge)));
        let ahead =
            a.iter().flat_map(|p| b.iter().filter(move |q| p[..2] == q[..2] && q[2] >= p[2]).map(move |q| q[2] - p[2]));
        let expected = ahead.min().map(|steps| f64::from((steps - 1).max(0)));
        assert_gap(&a_body, &b_body, placement.transform_vector3(Vec3::Z * 7.0), expected, 2e-5);
        kinds.insert(expected.map(|gap| gap > 0.0));
    }
    assert_eq!(kinds.len(), 3);
}

/// When a cube that moves this way first shares volume with another, by the times at which they do so on each axis.
fn entry(from: &Cube, into: &Cube, way: Vec3) -> Option<f64> {
    let (mut enters, mut leaves) = (0.0_f64, f64::INFINITY);
    for axis in 0..3 {
        let apart = f64::from(into[axis] - from[axis]);
        if way[axis] == 0.0 && apart != 0.0 {
            return None;
        } else if way[axis] != 0.0 {
            let times = [apart - 1.0, apart + 1.0].map(|edge| edge / way[axis]);
            (enters, leaves) = (enters.max(times[0].min(times[1])), leaves.min(times[0].max(times[1])));
        }
    }
    (leaves > enters).then_some(enters)
}

#[test]
fn random_cubes_leave_and_meet_at_any_slant() {
    let mut kinds = std::collections::BTreeMap::<_, u32>::new();
    for seed in 0..2 * rounds() {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let ((a, mut b), placement) = (random_pair(random), random_placement(random));
        b.retain(|cube| !a.contains(cube));
        b.insert([-1 - random.i32(0..3), 0, 0]);
        b.retain(|cube| !a.contains(cube) && (cube[0] < 0 || random.u8(..8) == 0));
        // Far from whole ratios, at which edges would only graze.
        let steps = [1.0, 0.618, 0.2718].map(|step| step * [-1.0, 0.0, 0.0, 1.0][random.usize(..4)]);
        let Some(way) = Vec3::from(steps).try_normalize() else { continue };
        let nudge = Affine::from_translation(random_point(random) * if random.bool() { 0.0 } else { 1e-5 });
        let (a_body, b_body) = (random_body(&a, random, &placement), random_body(&b, random, &(placement * nudge)));
        let expected = a.iter().flat_map(|from| b.iter().filter_map(|into| entry(from, into, way))).reduce(f64::min);
        assert_gap(&a_body, &b_body, placement.transform_vector3(way), expected, 1e-4);
        *kinds.entry(expected.map(|gap| gap > 0.0)).or_default() += 1;
    }
    assert!(kinds.len() == 3 && kinds.values().all(|&count| count > 10), "{kinds:?}");
}

#[test]
fn leaving_sheets_lines_and_mitres() {
    let (slab, floor) = (cuboid([0., 0., -0.2], [4., 4., 0.]), cuboid([0., 0., 0.], [4., 4., 0.]));
    let standing =
        [cuboid([0., 0., 0.], [4., 0.2, 3.]), cuboid([0., 1., 0.], [4., 1., 3.]), line(&[[2., 2., 0.], [2., 2., 1.]])];
    let [left, right] = [[0., 1.], [1., 0.]].map(|corner| prism(&[[0., 0.], [1., 1.], corner], 1.0));
    let sunk = cuboid([0., 0., -0.4 * TOLERANCE], [4., 4., 1.]);
    for placement in placements() {
        let check = |a: &BodyBuf, b: &BodyBuf, way: [f64; 3], expected: Option<f64>| {
            println!("along {way:?}");
            assert_gap(
                &moved(a, &placement),
                &moved(b, &placement),
                placement.transform_vector3(way.into()),
                expected,
                1e-6,
            );
        };
        for (thing, ground) in standing.iter().flat_map(|thing| [(thing, &slab), (thing, &floor)]) {
            for [x, y] in [[0., 0.], [1., 1.], [-0.3, 2.]] {
                check(thing, ground, [x, y, 1.], None);
                check(thing, ground, [x, y, -1.], Some(0.0));
            }
        }
        check(&left, &right, [-1., 1., 0.], None);
        check(&left, &right, [1., -1., 0.], Some(0.0));
        check(&sunk, &slab, [1., 0., 0.1], None);
        check(&sunk, &slab, [1., 0., -0.1], Some(0.0));
    }
}

#[test]
fn rays_lines_sheets_and_round_bodies() {
    let step = prism(&[[0., 0.], [6., 0.], [6., 2.], [4., 2.], [4., 1.], [0., 1.]], 2.0);
    let screen = quad([[3., -1., -1.], [3., 1., -1.], [3., 1., 1.], [3., -1., 1.]]);
    let ball = |x: f64| construct::sphere(Vec3::X * x, 1.0, 32).unwrap();
    let cases = [
        (point([-2., 0.5, 1.]), &step, Some(2.0)),
        (point([-2., 1., 1.]), &step, Some(6.0)),
        (point([-2., 2., 1.]), &step, None),
        (point([1., 0.5, 1.]), &step, Some(0.0)),
        (point([6., 0.5, 1.]), &step, None),
        (point([0.; 3]), &screen, Some(3.0)),
        (line(&[[0., -5., 0.], [0., 5., 0.]]), &screen, Some(3.0)),
        (line(&[[0., -5., 0.], [0., 5., 0.]]), &line(&[[2., 0., -1.], [4., 0., 1.]]), Some(3.0)),
        (quad([[-3., 1.5, -1.], [-1., 1.5, -1.], [-1., 1.5, 5.], [-3., 1.5, 5.]]), &step, Some(5.0)),
        (quad([[0., 1., -1.], [0., 2., -1.], [0., 2., 1.], [0., 1., 1.]]), &screen, None),
        (ball(0.0), &ball(5.0), Some(3.0)),
        (ball(0.0), &screen, Some(2.0)),
    ];
    for placement in placements() {
        for (index, (a, b, expected)) in cases.iter().enumerate() {
            println!("case {index}");
            assert_gap(
                &moved(a, &placement),
                &moved(b, &placement),
                placement.transform_vector3(Vec3::X),
                *expected,
                1e-6,
            );
        }
    }
}
