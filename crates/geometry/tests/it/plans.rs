//! What is seen from above, against distances to the rim and figures worked out on paper.

use crate::cube_sets::rounds;
use crate::shapes::*;
use fastrand::Rng;
use pgbody_geometry::guarding::{Guarding, unguarded_edges};
use pgbody_geometry::{Affine, BodyBuf, ErrorKind, Vec3, derive, faces, measure, metric};

/// Upright, since these functions know up from down.
fn sites() -> [Affine; 3] {
    let turned = Affine::from_rotation_z(0.6);
    [Affine::IDENTITY, turned, Affine::from_translation(Vec3::new(500_000.0, 5_400_000.0, 0.0)) * turned]
}

fn random_plan(random: &mut Rng) -> BodyBuf {
    let mut block = || {
        let [x, y, length, width] = [6.0, 6.0, 4.0, 2.0].map(|reach| reach * random.f64());
        let place = Affine::from_translation(Vec3::new(x, y, 0.0)) * Affine::from_rotation_z(x * y);
        moved(&cuboid([0.0; 3], [length + 0.2, width + 0.2, 1.0]), &place)
    };
    collect(&std::array::from_fn::<_, 5, _>(|_| block()))
}

#[test]
fn an_inset_holds_the_points_that_lie_so_deep() {
    let mut random = Rng::with_seed(24);
    for round in 0..rounds() / 12 {
        let (site, depth) = (sites()[round as usize % 3], 0.05 + 0.4 * random.f64());
        let body = moved(&random_plan(&mut random), &site);
        let (plan, inset) = (derive::footprint(&body.body()).unwrap(), derive::inset(&body.body(), depth).unwrap());
        let rim = faces::outline(&plan.body()).unwrap();
        for _ in 0..200 {
            let probe = point(site.transform_point3(Vec3::new(8.0 * random.f64(), 8.0 * random.f64(), 0.0)).to_array());
            let distance = |body: &BodyBuf| metric::distance(&body.body(), &probe.body()).unwrap_or(f64::MAX);
            if (distance(&rim) - depth).abs() > 0.01 * depth {
                assert_eq!(distance(&inset) < 1e-6, distance(&plan) < 1e-6 && distance(&rim) > depth, "round {round}");
            }
        }
    }
}

#[test]
fn holes_are_what_walls_surround() {
    for site in sites() {
        let walls = [
            [0.0, 0.0, 9.0, 0.2],
            [0.0, 4.0, 9.0, 4.2],
            [0.0, 0.0, 0.2, 4.0],
            [3.0, 0.2, 3.2, 4.0],
            [5.2, 0.2, 5.4, 4.0],
        ];
        let mut parts = Vec::from(walls.map(|[x0, y0, x1, y1]| cuboid([x0, y0, 0.0], [x1, y1, 3.0])));
        parts.push(cuboid([1.0, 1.0, 5.0], [2.0, 2.0, 6.0]));
        let mut areas = Vec::new();
        derive::each_hole(&moved(&collect(&parts), &site).body(), |hole| areas.push(measure::area(&hole.body())))
            .unwrap();
        assert_eq!(areas.len(), 2);
        assert_near(areas[0], 2.8 * 3.8 - 1.0, 1e-5);
        assert_near(areas[1], 2.0 * 3.8, 1e-5);
    }
}

#[test]
fn the_plan_angle_is_that_of_the_longer_side() {
    let mut random = Rng::with_seed(25);
    for _ in 0..rounds() / 4 {
        let degrees = 1.0 + 178.0 * random.f64();
        let turn = Affine::from_rotation_z((degrees + 180.0 * f64::from(random.u8(..2))).to_radians());
        for body in [cuboid([0.0; 3], [0.9, 0.1, 2.0]), line(&[[0.0; 3], [1.0, 0.0, 5.0]])] {
            assert_near(derive::plan_angle(&moved(&body, &turn).body()).unwrap(), degrees, 1e-6);
        }
    }
}

/// The length, fall, height and gap of each edge of a deck of 4 m by 3 m that lies 3 m over the ground, the same at each site.
fn assert_edges(landings: &[BodyBuf], barriers: &[BodyBuf], expected: &[[f64; 4]]) {
    for site in sites() {
        let placed = |bodies: &[BodyBuf]| bodies.iter().map(|body| moved(body, &site)).collect::<Vec<_>>();
        let (deck, landings, barriers) =
            (moved(&cuboid([0.0, 0.0, 2.8], [4.0, 3.0, 3.0]), &site), placed(landings), placed(barriers));
        let [landings, barriers] = [&landings, &barriers].map(|own| own.iter().map(BodyBuf::body).collect::<Vec<_>>());
        let guarding = Guarding {
            landings: &landings,
            barriers: &barriers,
            ground: 0.0,
            max_drop: 0.5,
            min_height: 1.0,
            max_gap: 0.1,
        };
        let edges = unguarded_edges(&deck.body(), &guarding).unwrap();
        assert_eq!(edges.len(), expected.len());
        for (found, [length, fall, height, gap]) in edges.iter().zip(expected) {
            assert_near(measure::line_length(&found.edge.body()), *length, if *gap > 0.0 { 0.35 } else { 0.01 });
            assert_near(found.fall, *fall, 1e-6);
            assert_near(found.height, *height, 1e-6);
            assert_near(found.gap, *gap, 0.004);
        }
    }
}

/// Walls on the deck, on all sides but the south.
fn three_walls_and(more: impl IntoIterator<Item = BodyBuf>) -> Vec<BodyBuf> {
    let walls = [[0.0, 0.0, 0.2, 3.0], [0.0, 2.8, 4.0, 3.0], [3.8, 0.0, 4.0, 3.0]];
    walls.map(|[x0, y0, x1, y1]| cuboid([x0, y0, 3.0], [x1, y1, 5.5])).into_iter().chain(more).collect()
}

#[test]
fn an_edge_needs_a_barrier_where_the_next_floor_is_too_far_down() {
    let floor_at = |top: f64| [cuboid([-1.0, -2.0, top - 1.2], [5.0, -0.05, top])];
    assert_edges(&[], &[], &[[14.0, 3.0, 0.0, 0.0]]);
    assert_edges(&[], &three_walls_and([]), &[[3.6, 3.0, 0.0, 0.0]]);
    assert_edges(&floor_at(2.49), &three_walls_and([]), &[[3.6, 0.51, 0.0, 0.0]]);
    for top in [2.5, 3.0, 3.3, 3.9] {
        assert_edges(&floor_at(top), &three_walls_and([]), &[]);
    }
    assert_edges(&floor_at(4.6), &three_walls_and([]), &[[3.6, 3.0, 0.0, 0.0]]);
}

#[test]
fn a_barrier_must_be_high_enough_and_have_no_gaps() {
    let parapet = |end: f64, height: f64| three_walls_and([cuboid([0.2, 0.0, 3.0], [end, 0.1, 3.0 + height])]);
    assert_edges(&[], &parapet(3.8, 1.0), &[]);
    assert_edges(&[], &parapet(3.8, 0.99), &[[3.6, 3.0, 0.99, 0.0]]);
    assert_edges(&[], &parapet(3.71, 1.0), &[]);
    assert_edges(&[], &parapet(3.69, 1.0), &[[0.11, 3.0, 0.0, 0.0]]);
    let bars = |gap: f64| {
        let starts = (0..).map(|number| 0.2 + f64::from(number) * (gap + 0.02)).take_while(|x| *x < 3.8);
        let bars = starts.map(|x| cuboid([x, 0.05, 3.0], [x + 0.02, 0.07, 3.96]));
        three_walls_and(bars.chain([cuboid([0.2, 0.04, 3.96], [3.8, 0.08, 4.0])]))
    };
    assert_edges(&[], &bars(0.1), &[]);
    assert_edges(&[], &bars(0.11), &[[3.6, 3.0, 1.0, 0.11]]);
    let rails = three_walls_and([3.3, 3.96].map(|z| cuboid([0.2, 0.04, z], [3.8, 0.08, z + 0.04])));
    assert_edges(&[], &rails, &[[3.6, 3.0, 1.0, 0.62]]);
}

#[test]
fn a_pane_beyond_the_edge_guards_it_only_over_a_sill() {
    let (pane, sill) = (cuboid([0.0, -0.35, 3.1], [4.0, -0.33, 5.0]), cuboid([0.0, -0.4, 2.0], [4.0, 0.0, 3.1]));
    assert_edges(&[], &three_walls_and([moved(&pane, &Affine::IDENTITY)]), &[[3.6, 3.0, 0.0, 0.0]]);
    assert_edges(&[], &three_walls_and([pane, sill]), &[]);
}

#[test]
fn a_roof_that_slopes_down_to_a_low_wall_guards_the_edge() {
    let roof = quad([[0.0, -0.2, 3.2], [4.0, -0.2, 3.2], [4.0, 3.0, 4.8], [0.0, 3.0, 4.8]]);
    assert_edges(&[], &three_walls_and([cuboid([0.0, 0.0, 3.0], [4.0, 0.2, 3.3]), roof]), &[]);
}

#[test]
fn a_railing_that_stands_back_guards_the_corners_too() {
    let sides = [[0.2, 0.2, 3.8, 0.22], [0.2, 2.78, 3.8, 2.8], [0.2, 0.2, 0.22, 2.8], [3.78, 0.2, 3.8, 2.8]];
    assert_edges(&[], &sides.map(|[x0, y0, x1, y1]| cuboid([x0, y0, 3.0], [x1, y1, 4.1])), &[]);
}

#[test]
fn a_floor_in_millimetres_is_refused() {
    let guarding = Guarding { landings: &[], barriers: &[], ground: 0.0, max_drop: 0.5, min_height: 1.0, max_gap: 0.1 };
    let error = unguarded_edges(&cuboid([0.0; 3], [4000.0, 3000.0, 200.0]).body(), &guarding).err().unwrap();
    assert_eq!(error.kind, ErrorKind::LimitExceeded);
}
