//! Meshes as real programs write them.

use crate::shapes::*;
use pgbody_geometry::construct::split_quad;
use pgbody_geometry::derive::extrude;
use pgbody_geometry::topology::Relation::*;
use pgbody_geometry::{Affine, BodyBuf, Kind, Triangle, Vec3, inspect, measure, mend, metric};

fn room() -> Vec<Triangle> {
    cuboid_facets([0., 0., 0.], [4., 5., 3.])
}

fn part_volumes(body: &BodyBuf) -> Vec<f64> {
    let mut volumes = Vec::new();
    inspect::each_part(&body.body(), |part| volumes.push(measure::volume(&part.body()))).unwrap();
    volumes
}

#[track_caller]
fn assert_solid(body: &BodyBuf, volume: f64, area: f64) {
    for placement in placements() {
        let placed = moved(body, &placement);
        assert!(placed.body().is_closed() && !placed.body().has_thin_parts(), "{}", inspect::summary(&placed.body()));
        assert_near(measure::volume(&placed.body()), volume, 1e-6);
        assert_near(measure::area(&placed.body()), area, 1e-5);
    }
}

#[track_caller]
fn assert_is_the_room(facets: Vec<Triangle>) {
    let body = solid(facets);
    assert_solid(&body, 60.0, 94.0);
    assert_relation(&cuboid([1., 1., 0.], [2., 2., 0.8]), &body, TOLERANCE, Within);
    assert_relation(&solid(room()), &body, TOLERANCE, Equal);
    assert!(inspect::defects(&body.body()).unwrap().is_empty());
}

#[test]
fn room_that_faces_inward() {
    assert_is_the_room(flipped(room()));
}

#[test]
fn room_that_faces_every_which_way() {
    assert_is_the_room(
        room()
            .into_iter()
            .enumerate()
            .map(|(index, [a, b, c])| if index % 3 == 1 { [a, c, b] } else { [a, b, c] })
            .collect(),
    );
}

#[test]
fn doubled_facets() {
    assert_is_the_room([room(), room()[3..4].to_vec()].concat());
    assert_is_the_room([room(), flipped(room()[2..6].to_vec())].concat());
    assert_is_the_room([room(), flipped(room())].concat());
    assert_is_the_room(room().repeat(500));
    let other_diagonals =
        room().chunks(2).flat_map(|pair| split_quad([pair[0][1], pair[0][2], pair[1][2], pair[0][0]])).collect();
    assert_is_the_room([room(), flipped(other_diagonals)].concat());
}

#[test]
fn mirrored_and_double_sided_parts_that_share_a_face() {
    let (left, right) = (cuboid_facets([0., 0., 0.], [2., 5., 3.]), cuboid_facets([2., 0., 0.], [4., 5., 3.]));
    let mut mirrored = [left.clone(), flipped(right.clone())].concat();
    assert_is_the_room(mirrored.clone());
    fastrand::Rng::with_seed(1).shuffle(&mut mirrored);
    assert_is_the_room(mirrored);
    assert_is_the_room([left.clone(), flipped(left), right].concat());
}

#[test]
fn t_junctions() {
    let mut facets = room();
    let [a, b, c] = facets.pop().unwrap();
    let (third, half) = (a.lerp(b, 1.0 / 3.0), b.midpoint(c));
    facets.extend([[a, third, c], [third, b, half], [third, half, c]]);
    assert_is_the_room(facets);
}

#[test]
fn cracks_far_finer_than_a_micrometre() {
    let mut random = fastrand::Rng::with_seed(6);
    let cracked: Vec<Triangle> =
        room().into_iter().map(|facet| facet.map(|corner| corner + random_point(&mut random) * 5e-9)).collect();
    assert!(
        moved(&solid(cracked.clone()), &Affine::from_scale(Vec3::splat(1000.0))).body().is_closed(),
        "in millimetres"
    );
    assert_is_the_room(cracked);
}

#[test]
fn wider_cracks_can_be_mended() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut facets = room();
    let [a, b, c] = facets.pop().unwrap();
    facets.extend([[a, a.midpoint(b), c], [a.midpoint(b), b, c]]);
    let cracked: Vec<Triangle> =
        facets.into_iter().map(|facet| facet.map(|corner| corner + random_point(&mut random) * 5e-6)).collect();
    assert_eq!(solid(cracked.clone()).body().kind(), Kind::Surface);
    let mended = mend::mend(&cracked, 3e-5);
    assert_eq!(mend::unpaired_edges(&mended), 0);
    assert_near(measure::volume(&solid(mended).body()), 60.0, 1e-3);
}

#[test]
fn slits_between_a_pipe_and_its_caps_can_be_covered() {
    // The mantle follows a circle of radius 20 mm by 16 points, and the caps by 14.
    let is_cap = |facet: &Triangle| facet.iter().all(|corner| corner.z == facet[0].z);
    let prism = |sides: i32| facets(&pgbody_geometry::construct::cylinder(Vec3::ZERO, Vec3::Z, 0.02, sides).unwrap());
    let mantle: Vec<Triangle> = prism(16).into_iter().filter(|facet| !is_cap(facet)).collect();
    let slit = [mantle.clone(), prism(14).into_iter().filter(is_cap).collect()].concat();
    assert_eq!(solid(slit.clone()).body().kind(), Kind::Surface);
    let covered = solid([mend::slit_covers(&slit, 0.003).unwrap(), slit].concat());
    assert!(covered.body().is_closed());
    assert_near(measure::volume(&covered.body()), 8.0 * 0.0004 * (std::f64::consts::TAU / 16.0).sin(), 1e-9);
    assert_eq!(mend::slit_covers(&mantle, 0.003), None);
}

#[test]
fn missing_face_makes_a_surface_and_defects_says_where() {
    let lidless = solid(room().into_iter().filter(|facet| facet.iter().any(|corner| corner.z < 3.0)));
    assert_eq!(
        (lidless.body().kind(), lidless.body().is_closed(), measure::volume(&lidless.body())),
        (Kind::Surface, false, 0.0)
    );
    assert_relation(&cuboid([1., 1., 1.], [2., 2., 2.]), &lidless, TOLERANCE, Disjoint);
    let defects = inspect::defects(&lidless.body()).unwrap();
    let [opening] = defects.as_slice() else { panic!("{} defects", defects.len()) };
    assert_eq!((opening.kind, opening.description.as_str()), ("open", "4 free edges between (0 0 3) and (4 5 3)"));
    assert_eq!(
        relate(&opening.location, &line(&[[0., 0., 3.], [4., 0., 3.], [4., 5., 3.], [0., 5., 3.], [0., 0., 3.]]), 0.0),
        Equal
    );
}

#[test]
fn shell_that_crosses_itself_counts_once_and_is_reported() {
    // A band one unit wide that loops over its own start, with a height that differs where it crosses.
    let path = [[-3., 0., 0.], [3., 0., 0.], [3., 3., 0.], [2., 3., 0.], [1., 3., 0.5], [0., 3., 0.5], [0., -3., 0.5]]
        .map(Vec3::from);
    let spreads = [[0., 0.5], [-0.5, 0.5], [-0.5, -0.5], [0., -0.5], [0., -0.5], [0.5, -0.5], [0.5, 0.]]
        .map(|[x, y]| Vec3::new(x, y, 0.0));
    let rings: Vec<[Vec3; 4]> = path
        .iter()
        .zip(spreads)
        .map(|(&at, spread)| [at - spread, at + spread, at + spread + Vec3::Z, at - spread + Vec3::Z])
        .collect();
    let walls = rings.windows(2).flat_map(|pair| {
        (0..4).map(|side| [pair[0][side], pair[1][side], pair[1][(side + 1) % 4], pair[0][(side + 1) % 4]])
    });
    let band = solid(walls.chain([rings[0], rings[6]]).flat_map(split_quad));
    // The path is 18 long in plan, and the crossing is 1 by 1 by 0.5.
    assert_near(measure::volume(&band.body()), 17.5, 1e-9);
    let defects = inspect::defects(&band.body()).unwrap();
    assert_eq!(defects.iter().map(|defect| defect.kind).collect::<Vec<_>>(), ["crossing"]);
    assert!(
        cuboid([-0.5, -0.5, 0.5], [0.5, 0.5, 1.0])
            .body()
            .bounds()
            .padded(1e-6)
            .covers(defects[0].location.body().bounds())
    );
}

#[test]
fn degenerate_triangles_and_slivers_far_from_the_origin() {
    let mut facets = cuboid_facets([0., 0., 0.], [0.005, 2., 0.005]);
    let [a, b, _] = facets[0];
    facets.extend([[a, a, b], [a, a, a], [a, a.midpoint(b), b], [b, a, a.lerp(b, 0.25)]]);
    let sliver = solid(facets);
    assert_solid(&sliver, 5e-5, 0.04005);
    for (x, relation) in [(0.006, Disjoint), (0.005, Touch), (0.004, Overlap)] {
        let other = cuboid([x, 0.5, -1.], [1., 1., 1.]);
        assert_relation(&sliver, &other, TOLERANCE, relation);
        assert_figure(&sliver, &other, |a, b| metric::distance(a, b).unwrap(), (x - 0.005).max(0.0), 1e-8);
        assert_figure(&sliver, &other, measure::overlap_volume, (0.005 - x).max(0.0) * 0.5 * 0.005, 1e-10);
    }
}

#[test]
fn triangle_without_area_is_still_there() {
    let needle = solid([[Vec3::ZERO, Vec3::X, Vec3::X * 2.0]]);
    assert_eq!(needle.body().kind(), Kind::Line);
    assert_eq!(relate(&needle, &line(&[[0., 0., 0.], [2., 0., 0.]]), 0.0), Equal);
    let with_spike = solid([room(), vec![[Vec3::ZERO, -Vec3::X, -Vec3::X * 2.0]]].concat());
    assert_eq!(part_volumes(&with_spike), [60.0, 0.0]);
    assert_eq!(metric::distance(&with_spike.body(), &point([-3., 0., 0.]).body()), Some(1.0));
}

#[test]
fn parts_too_thin_to_have_an_inside_are_still_there() {
    for width in [1e-5, 1e-7, 3e-8, 1e-12] {
        for thickness in [width, 1e-12] {
            let hair = cuboid([3., 1., 1.], [9., 1. + width, 1. + thickness]);
            let body = collect(&[solid(room()), hair]);
            assert_near(metric::distance(&body.body(), &point([10., 1., 1.]).body()).unwrap(), 1.0, 1e-7);
        }
    }
}

#[test]
fn wall_of_abutting_layers() {
    let layers = [(0.0, 0.1), (0.1, 0.25), (0.25, 0.3)].map(|(from, to)| cuboid([0., from, 0.], [4., to, 3.]));
    let in_one_mesh = solid(layers.iter().flat_map(facets));
    let every_which_way = solid(
        layers
            .iter()
            .flat_map(facets)
            .enumerate()
            .map(|(index, [a, b, c])| if index % 3 == 0 { [a, c, b] } else { [a, b, c] }),
    );
    let seams_given_once = solid(layers.iter().flat_map(facets).filter(|facet| {
        let is_at = |y: f64| facet.iter().all(|corner| corner.y == y);
        !((is_at(0.1) || is_at(0.25)) && pgbody_geometry::primitive::area_vector(facet).y < 0.0)
    }));
    for wall in [collect(&layers), in_one_mesh, every_which_way, seams_given_once] {
        assert_solid(&wall, 3.6, 24.0 + 0.3 * 14.0);
        let across_seams = cuboid([1., 0.05, 1.], [2., 0.27, 2.]);
        assert_relation(&across_seams, &wall, TOLERANCE, Within);
        assert_relation(&cuboid([0., 0., 0.], [4., 0.3, 3.]), &wall, TOLERANCE, Equal);
        assert_figure(&across_seams, &wall, |a, b| metric::surface_distance(a, b).unwrap(), 0.03, 1e-8);
        assert_figure(&across_seams, &wall, |a, b| metric::penetration_depth(a, b).unwrap(), 0.15, 0.0015);
    }
}

#[test]
fn layers_a_hair_apart_still_hold_a_box_across_them() {
    let wall = collect(&[cuboid([0., 0., 0.], [4., 0.1, 3.]), cuboid([0., 0.100_005, 0.], [4., 0.3, 3.])]);
    assert_relation(&cuboid([1., 0.05, 1.], [2., 0.27, 2.]), &wall, TOLERANCE, Within);
}

#[test]
fn window_of_overlapping_bars() {
    let bars = [
        cuboid([0., 0., 0.], [1., 0.1, 0.1]),
        cuboid([0., 0., 0.9], [1., 0.1, 1.]),
        cuboid([0., 0., 0.], [0.1, 0.1, 1.]),
        cuboid([0.9, 0., 0.], [1., 0.1, 1.]),
    ];
    let one_inside_out = solid([flipped(facets(&bars[0])), bars[1..].iter().flat_map(facets).collect()].concat());
    for window in [collect(&bars), solid(bars.iter().flat_map(facets)), one_inside_out] {
        assert_solid(&window, 0.036, 2.0 * 0.36 + 0.4 + 0.32);
        assert_relation(&cuboid([0.02, 0.02, 0.02], [0.08, 0.08, 0.5]), &window, TOLERANCE, Within);
        assert_relation(&cuboid([0.1, 0.04, 0.1], [0.9, 0.06, 0.9]), &window, TOLERANCE, Touch);
        assert!(measure::centroid(&window.body()).unwrap().distance(Vec3::new(0.5, 0.05, 0.5)) < 1e-12);
    }
    assert_eq!(part_volumes(&collect(&bars)).len(), 4);
}

#[test]
fn buried_part_is_no_cavity() {
    let (outer, inner) = (cuboid([0., 0., 0.], [4., 5., 3.]), cuboid([1., 1., 1.], [2., 2., 2.]));
    assert_is_the_room([facets(&outer), facets(&inner)].concat());
    assert_solid(&collect(&[outer, solid(flipped(facets(&inner)))]), 60.0, 94.0);
}

#[test]
fn island_in_a_cavity_is_a_part_of_its_own() {
    let shell = |size: f64| cuboid_facets([-size; 3], [size; 3]);
    let nested = solid([shell(3.0), flipped(shell(2.0)), shell(1.0)].concat());
    assert_solid(&nested, 216.0 - 64.0 + 8.0, 216.0 + 96.0 + 24.0);
    assert_solid(&moved(&nested, &Affine::from_scale(Vec3::new(-1.0, 1.0, 1.0))), 160.0, 336.0);
    assert_eq!(part_volumes(&nested), [152.0, 8.0]);
}

#[test]
fn faces_collected_one_by_one_close_a_solid() {
    assert_solid(&collect(&room().into_iter().map(|facet| solid([facet])).collect::<Vec<_>>()), 60.0, 94.0);
}

#[test]
fn overlapping_and_buried_sheets_count_once() {
    let sheet = |x: f64| cuboid([x, 0., 1.], [x + 2., 1., 1.]);
    assert_near(measure::area(&collect(&[sheet(0.0), sheet(1.0), sheet(0.0)]).body()), 3.0, 1e-12);
    let with_fin = collect(&[solid(room()), cuboid([3., 1., 1.], [6., 2., 1.])]);
    assert_near(measure::area(&with_fin.body()), 96.0, 1e-12);
    assert!(with_fin.body().is_solid() && !with_fin.body().is_closed());
}

#[test]
fn concave_holed_vertical_and_warped_faces() {
    let ell = polygon(&[&[[0., 0., 0.], [3., 0., 0.], [3., 1., 0.], [1., 1., 0.], [1., 3., 0.], [0., 3., 0.]]]);
    assert_near(measure::area(&ell.body()), 5.0, 1e-12);
    assert_near(metric::distance(&ell.body(), &point([2., 2., 0.]).body()).unwrap(), 1.0, 1e-12);

    let square =
        |x: f64, z: f64, size: f64| [[x, 7., z], [x + size, 7., z], [x + size, 7., z + size], [x, 7., z + size]];
    let upright_with_holes = polygon(&[&square(0.0, 0.0, 10.0), &square(1.0, 1.0, 2.0), &square(5.0, 5.0, 3.0)]);
    assert_near(measure::area(&upright_with_holes.body()), 87.0, 1e-12);
    assert_relation(&line(&[[2., 0., 2.], [2., 9., 2.]]), &upright_with_holes, TOLERANCE, Disjoint);
    assert_solid(&extrude(&upright_with_holes.body(), Vec3::Y).unwrap(), 87.0, 174.0 + 60.0);

    let keyhole = polygon(&[&[
        [0., 0., 0.],
        [4., 0., 0.],
        [4., 4., 0.],
        [0., 4., 0.],
        [0., 0., 0.],
        [1., 1., 0.],
        [1., 3., 0.],
        [3., 3., 0.],
        [3., 1., 0.],
        [1., 1., 0.],
    ]]);
    assert_near(measure::area(&keyhole.body()), 12.0, 1e-12);

    let warped = polygon(&[&[[0., 0., 0.], [1., 0., 0.], [1., 1., 0.001], [0., 1., 0.]]]);
    assert_eq!(warped.body().facet_count(), 2);
    assert_near(measure::area(&warped.body()), 1.0, 1e-6);
    assert_eq!(metric::distance(&warped.body(), &point([1., 1., 0.001]).body()), Some(0.0));
}

#[test]
fn a_tip_on_the_very_center_of_a_facet_leaves_no_hole() {
    let base = prism(&[[0., 0.], [3., 0.], [0., 3.]], 1.0);
    let (tip, [a, b, c]) = (Vec3::ONE, [[0., 0., 2.], [3., 0., 2.], [0., 3., 2.]].map(Vec3::from));
    let top = solid([[a, b, c], [tip, b, a], [tip, c, b], [tip, a, c]]);
    for placement in placements() {
        let both = collect(&[moved(&base, &placement), moved(&top, &placement)]);
        assert_near(measure::volume(&both.body()), 4.5 + 1.5, 1e-7);
    }
}
