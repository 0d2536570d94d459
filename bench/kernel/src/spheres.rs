//! Two unit spheres at (0, 0, 0) and (2, 2, 2).

use crate::{SEGMENTS, measure, report};
use parry3d_f64::math::{Pose, Vector};
use parry3d_f64::shape::TriMesh;
use pgbody_geometry::construct::sphere_facets;
use pgbody_geometry::{Body, Mesh, Triangle, Vec3, metric};

pub fn facets(segments: i32) -> [Vec<Triangle>; 2] {
    [0.0, 2.0].map(|offset| sphere_facets(Vec3::splat(offset), 1.0, segments).unwrap())
}

/// Shared vertices and their numbers, as parry takes them.
pub fn indexed(body: &Body<'_>) -> (Vec<Vector>, Vec<[u32; 3]>) {
    (
        body.vertices().iter().map(|vertex| Vector::from(vertex.to_array())).collect(),
        body.boundary().map(|slot| body.vertex_numbers(slot)).collect(),
    )
}

fn brute_force_maxdist(a: &Body<'_>, b: &Body<'_>) -> f64 {
    let farthest = |p: &Vec3| {
        b.vertices()
            .iter()
            .map(|q| p.distance_squared(*q))
            .fold(0.0, |most, next| if next > most { next } else { most })
    };
    a.vertices().iter().map(farthest).fold(0.0, f64::max).sqrt()
}

pub fn run() {
    for segments in SEGMENTS {
        let facets = facets(segments);
        let built = measure(|| {
            facets.each_ref().map(|facets| Mesh::from_triangles(facets.iter().copied()).unwrap().build().unwrap())
        });
        let [a, b] = built.result.each_ref().map(|stored| stored.body());
        let inputs = [indexed(&a), indexed(&b)];
        let parry_built =
            measure(|| inputs.clone().map(|(vertices, indices)| TriMesh::new(vertices, indices).unwrap()));
        let [p, q] = &parry_built.result;
        let ours = measure(|| metric::distance(&a, &b).unwrap());
        let parry = measure(|| parry3d_f64::query::distance(&Pose::IDENTITY, p, &Pose::IDENTITY, q).unwrap().distance);
        assert!((ours.result - parry.result).abs() < 1e-7, "{} against parry's {}", ours.result, parry.result);
        let [maxdist, diameter] = [&b, &a].map(|other| {
            let (tree, brute) =
                (measure(|| metric::maxdist(&a, other).unwrap()), measure(|| brute_force_maxdist(&a, other)));
            assert!((tree.result - brute.result).abs() < 1e-12);
            (tree.seconds, brute.seconds)
        });
        report(
            "spheres",
            &[
                ("segments", segments.into()),
                ("value", ours.result),
                ("distance", ours.seconds),
                ("parry_distance", parry.seconds),
                ("build", built.seconds),
                ("parry_build", parry_built.seconds),
                ("maxdist", maxdist.0),
                ("brute_maxdist", maxdist.1),
                ("diameter", diameter.0),
                ("brute_diameter", diameter.1),
            ],
        );
    }
}
