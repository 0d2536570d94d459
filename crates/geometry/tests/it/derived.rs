//! Buffers, sections, footprints, sweeps, hulls, boxes and covers, against figures worked out on paper.

use crate::cube_sets::{Cubes, random_body, random_pair, random_placement, rounds};
use crate::shapes::*;
use fastrand::Rng;
use pgbody_geometry::derive::{buffer, convex_hull, extrude, fill_holes, footprint, oriented_box, section};
use pgbody_geometry::primitive::{area_vector, midpoint};
use pgbody_geometry::topology::Relation;
use pgbody_geometry::transform::rotation;
use pgbody_geometry::{Affine, BodyBuf, Kind, Vec3, construct, measure, metric};
use std::collections::BTreeSet;
use std::f64::consts::PI;

#[test]
fn buffers_have_the_volumes_of_steiner() {
    let ball = |d: f64| 4.0 / 3.0 * PI * d.powi(3);
    let of_box = |[a, b, c]: [f64; 3], d: f64| {
        a * b * c + 2.0 * (a * b + b * c + a * c) * d + PI * (a + b + c) * d * d + ball(d)
    };
    for (placement, d) in placements().into_iter().flat_map(|placement| [0.01, 0.3, 5.0].map(|d| (placement, d))) {
        let grown = |body: BodyBuf| buffer(&moved(&body, &placement).body(), d).unwrap();
        for sides in [[4., 0.2, 3.], [4., 0., 3.], [4., 0., 0.], [0.; 3]] {
            let volume = of_box(sides, d);
            assert_clean_solid(
                &grown(cuboid([0.; 3], sides)),
                volume,
                0.015 * (volume - sides.iter().product::<f64>()),
            );
        }
    }
}

#[test]
fn buffer_of_a_concave_solid_grows_and_shrinks() {
    for placement in placements() {
        let shape = moved(&ell(), &placement);
        // At each height the outline is grown by some r, to an area of 7 + 16 r + (5π/4 − 1) r².
        let (d, round) = (0.25_f64, 1.25 * PI - 1.0);
        let grown =
            2.0 * (7.0 + 16.0 * d + round * d * d) + 2.0 * (7.0 * d + 4.0 * PI * d * d + round * 2.0 / 3.0 * d.powi(3));
        assert_clean_solid(&buffer(&shape.body(), d).unwrap(), grown, 0.03);
        assert_clean_solid(&buffer(&shape.body(), -d).unwrap(), 1.5 * (3.25 + (1.0 - PI / 4.0) * d * d), 0.002);
        assert_clean_solid(&buffer(&shape.body(), -0.6).unwrap(), 0.0, 0.0);
    }
}

#[test]
fn boundary_of_a_buffer_keeps_its_distance() {
    for seed in 0..rounds() / 8 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let placement = random_placement(random);
        let wiggle: Vec<Point> = (0..6).map(|_| random_point(random).to_array()).collect();
        let shape = match seed % 5 {
            0 => moved(&tube(1.0, 0.6, 2.0, random.i32(3..30)), &placement),
            1 => moved(&line(&wiggle), &placement),
            2 => moved(&solid(wiggle.windows(3).map(|corners| [0, 1, 2].map(|at| corners[at].into()))), &placement),
            3 => moved(&collect(&[ell(), moved(&ell(), &random_rotation(random))]), &placement),
            _ => random_body(&random_pair(random).0, random, &placement),
        };
        let d =
            [0.02, 0.15, 0.7][random.usize(..3)] * if shape.body().is_solid() && random.bool() { -1.0 } else { 1.0 };
        let (shape, stored) = (shape.body(), buffer(&shape.body(), d).unwrap());
        let beyond = |at: Vec3| {
            let away = shape.nearest_on_boundary(at, f64::INFINITY).unwrap().1.distance(at);
            ((if shape.encloses(at) { -away } else { away }) - d) / d.abs()
        };
        let result = stored.body();
        assert!(result.is_empty() || result.is_closed() && !result.has_thin_parts());
        for at in facets(&stored).iter().flat_map(|facet| [facet[0], midpoint(facet)]) {
            assert_near(beyond(at), 0.0, 0.02);
        }
        for at in (0..300)
            .map(|_| shape.bounds().center() + random_point(random) * shape.bounds().padded(d.abs()).size() / 2.0)
        {
            assert!(beyond(at).abs() <= 0.02 || result.encloses(at) == (beyond(at) < 0.0));
        }
    }
}

#[test]
fn sections_footprints_and_sweeps_of_random_cubes() {
    for seed in 0..rounds() / 2 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let (cubes, placement) = (random_pair(random).0, random_placement(random));
        let (body, up) = (random_body(&cubes, random, &placement), placement.transform_vector3(Vec3::Z));
        let columns = |counts: &dyn Fn(i32) -> bool| {
            cubes.iter().filter(|cube| counts(cube[2])).map(|cube| [cube[0], cube[1]]).collect::<BTreeSet<_>>().len()
                as f64
        };
        let z = f64::from(random.i32(-1..8)) / 2.0;
        let cut = section(&body.body(), placement.transform_point3(Vec3::Z * z), up).unwrap();
        assert_near(measure::area(&cut.body()), columns(&|level| (z - 0.5 - f64::from(level)).abs() <= 0.5), 1e-6);
        assert!(facets(&cut).iter().all(|facet| area_vector(facet).dot(up) > 0.0));

        let upright = Affine::from_translation(placement.translation) * rotation(2, 360.0 * random.f64());
        let shadow = footprint(&random_body(&cubes, random, &upright).body()).unwrap();
        assert_near(measure::area(&shadow.body()), columns(&|_| true), 1e-6);
        assert_eq!(
            (shadow.body().kind(), shadow.body().bounds().min.z, shadow.body().bounds().max.z),
            (Kind::Surface, 0.0, 0.0)
        );

        let passed: Cubes = cubes.iter().flat_map(|&[x, y, z]| (0..3).map(move |step| [x, y, z + step])).collect();
        let swept = extrude(&body.body(), up * 2.0).unwrap();
        assert_clean_solid(&swept, passed.len() as f64, 1e-5);
        assert_eq!(relate(&swept, &random_body(&passed, random, &placement), TOLERANCE), Relation::Equal);
    }
}

#[test]
fn slanted_sections_shadows_and_sweeps() {
    let cube = cuboid([0.; 3], [1.; 3]);
    let hexagon = section(&cube.body(), Vec3::splat(0.5), Vec3::ONE).unwrap();
    assert_near(measure::area(&hexagon.body()), 0.75 * 3_f64.sqrt(), 1e-12);
    assert_eq!(hexagon.body().facet_count(), 4);
    let on_a_corner = Affine::from_quat(glam::DQuat::from_rotation_arc(Vec3::ONE.normalize(), Vec3::Z));
    assert_near(measure::area(&footprint(&moved(&cube, &on_a_corner).body()).unwrap().body()), 3_f64.sqrt(), 1e-12);
    let ball = construct::sphere(Vec3::ZERO, 1.0, 64).unwrap();
    let disk = footprint(&ball.body()).unwrap();
    assert_near(measure::area(&disk.body()), 32.0 * (PI / 32.0).sin(), 1e-12);
    assert_eq!(disk.body().facet_count(), 62);
    // The outline's shadow across the way is 5 / √2 wide, and the way √2 long.
    assert_clean_solid(&extrude(&ell().body(), Vec3::new(1.0, -1.0, 0.0)).unwrap(), 2.0 * (7.0 + 5.0 + 2.5), 1e-12);

    let wall = quad([[0., 0., 0.], [3., 4., 0.], [3., 4., 2.], [0., 0., 2.]]);
    for z in [0.0, 1.0, 2.0] {
        assert_near(measure::line_length(&section(&wall.body(), Vec3::Z * z, Vec3::Z).unwrap().body()), 5.0, 1e-12);
    }
    assert_near(measure::line_length(&footprint(&wall.body()).unwrap().body()), 5.0, 1e-12);
    let pierced = section(&line(&[[0.; 3], [2.; 3]]).body(), Vec3::Z, Vec3::Z).unwrap();
    assert_eq!(pierced.bytes(), point([1.; 3]).bytes());
}

#[test]
fn hulls_of_each_dimension() {
    for placement in placements() {
        let hull = |body: BodyBuf| convex_hull(&moved(&body, &placement).body()).unwrap();
        let wedge = hull(ell());
        assert_clean_solid(&wedge, 2.0 * 11.5, 1e-6);
        assert_eq!(wedge.body().facet_count(), 16);
        assert_clean_solid(&hull(cuboid([0.; 3], [100., 0.01, 1e-4])), 1e-4, 1e-8);
        let flat = hull(footprint(&ell().body()).unwrap());
        assert_near(measure::area(&flat.body()), 11.5, 1e-6);
        assert_eq!((flat.body().kind(), flat.body().facet_count()), (Kind::Surface, 3));
        assert_near(
            measure::line_length(&hull(collect(&[1., 0., 3., 2.].map(|x| point([x, 0., 0.])))).body()),
            3.0,
            1e-6,
        );
        assert_eq!(hull(point([1.; 3])).body().kind(), Kind::Point);
    }
}

#[test]
fn hull_and_box_of_a_film_keep_its_outline() {
    for (placement, step) in placements().into_iter().flat_map(|placement| (0..40).map(move |step| (placement, step))) {
        let film = moved(&cuboid([0.; 3], [3., 1., 5e-8 * f64::from(step)]), &placement);
        let sides = oriented_box(&film.body()).unwrap().unwrap().sides();
        assert_near(sides[0] * sides[1], 3.0, 1e-4);
        let hull = convex_hull(&film.body()).unwrap();
        for corner in film.body().vertices() {
            assert_near(metric::distance(&point(corner.to_array()).body(), &hull.body()).unwrap(), 0.0, 1e-5);
        }
    }
}

#[test]
fn hull_of_random_cubes_is_convex_and_has_only_their_corners() {
    for seed in 0..rounds() {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let (cubes, placement) = (random_pair(random).0, random_placement(random));
        let body = random_body(&cubes, random, &placement);
        let hull = convex_hull(&body.body()).unwrap();
        assert!(hull.body().is_closed());
        for facet in facets(&hull) {
            let normal = area_vector(&facet).normalize();
            assert!(body.body().vertices().iter().all(|vertex| (vertex - facet[0]).dot(normal) < 1e-6));
            assert!(facet.iter().all(|corner| body.body().vertices().contains(corner)));
        }
    }
}

#[test]
fn oriented_boxes_fit() {
    let tetrahedron = [[0., 0., 0.], [1., 1., 0.], [1., 0., 1.], [0., 1., 1.]];
    let cases = [
        (cuboid([0.; 3], [4., 0.2, 3.]), [4., 3., 0.2], 1e-7),
        (cuboid([0.; 3], [1.; 3]), [1.; 3], 1e-7),
        (cuboid([0.; 3], [2., 0., 3.]), [3., 2., 0.], 1e-7),
        (line(&[[0.; 3], [3., 4., 0.]]), [5., 0., 0.], 1e-7),
        (ell(), [4., 4., 2.], 1e-7),
        (tube(0.1, 0.09, 5.0, 400), [5., 0.2, 0.2], 1e-4),
        // No face of this one lies on its least box.
        (collect(&tetrahedron.map(point)), [1.; 3], 1e-7),
    ];
    for (placement, (shape, sides, margin)) in
        placements().iter().flat_map(|placement| cases.iter().map(move |case| (placement, case)))
    {
        let shape = moved(shape, placement);
        let found = oriented_box(&shape.body()).unwrap().unwrap();
        for (found, side) in found.sides().into_iter().zip(sides) {
            assert_near(found, *side, *margin);
        }
        let body = found.to_body().unwrap();
        assert_near(measure::volume(&body.body()), sides.iter().product(), 30.0 * margin);
        assert!(
            shape
                .body()
                .vertices()
                .iter()
                .all(|&at| metric::distance(&point(at.into()).body(), &body.body()).unwrap() < 1e-7)
        );
    }
}

#[test]
fn covers_close_open_shells() {
    let without_ends =
        |body: BodyBuf| facets(&body).into_iter().filter(|facet| area_vector(facet).z == 0.0).collect::<Vec<_>>();
    let random = &mut Rng::with_seed(0);
    for placement in placements() {
        for (shape, volume) in [(ell(), 14.0), (tube(1.0, 0.5, 2.0, 12), 4.5), (cuboid([0.; 3], [1., 2., 3.]), 6.0)] {
            let any_way =
                without_ends(shape).into_iter().map(|[a, b, c]| if random.bool() { [a, b, c] } else { [a, c, b] });
            let open = moved(&solid(any_way), &placement);
            let filled = fill_holes(&open.body()).unwrap();
            assert!(!open.body().is_solid() && filled.body().is_closed());
            assert_near(measure::volume(&filled.body()), volume, 1e-6);
        }
        // Without three sides in a row, the opening is far from flat.
        let trough = facets(&cuboid([0.; 3], [1.; 3]))
            .into_iter()
            .filter(|facet| area_vector(facet).y == 0.0 && area_vector(facet).z <= 0.0);
        assert_clean_solid(&fill_holes(&moved(&solid(trough), &placement).body()).unwrap(), 1.0, 1e-6);
        for same in [ell(), footprint(&tube(1.0, 0.5, 2.0, 12).body()).unwrap()].map(|body| moved(&body, &placement)) {
            assert!(fill_holes(&same.body()).unwrap().body().content_words().eq(same.body().content_words()));
        }
    }
}
