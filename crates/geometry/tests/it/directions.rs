//! Directions of bodies that are not made of cubes: slopes, sheets, lines and points.

use crate::shapes::*;
use pgbody_geometry::derive::extrude;
use pgbody_geometry::direction::{Direction, Variant};
use pgbody_geometry::transform::rotation;
use pgbody_geometry::{Affine, BodyBuf, Vec3};

/// Relaxed and strict projection, then relaxed and strict half-space.
#[track_caller]
fn assert_above(a: &BodyBuf, b: &BodyBuf, expected: [u8; 4]) {
    for placement in [Affine::IDENTITY, Affine::from_translation(FAR) * rotation(2, 31.0)] {
        let (a, b) = (moved(a, &placement), moved(b, &placement));
        let found = [0, 1, 2, 3].map(|index| {
            Direction::ABOVE
                .holds(&a.body(), &b.body(), Variant { strict: index % 2 == 1, halfspace: index > 1 }, TOLERANCE)
                .unwrap()
        });
        assert_eq!(found.map(u8::from), expected);
    }
}

fn slab() -> BodyBuf {
    cuboid([0., 0., -0.2], [4., 4., 0.])
}

#[test]
fn things_on_a_slab() {
    assert_above(&cuboid([1., 1., 0.], [2., 2., 1.]), &slab(), [1, 1, 1, 1]);
    assert_above(&cuboid([3., 1., 0.], [5., 2., 1.]), &slab(), [1, 0, 1, 1]);
    assert_above(&cuboid([1., 1., -0.1], [2., 2., 1.]), &slab(), [1, 0, 1, 0]);
    assert_above(&slab(), &cuboid([1., 1., 0.], [2., 2., 1.]), [0, 0, 0, 0]);
}

#[test]
fn footprints_that_share_only_an_edge() {
    assert_above(&cuboid([4., 0., 1.], [5., 4., 2.]), &slab(), [0, 0, 1, 1]);
    assert_above(&cuboid([4. - 0.49 * TOLERANCE, 0., 1.], [5., 4., 2.]), &slab(), [0, 0, 1, 1]);
    assert_above(&cuboid([4. - 2.01 * TOLERANCE, 0., 1.], [5., 4., 2.]), &slab(), [1, 0, 1, 1]);
}

#[test]
fn box_on_a_ramp() {
    let ramp = extrude(&polygon(&[&[[0., 0., 0.], [4., 0., 0.], [4., 0., 4.]]]).body(), Vec3::Y).unwrap();
    assert_above(&cuboid([0.5, 0., 1.], [1., 1., 2.]), &ramp, [1, 1, 0, 0]);
    assert_above(&cuboid([0.5, 0., 1.], [1.1, 1., 2.]), &ramp, [1, 0, 0, 0]);
}

#[test]
fn opening_is_not_beneath() {
    let square = |from: f64, to: f64| [[from, from, 0.], [to, from, 0.], [to, to, 0.], [from, to, 0.]];
    let holed = polygon(&[&square(0.0, 4.0), &square(1.0, 3.0)]);
    assert_above(&cuboid([1., 1., 1.], [3., 3., 2.]), &holed, [0, 0, 1, 1]);
    assert_above(&cuboid([0.5, 0.5, 1.], [3.5, 3.5, 2.]), &holed, [1, 0, 1, 1]);
}

#[test]
fn sheets_lines_and_points() {
    assert_above(&point([1., 1., 1.]), &slab(), [1, 1, 1, 1]);
    assert_above(&point([1., 1., 1.]), &point([1., 1., 0.]), [1, 1, 1, 1]);
    assert_above(&point([1., 1.1, 1.]), &point([1., 1., 0.]), [0, 0, 1, 1]);
    assert_above(&slab(), &point([1., 1., -1.]), [1, 0, 1, 1]);
    assert_above(&line(&[[1., 1., 0.], [1., 1., 3.]]), &slab(), [1, 1, 1, 1]);
    assert_above(&line(&[[0., 1., 1.], [2., 1., 1.]]), &line(&[[1., 0., 0.], [1., 2., 0.]]), [1, 0, 1, 1]);
    assert_above(&cuboid([0., 1., 1.], [2., 1., 2.]), &cuboid([0., 1., 0.], [2., 1., 1.]), [1, 1, 1, 1]);
    assert_above(&cuboid([0., 1., 0.], [2., 1., 1.]), &cuboid([2., 1., 0.], [4., 1., 1.]), [0, 0, 0, 0]);
    assert_above(&point([1., 0., 1.]), &line(&[[0., 0., 0.], [1., 0., 0.], [1., 1., 0.]]), [1, 1, 1, 1]);
    let riser = tube(2.0 * TOLERANCE, 1.9 * TOLERANCE, 1.0, 32);
    assert_above(&moved(&riser, &Affine::from_translation(Vec3::Z)), &riser, [1, 1, 1, 1]);
    assert_above(&solid([]), &slab(), [0, 0, 0, 0]);
}
