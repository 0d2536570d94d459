//! Random solids made of unit cubes, for which every answer follows from set algebra.

use crate::shapes::*;
use fastrand::Rng;
use pgbody_geometry::construct::split_quad;
use pgbody_geometry::direction::{Direction, Variant};
use pgbody_geometry::topology::Relation;
use pgbody_geometry::{Affine, BodyBuf, Triangle, Vec3, measure, metric};
use std::collections::BTreeSet;

pub type Cube = [i32; 3];
pub type Cubes = BTreeSet<Cube>;

const SIDES: [(usize, i32); 6] = [(0, -1), (0, 1), (1, -1), (1, 1), (2, -1), (2, 1)];

pub fn rounds() -> u64 {
    std::env::var("PGBODY_ROUNDS").map_or(400, |rounds| rounds.parse().unwrap())
}

fn beside(mut cube: Cube, (axis, step): (usize, i32)) -> Cube {
    cube[axis] += step;
    cube
}

pub fn block(from: i32, to: i32) -> impl Iterator<Item = Cube> {
    (from..to).flat_map(move |x| (from..to).flat_map(move |y| (from..to).map(move |z| [x, y, z])))
}

pub fn random_pair(random: &mut Rng) -> (Cubes, Cubes) {
    let (size, share) = (random.i32(2..5), [0.15, 0.5, 0.85][random.usize(..3)]);
    let mut a: Cubes = block(0, size).filter(|_| random.f64() < share).chain([[0, 0, 0]]).collect();
    if random.u8(..4) == 0 {
        a.extend(block(0, 3));
        a.remove(&[1, 1, 1]);
    }
    let (mode, shift) = (random.u8(..6), [0; 3].map(|_| random.i32(-3..4)));
    let mut b: Cubes = match mode {
        0 => a.clone(),
        1 => a.iter().copied().filter(|_| random.bool()).collect(),
        2 => block(0, size).filter(|cube| !a.contains(cube) && random.bool()).collect(),
        3 => a.iter().copied().chain(block(0, 3).filter(|_| random.u8(..4) == 0)).collect(),
        _ => block(0, 3)
            .filter(|_| random.u8(..4) == 0)
            .map(|cube| std::array::from_fn(|axis| cube[axis] + shift[axis]))
            .collect(),
    };
    if b.is_empty() {
        b.insert([1, 1, 1]);
    }
    (a, b)
}

pub fn exposed_faces(cubes: &Cubes) -> impl Iterator<Item = (Cube, (usize, i32))> {
    cubes
        .iter()
        .flat_map(|&cube| SIDES.map(|side| (cube, side)))
        .filter(|&(cube, side)| !cubes.contains(&beside(cube, side)))
}

fn face_facets(cube: Cube, (axis, step): (usize, i32), random: &mut Rng, t_junctions: bool) -> Vec<Triangle> {
    let (u, v) = (Vec3::AXES[(axis + 1) % 3], Vec3::AXES[(axis + 2) % 3]);
    let base = Vec3::from(cube.map(f64::from)) + Vec3::AXES[axis] * f64::from(step.max(0));
    let mut corners =
        if step > 0 { [base, base + u, base + u + v, base + v] } else { [base, base + v, base + u + v, base + u] };
    corners.rotate_left(random.usize(..4));
    let [a, b, c, d] = corners;
    match random.u8(..4) {
        0 => {
            let hub = base + u * (0.1 + 0.8 * random.f64()) + v * (0.1 + 0.8 * random.f64());
            vec![[a, b, hub], [b, c, hub], [c, d, hub], [d, a, hub]]
        }
        1 if t_junctions => {
            let stop = a.lerp(b, 0.1 + 0.8 * random.f64());
            vec![[a, stop, d], [stop, b, c], [stop, c, d]]
        }
        _ => split_quad(corners).to_vec(),
    }
}

/// One of the many ways to write the same solid.
pub fn random_body(cubes: &Cubes, random: &mut Rng, placement: &Affine) -> BodyBuf {
    let (style, t_junctions) = (random.u8(..6), random.u8(..3) == 0);
    println!("style {style}, T-junctions {t_junctions}");
    let faces: Vec<_> = if style < 4 {
        exposed_faces(cubes).collect()
    } else {
        cubes.iter().flat_map(|&cube| SIDES.map(|side| (cube, side))).collect()
    };
    let mut facets: Vec<Triangle> =
        faces.into_iter().flat_map(|(cube, side)| face_facets(cube, side, random, t_junctions)).collect();
    random.shuffle(&mut facets);
    let body = match style {
        1 => solid(flipped(facets)),
        2 => solid(facets.into_iter().map(|[a, b, c]| if random.bool() { [a, b, c] } else { [a, c, b] })),
        5 => {
            // Each cube reaches into its neighbour along one axis, where it has one.
            let bar = |&cube: &Cube| {
                let next = beside(cube, (random.usize(..3), 1));
                cuboid(
                    cube.map(f64::from),
                    if cubes.contains(&next) { next } else { cube }.map(|value| f64::from(value + 1)),
                )
            };
            collect(&cubes.iter().map(bar).collect::<Vec<_>>())
        }
        _ => solid(facets),
    };
    moved(&body, placement)
}

fn least_distance(a: &Cubes, b: &Cubes) -> f64 {
    let squared = |p: &Cube, q: &Cube| (0..3).map(|axis| ((p[axis] - q[axis]).abs() - 1).max(0).pow(2)).sum::<i32>();
    f64::from(a.iter().flat_map(|p| b.iter().map(move |q| squared(p, q))).min().unwrap()).sqrt()
}

fn expected_relation(a: &Cubes, b: &Cubes) -> Relation {
    match (a.is_disjoint(b), a.is_subset(b), b.is_subset(a)) {
        (true, ..) if least_distance(a, b) > 0.0 => Relation::Disjoint,
        (true, ..) => Relation::Touch,
        (_, true, true) => Relation::Equal,
        (_, true, _) => Relation::Within,
        (_, _, true) => Relation::Contains,
        _ => Relation::Overlap,
    }
}

pub fn random_placement(random: &mut Rng) -> Affine {
    let turn = if random.u8(..3) == 0 { Affine::IDENTITY } else { random_rotation(random) };
    Affine::from_translation(if random.bool() { FAR } else { Vec3::ZERO }) * turn
}

#[test]
fn relations_and_measures() {
    let mut seen = Vec::new();
    for seed in 0..rounds() {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let ((a_cubes, b_cubes), placement) = (random_pair(random), random_placement(random));
        let (a_stored, b_stored) =
            (random_body(&a_cubes, random, &placement), random_body(&b_cubes, random, &placement));
        let (a, b) = (a_stored.body(), b_stored.body());
        for (body, cubes) in [(&a, &a_cubes), (&b, &b_cubes)] {
            assert!(body.is_closed() && !body.has_thin_parts());
            assert_near(measure::volume(body), cubes.len() as f64, 1e-5);
            assert_near(measure::area(body), exposed_faces(cubes).count() as f64, 1e-5);
        }
        let relation = expected_relation(&a_cubes, &b_cubes);
        assert_eq!(relate(&a_stored, &b_stored, [TOLERANCE, 0.05][random.usize(..2)]), relation);
        assert_near(metric::distance(&a, &b).unwrap(), least_distance(&a_cubes, &b_cubes), 1e-8);
        assert_near(measure::overlap_volume(&a, &b), a_cubes.intersection(&b_cubes).count() as f64, 1e-5);
        let contacts = exposed_faces(&a_cubes)
            .filter(|&(cube, side)| b_cubes.contains(&beside(cube, side)) && !b_cubes.contains(&cube))
            .count();
        assert_near(measure::contact_area(&a, &b, TOLERANCE).unwrap(), contacts as f64, 1e-5);
        seen.push(relation.name());
    }
    assert_eq!(seen.into_iter().collect::<BTreeSet<_>>().len(), 6);
}

#[test]
fn penetration_depth_against_a_fine_lattice() {
    const STEPS: i32 = 8;
    for seed in 0..rounds() / 10 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let ((a, b), placement) = (random_pair(random), random_placement(random));
        let outside: Vec<Cube> =
            exposed_faces(&a).chain(exposed_faces(&b)).map(|(cube, side)| beside(cube, side)).collect();
        let depth = |point: Vec3, cubes: &Cubes| {
            let lows = outside.iter().filter(|cube| !cubes.contains(*cube)).map(|cube| Vec3::from(cube.map(f64::from)));
            lows.map(|low| point.clamp(low, low + 1.0).distance(point)).fold(f64::INFINITY, f64::min)
        };
        let lattice = a.intersection(&b).flat_map(|cube| {
            block(0, STEPS + 1)
                .map(|step| Vec3::from(cube.map(f64::from)) + Vec3::from(step.map(f64::from)) / f64::from(STEPS))
        });
        let sampled = lattice.map(|point| depth(point, &a).max(depth(point, &b))).fold(0.0, f64::max);
        let found = metric::penetration_depth(
            &random_body(&a, random, &placement).body(),
            &random_body(&b, random, &placement).body(),
        )
        .unwrap();
        let most = if sampled == 0.0 { 0.0 } else { sampled + 0.87 / f64::from(STEPS) };
        assert!(found >= 0.99 * sampled && found <= most, "{found} against {sampled}");
    }
}

#[test]
fn directions() {
    let all =
        [Direction::WEST, Direction::EAST, Direction::SOUTH, Direction::NORTH, Direction::BELOW, Direction::ABOVE];
    let mut times_true = [0; 4];
    for seed in 0..rounds() {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let (mut a, b) = random_pair(random);
        let which = random.usize(..6);
        let (axis, sign) = SIDES[which];
        if random.bool() {
            let lift = random.i32(1..6) * sign;
            a = b.iter().filter(|_| random.bool()).chain(b.first()).map(|&cube| beside(cube, (axis, lift))).collect();
        }
        let level = |cube: &Cube| cube[axis] * sign;
        let is_over =
            |p: &Cube, q: &Cube| (0..3).all(|other| other == axis || p[other] == q[other]) && level(p) >= level(q);
        let some_over = |a: &Cubes, b: &Cubes| a.iter().any(|p| b.iter().any(|q| is_over(p, q)));
        let b_top = b.iter().map(level).max().unwrap();
        let expected = [
            some_over(&a, &b),
            a.iter().all(|p| b.iter().any(|q| is_over(p, q))) && !some_over(&b, &a),
            a.iter().any(|p| level(p) > b_top),
            a.iter().all(|p| level(p) > b_top),
        ];
        let spin = pgbody_geometry::transform::rotation(axis, if random.bool() { 0.0 } else { random.f64() * 360.0 });
        let placement = Affine::from_translation(if random.bool() { FAR } else { Vec3::ZERO }) * spin;
        let (a, b) = (random_body(&a, random, &placement), random_body(&b, random, &placement));
        let (a, b) = (a.body(), b.body());
        for (index, expected) in expected.into_iter().enumerate() {
            let variant = Variant { strict: index % 2 == 1, halfspace: index > 1 };
            assert_eq!(all[which].holds(&a, &b, variant, TOLERANCE).unwrap(), expected, "{variant:?}");
            if expected {
                times_true[index] += 1;
                assert!(all[which].search_region(b.bounds(), variant, false).padded(TOLERANCE).meets(a.bounds()));
                assert!(all[which].search_region(a.bounds(), variant, true).padded(TOLERANCE).meets(b.bounds()));
            }
        }
    }
    assert!(times_true.iter().all(|&count| count > 10), "{times_true:?}");
}

#[test]
fn void_stays_empty_where_a_run_of_faces_closes_by_chance() {
    let (void, lid) = ([0, 0, 0], [0, 0, 1]);
    let cubes: Cubes = SIDES.map(|side| beside(void, side)).into();
    let mut faces: Vec<_> = exposed_faces(&cubes).collect();
    // The outside of the lid and the walls of the void make a box, whose halves face opposite ways.
    faces.sort_by_key(|&(cube, side)| (cube == lid) == (beside(cube, side) == void));
    let random = &mut Rng::with_seed(0);
    let body = solid(faces.into_iter().flat_map(|(cube, side)| face_facets(cube, side, random, false)));
    assert_near(measure::volume(&body.body()), 6.0, 1e-9);
}
