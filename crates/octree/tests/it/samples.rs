use fastrand::Rng;
use pgbody_geometry::construct::{cuboid, cylinder, point, segment, sphere};
use pgbody_geometry::transform::{rotation, transform};
use pgbody_geometry::{Aabb, BodyBuf, Mesh, Vec3};
use pgbody_octree::{Cell, Generation, Grid, Leaf, OctreeBuf, generate};

pub const DOMAIN: Aabb = Aabb { min: Vec3::splat(-2.0), max: Vec3::splat(2.0) };

pub fn block(min: f64, max: f64) -> BodyBuf {
    cuboid(Vec3::splat(min), Vec3::splat(max)).unwrap()
}

/// Up to three solids, sheets, lines and points near the origin. Now and then one is hollow.
pub fn random_body(random: &mut Rng) -> BodyBuf {
    let mut mesh = Mesh::new();
    for _ in 0..random.usize(1..4) {
        let [a, b] = [0; 2].map(|_| Vec3::new(random.f64(), random.f64(), random.f64()) * 2.0 - 1.0);
        let part = match random.u8(..8) {
            0 => sphere(a, 0.1 + random.f64() * 0.7, 12),
            1 => cylinder(a, b, 0.01 + random.f64() * 0.3, 7),
            2 => cuboid(a, b.with_z(a.z)),
            3 => segment(a, b),
            4 => point(a),
            5 => {
                let shell =
                    |size: f64| block(-size, size).body().members().flat_map(|(_, facets)| facets).collect::<Vec<_>>();
                Mesh::from_triangles(shell(1.0).into_iter().chain(shell(0.6).into_iter().map(|[a, b, c]| [a, c, b])))
                    .unwrap()
                    .build()
            }
            _ => cuboid(a, b),
        };
        let turn = rotation(random.usize(..3), random.f64() * 90.0) * rotation(0, random.f64() * 90.0);
        transform(&part.unwrap().body(), &turn).unwrap().body().append_to(&mut mesh).unwrap();
    }
    mesh.build().unwrap()
}

pub fn octree(body: &BodyBuf, domain: &Aabb, depth: i64) -> OctreeBuf {
    generate(&body.body(), Grid::over(domain, depth).unwrap(), Generation::default()).unwrap()
}

pub fn leaves(tree: &OctreeBuf) -> Vec<(Cell, Leaf)> {
    let mut leaves = Vec::new();
    tree.octree().visit_leaves(&|_| true, &mut |cell, leaf| leaves.push((cell, leaf)));
    leaves
}
