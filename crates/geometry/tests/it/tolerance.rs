//! Under half the tolerance is ignored; over twice the tolerance is seen.

use crate::shapes::*;
use pgbody_geometry::topology::{Pair, Relation};
use pgbody_geometry::{BodyBuf, ErrorKind};

#[track_caller]
fn assert_rule(fixed: &BodyBuf, off_by: impl Fn(f64) -> BodyBuf, ignored: Relation, seen: Relation) {
    for tolerance in [1e-6, 1e-4, 1e-2] {
        assert_relation(&off_by(0.49 * tolerance), fixed, tolerance, ignored);
        assert_relation(&off_by(2.01 * tolerance), fixed, tolerance, seen);
    }
}

fn cube() -> BodyBuf {
    cuboid([0., 0., 0.], [1., 1., 1.])
}

fn sheet() -> BodyBuf {
    cuboid([0., 0., 0.], [1., 1., 0.])
}

#[test]
fn gaps() {
    use Relation::{Disjoint, Overlap, Touch};
    assert_rule(&cube(), |gap| cuboid([1. + gap, 0., 0.], [2., 1., 1.]), Touch, Disjoint);
    assert_rule(&cube(), |gap| cuboid([1. + gap / 3_f64.sqrt(); 3], [2., 2., 2.]), Touch, Disjoint);
    assert_rule(&sheet(), |gap| cuboid([0.5, 0.5, gap], [2., 2., gap]), Overlap, Disjoint);
}

#[test]
fn penetrations() {
    use Relation::{Overlap, Touch};
    assert_rule(&cube(), |depth| cuboid([1. - depth, 0., 0.], [2., 1., 1.]), Touch, Overlap);
    assert_rule(&cube(), |depth| cuboid([1. - depth; 3], [2., 2., 2.]), Touch, Overlap);
    assert_rule(&cube(), |depth| pipe([0.5, -1., 1.1 - depth], [0.5, 2., 1.1 - depth], 0.2), Touch, Overlap);
    assert_rule(&cube(), |depth| line(&[[0.5, 0.5, 1. - depth], [0.5, 0.5, 2.]]), Touch, Overlap);
    assert_rule(&sheet(), |depth| cuboid([1. - depth, 0., 0.], [2., 1., 0.]), Touch, Overlap);
    assert_rule(&sheet(), |depth| cuboid([0.5, 0.2, -depth], [0.5, 0.8, 1.]), Touch, Overlap);
    assert_rule(
        &line(&[[0., 0., 0.], [1., 0., 0.]]),
        |depth| line(&[[0.5, -depth, 0.], [0.5, 1., 0.]]),
        Touch,
        Overlap,
    );
}

#[test]
fn parts_that_stick_out() {
    use Relation::{Contains, Equal, Overlap, Within};
    assert_rule(&cube(), |out| cuboid([0.5, 0.2, 0.2], [1. + out, 0.8, 0.8]), Within, Overlap);
    assert_rule(&cube(), |out| cuboid([0., 0., 0.], [1. + out, 1., 1.]), Equal, Contains);
    assert_rule(&sheet(), |out| line(&[[0.5, 0.5, 0.], [1. + out, 0.5, 0.]]), Within, Overlap);
}

#[test]
fn zero_sees_what_doubles_can() {
    assert_eq!(relate(&cuboid([1. + 1e-12, 0., 0.], [2., 1., 1.]), &cube(), 0.0), Relation::Disjoint);
    assert_eq!(relate(&cuboid([1. - 1e-12, 0., 0.], [2., 1., 1.]), &cube(), 0.0), Relation::Overlap);
}

#[test]
fn must_be_finite_and_not_negative() {
    for tolerance in [-1e-9, f64::NAN, f64::INFINITY] {
        assert_eq!(
            Pair::new(&cube().body(), &cube().body(), tolerance).err().map(|error| error.kind),
            Some(ErrorKind::InvalidValue)
        );
    }
}

#[test]
fn zero_sees_a_line_through_a_long_slanted_bar() {
    let random = &mut fastrand::Rng::with_seed(0);
    for _ in 0..300 {
        let (place, along) = (random_rotation(random), 40.0 * random.f64() - 20.0);
        let bar = cuboid([-25.0, 0.0, 0.0], [25.0, 0.002, 0.002]);
        let wire = line(&[[along, 0.0007, -1.0], [along + 0.1, 0.0012, 1.0]]);
        assert_eq!(relate(&moved(&bar, &place), &moved(&wire, &place), 0.0), Relation::Overlap);
    }
}
