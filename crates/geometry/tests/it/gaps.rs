//! `gap_along`, against whole steps of cubes and figures worked out on paper.

use crate::cube_sets::{random_body, random_pair, random_placement, rounds};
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
