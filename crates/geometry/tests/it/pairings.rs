//! Every relation that each pairing of solid, surface, line and point allows. Each is checked both ways round.

use crate::shapes::*;
use pgbody_geometry::BodyBuf;
use pgbody_geometry::topology::Relation::{self, *};

#[track_caller]
fn check(fixed: &BodyBuf, cases: &[(BodyBuf, Relation)]) {
    for (index, (other, expected)) in cases.iter().enumerate() {
        println!("case {index}");
        for tolerance in [0.0, TOLERANCE, 0.01] {
            assert_relation(other, fixed, tolerance, *expected);
        }
    }
}

fn cube() -> BodyBuf {
    cuboid([0., 0., 0.], [2., 2., 2.])
}

fn square() -> BodyBuf {
    cuboid([0., 0., 0.], [2., 2., 0.])
}

fn bent_line() -> BodyBuf {
    line(&[[0., 0., 0.], [2., 0., 0.], [2., 2., 0.]])
}

#[test]
fn solid_and_solid() {
    check(
        &cube(),
        &[
            (cuboid([3., 0., 0.], [4., 1., 1.]), Disjoint),
            (cuboid([2., 2., 2.], [3., 3., 3.]), Touch),
            (cuboid([2., 2., 0.], [3., 3., 3.]), Touch),
            (cuboid([0., 0., 0.], [1., 2., 2.]), Within),
            (cuboid([1., 1., 1.], [3., 3., 3.]), Overlap),
            (cube(), Equal),
        ],
    );
}

#[test]
fn surface_and_solid() {
    check(
        &cube(),
        &[
            (cuboid([0., 0., 3.], [1., 1., 3.]), Disjoint),
            (square(), Touch),
            (cuboid([1., 1., 2.], [1., 3., 3.]), Touch),
            (cuboid([0., 0., 1.], [2., 2., 1.]), Within),
            (cuboid([-1., -1., 1.], [3., 3., 1.]), Overlap),
        ],
    );
}

#[test]
fn line_and_solid() {
    check(
        &cube(),
        &[
            (line(&[[3., 0., 0.], [3., 3., 3.]]), Disjoint),
            (bent_line(), Touch),
            (line(&[[1., 3., 1.], [3., 1., 1.]]), Touch),
            (line(&[[0., 0., 0.], [2., 2., 2.]]), Within),
            (line(&[[-1., 1., 1.], [3., 1., 1.]]), Overlap),
        ],
    );
}

#[test]
fn point_and_solid() {
    check(
        &cube(),
        &[
            (point([1., 1., 3.]), Disjoint),
            (point([1., 1., 2.]), Touch),
            (point([2., 2., 2.]), Touch),
            (point([1., 1., 1.]), Within),
            (collect(&[point([5., 1., 1.]), point([1., 1., 1.])]), Overlap),
        ],
    );
}

#[test]
fn surface_and_surface() {
    check(
        &square(),
        &[
            (cuboid([0., 0., 1.], [2., 2., 1.]), Disjoint),
            (cuboid([2., 0., 0.], [3., 2., 0.]), Touch),
            (cuboid([1., 0., 0.], [1., 2., 1.]), Touch),
            (cuboid([2., 0., -1.], [2., 2., 1.]), Touch),
            (quad([[1., 0.5, 0.], [1., 1.5, 0.], [3., 1.5, 0.1], [3., 0.5, 0.1]]), Touch),
            (cuboid([0., 0., 0.], [1., 1., 0.]), Within),
            (cuboid([1., 1., 0.], [3., 3., 0.]), Overlap),
            (cuboid([1., 1., -1.], [1., 3., 1.]), Overlap),
            (cuboid([1., 1., -1.], [1., 1.001, 1.]), Overlap),
            (collect(&[cuboid([0., 0., 0.], [1., 2., 0.]), cuboid([1., 0., 0.], [2., 2., 0.])]), Equal),
        ],
    );
}

#[test]
fn line_and_surface() {
    check(
        &square(),
        &[
            (line(&[[0., 0., 1.], [2., 2., 1.]]), Disjoint),
            (bent_line(), Touch),
            (line(&[[1., 1., 0.], [1., 1., 1.]]), Touch),
            (line(&[[2., 1., -1.], [2., 1., 1.]]), Touch),
            (line(&[[0., 0., 0.], [2., 2., 0.]]), Within),
            (line(&[[1., 1., -1.], [1., 1., 1.]]), Overlap),
            (line(&[[1., 0.5, 0.], [3., 0.5, 0.]]), Overlap),
            (line(&[[0., 1., 1.], [1., 1., 0.], [2., 1., 1.]]), Overlap),
        ],
    );
}

#[test]
fn point_and_surface() {
    check(
        &square(),
        &[
            (point([1., 1., 1.]), Disjoint),
            (point([2., 1., 0.]), Touch),
            (point([0., 0., 0.]), Touch),
            (point([1., 1., 0.]), Within),
        ],
    );
}

#[test]
fn line_and_line() {
    check(
        &bent_line(),
        &[
            (line(&[[1., -1., 1.], [1., 1., 1.]]), Disjoint),
            (line(&[[0., 0., 0.], [-1., 0., 0.]]), Touch),
            (line(&[[1., 0., 0.], [1., 1., 0.]]), Touch),
            (line(&[[1., 0., 0.], [2., 0., 0.], [2., 1., 0.]]), Within),
            (line(&[[1., -1., 0.], [1., 1., 0.]]), Overlap),
            (line(&[[1., 0., 0.], [3., 0., 0.]]), Overlap),
            (line(&[[2., 2., 0.], [2., 0., 0.], [1., 0., 0.], [0., 0., 0.]]), Equal),
        ],
    );
}

#[test]
fn point_and_line() {
    check(
        &bent_line(),
        &[
            (point([1., 1., 0.]), Disjoint),
            (point([0., 0., 0.]), Touch),
            (point([2., 0., 0.]), Within),
            (point([1., 0., 0.]), Within),
        ],
    );
}

#[test]
fn point_and_point() {
    let points = |xs: &[f64]| collect(&xs.iter().map(|&x| point([x, 1., 1.])).collect::<Vec<_>>());
    check(
        &points(&[0., 1.]),
        &[(points(&[2.]), Disjoint), (points(&[1.]), Within), (points(&[1., 2.]), Overlap), (points(&[1., 0.]), Equal)],
    );
    check(&points(&[1.]), &[(points(&[1.]), Equal)]);
}

#[test]
fn ends_that_lie_on_other_parts_are_no_ends() {
    let overlapping = collect(&[line(&[[0., 0., 0.], [2., 0., 0.]]), line(&[[1., 0., 0.], [3., 0., 0.]])]);
    check(&overlapping, &[(line(&[[1., -1., 0.], [1., 1., 0.]]), Overlap)]);
    let with_mast = collect(&[square(), line(&[[1., 1., 0.], [1., 1., 1.]])]);
    check(&with_mast, &[(line(&[[0., 1., -1.], [2., 1., 1.]]), Overlap)]);
}
