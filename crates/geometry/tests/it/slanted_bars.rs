//! Many long slanted bars in one body answer as the same bars do one by one, whose trees are too small to need twins.

use crate::shapes::*;
use fastrand::Rng;
use pgbody_geometry::topology::{Pair, Relation};
use pgbody_geometry::{Affine, BodyBuf, Vec3, measure, metric};

const LENGTH: f64 = 20.0;
const WIDTH: f64 = 0.02;

/// Two layers that cross without touching, then a line and a sheet, which bring a rim.
fn parts(random: &mut Rng) -> Vec<BodyBuf> {
    let mut parts = Vec::new();
    for index in 0..60 {
        let (aside, start) = (f64::from(index) * 0.07 + random.f64() * 0.03, -random.f64());
        parts.push(cuboid([start, aside, 0.0], [start + LENGTH, aside + WIDTH, WIDTH]));
        parts.push(cuboid([aside, start, 0.1], [aside + WIDTH, start + LENGTH, 0.1 + WIDTH]));
    }
    parts.push(line(&[[0.0, 0.0, -0.3], [5.0, 4.0, -0.3]]));
    parts.extend(
        (0..9).map(f64::from).map(|x| quad([[x, 0., 0.4], [x + 0.5, 0., 0.4], [x + 0.5, 3., 0.4], [x, 3., 0.4]])),
    );
    parts
}

fn has_twins(body: &BodyBuf) -> bool {
    body.bytes()[6] & 4 != 0
}

fn placement(random: &mut Rng, seed: u64) -> Affine {
    let mirror = Affine::from_scale(Vec3::new(if seed.is_multiple_of(3) { -1.0 } else { 1.0 }, 1.0, 1.0));
    let askew = placements()[2 + seed as usize % 2];
    askew * pgbody_geometry::transform::rotation(1, 20.0 + 25.0 * random.f64()) * mirror
}

fn least_distance(parts: &[BodyBuf], other: &BodyBuf) -> f64 {
    parts.iter().map(|part| metric::distance(&part.body(), &other.body()).unwrap()).fold(f64::INFINITY, f64::min)
}

fn clashes(a: &BodyBuf, b: &BodyBuf) -> bool {
    Pair::new(&a.body(), &b.body(), TOLERANCE).unwrap().clashes()
}

#[test]
fn built_or_carried_they_answer_like_their_parts() {
    for seed in 0..6 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let (upright, place) = (parts(random), placement(random, seed));
        let parts: Vec<BodyBuf> = upright.iter().map(|part| moved(part, &place)).collect();
        let (upright, built) = (collect(&upright), collect(&parts));
        let carried = moved(&upright, &place);
        let wholes = [moved(&moved(&built, &place.inverse()), &place), built, carried];
        assert!(!has_twins(&upright) && wholes.iter().all(has_twins));
        assert!(!has_twins(&moved(&wholes[2], &place.inverse())));
        let mut clash_count = 0;
        for round in 0..60 {
            let spot = Vec3::new(2.5, 2.5, 0.06) + random_point(random) * Vec3::new(3.0, 3.0, 0.1);
            let probe = match round % 4 {
                0 => point((spot + random_point(random) * 10_f64.powi(round / 8 - 3)).into()),
                1 => cuboid(spot.into(), (spot + 0.03).into()),
                2 => pipe(spot.into(), (spot + Vec3::new(9.0, 0.05 * random.f64(), 0.0)).into(), 0.01),
                _ => line(&[spot.into(), (spot + random_point(random)).into()]),
            };
            let probe = moved(&probe, &place);
            let distance = least_distance(&parts, &probe);
            let is_clash = parts.iter().any(|part| clashes(part, &probe));
            let shared: f64 = parts.iter().map(|part| measure::overlap_volume(&part.body(), &probe.body())).sum();
            clash_count += usize::from(is_clash);
            for whole in &wholes {
                assert_near(metric::distance(&whole.body(), &probe.body()).unwrap(), distance, 1e-8);
                assert_near(measure::overlap_volume(&probe.body(), &whole.body()), shared, 1e-9);
                assert_eq!(clashes(whole, &probe), is_clash, "round {round}");
            }
        }
        assert!((5..55).contains(&clash_count));
        for whole in &wholes {
            assert_near(measure::volume(&whole.body()), 120.0 * LENGTH * WIDTH * WIDTH, 1e-6);
            assert_eq!(relate(whole, &wholes[0], TOLERANCE), Relation::Equal);
        }
    }
}

#[test]
fn two_mats_are_as_far_apart_as_their_layers() {
    for (seed, lift, relation) in [
        (0, 0.045, Relation::Disjoint),
        (1, 0.08, Relation::Touch),
        (2, 0.083, Relation::Overlap),
        (3, 0.079, Relation::Disjoint),
    ] {
        let random = &mut Rng::with_seed(seed);
        let place = placement(random, seed);
        let raised = place * Affine::from_translation(Vec3::Z * lift);
        let mut mat =
            |place: &Affine| collect(&parts(random)[..120].iter().map(|bar| moved(bar, place)).collect::<Vec<_>>());
        let (lower, upper) = (mat(&place), mat(&raised));
        assert!(has_twins(&lower) && has_twins(&upper));
        assert_eq!(relate(&lower, &upper, TOLERANCE), relation);
        let (lower, upper) = (lower.body(), upper.body());
        let gap = (lift - WIDTH).min(0.1 - WIDTH - lift);
        assert_near(metric::distance(&lower, &upper).unwrap(), gap.max(0.0), 1e-8);
        // Each bar of one layer crosses each of the other.
        let crossings = 60.0 * 60.0 * WIDTH * WIDTH;
        assert_near(measure::overlap_volume(&lower, &upper), crossings * (-gap).max(0.0), 1e-7);
        let contact = measure::contact_area(&lower, &upper, TOLERANCE).unwrap();
        assert_near(contact, if relation == Relation::Touch { crossings } else { 0.0 }, 1e-6);
    }
}
