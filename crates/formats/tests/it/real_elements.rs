//! What must hold for any body, tried on the elements of real buildings, turned and far from the origin.

use crate::data;
use fastrand::Rng;
use pgbody_geometry::topology::{DEFAULT_TOLERANCE as TOLERANCE, Pair};
use pgbody_geometry::transform::{rotation, transform};
use pgbody_geometry::{Affine, BodyBuf, Mesh, Vec3, boolean, construct, derive, measure, metric, primitive};

/// The closed elements of the Duplex and the FZK house, and the awkward ones from `faults`.
fn elements(most_facets: usize) -> Option<Vec<BodyBuf>> {
    let mut bodies = Vec::new();
    for name in ["duplex", "fzk-haus"] {
        bodies.extend(data::table(&format!("{name}.bodies.csv.gz"))?.iter().map(|row| data::body(&row["wkt"])));
    }
    bodies.extend(["stair", "sofa", "unit", "chair"].map(awkward).into_iter().flatten());
    bodies.retain(|body| body.body().is_closed() && body.body().facet_count() <= most_facets);
    Some(bodies)
}

fn awkward(name: &str) -> Option<BodyBuf> {
    Some(data::body(std::fs::read_to_string(data::path(&format!("faults/{name}.wkt"))?).unwrap().trim()))
}

fn random_way(random: &mut Rng) -> Vec3 {
    Vec3::new(random.f64(), random.f64(), random.f64()) * 2.0 - 1.0
}

fn random_placement(random: &mut Rng) -> Affine {
    let turn = rotation(2, 360.0 * random.f64());
    [Affine::IDENTITY, turn * rotation(0, 17.0), Affine::from_translation(Vec3::new(5e5, 5e6, 300.0)) * turn]
        [random.usize(..3)]
}

fn moved(body: &BodyBuf, map: &Affine) -> BodyBuf {
    transform(&body.body(), map).unwrap()
}

/// The pairs that are within 30 mm of each other, each in a placement of its own.
fn neighbours(bodies: &[BodyBuf], random: &mut Rng) -> Vec<([BodyBuf; 2], Affine)> {
    let pairs = bodies.iter().enumerate().flat_map(|(at, a)| bodies[..at].iter().map(move |b| [a, b]));
    let near = pairs.filter(|[a, b]| metric::is_closer(&a.body(), &b.body(), 0.03).unwrap());
    near.map(|pair| (pair, random_placement(random)))
        .map(|(pair, map)| (pair.map(|body| moved(body, &map)), map))
        .collect()
}

#[test]
fn a_larger_tolerance_finds_no_new_clash() {
    let Some(bodies) = elements(2000) else { return };
    let pairs = neighbours(&bodies, &mut Rng::with_seed(0));
    for (index, ([a, b], _)) in pairs.iter().enumerate() {
        let (a, b) = (a.body(), b.body());
        let clashes =
            [1e-4, 1e-3, 0.005, 0.025, 0.1, 0.5].map(|tolerance| Pair::new(&a, &b, tolerance).unwrap().clashes());
        assert!(clashes.is_sorted_by(|finer, coarser| finer >= coarser), "pair {index}: {clashes:?}");
        assert!(!clashes[0] || measure::overlap_volume(&a, &b) > 0.0, "pair {index}");
    }
    assert!(pairs.len() > 1000);
}

#[test]
fn a_gap_is_free_up_to_its_end_and_blocked_just_after() {
    let (Some(bodies), random) = (elements(300), &mut Rng::with_seed(1)) else { return };
    let (mut free, mut blocked) = (0, 0);
    for (index, ([a, b], _)) in neighbours(&bodies, random).iter().enumerate().step_by(2) {
        let way = random_way(random).normalize();
        let shared_after = |length: f64, tolerance: f64| {
            Pair::new(&moved(a, &Affine::from_translation(way * length)).body(), &b.body(), tolerance)
                .unwrap()
                .clashes()
        };
        let gap = metric::gap_along(&a.body(), &b.body(), way, TOLERANCE).unwrap();
        for share in [0.001, 0.01, 0.1, 0.5, 0.99].into_iter().filter(|_| gap != Some(0.0)) {
            assert!(!shared_after(share * gap.unwrap_or(5.0), 4.0 * TOLERANCE), "pair {index}: {gap:?}");
        }
        let apart = metric::distance(&a.body(), &b.body()).unwrap();
        for way in (0..8).map(|corner| Vec3::from([1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 }))) {
            let gap = metric::gap_along(&a.body(), &b.body(), way, TOLERANCE).unwrap();
            assert!(gap.is_none_or(|gap| gap >= apart - 1e-6), "pair {index}: {gap:?} under {apart}");
        }
        assert!(gap.is_none_or(|gap| shared_after(gap + 0.002, 1e-6)), "pair {index}: {gap:?}");
        *if gap.is_some() { &mut blocked } else { &mut free } += 1;
    }
    assert!(free > 100 && blocked > 100);
}

#[test]
fn what_is_made_of_closed_bodies_is_closed() {
    let Some(bodies) = elements(3000) else { return };
    for seed in 0..1500 {
        let random = &mut Rng::with_seed(seed);
        // The awkward ones come last, and get every twentieth turn.
        let first = if seed % 20 == 0 { bodies.len() - 4 } else { 0 };
        let (a, other, placement) = (
            &bodies[random.usize(first..bodies.len())],
            &bodies[random.usize(..bodies.len())],
            random_placement(random),
        );
        let b = match random.u8(..3) {
            0 => moved(a, &Affine::from_translation(random_way(random) * [1e-5, 1e-3, 0.1][random.usize(..3)])),
            1 => moved(other, &Affine::from_translation(a.body().bounds().center() - other.body().bounds().center())),
            _ => moved(other, &Affine::from_translation(Vec3::X * 1000.0)),
        };
        let [a, b] = [a, &b].map(|body| moved(body, &placement));
        let (a, b) = (a.body(), b.body());
        let made = match random.u8(..if a.facet_count() < 200 { 5 } else { 3 }) {
            0 => boolean::clip(&a, &b, TOLERANCE),
            1 => boolean::subtract(&a, &b, TOLERANCE),
            2 => boolean::unite(&[a, b], TOLERANCE),
            3 => derive::extrude(&a, [Vec3::Z, random_way(random)][random.usize(..2)]),
            _ => derive::buffer(&a, [0.03, -0.01][random.usize(..2)]),
        };
        let made = made.unwrap();
        assert!(made.body().is_closed() || made.body().is_empty(), "seed {seed}");
    }
}

#[test]
fn a_sweep_holds_what_it_swept() {
    let Some(bodies) = elements(300) else { return };
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let (body, placement) = (&bodies[random.usize(..bodies.len())], random_placement(random));
        let some = body.body().members().flat_map(|(_, facets)| facets).filter(|_| random.bool());
        let surface = moved(&Mesh::from_triangles(some).unwrap().build().unwrap(), &placement);
        let lean = random_way(random) * 10_f64.powf(-12.0 * random.f64());
        let offset = placement.transform_vector3(Vec3::AXES[random.usize(..3)] + lean);
        let swept = derive::extrude(&surface.body(), offset).unwrap();
        for facet in surface.body().triangles(surface.body().boundary()) {
            let passed = construct::point(primitive::midpoint(&facet) + offset * random.f64()).unwrap();
            assert!(metric::is_closer(&swept.body(), &passed.body(), 1e-5).unwrap(), "seed {seed}");
        }
    }
}

#[test]
fn what_is_shrunk_keeps_its_depth() {
    let (Some(bodies), random) = (elements(300), &mut Rng::with_seed(2)) else { return };
    let (mut kinds, mut count) = (std::collections::HashSet::new(), 0);
    for (index, body) in bodies.iter().enumerate().filter(|(_, body)| kinds.insert(body.body().facet_count())) {
        for body in [body.clone(), moved(body, &random_placement(random))] {
            let (body, core) = (body.body(), derive::buffer(&body.body(), -0.01).unwrap());
            let Some(least) = metric::surface_distance(&body, &core.body()) else { continue };
            let middles = core.body().triangles(core.body().boundary()).map(|facet| primitive::midpoint(&facet));
            let most = middles.map(|at| body.nearest_on_boundary(at, 1.0).unwrap().1.distance(at)).fold(0.0, f64::max);
            assert!(least > 0.0098 && most < 0.0102, "element {index}: {least} to {most}");
            count += 1;
        }
    }
    assert!(count > 40);
}

#[test]
fn a_body_is_as_deep_in_its_own_hollow_as_it_was_pushed() {
    let (Some(chair), random) = (awkward("chair"), &mut Rng::with_seed(3)) else { return };
    let around = chair.body().bounds().padded(0.3);
    let hollow =
        boolean::subtract(&construct::cuboid(around.min, around.max).unwrap().body(), &chair.body(), TOLERANCE)
            .unwrap();
    for push in [0.0, 3e-5, 1e-3] {
        // A face that looks straight the way of the push goes in by all of it, and nothing by more.
        let (placement, pushed) = (random_placement(random), moved(&chair, &Affine::from_translation(Vec3::Z * push)));
        let [hollow, pushed] = [&hollow, &pushed].map(|body| moved(body, &placement));
        let depth = metric::clash_detail(&hollow.body(), &pushed.body(), TOLERANCE).unwrap().depth.unwrap();
        data::assert_near(depth, push, 0.01 * push + 2e-6);
    }
}
