//! Building a body and asking about it, at two sizes ten times apart, for sound and degenerate meshes.

use crate::{measure, report};
use pgbody_geometry::construct::{cuboid, sin_cos_of_turns, sphere_facets, split_quad};
use pgbody_geometry::topology::Pair;
use pgbody_geometry::{Mesh, Triangle, Vec3, metric};

const ROUNDS: usize = 5;

fn around(step: usize, steps: usize) -> Vec3 {
    let (sine, cosine) = sin_cos_of_turns((step % steps) as f64 / steps as f64);
    Vec3::new(cosine, sine, 0.0)
}

fn sphere(facets: usize) -> Vec<Triangle> {
    sphere_facets(Vec3::ZERO, 1.0, facets.isqrt() as i32 / 2 * 2).unwrap()
}

fn torus(facets: usize) -> Vec<Triangle> {
    let side = (facets / 2).isqrt();
    let at = |u: usize, v: usize| around(u, side) * (1.0 + 0.3 * around(v, side).x) + Vec3::Z * 0.3 * around(v, side).y;
    (0..side * side)
        .map(|cell| (cell % side, cell / side))
        .flat_map(|(u, v)| split_quad([at(u, v), at(u + 1, v), at(u + 1, v + 1), at(u, v + 1)]))
        .collect()
}

fn cubes(facets: usize, spacing: f64) -> Vec<Triangle> {
    let cube: Vec<Triangle> =
        cuboid(Vec3::ZERO, Vec3::ONE).unwrap().body().members().flat_map(|(_, facets)| facets).collect();
    let side = (facets as f64 / 12.0).cbrt().ceil() as usize;
    let offsets = (0..facets / 12).map(|index| {
        Vec3::from([index % side, index / side % side, index / side / side].map(|step| step as f64 * spacing))
    });
    offsets.flat_map(|offset| cube.iter().map(move |facet| facet.map(|corner| corner + offset))).collect()
}

pub fn run() {
    type Make = fn(usize) -> Vec<Triangle>;
    let shapes: [(&str, Make); 9] = [
        ("sphere", sphere),
        ("torus", torus),
        ("sphere with every edge cracked", |count| {
            sphere(count)
                .into_iter()
                .zip(0..)
                .map(|(facet, index)| facet.map(|corner| corner + around(index, 997) * 1e-9))
                .collect()
        }),
        ("abutting cubes", |count| cubes(count, 1.0)),
        ("overlapping cubes", |count| cubes(count, 0.9)),
        ("one cube, repeated", |count| cubes(count, 0.0)),
        ("fan of slivers", |count| {
            (0..count).map(|step| [Vec3::ZERO, around(step, count), around(step + 1, count)]).collect()
        }),
        ("facets on one edge", |count| (0..count).map(|step| [Vec3::ZERO, Vec3::Z, around(step, count)]).collect()),
        ("facets without area", |count| {
            (0..count).map(|step| [0, 1, 2].map(|ahead| Vec3::X * (step + ahead) as f64 / count as f64)).collect()
        }),
    ];
    let probe = cuboid(Vec3::new(0.2, 0.2, -0.1), Vec3::splat(0.6)).unwrap();
    for (name, make) in shapes {
        let sizes = [20_000, 200_000].map(make);
        let work = |facets: &Vec<Triangle>| {
            measure(|| {
                let stored = Mesh::from_triangles(facets.iter().copied()).unwrap().build().unwrap();
                (
                    Pair::new(&stored.body(), &probe.body(), 1e-4).unwrap().relate(),
                    metric::distance(&stored.body(), &probe.body()),
                )
            })
        };
        // The sizes take turns, and the round with the median ratio counts, so that a machine's drift cancels.
        let mut rounds = [(); ROUNDS].map(|()| sizes.each_ref().map(work));
        rounds.sort_by_key(|[small, large]| (large.seconds / small.seconds).to_bits());
        for (facets, run) in sizes.iter().zip(&rounds[ROUNDS / 2]) {
            report(name, &[("facets", facets.len() as f64), ("seconds", run.seconds), ("memory", run.bytes as f64)]);
        }
    }
}
