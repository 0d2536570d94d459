use crate::{SEGMENTS, measure, report, spheres};
use parry3d_f64::transformation::voxelization::{FillMode, VoxelSet};
use pgbody_geometry::transform::{rotation, transform};
use pgbody_geometry::{Affine, Body, BodyBuf, Mesh, Vec3, construct, metric};
use pgbody_octree::{Generation, Grid, OctreeBuf, bounds, generate};

fn octree(body: &Body<'_>, depth: i64) -> OctreeBuf {
    generate(body, Grid::over(body.bounds(), depth).unwrap(), Generation::default()).unwrap()
}

/// Times `distance_bounds` on the bodies, and on their stored octrees up to `deepest_stored`.
fn distance_bounds(name: &str, [a, b]: &[BodyBuf; 2], deepest_stored: i64) {
    let (a, b) = (a.body(), b.body());
    let exact = measure(|| metric::distance(&a, &b).unwrap());
    for depth in 4..=10 {
        let holds = |(low, high): (f64, f64)| assert!(low <= exact.result && exact.result <= high);
        let bodies = measure(|| holds(bounds::distance(&a, &b, depth).unwrap().unwrap()));
        let mut figures = vec![
            ("facets", a.facet_count() as f64),
            ("depth", depth as f64),
            ("exact", exact.seconds),
            ("bodies", bodies.seconds),
        ];
        if depth <= deepest_stored {
            let (p, q) = (octree(&a, depth), octree(&b, depth));
            figures.push((
                "stored",
                measure(|| holds(bounds::octree_distance(&p.octree(), &q.octree()).unwrap())).seconds,
            ));
        }
        report(name, &figures);
    }
}

/// Two unit squares of 20,000 facets each, half a unit apart.
fn plates(turn: Affine) -> [BodyBuf; 2] {
    [0.0, 0.5].map(|z| {
        let at = |x: i32, y: i32| Vec3::new(f64::from(x) / 100.0, f64::from(y) / 100.0, z);
        let quads = (0..10_000)
            .map(|cell| (cell % 100, cell / 100))
            .map(|(x, y)| [at(x, y), at(x + 1, y), at(x + 1, y + 1), at(x, y + 1)]);
        transform(&Mesh::from_triangles(quads.flat_map(construct::split_quad)).unwrap().build().unwrap().body(), &turn)
            .unwrap()
    })
}

pub fn run() {
    for segments in SEGMENTS {
        let bodies = spheres::facets(segments).map(|facets| Mesh::from_triangles(facets).unwrap().build().unwrap());
        distance_bounds("spheres", &bodies, if segments == 200 { 10 } else { 0 });
    }
    distance_bounds("plates", &plates(Affine::IDENTITY), 10);
    distance_bounds("tilted plates", &plates(rotation(0, 25.0) * rotation(1, 35.0)), 8);

    let ball = construct::sphere(Vec3::ZERO, 1.0, 202).unwrap();
    for depth in 7..=11 {
        let made = measure(|| octree(&ball.body(), depth));
        let (stats, size) = (made.result.octree().stats().unwrap(), made.result.bytes().len());
        report(
            "fill",
            &[
                ("depth", depth as f64),
                ("seconds", made.seconds),
                ("memory", made.bytes as f64),
                ("nodes", stats.nodes as f64),
                ("stored", size as f64),
                ("cells", stats.filled_cells as f64),
            ],
        );
    }
    let (vertices, indices) = spheres::indexed(&ball.body());
    let voxels = measure(|| {
        VoxelSet::voxelize(&vertices, &indices, 512, FillMode::FloodFill { detect_cavities: false }, false)
            .voxels()
            .len()
    });
    report("parry", &[("seconds", voxels.seconds), ("memory", voxels.bytes as f64), ("cells", voxels.result as f64)]);
}
