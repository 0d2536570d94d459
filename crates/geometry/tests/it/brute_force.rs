//! The tree against a scan of all pairs, and the triangle distance against a method of its own.

use crate::shapes::*;
use fastrand::Rng;
use pgbody_geometry::construct::sphere_facets;
use pgbody_geometry::primitive::closest_between;
use pgbody_geometry::{Triangle, Vec3, metric};

fn random_triangle(random: &mut Rng, center: Vec3, size: f64) -> Triangle {
    let [a, b, c] = [0; 3].map(|_| center + random_point(random) * size);
    match random.u8(..12) {
        0 => [a, b, b],
        1 => [a, a, a],
        2 => [a, b, a.lerp(b, random.f64())],
        3 => [a, b, a.midpoint(b) + random_point(random) * 1e-9],
        _ => [a, b, c],
    }
}

/// The least value of a convex function on [0, 1].
fn minimum(function: &dyn Fn(f64) -> f64) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..60 {
        let (left, right) = (low + (high - low) * 0.382, low + (high - low) * 0.618);
        if function(left) < function(right) { high = right } else { low = left }
    }
    function(low)
}

/// One of the closest points lies on a side. Searches along each side, and along the chords of the other.
fn searched_distance(a: &Triangle, b: &Triangle) -> f64 {
    let to_chord = |point: Vec3, from: Vec3, to: Vec3| {
        from.lerp(to, ((point - from).dot(to - from) / from.distance_squared(to).max(1e-300)).clamp(0.0, 1.0))
            .distance(point)
    };
    let to_triangle =
        |point: Vec3, [a, b, c]: Triangle| minimum(&|share| to_chord(point, a.lerp(b, share), a.lerp(c, share)));
    let sides = [(a, b), (b, a)].into_iter().flat_map(|(own, other)| {
        (0..3).map(move |side| minimum(&|share| to_triangle(own[side].lerp(own[(side + 1) % 3], share), *other)))
    });
    sides.fold(f64::INFINITY, f64::min)
}

fn pair_distance(a: &Triangle, b: &Triangle) -> f64 {
    let [p, q] = closest_between(a, b, 0.0);
    p.distance(q)
}

#[test]
fn triangle_distance_matches_a_search() {
    let random = &mut Rng::with_seed(1);
    for round in 0..600 {
        let mut a = random_triangle(random, Vec3::ZERO, 1.0);
        let mut b = random_triangle(random, Vec3::X * 0.5, 1.0);
        if round % 3 == 0 {
            // On a coarse lattice, sides are often parallel or coplanar.
            [a, b] = [a, b].map(|triangle| triangle.map(|corner| (corner * 2.0).round()));
        }
        assert_near(pair_distance(&a, &b), searched_distance(&a, &b), 1e-8);
    }
}

#[test]
fn tree_matches_a_scan() {
    for seed in 0..150 {
        let random = &mut Rng::with_seed(seed);
        let origin = if seed % 2 == 0 { Vec3::ZERO } else { FAR };
        let mut soup = |apart: f64| -> Vec<Triangle> {
            let (center, size) = (origin + random_point(random) * apart, [0.02, 0.2][random.usize(..2)]);
            if seed % 5 == 0 || random.u8(..4) == 0 {
                let squash = random_point(random) * 0.2 + 1.0;
                // Less one facet, so that it is no solid and holds nothing.
                return sphere_facets(Vec3::ZERO, 1.0, 2 * random.i32(2..13)).unwrap()[1..]
                    .iter()
                    .map(|facet| facet.map(|corner| center + corner * squash))
                    .collect();
            }
            (0..random.usize(1..200))
                .map(|_| random_point(random))
                .collect::<Vec<_>>()
                .into_iter()
                .map(|spot| random_triangle(random, center + spot, size))
                .collect()
        };
        let (a, b) = (soup(0.0), soup(2.5));
        let least = a
            .iter()
            .flat_map(|a| b.iter().map(|b| pair_distance(&a.map(|p| p - origin), &b.map(|p| p - origin))))
            .fold(f64::INFINITY, f64::min);
        let greatest = |a: &[Triangle], b: &[Triangle]| {
            a.iter().flatten().flat_map(|p| b.iter().flatten().map(|q| p.distance(*q))).fold(0.0, f64::max)
        };
        let (a_stored, b_stored) = (solid(a.clone()), solid(b.clone()));
        let (a_body, b_body) = (a_stored.body(), b_stored.body());
        let found = metric::distance(&a_body, &b_body).unwrap();
        assert_near(found, least, 1e-8);
        assert_near(metric::maxdist(&a_body, &b_body).unwrap(), greatest(&a, &b), 1e-12);
        assert_near(metric::diameter(&b_body).unwrap(), greatest(&b, &b), 1e-12);
        let [from, to] = metric::shortest_line(&a_body, &b_body).unwrap();
        assert_near(from.distance(to), least, 1e-8);
        assert_near(
            metric::distance(&point(from.into()).body(), &a_body).unwrap()
                + metric::distance(&point(to.into()).body(), &b_body).unwrap(),
            0.0,
            1e-8,
        );
        for limit in [found * 0.9, found, found.next_up(), found * 1.1 + 0.01] {
            assert_eq!(metric::is_closer(&a_body, &b_body, limit), Ok(found < limit));
            assert_eq!(metric::is_farther(&b_body, &a_body, limit), Ok(found > limit));
        }
    }
}
