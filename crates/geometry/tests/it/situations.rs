//! Arrangements of clean solids that trip clash tools.

use crate::shapes::*;
use pgbody_geometry::construct::{self, sphere};
use pgbody_geometry::derive::extrude;
use pgbody_geometry::topology::Relation::*;
use pgbody_geometry::transform::rotation;
use pgbody_geometry::{Body, BodyBuf, Vec3, measure, metric};

fn depth(a: &Body, b: &Body) -> f64 {
    metric::penetration_depth(a, b).unwrap()
}

fn distance(a: &Body, b: &Body) -> f64 {
    metric::distance(a, b).unwrap()
}

fn contact(a: &Body, b: &Body) -> f64 {
    measure::contact_area(a, b, TOLERANCE).unwrap()
}

fn wall_with_door() -> BodyBuf {
    let outline = [
        [0., 0., 0.],
        [1., 0., 0.],
        [1., 0., 2.],
        [2., 0., 2.],
        [2., 0., 0.],
        [4., 0., 0.],
        [4., 0., 3.],
        [0., 0., 3.],
    ];
    extrude(&polygon(&[&outline]).body(), Vec3::Y * 0.3).unwrap()
}

#[test]
fn aligned_walls_pushed_into_each_other() {
    let (a, b) = (cuboid([0., 0., 0.], [4., 0.2, 3.]), cuboid([3.95, 0., 0.], [8., 0.2, 3.]));
    assert_relation(&a, &b, TOLERANCE, Overlap);
    assert_figure(&a, &b, depth, 0.05, 0.0005);
    assert_figure(&a, &b, measure::overlap_volume, 0.05 * 0.2 * 3.0, 1e-8);
    assert_figure(&a, &b, contact, 0.0, 0.0);
}

#[test]
fn walls_that_share_a_face() {
    let (a, b) = (cuboid([0., 0., 0.], [4., 0.2, 3.]), cuboid([4., 0., 0.], [8., 0.2, 3.]));
    for tolerance in [0.0, TOLERANCE, 0.01] {
        assert_relation(&a, &b, tolerance, Touch);
    }
    assert_figure(&a, &b, depth, 0.0, 0.0);
    assert_figure(&a, &b, measure::overlap_volume, 0.0, 0.0);
    assert_figure(&a, &b, contact, 0.6, 1e-7);
}

#[test]
fn skewed_members_that_share_a_face() {
    let joint = quad([[0., 0., 0.], [0.2, 0., 0.1], [0.2, 0.3, 0.1], [0., 0.3, 0.]]);
    let [a, b] = [Vec3::new(1.0, 0.7, 3.0), Vec3::new(0.4, -1.1, -2.0)].map(|way| extrude(&joint.body(), way).unwrap());
    assert_relation(&a, &b, TOLERANCE, Touch);
    assert_figure(&a, &b, depth, 0.0, 0.0);
    assert_figure(&a, &b, contact, 0.3 * 0.05_f64.sqrt(), 1e-8);
}

#[test]
fn solid_wholly_inside_another() {
    let (inner, outer) = (cuboid([1., 1., 0.5], [2., 2., 1.]), cuboid([0., 0., 0.], [4., 4., 4.]));
    assert_relation(&inner, &outer, TOLERANCE, Within);
    assert_figure(&inner, &outer, distance, 0.0, 0.0);
    assert_figure(&inner, &outer, |a, b| metric::surface_distance(a, b).unwrap(), 0.5, 1e-8);
    assert_figure(&inner, &outer, depth, 1.0, 0.01);
    let [from, to] = metric::shortest_line(&inner.body(), &outer.body()).unwrap();
    assert!(from == to && inner.body().bounds().contains(from));
}

#[test]
fn deepest_point_may_lie_on_neither_boundary() {
    let cube = cuboid([0., 0., 0.], [2., 2., 2.]);
    assert_figure(&cube, &cube, depth, 1.0, 0.01);
    // 64 segments: the facets of a unit sphere are at least cos²(π/64) from its center.
    let ball = sphere(Vec3::ZERO, 1.0, 64).unwrap();
    assert_near(depth(&ball.body(), &ball.body()), 0.9976, 0.01);
}

#[test]
fn solid_in_a_cavity() {
    let hollow =
        solid([cuboid_facets([0., 0., 0.], [4., 4., 4.]), flipped(cuboid_facets([1., 1., 1.], [3., 3., 3.]))].concat());
    let inner = cuboid([1.25, 1.5, 1.5], [2., 2., 2.]);
    assert_near(measure::volume(&hollow.body()), 56.0, 1e-12);
    assert_relation(&inner, &hollow, TOLERANCE, Disjoint);
    assert_figure(&inner, &hollow, distance, 0.25, 1e-8);
    assert_relation(&cuboid([1., 1., 1.], [3., 3., 3.]), &hollow, TOLERANCE, Touch);
    assert_relation(&cuboid([0.5, 0.5, 0.5], [3.5, 3.5, 3.5]), &hollow, TOLERANCE, Overlap);
    assert_relation(&cuboid([0., 0., 0.], [4., 4., 4.]), &hollow, TOLERANCE, Contains);
}

#[test]
fn solid_in_a_door_opening() {
    let loose = cuboid([1.01, 0.1, 0.], [1.98, 0.15, 1.97]);
    assert_relation(&loose, &wall_with_door(), TOLERANCE, Disjoint);
    assert_figure(&loose, &wall_with_door(), distance, 0.01, 1e-8);
    let tight = cuboid([1., 0.1, 0.], [2., 0.15, 2.]);
    assert_relation(&tight, &wall_with_door(), TOLERANCE, Touch);
    assert_figure(&tight, &wall_with_door(), contact, 5.0 * 0.05, 1e-7);
}

#[test]
fn pipe_through_a_board_thinner_than_twice_the_tolerance() {
    let board = cuboid([-1., -1., 0.], [1., 1., 0.012]);
    assert_relation(&pipe([0., 0., -0.5], [0., 0., 0.5], 0.015), &board, 0.01, Overlap);
    assert_relation(&pipe([-0.7, 0.1, -0.5], [0.9, 0., 0.5], 0.015), &board, 0.01, Overlap);
}

#[test]
fn bodies_far_thinner_than_the_tolerance_that_pass_through_each_other() {
    let foil = cuboid([-1., -1., 0.], [1., 1., 0.0005]);
    for through in [
        pipe([0., 0., -0.5], [0., 0., 0.5], 0.001),
        pipe([-0.9, 0.1, -0.2], [0.9, 0., 0.2], 0.0001),
        cuboid([0., -0.5, -0.5], [0.001, 1.5, 0.5]),
        quad([[0., -0.5, -0.5], [0., 0.5, -0.5], [0., 0.5, 0.5], [0., -0.5, 0.5]]),
        line(&[[0.1, 0.2, -0.5], [0.3, 0.2, 0.5]]),
    ] {
        assert_relation(&through, &foil, 0.01, Overlap);
    }
    assert_relation(
        &pipe([0., 0., -0.5], [0., 0., 0.5], 0.001),
        &pipe([-0.5, 0., 0.], [0.5, 0., 0.], 0.003),
        0.01,
        Overlap,
    );
}

#[test]
fn thin_bodies_that_pass_through_lengthwise_or_at_a_shallow_angle() {
    let board = cuboid([-1., -1., -0.006], [1., 1., 0.006]);
    for through in [
        pipe([-2., 0., 0.], [2., 0., 0.], 0.016),
        cuboid([-2., 0., -0.006], [2., 0.5, 0.006]),
        moved(&cuboid([-0.9, -0.5, -0.001], [0.9, 0.5, 0.001]), &rotation(1, 2.0)),
        pipe([-3., 0., -0.05], [3., 0., 0.05], 0.01),
        line(&[[0., 0.3, -1.], [0., 0.3, -0.006], [0., 0.3, 0.006], [0., 0.3, 1.]]),
    ] {
        assert_relation(&through, &board, 0.01, Overlap);
    }
    // The sleeve sticks out of the rod by only 2 mm.
    assert_relation(&pipe([0., 0., 0.], [2., 0., 0.], 0.016), &pipe([-1., 0., 0.], [3., 0., 0.], 0.012), 0.01, Within);
}

#[test]
fn contact_of_thin_plates_and_of_a_pipe_in_its_sleeve() {
    let at_5_mm = |a: &Body, b: &Body| measure::contact_area(a, b, 0.005).unwrap();
    let plate = cuboid([0., 0., 0.], [1., 1., 0.002]);
    assert_figure(&plate, &cuboid([0., 0., 0.002], [1., 1., 0.004]), at_5_mm, 1.0, 1e-6);
    assert_figure(&plate, &cuboid([0., 0., 0.002], [1., 1., 0.002]), at_5_mm, 1.0, 1e-6);
    let core = pgbody_geometry::construct::cylinder(Vec3::ZERO, Vec3::Z, 0.05, 24).unwrap();
    assert_figure(&core, &tube(0.08, 0.05, 2.0, 32), at_5_mm, 0.1 * std::f64::consts::PI, 0.003);
}

#[test]
fn depth_along_the_ridges_of_long_hollow_bodies() {
    let half_wall = 0.0015 * (std::f64::consts::PI / 32.0).cos();
    assert_figure(&tube(0.05, 0.047, 6.0, 32), &tube(0.05, 0.047, 6.0, 32), depth, half_wall, 0.01 * half_wall);
    // In the corner of a duct with a wall of 1 mm, a ball touches two outer faces and the inner edge.
    let rectangle = |inset: f64| {
        [[inset, inset, 0.], [0.5 - inset, inset, 0.], [0.5 - inset, 0.3 - inset, 0.], [inset, 0.3 - inset, 0.]]
    };
    let duct = extrude(&polygon(&[&rectangle(0.0), &rectangle(0.001)]).body(), Vec3::Z * 3.0).unwrap();
    assert_figure(&duct, &duct, depth, 0.001 * (2.0 - 2_f64.sqrt()), 6e-6);
    let bars: Vec<BodyBuf> =
        (0..20).map(|step| f64::from(step) * 0.15).map(|y| pipe([0., y, 0.], [8., y + 8.0, 0.], 0.012)).collect();
    assert_figure(&collect(&bars), &cuboid([-20., -20., -0.1], [20., 30., 0.1]), depth, 0.1, 0.001);
}

#[test]
fn thin_bodies_that_graze_or_butt_only_touch() {
    let board = cuboid([-1., -1., 0.], [1., 1., 0.012]);
    assert_relation(&pipe([-2., 0., 0.019], [2., 0., 0.019], 0.015), &board, 0.01, Touch);
    assert_relation(&pipe([1.007, 0., -1.], [1.007, 0., 1.], 0.015), &board, 0.01, Touch);
    assert_relation(&pipe([0., 0., 0.008], [0., 0., 1.], 0.015), &board, 0.01, Touch);
}

#[test]
fn depth_of_a_pipe_in_a_beam() {
    // The beam is 0.3 wide and the pipe runs through its middle.
    assert_figure(
        &pipe([0., -2., 0.], [0., 2., 0.], 0.1),
        &cuboid([-3., -0.15, -0.3], [3., 0.15, 0.3]),
        depth,
        0.15,
        0.0015,
    );
    assert_figure(
        &line(&[[0., -2., 0.25], [0., 2., 0.25]]),
        &cuboid([-3., -0.15, -0.3], [3., 0.15, 0.3]),
        depth,
        0.05,
        0.0005,
    );
}

#[test]
fn depth_of_a_hair_across_a_large_face() {
    let sunk = cuboid([0.5, 0.299_99, 0.5], [3.5, 1.0, 2.8]);
    assert_figure(&sunk, &wall_with_door(), depth, 1e-5, 2e-7);
}

#[test]
fn two_spheres() {
    for (segments, expected) in [(8, 1.530_733_729_460), (32, 1.465_753_497_860), (200, 1.464_334_091_992)] {
        let [a, b] = [0.0, 2.0].map(|offset| sphere(Vec3::splat(offset), 1.0, segments).unwrap());
        assert_eq!(a.body().facet_count() as i32, segments * (segments - 2));
        assert_near(distance(&a.body(), &b.body()), expected, 1e-12);
        assert_near(metric::diameter(&a.body()).unwrap(), 2.0, 1e-14);
    }
}

#[test]
fn empty_bodies_are_disjoint_and_have_no_distance() {
    let (empty, cube) = (solid([]), cuboid([0., 0., 0.], [1., 1., 1.]));
    for other in [&empty, &cube] {
        assert_eq!(relate(&empty, other, TOLERANCE), Disjoint);
        let (a, b) = (empty.body(), other.body());
        assert_eq!([metric::distance(&a, &b), metric::maxdist(&a, &b), metric::penetration_depth(&a, &b)], [None; 3]);
        assert_eq!([metric::is_closer(&a, &b, 1.0), metric::is_farther(&a, &b, 1.0)], [Ok(false), Ok(false)]);
        assert_eq!(
            [measure::volume(&a), measure::area(&a), measure::overlap_volume(&a, &b), contact(&a, &b)],
            [0.0; 4]
        );
    }
}

#[test]
fn flights_of_steps_that_share_only_their_last_step() {
    let flight = |side: f64| {
        let step = |at: f64| cuboid([side * at, 0., -at], [side * at + 1., 1., 1. - at]);
        collect(&[0., 1., 2., 3.].map(step))
    };
    assert_relation(&flight(1.0), &flight(-1.0), TOLERANCE, Overlap);
}

#[test]
fn round_ducts_that_butt_or_sink_in() {
    let duct = |from: Point, to: Point| construct::cylinder(from.into(), to.into(), 0.2, 40).unwrap();
    let bend = collect(&[duct([0.; 3], [1., 0., 0.]), duct([0.8, 0., 0.], [0.8, 1., 0.])]);
    // This one also has an arm that reaches back over the joint, so no plane parts the two.
    let hook = collect(&[bend.clone(), duct([0.8, 0.8, 0.], [-1., 0.8, 0.])]);
    let spiked = collect(&[bend.clone(), pipe([0.5, 0.1, 0.], [-0.01, 0.1, 0.], 0.02)]);
    for (depth, relation) in [(-0.003, Disjoint), (0.0, Touch), (0.0018, Touch), (0.005, Overlap)] {
        let straight = duct([-1., 0., 0.], [depth, 0., 0.]);
        assert_relation(&straight, &bend, 0.002, relation);
        assert_relation(&straight, &hook, 0.002, relation);
        assert_relation(&straight, &spiked, 0.002, Overlap);
    }
}
