//! Walks, against figures worked out on paper and against `distance`.

use crate::cube_sets::rounds;
use crate::shapes::*;
use fastrand::Rng;
use pgbody_geometry::walk::{self, Walker};
use pgbody_geometry::{Affine, BodyBuf, ErrorKind, Vec3, derive, measure, metric};

type Point = [f64; 3];
const PERSON: [f64; 3] = [0.2, 1.8, 0.25];
const WHEELCHAIR: [f64; 3] = [0.4, 1.8, 0.02];

fn walker([radius, height, step]: [f64; 3]) -> Walker {
    Walker::new(radius, height, step).unwrap()
}

fn floor(from: [f64; 2], to: [f64; 2], z: f64) -> BodyBuf {
    cuboid([from[0], from[1], z - 0.2], [to[0], to[1], z])
}

fn sheet(from: [f64; 2], to: [f64; 2], top: f64) -> BodyBuf {
    quad([[from[0], from[1], 0.0], [to[0], to[1], 0.0], [to[0], to[1], top], [from[0], from[1], top]])
}

fn path(parts: &[BodyBuf], from: Point, to: Point, measures: [f64; 3]) -> Option<BodyBuf> {
    let bodies: Vec<_> = parts.iter().map(BodyBuf::body).collect();
    walk::walking_path(&bodies, from.into(), &[point(to).body()], walker(measures)).unwrap()
}

/// The same of the parts, of their union, and of those turned and at map coordinates.
fn assert_length(parts: &[BodyBuf], from: Point, to: Point, measures: [f64; 3], expected: Option<f64>) {
    let far = Affine::from_translation(Vec3::new(500_000.0, 5_400_000.0, 310.0)) * Affine::from_rotation_z(0.6);
    let there = |at: Point| far.transform_point3(at.into()).to_array();
    let far_parts: Vec<_> = parts.iter().map(|part| moved(part, &far)).collect();
    let paths = [
        path(parts, from, to, measures),
        path(&[collect(parts)], from, to, measures),
        path(&far_parts, there(from), there(to), measures),
    ];
    for found in paths.map(|path| path.map(|path| measure::line_length(&path.body()))) {
        assert_eq!(found.is_some(), expected.is_some(), "{found:?} for {expected:?}");
        if let Some((found, expected)) = found.zip(expected) {
            assert_near(found, expected, 0.01 * expected + 0.05);
        }
    }
}

/// It climbs along x from the origin, and its last riser is the edge of the floor above.
fn flight(risers: u8, rise: f64, tread: f64, width: f64, thickness: f64) -> Vec<BodyBuf> {
    let step = |n: f64| cuboid([(n - 1.0) * tread, 0.0, n * rise - thickness], [n * tread, width, n * rise]);
    let top = f64::from(risers - 1) * tread;
    let floors = [floor([-3.0, -2.0], [0.0, 3.0], 0.0), floor([top, -2.0], [top + 3.0, 3.0], f64::from(risers) * rise)];
    (1..risers).map(f64::from).map(step).chain(floors).collect()
}

#[test]
fn a_walk_goes_round_a_wall_without_thickness_on_an_arc() {
    let parts = [floor([0.0, 0.0], [10.0, 10.0], 0.0), sheet([5.0, 0.0], [5.0, 6.0], 3.0)];
    let around = |radius: f64| {
        2.0 * ((25.0 - radius * radius).sqrt() + radius * ((4.0_f64 / 3.0).atan() + (radius / 5.0).asin()))
    };
    for radius in [0.0, 0.2, 0.6] {
        assert_length(&parts, [2.0, 2.0, 0.0], [8.0, 2.0, 1.5], [radius, 1.8, 0.25], Some(around(radius)));
    }
    for top in [0.3, 3.0] {
        let shut = [floor([0.0, 0.0], [10.0, 10.0], 0.0), sheet([5.0, 0.0], [5.0, 10.0], top)];
        assert_length(&shut, [2.0, 2.0, 0.0], [5.3, 2.0, 0.0], PERSON, None);
    }
}

#[test]
fn a_passage_is_found_if_it_is_a_tenth_wider_and_never_if_it_is_narrower() {
    let mut random = Rng::with_seed(25);
    for round in 0..rounds() / 8 {
        let (radius, length) = ([0.05, 0.2, 0.4][random.usize(..3)], 0.1 + 3.0 * random.f64());
        let turn = Affine::from_translation(random_point(&mut random).with_z(0.0))
            * Affine::from_rotation_z(6.3 * random.f64());
        let at = |x: f64| turn.transform_point3(Vec3::new(x, 0.0, 0.0)).to_array();
        for (spare, is_found) in [(0.1, true), (-0.002, false)] {
            let half = radius + spare / 2.0;
            let sides = |top: f64| {
                vec![
                    floor([-3.0, -3.0], [7.0, 3.0], 0.0),
                    cuboid([0.0, half, 0.0], [length, 3.0, top]),
                    cuboid([0.0, -3.0, 0.0], [length, -half, top]),
                ]
            };
            let bridge = vec![
                floor([-3.0, -3.0], [0.0, 3.0], 0.0),
                floor([0.0, -half], [length + 1.0, half], 0.0),
                floor([length + 1.0, -3.0], [7.0, 3.0], 0.0),
            ];
            for parts in [sides(3.0), sides(0.28), bridge] {
                // The search lies along this wall, and so at any angle to the passage.
                let parts: Vec<_> =
                    parts.iter().map(|part| moved(part, &turn)).chain([sheet([20.0, 0.0], [90.0, 0.0], 9.0)]).collect();
                let found =
                    path(&parts, at(-2.0), at(6.0), [radius, 1.8, 0.25]).map(|path| measure::line_length(&path.body()));
                assert_eq!(found.is_some(), is_found, "round {round}: {radius}, {spare}");
                assert_near(found.unwrap_or(8.0), 8.0, 0.1);
            }
        }
    }
}

#[test]
fn stairs_are_walked_on_their_slope() {
    for (rise, tread, thickness) in [(0.17, 0.28, 0.17), (0.2, 0.22, 0.04), (0.25, 0.25, 0.0)] {
        let (parts, end) = (flight(16, rise, tread, 0.55, thickness), 15.0 * tread + 2.0);
        let length = 4.0 - tread + 16.0 * f64::hypot(rise, tread);
        assert_length(&parts, [-2.0, 0.275, 0.0], [end, 0.275, 16.0 * rise], PERSON, Some(length));
        assert_length(&parts, [end, 0.275, 16.0 * rise], [-2.0, 0.275, 0.0], PERSON, Some(length));
    }
    // A beam over the fifth tread.
    for (headroom, is_walked) in [(1.8, true), (1.7, false)] {
        let mut parts = flight(10, 0.18, 0.27, 1.0, 0.18);
        parts.push(cuboid([1.1, -1.0, 0.9 + headroom], [1.33, 2.0, 4.0]));
        let length = 3.73 + 10.0 * f64::hypot(0.18, 0.27);
        assert_length(&parts, [-2.0, 0.5, 0.0], [4.43, 0.5, 1.8], PERSON, is_walked.then_some(length));
    }
    assert_length(&flight(4, 0.26, 0.3, 1.0, 0.26), [-2.0, 0.5, 0.0], [2.0, 0.5, 1.04], PERSON, None);
    assert_length(&flight(4, 0.1, 0.3, 2.0, 0.1), [-2.0, 1.0, 0.0], [2.0, 1.0, 0.4], WHEELCHAIR, None);
}

#[test]
fn a_winding_stair_is_walked_round_its_post() {
    let way =
        |step: u8, radius: f64| Vec3::from((pgbody_geometry::Vec2::from_angle(f64::from(step) * 0.35) * radius, 0.0));
    let tread = |step: u8| {
        let corners = [way(step, 0.1), way(step, 1.1), way(step + 1, 1.1), way(step + 1, 0.1)];
        let top = quad(corners.map(|corner| corner.with_z(0.18 * f64::from(step + 1)).to_array()));
        derive::extrude(&top.body(), Vec3::NEG_Z * 0.05).unwrap()
    };
    let parts: Vec<_> = (0..24)
        .map(tread)
        .chain([floor([-3.0, -3.0], [3.0, 3.0], 0.0), pipe([0.0; 3], [0.0, 0.0, 6.0], 0.2)])
        .collect();
    let end = way(22, 0.6).midpoint(way(23, 0.6)).with_z(4.14);
    let walk = path(&parts, [0.6, -1.0, 0.0], end.to_array(), PERSON).unwrap();
    let along = |radius: f64| 1.0 + (22.5 * 0.35 * radius).hypot(4.14);
    assert!((along(0.3)..along(0.6)).contains(&measure::line_length(&walk.body())));
}

#[test]
fn ramps_thresholds_slits_and_lintels() {
    let ramp = |rise: f64| {
        let top = quad([[0.0, 0.0, 0.0], [6.0, 0.0, rise], [6.0, 1.5, rise], [0.0, 1.5, 0.0]]);
        [
            floor([-3.0, 0.0], [0.0, 1.5], 0.0),
            derive::extrude(&top.body(), Vec3::NEG_Z * 0.2).unwrap(),
            floor([6.0, 0.0], [9.0, 1.5], rise),
        ]
    };
    for (rise, is_walked) in [(0.5, true), (3.45, true), (3.5, false)] {
        assert_length(
            &ramp(rise),
            [-2.0, 0.75, 0.0],
            [8.0, 0.75, rise],
            WHEELCHAIR,
            is_walked.then(|| 4.0 + f64::hypot(6.0, rise)),
        );
    }
    let across = |parts: &[BodyBuf], measures, is_walked: bool| {
        assert_length(parts, [1.0, 1.0, 0.0], [7.0, 1.0, 0.0], measures, is_walked.then_some(6.0))
    };
    let with = |thing: BodyBuf| [floor([0.0, 0.0], [8.0, 2.0], 0.0), thing];
    across(&with(cuboid([4.0, 0.0, 0.0], [4.15, 2.0, 0.02])), WHEELCHAIR, true);
    across(&with(cuboid([4.0, 0.0, 0.0], [4.03, 2.0, 0.025])), WHEELCHAIR, false);
    across(&with(cuboid([4.0, 0.0, 1.8], [4.2, 2.0, 3.0])), PERSON, true);
    across(&with(cuboid([4.0, 0.0, 1.79], [4.2, 2.0, 3.0])), PERSON, false);
    for measures in [PERSON, WHEELCHAIR] {
        let apart = |slit: f64| {
            [
                floor([0.0, 0.0], [4.0, 2.0], 0.0),
                floor([4.0 + slit, 0.0], [8.0, 2.0], 0.0),
                floor([0.0, 0.0], [8.0, 2.0], -3.0),
            ]
        };
        across(&apart(0.09), measures, true);
        across(&apart(0.3), measures, false);
    }
    // A screed hides the hole in the slab under it.
    let layers = [
        floor([0.0, 0.0], [3.0, 2.0], -0.1),
        floor([5.0, 0.0], [8.0, 2.0], -0.1),
        cuboid([0.0, 0.0, -0.1], [8.0, 2.0, 0.0]),
    ];
    across(&layers, WHEELCHAIR, true);
}

#[test]
fn open_and_steep_stairs_are_walked_wherever_their_floor_lies() {
    for (rise, tread, measures) in [(0.23, 0.27, PERSON), (0.18, 0.27, [0.1, 1.8, 0.25]), (0.24, 0.17, PERSON)] {
        for depth in [0.1, 0.2, 0.3, 0.4] {
            let mut parts = flight(12, rise, tread, 1.0, 0.04);
            parts.push(cuboid([-3.0, -2.0, -depth], [9.0, 3.0, 0.0]));
            let (foot, head) = ([-2.0, 0.5, 0.0], [11.0 * tread + 2.0, 0.5, 12.0 * rise]);
            let length = 4.0 - 0.27 + f64::hypot(rise, 0.27) + 11.0 * f64::hypot(rise, tread);
            assert_length(&parts, foot, head, measures, Some(length));
            assert_length(&parts, head, foot, measures, Some(length));
        }
    }
}

#[test]
fn a_drop_on_the_center_line_keeps_the_radius() {
    let halves = [floor([0.0, 0.0], [4.0, 1.0], 0.0), floor([0.0, 1.0], [4.0, 2.0], 1.0)];
    let surface = walk::walkable(&[collect(&halves).body()], walker(PERSON)).unwrap();
    assert_near(measure::area(&surface.body()), 2.0 * 3.6 * 0.6, 0.15);
}

#[test]
fn what_is_low_but_no_step_keeps_the_radius() {
    let ground = || floor([0.0, 0.0], [10.0, 4.0], 0.0);
    let across = |parts: &[BodyBuf], measures, is_walked: bool| {
        assert_length(parts, [1.0, 2.0, 0.0], [9.0, 2.0, 0.0], measures, is_walked.then_some(8.0))
    };
    for (measures, top) in [(WHEELCHAIR, 0.4), (WHEELCHAIR, 0.04), (PERSON, 0.44), (PERSON, 0.27)] {
        for (gap, is_walked) in [(0.0, false), (2.0 * measures[0] - 0.01, false), (2.0 * measures[0] + 0.1, true)] {
            let [left, right] = [2.0 - gap / 2.0, 2.0 + gap / 2.0];
            across(
                &[ground(), sheet([5.0, 0.0], [5.0, left], top), sheet([5.0, right], [5.0, 4.0], top)],
                measures,
                is_walked,
            );
        }
    }
    across(&[ground(), sheet([5.0, 0.0], [5.0, 4.0], 0.24)], PERSON, true);
    // Nor does the last stretch cross it.
    let from = [1.0, 2.0, 0.0];
    assert_length(&[ground(), cuboid([5.0, 0.0, 0.0], [5.1, 4.0, 0.4])], from, [5.2, 2.0, 0.0], WHEELCHAIR, None);
    assert_length(&[ground(), cuboid([6.0, 0.0, 0.0], [10.0, 4.0, 0.12])], from, [6.15, 2.0, 0.12], WHEELCHAIR, None);
}

#[test]
fn slats_gratings_and_grooves_are_crossed() {
    for (bar, pitch) in [(0.05, 0.1), (0.003, 0.033)] {
        let bars = (1..(2.0 / pitch) as u8).map(|number| 3.0 + f64::from(number) * pitch);
        let bars = bars.map(|x| cuboid([x, 0.0, -0.03], [x + bar, 2.0, 0.0]));
        let parts: Vec<_> =
            bars.chain([floor([0.0, 0.0], [3.05, 2.0], 0.0), floor([4.99, 0.0], [8.0, 2.0], 0.0)]).collect();
        assert_length(&parts, [1.0, 1.0, 0.0], [7.0, 1.0, 0.0], PERSON, Some(6.0));
        let surface = walk::walkable(&[collect(&parts).body()], walker(PERSON)).unwrap();
        assert_near(measure::area(&surface.body()), 7.6 * 1.6, 0.2);
    }
    let slab = |from: f64, to: f64| cuboid([from, 0.0, -0.1], [to, 2.0, 0.0]);
    let groove = [floor([0.0, 0.0], [8.0, 2.0], -0.1), slab(0.0, 4.0), slab(4.08, 8.0)];
    assert_length(&groove, [1.0, 1.0, 0.0], [7.0, 1.0, 0.0], WHEELCHAIR, Some(6.0));
}

fn farthest(parts: &[BodyBuf], target: &BodyBuf, place: &BodyBuf, measures: [f64; 3]) -> Option<walk::Walk> {
    let bodies: Vec<_> = parts.iter().map(BodyBuf::body).collect();
    walk::farthest_walks(&bodies, &[target.body()], &[place.body()], walker(measures)).unwrap().remove(0)
}

#[test]
fn a_body_is_reached_on_its_own_level_and_from_inside() {
    let ground = || floor([0.0, 0.0], [10.0, 4.0], 0.0);
    let length =
        |parts: &[BodyBuf], target: BodyBuf, place: BodyBuf| farthest(parts, &target, &place, WHEELCHAIR)?.length;
    for top in [0.15, 1.7] {
        let parts = [ground(), cuboid([6.0, 0.0, 0.0], [10.0, 4.0, top])];
        assert_eq!(length(&parts, cuboid([6.0, 0.0, top], [10.0, 4.0, 4.0]), point([1.0, 2.0, 0.0])), None);
    }
    let hung = cuboid([6.0, 0.0, 1.2], [10.0, 4.0, 1.5]);
    assert_near(length(&[ground()], hung, point([1.0, 2.0, 0.0])).unwrap(), 5.0, 0.05);
    let zone = || cuboid([2.0, 0.0, -0.1], [9.0, 4.0, 3.0]);
    assert_eq!(length(&[ground()], zone(), point([5.0, 2.0, 0.0])), Some(0.0));
    assert_near(length(&[ground()], zone(), cuboid([0.0; 3], [10.0, 4.0, 3.0])).unwrap(), 1.6, 0.05);
    let ends = collect(&[point([1.0, 2.0, 0.0]), point([9.0, 2.0, 0.0])]);
    assert_near(length(&[ground()], ends, cuboid([1.0, 2.0, 0.0], [9.0, 2.0, 0.0])).unwrap(), 4.0, 0.06);
    let (far, diagonal) = (floor([1e4, 1e4], [1e4 + 4.0, 1e4 + 4.0], 0.0), sheet([0.0, 0.0], [1e4, 1e4], 1.0));
    assert_near(length(&[ground(), far], diagonal, point([4.0, 1.0, 0.0])).unwrap(), 1.5 * 2.0_f64.sqrt(), 0.05);
}

#[test]
fn the_part_of_a_room_that_is_cut_off_is_measured() {
    let (exit, room) = (point([1.0, 1.0, 0.0]), cuboid([0.0; 3], [10.0, 4.0, 3.0]));
    let with = |thing| farthest(&[floor([0.0, 0.0], [10.0, 4.0], 0.0), thing], &exit, &room, PERSON).unwrap().cut_off;
    let behind = with(sheet([6.0, 0.0], [6.0, 4.0], 2.0)).unwrap();
    assert_near(behind.area, 3.6 * 3.6, 0.4);
    assert_near(behind.point.distance(Vec3::new(8.0, 2.0, 0.0)), 0.0, 0.1);
    // Neither the top of a bed nor the inside of a block is a floor.
    assert!([0.45, 2.5].iter().all(|&top| with(cuboid([6.0, 1.0, 0.0], [8.0, 3.0, top])).is_none()));
}

#[test]
fn walks_among_random_obstacles_keep_their_clearance() {
    let (mut random, mut walked) = (Rng::with_seed(26), 0);
    for round in 0..rounds() / 10 {
        let mut obstacle = || {
            let place = Affine::from_translation(Vec3::new(10.0 * random.f64(), 10.0 * random.f64(), 0.0))
                * Affine::from_rotation_z(6.3 * random.f64());
            moved(&cuboid([0.0; 3], [3.0 * random.f64(), 0.3 * f64::from(random.u8(..2)), 2.5]), &place)
        };
        let obstacles = collect(&std::array::from_fn::<_, 14, _>(|_| obstacle()));
        let parts = [floor([-4.0, -4.0], [14.0, 14.0], 0.0), obstacles];
        let radius = [0.2, 0.4][round as usize % 2];
        let Some(walk) = path(&parts, [-3.5, 3.0, 0.0], [13.5, 7.0, 0.0], [radius, 1.8, 0.25]) else { continue };
        assert!(metric::distance(&walk.body(), &parts[1].body()).unwrap() >= radius, "round {round}");
        walked += 1;
    }
    assert!(walked > rounds() / 20);
}

#[test]
fn the_worst_corner_and_the_walkable_surface_of_two_rooms() {
    let walls =
        [[0.0, 0.0, 9.0, 0.0], [0.0, 4.0, 9.0, 4.0], [0.0, 0.0, 0.0, 4.0], [6.0, 0.0, 6.0, 4.0], [9.0, 0.0, 9.0, 4.0]];
    let mut parts = Vec::from(walls.map(|[x0, y0, x1, y1]| sheet([x0, y0], [x1, y1], 3.0)));
    parts.push(floor([0.0, 0.0], [9.0, 4.0], 0.0));
    let (building, exit) = (collect(&parts), point([1.0, 1.0, 0.0]));
    let rooms = [cuboid([0.0; 3], [6.0, 4.0, 3.0]), cuboid([6.0, 0.0, 0.0], [9.0, 4.0, 3.0])];
    let walks =
        walk::farthest_walks(&[building.body()], &[exit.body()], &rooms.each_ref().map(BodyBuf::body), walker(PERSON))
            .unwrap();
    let [Some(open), Some(shut)] = &walks[..] else { panic!() };
    assert_near(open.length.unwrap(), f64::hypot(4.8, 2.8), 0.04);
    assert!(shut.length.is_none() && (5.7..5.8).contains(&shut.start.x));
    let surface = walk::walkable(&[building.body()], walker(PERSON)).unwrap();
    assert_near(measure::area(&surface.body()), (5.6 + 2.6) * 3.6, 0.3);
    assert!(parts[..5].iter().all(|wall| metric::distance(&wall.body(), &surface.body()).unwrap() >= 0.2));
}

#[test]
fn what_is_too_large_or_no_walker_is_refused() {
    let field = floor([0.0, 0.0], [1000.0, 1000.0], 0.0);
    assert_eq!(walk::walkable(&[field.body()], walker(PERSON)).err().unwrap().kind, ErrorKind::LimitExceeded);
    for [radius, height, step] in [[-0.1, 1.8, 0.2], [f64::NAN, 1.8, 0.2], [200.0, 1800.0, 250.0], [0.2, 0.5, 0.5]] {
        assert_eq!(Walker::new(radius, height, step).err().unwrap().kind, ErrorKind::InvalidValue);
    }
}
