//! `clip`, `subtract` and `unite`, against set algebra and against figures worked out on paper.

use crate::cube_sets::{Cubes, exposed_faces, random_body, random_pair, random_placement, rounds};
use crate::shapes::*;
use fastrand::Rng;
use pgbody_geometry::boolean::{self, Operation};
use pgbody_geometry::topology::Relation;
use pgbody_geometry::transform::rotation;
use pgbody_geometry::{Affine, BodyBuf, ErrorKind, Kind, Mesh, Vec3, construct, measure};

const OPERATIONS: [Operation; 3] = [Operation::Clip, Operation::Subtract, Operation::Unite];

fn apply(operation: Operation, a: &BodyBuf, b: &BodyBuf) -> BodyBuf {
    match operation {
        Operation::Clip => boolean::clip(&a.body(), &b.body(), TOLERANCE),
        Operation::Subtract => boolean::subtract(&a.body(), &b.body(), TOLERANCE),
        Operation::Unite => boolean::unite(&[a.body(), b.body()], TOLERANCE),
    }
    .unwrap()
}

fn by_set_algebra(operation: Operation, a: &Cubes, b: &Cubes) -> Cubes {
    match operation {
        Operation::Clip => a & b,
        Operation::Subtract => a - b,
        Operation::Unite => a | b,
    }
}

#[track_caller]
fn assert_cubes(found: &BodyBuf, cubes: &Cubes, random: &mut Rng, placement: &Affine, margin: f64) {
    let faces = exposed_faces(cubes).count();
    assert_clean_solid(found, cubes.len() as f64, margin * faces as f64);
    assert_near(measure::area(&found.body()), faces as f64, 10.0 * margin * faces as f64);
    if !cubes.is_empty() {
        assert_eq!(
            relate(found, &random_body(cubes, random, placement), TOLERANCE.max(20.0 * margin)),
            Relation::Equal
        );
    }
}

#[test]
fn random_cubes_follow_set_algebra() {
    for seed in 0..rounds() {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let ((a_cubes, b_cubes), placement) = (random_pair(random), random_placement(random));
        let (a, b) = (random_body(&a_cubes, random, &placement), random_body(&b_cubes, random, &placement));
        for operation in OPERATIONS {
            let (found, cubes) = (apply(operation, &a, &b), by_set_algebra(operation, &a_cubes, &b_cubes));
            assert_cubes(&found, &cubes, random, &placement, 1e-7);
            assert!(found.body().facet_count() <= 2 * exposed_faces(&cubes).count());
        }
    }
}

#[test]
fn cubes_that_miss_each_other_by_under_half_the_tolerance_follow_it_too() {
    for seed in 0..rounds() {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let ((a_cubes, b_cubes), placement) = (random_pair(random), random_placement(random));
        let error = 1.5e-5 * 0.1_f64.powf(3.0 * random.f64());
        let nudge = Affine::from_translation(random_point(random) * error)
            * Affine::from_axis_angle(random_point(random).normalize(), random.f64() * error / 10.0);
        let (a, b) = (random_body(&a_cubes, random, &placement), random_body(&b_cubes, random, &(placement * nudge)));
        for operation in OPERATIONS {
            assert_cubes(
                &apply(operation, &a, &b),
                &by_set_algebra(operation, &a_cubes, &b_cubes),
                random,
                &placement,
                5e-5,
            );
        }
    }
}

#[test]
fn chains_of_ten_follow_set_algebra() {
    for seed in 0..rounds() / 4 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let (mut cubes, placement) = (random_pair(random).0, random_placement(random));
        let mut body = random_body(&cubes, random, &placement);
        for _ in 0..10 {
            let (pair, operation) = (random_pair(random), OPERATIONS[[0, 1, 1, 2, 2, 2][random.usize(..6)]]);
            let other = if random.bool() { pair.0 } else { pair.1 };
            body = apply(operation, &body, &random_body(&other, random, &placement));
            cubes = by_set_algebra(operation, &cubes, &other);
            assert_cubes(&body, &cubes, random, &placement, 1e-7);
        }
    }
}

#[test]
fn many_at_once_follow_set_algebra() {
    for seed in 0..rounds() / 10 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let placement = random_placement(random);
        let sets: Vec<Cubes> = (0..random.usize(3..30)).map(|_| random_pair(random).1).collect();
        let bodies: Vec<BodyBuf> = sets.iter().map(|cubes| random_body(cubes, random, &placement)).collect();
        let united = boolean::unite(&bodies.iter().map(BodyBuf::body).collect::<Vec<_>>(), TOLERANCE).unwrap();
        assert_cubes(&united, &sets.into_iter().flatten().collect(), random, &placement, 1e-7);
    }
}

#[test]
fn bodies_in_general_position_agree_with_the_overlap_volume() {
    for seed in 0..rounds() / 2 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let placement = random_placement(random);
        let [a, b] = [(); 2].map(|()| {
            let shape = match random.u8(..4) {
                0 => ell(),
                1 => tube(1.0, 0.9, 2.0, random.i32(3..30)),
                2 => construct::sphere(Vec3::ZERO, 1.0, 2 * random.i32(2..12)).unwrap(),
                _ => random_body(&random_pair(random).0, random, &Affine::IDENTITY),
            };
            // Some are turned by very little, or about one axis only, so that faces cross at shallow angles.
            let turn = match random.u8(..3) {
                0 => rotation(random.usize(..3), 0.1_f64.powf(5.0 * random.f64())),
                1 => rotation(2, 360.0 * random.f64()),
                _ => Affine::from_translation(random_point(random)) * random_rotation(random),
            };
            moved(&shape, &(placement * turn))
        });
        let [a_volume, b_volume] = [&a, &b].map(|body| measure::volume(&body.body()));
        let (shared, margin) = (measure::overlap_volume(&a.body(), &b.body()), TOLERANCE * measure::area(&a.body()));
        for (operation, volume) in OPERATIONS.into_iter().zip([shared, a_volume - shared, a_volume + b_volume - shared])
        {
            let found = apply(operation, &a, &b);
            if !found.body().is_empty() || volume > margin {
                assert_clean_solid(&found, volume, margin);
            }
        }
    }
}

fn turns() -> impl Iterator<Item = Affine> {
    let turned = [0.0, 0.1, 0.5, 27.0, 89.5].map(|degrees| rotation(2, degrees));
    turned.into_iter().flat_map(|turn| [turn, Affine::from_translation(FAR) * turn])
}

#[test]
fn flush_opening_goes_through_a_wall() {
    for (turn, short) in turns().flat_map(|turn| [0.0, 1e-7, 1e-6, 4e-5].map(|short| (turn, short))) {
        let (wall, opening) = (cuboid([0.; 3], [5., 0.3, 3.]), cuboid([1., short, 1.], [2., 0.3 - short, 2.]));
        let holed = apply(Operation::Subtract, &moved(&wall, &turn), &moved(&opening, &turn));
        assert_clean_solid(&holed, 4.2, 1e-6);
        assert_eq!(holed.body().facet_count(), 32);
        assert_eq!(relate(&holed, &moved(&line(&[[1.5, -1., 1.5], [1.5, 1., 1.5]]), &turn), 0.0), Relation::Disjoint);
    }
}

#[test]
fn opening_that_stops_short_leaves_what_is_thicker_than_twice_the_tolerance() {
    for (turn, left) in turns().flat_map(|turn| [0.004, 0.00021].map(|left| (turn, left))) {
        let (wall, opening) = (cuboid([0.; 3], [5., 0.3, 3.]), cuboid([1., 0., 1.], [2., 0.3 - left, 2.]));
        let niche = apply(Operation::Subtract, &moved(&wall, &turn), &moved(&opening, &turn));
        assert_clean_solid(&niche, 4.2 + left, 1e-7);
        let through = apply(Operation::Clip, &moved(&line(&[[1.5, -1., 1.5], [1.5, 1., 1.5]]), &turn), &niche);
        assert_near(measure::line_length(&through.body()), left, 1e-7);
    }
}

#[test]
fn notch_flush_with_the_web_of_a_beam_leaves_no_skin() {
    let half = [[0.1, 0.], [0.1, 0.02], [0.005, 0.02], [0.005, 0.38], [0.1, 0.38], [0.1, 0.4]];
    let outline: Vec<[f64; 2]> = half.into_iter().chain(half.into_iter().rev().map(|[x, y]| [-x, y])).collect();
    let (beam, notch) = (prism(&outline, 6.0), cuboid([0.005, 0.38, 4.], [0.1, 0.4, 4.5]));
    for turn in turns().map(|turn| turn * rotation(0, 90.0)) {
        let notched = apply(Operation::Subtract, &moved(&beam, &turn), &moved(&notch, &turn));
        assert_clean_solid(&notched, 6.0 * (0.008 + 0.0036) - 0.095 * 0.02 * 0.5, 1e-7);
        let rod = moved(&pipe([0.05, 0.2, 4.25], [0.05, 1., 4.25], 0.04), &turn);
        assert_eq!(relate(&notched, &rod, 0.0), Relation::Disjoint);
    }
}

#[test]
fn union_of_boxes_in_a_row_is_one_box() {
    for placement in placements() {
        let row = [0.0, 1.00003, 1.99998].map(|x| moved(&cuboid([x, 0., 0.], [x + 1., 1., 1.]), &placement));
        let united = boolean::unite(&row.each_ref().map(BodyBuf::body), TOLERANCE).unwrap();
        assert_clean_solid(&united, 2.99998, 1e-6);
        assert_eq!(united.body().facet_count(), 12);
    }
}

#[test]
fn foil_stays_and_slivers_between_round_faces_go() {
    let foil = cuboid([0.; 3], [1., 1., 2e-5]);
    assert_clean_solid(&apply(Operation::Subtract, &foil, &cuboid([0.5, -1., -1.], [2., 2., 1.])), 1e-5, 1e-12);
    // The corners of one stand 0.012 mm over the sides of the other.
    let round = |length: f64, turn: f64| {
        moved(&construct::cylinder(Vec3::ZERO, Vec3::Z * length, 0.01, 64).unwrap(), &rotation(2, turn))
    };
    let host = collect(&[round(1.0, 0.0), cuboid([1.; 3], [2.; 3])]);
    assert_clean_solid(&apply(Operation::Subtract, &host, &round(1.5, 2.8)), 1.0, 1e-12);
}

#[test]
fn cutter_may_be_vast() {
    let below = cuboid([-1e9; 3], [1e9, 1e9, 0.5]);
    assert_clean_solid(&apply(Operation::Clip, &moved(&ell(), &rotation(2, 27.0)), &below), 3.5, 1e-5);
}

#[test]
fn lines_surfaces_and_points_are_parted_by_a_solid() {
    let sheet = quad([[-1., -1., 1.], [3., -1., 1.], [3., 3., 1.], [-1., 3., 1.]]);
    let on_top = moved(&sheet, &Affine::from_translation(Vec3::Z * 1.00003));
    let wire = line(&[[-1., 3., 1.], [0.5, 3., 1.], [3., 3., 1.], [3., -1., 1.]]);
    let along_an_edge = line(&[[-1., 0., 0.], [6., 0., 0.]]);
    let ending_on_a_face = line(&[[-1., 3., 1.], [0.00003, 3., 1.]]);
    for placement in placements() {
        let parted = |body: &BodyBuf| {
            [Operation::Clip, Operation::Subtract]
                .map(|operation| apply(operation, &moved(body, &placement), &moved(&ell(), &placement)))
        };
        for [inside, outside] in [parted(&sheet), parted(&on_top)] {
            assert_near(measure::area(&inside.body()), 5.0, 1e-6);
            assert_near(measure::area(&outside.body()), 11.0, 1e-6);
            assert_eq!((inside.body().kind(), inside.body().facet_count()), (Kind::Surface, 4));
        }
        for (wire, lengths) in [(&wire, [2.0, 6.0]), (&along_an_edge, [4.0, 3.0]), (&ending_on_a_face, [0.0, 1.00003])]
        {
            for (part, length) in parted(wire).iter().zip(lengths) {
                assert_near(measure::line_length(&part.body()), length, 1e-6);
            }
        }
        let kinds = |at: Point| parted(&point(at)).map(|part| part.body().kind());
        assert_eq!([kinds([0.5; 3]), kinds([2.; 3])], [[Kind::Point, Kind::Empty], [Kind::Empty, Kind::Point]]);
    }
}

#[test]
fn union_keeps_the_thin_parts_that_stick_out() {
    let square = |x: f64| quad([[x, 0., 0.5], [x + 2., 0., 0.5], [x + 2., 1., 0.5], [x, 1., 0.5]]);
    let parts = [cuboid([0.; 3], [1.; 3]), square(0.0), square(1.5), line(&[[0.5; 3], [0.5, 0.5, 4.]])];
    let united = boolean::unite(&parts.each_ref().map(BodyBuf::body), TOLERANCE).unwrap();
    assert_near(measure::area(&united.body()), 8.5, 1e-9);
    assert_near(measure::line_length(&united.body()), 3.0, 1e-9);
    assert_eq!(united.body().facet_count(), 14);
}

#[test]
fn empty_and_wrong_operands() {
    let empty = Mesh::new().build().unwrap();
    for (operation, volumes) in OPERATIONS.into_iter().zip([[0.0, 0.0], [14.0, 0.0], [14.0, 14.0]]) {
        assert_clean_solid(&apply(operation, &ell(), &empty), volumes[0], 1e-12);
        assert_clean_solid(&apply(operation, &empty, &ell()), volumes[1], 1e-12);
    }
    for refused in [boolean::clip, boolean::subtract] {
        let error = refused(&ell().body(), &cuboid([0.; 3], [1., 1., 0.]).body(), TOLERANCE).unwrap_err();
        assert!(error.kind == ErrorKind::InvalidValue && error.message.contains("is a surface; "), "{error}");
    }
}
