//! Solids that are thinner than the tolerance, and surfaces that sweep nearly nothing.

use crate::cube_sets::{random_placement, rounds};
use crate::shapes::*;
use fastrand::Rng;
use pgbody_geometry::topology::Relation;
use pgbody_geometry::{Affine, BodyBuf, Vec3, boolean, construct, derive, measure, metric};

fn tolerances() -> impl Iterator<Item = f64> {
    (0..15).map(|step| 1e-4 * 1.7_f64.powi(step))
}

fn random_sides(random: &mut Rng) -> Vec3 {
    Vec3::from([0; 3].map(|_| [0.002, 0.01, 0.05, 1.0][random.usize(..4)] * (0.5 + random.f64())))
}

fn block(min: Vec3, sides: Vec3, placement: &Affine) -> BodyBuf {
    moved(&cuboid(min.into(), (min + sides).into()), placement)
}

fn clash(a: &BodyBuf, b: &BodyBuf, tolerance: f64) -> bool {
    !matches!(relate(a, b, tolerance), Relation::Disjoint | Relation::Touch)
}

#[test]
fn those_side_by_side_never_clash_and_copies_always_do() {
    for seed in 0..rounds() / 4 {
        let random = &mut Rng::with_seed(seed);
        let (sides, placement) = (random_sides(random), random_placement(random));
        let step = Vec3::AXES[random.usize(..3)] * (sides + [0.0, 0.01 * random.f64()][random.usize(..2)]);
        let [one, beside, copy] = [Vec3::ZERO, step, sides * 0.05].map(|min| block(min, sides, &placement));
        for tolerance in tolerances() {
            assert!(!clash(&one, &beside, tolerance), "seed {seed} at {tolerance}");
            assert!(clash(&one, &copy, tolerance), "seed {seed} at {tolerance}");
            assert_eq!(relate(&one, &one, tolerance), Relation::Equal, "seed {seed} at {tolerance}");
        }
    }
}

#[test]
fn a_larger_tolerance_finds_no_new_clash() {
    let mut ended = 0;
    for seed in 0..2 * rounds() {
        let random = &mut Rng::with_seed(seed);
        let placement = random_placement(random);
        let [a, b] = [(); 2].map(|()| {
            let sides = random_sides(random);
            let turn = if random.bool() { random_rotation(random) } else { Affine::IDENTITY };
            let place = placement * Affine::from_translation(random_point(random) * 0.01) * turn;
            let end = Vec3::X * sides.max_element();
            match random.u8(..3) {
                0 => moved(&construct::cylinder(-end, end, sides.min_element() / 2.0, 8).unwrap(), &place),
                _ => block(-sides / 2.0, sides, &place),
            }
        });
        let clashes: Vec<bool> = tolerances().map(|tolerance| clash(&a, &b, tolerance)).collect();
        assert!(clashes.is_sorted_by(|finer, coarser| finer >= coarser), "seed {seed}: {clashes:?}");
        ended += u64::from(clashes.first() != clashes.last());
    }
    assert!(ended > rounds() / 4);
}

#[test]
fn plates_keep_their_volume_when_united_or_cut() {
    for seed in 0..rounds() / 2 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let (placement, thickness) = (random_placement(random), 0.0002 + 0.002 * random.f64());
        let (sides, tolerance) = (Vec3::new(1.0, 1.0, thickness), thickness * (1.1 + 10.0 * random.f64()));
        let shift = Vec3::new(0.2 + 0.6 * random.f64(), [0.0, 0.3][random.usize(..2)], 0.0);
        let [a, b] = [Vec3::ZERO, shift].map(|min| block(min, sides, &placement));
        let united = boolean::unite(&[a.body(), b.body()], tolerance).unwrap();
        assert_clean_solid(&united, (2.0 - (1.0 - shift.x) * (1.0 - shift.y)) * thickness, 1e-7);

        // A fin that is parted from its thick root is no sliver.
        let finned = boolean::unite(&[a.body(), block(-Vec3::X, Vec3::ONE, &placement).body()], TOLERANCE).unwrap();
        let knife = block(Vec3::new(0.25, -1.0, -1.0), Vec3::new(0.25, 3.0, 3.0), &placement);
        let left = boolean::subtract(&finned.body(), &knife.body(), tolerance).unwrap();
        assert_near(measure::volume(&left.body()), 1.0 + 0.75 * thickness, 1e-7);
    }
}

#[test]
fn a_sweep_holds_every_point_of_a_surface_however_nearly_edge_on() {
    for seed in 0..rounds() {
        let random = &mut Rng::with_seed(seed);
        let (placement, lean) = (random_placement(random), 10_f64.powf(-12.0 * random.f64()));
        let mut sides = facets(&pipe([0., 0., 0.], [0., 0., 0.3], 0.4));
        sides.retain(|_| random.u8(..3) == 0);
        let surface = moved(&solid(sides), &placement);
        let offset = placement.transform_vector3(Vec3::Z + random_point(random) * lean);
        let swept = derive::extrude(&surface.body(), offset).unwrap();
        for [a, b, c] in facets(&surface) {
            let passed =
                a.lerp(b, random.f64()).lerp(c, random.f64()) + offset * [0.0, random.f64(), 1.0][random.usize(..3)];
            let gap = metric::distance(&swept.body(), &point(passed.into()).body()).unwrap();
            assert!(gap < 1e-5, "seed {seed}: {gap} at a lean of {lean}");
        }
    }
}

#[test]
fn round_bars_keep_their_volume_at_any_tolerance_near_their_size() {
    for seed in 0..rounds() / 8 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let (placement, sides) = (random_placement(random), [3, 4, 8, 32][random.usize(..4)]);
        let tolerance = 0.005 * (1.0 + 3.0 * random.f64());
        let bar = moved(&construct::cylinder(Vec3::ZERO, Vec3::Z, 0.005, sides).unwrap(), &placement);
        let section = f64::from(sides) / 2.0 * 0.005 * 0.005 * (std::f64::consts::TAU / f64::from(sides)).sin();
        let knife = block(Vec3::new(-1.0, -1.0, 0.4), Vec3::new(2.0, 2.0, 0.2), &placement);
        let left = boolean::subtract(&bar.body(), &knife.body(), tolerance).unwrap();
        assert_near(measure::volume(&left.body()), 0.8 * section, 0.01 * section);
        let cut = boolean::clip(&bar.body(), &knife.body(), tolerance).unwrap();
        assert_near(measure::volume(&cut.body()), 0.2 * section, 0.01 * section);
    }
}
