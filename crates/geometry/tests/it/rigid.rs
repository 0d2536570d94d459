//! A body that is carried through a rigid motion is the one that would be built in its new place.

use fastrand::Rng;
use pgbody_geometry::transform::{append_mapped, rotation, transform};
use pgbody_geometry::{Affine, Mesh, Vec3, construct, measure, metric};

#[test]
fn carried_is_as_built() {
    for seed in 0..200 {
        println!("seed {seed}");
        let mut random = Rng::with_seed(seed);
        let mut point = || Vec3::from([(); 3].map(|()| random.f64()));
        let mut mesh = Mesh::new();
        for _ in 0..4 {
            construct::cuboid(point(), point()).unwrap().body().append_to(&mut mesh).unwrap();
        }
        mesh.push_triangle([point(), point(), point() * 3.0]).unwrap();
        mesh.push_segment(point(), point() * -2.0).unwrap();
        let mirror = Affine::from_scale(Vec3::new(if seed % 2 == 0 { 1.0 } else { -1.0 }, 1.0, 1.0));
        let shift = Affine::from_translation(point() * [10.0, 5e6, 1e10][seed as usize % 3]);
        let map = shift * rotation(2, 360.0 * point().x) * rotation(0, 360.0 * point().x) * mirror;
        let mut placed = Mesh::new();
        append_mapped(&mut placed, mesh.members(), &map).unwrap();
        let (carried, built) = (transform(&mesh.build().unwrap().body(), &map).unwrap(), placed.build().unwrap());
        let (carried, built) = (carried.body(), built.body());
        assert!(carried.content_words().eq(built.content_words()) && carried.bounds() == built.bounds());
        assert!((measure::volume(&carried) - measure::volume(&built)).abs() < 1e-6);
        assert!((measure::area(&carried) - measure::area(&built)).abs() < 1e-5);
        for _ in 0..30 {
            let probe = construct::point(map.transform_point3(point() * 2.0 - 0.5)).unwrap();
            let [a, b] = [carried, built].map(|body| metric::distance(&body, &probe.body()).unwrap());
            assert!((a - b).abs() < 1e-7, "{a} is not {b}");
        }
    }
}
