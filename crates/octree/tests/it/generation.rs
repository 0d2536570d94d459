use crate::samples::*;
use fastrand::Rng;
use pgbody_geometry::construct::{cuboid, point, segment, sphere};
use pgbody_geometry::{Aabb, ErrorKind, Vec3, metric};
use pgbody_octree::{Generation, Grid, OctreeBuf, State, Stats, compact, generate, to_voxels};

#[test]
fn published_figures_for_a_cube() {
    for (depth, nodes, leaves, boundary_cells, filled_cells) in
        [(5, 13_705, 11_992, 5_768, 32_768), (9, 4_145_801, 3_627_576, 1_566_728, 134_217_728)]
    {
        let cube = block(0.1, 0.8);
        let tree = octree(&cube, cube.body().bounds(), depth);
        assert_eq!(tree.octree().stats(), Ok(Stats { nodes, leaves, boundary_cells, filled_cells }));
        assert_eq!(compact(&tree.octree(), true).unwrap().octree().stats().unwrap().nodes, 1);
        assert!(tree.bytes().len() as u64 <= nodes);
    }
}

#[test]
fn every_leaf_agrees_with_the_exact_operators() {
    for seed in 0..40 {
        let body = random_body(&mut Rng::with_seed(seed));
        // No face lies in a wall of these cells.
        let domain =
            if seed % 2 == 0 { DOMAIN.padded(0.013) } else { Aabb::spanning(Vec3::splat(-0.7), Vec3::splat(0.93)) };
        let tree = octree(&body, &domain, 4);
        for (cell, leaf) in leaves(&tree) {
            let bounds = tree.octree().grid.bounds(cell);
            let cube = cuboid(bounds.min, bounds.max).unwrap();
            let meets_boundary = metric::surface_distance(&cube.body(), &body.body()) == Some(0.0)
                || body.body().seeds().any(|seed| bounds.contains(seed));
            let expected = match (meets_boundary, metric::distance(&cube.body(), &body.body()) == Some(0.0)) {
                (true, _) => State::Boundary,
                (false, true) => State::Inside,
                (false, false) => State::Outside,
            };
            assert_eq!(leaf.state, expected, "seed {seed}, {cell:?}");
            assert!(leaf.state != State::Boundary || cell.level == 4);
        }
    }
}

#[test]
fn bodies_that_lie_in_cell_walls_get_one_layer() {
    let count = |body| {
        octree(&body, &Aabb::spanning(Vec3::ZERO, Vec3::splat(0.8)), 3)
            .octree()
            .stats()
            .map(|stats| (stats.boundary_cells, stats.filled_cells))
            .unwrap()
    };
    assert_eq!(count(block(0.3, 0.7)), (56, 64));
    assert_eq!(count(cuboid(Vec3::new(0.1, 0.1, 0.3), Vec3::new(0.4, 0.3, 0.3)).unwrap()), (6, 6));
    assert_eq!(count(cuboid(Vec3::new(0.0, 0.0, 0.8), Vec3::splat(0.8)).unwrap()), (64, 64));
    assert_eq!(count(segment(Vec3::new(0.1, 0.4, 0.4), Vec3::new(0.6, 0.4, 0.4)).unwrap()), (5, 5));
    assert_eq!(count(segment(Vec3::ZERO, Vec3::splat(0.8)).unwrap()), (8, 8));
    assert_eq!(count(point(Vec3::splat(0.8)).unwrap()), (1, 1));
    assert_eq!(count(block(-1.0, 2.0)), (0, 512));
    assert_eq!(count(block(0.8, 2.0)), (0, 0));
}

#[test]
fn boundary_has_no_leaks() {
    // The octahedron passes exactly through corners and edges of cells.
    for segments in [4, 8, 30] {
        let voxels = to_voxels(&octree(&sphere(Vec3::ZERO, 1.5, segments).unwrap(), &DOMAIN, 5).octree()).unwrap();
        let inside: Vec<usize> = (0..voxels.len()).filter(|&at| voxels[at] == State::Inside as u8).collect();
        assert!(inside.len() > 1000);
        assert!(
            inside.iter().all(|at| [1, 32, 1024].iter().all(|step| voxels[at - step] != 0 && voxels[at + step] != 0))
        );
    }
}

#[test]
fn unfilled_tree_is_the_boundary_alone() {
    let (ball, grid) = (sphere(Vec3::ZERO, 1.5, 16).unwrap(), Grid::over(&DOMAIN, 5).unwrap());
    let hollow = generate(&ball.body(), grid, Generation { fill: false, ..Generation::default() }).unwrap();
    let expected: Vec<u8> =
        to_voxels(&octree(&ball, &DOMAIN, 5).octree()).unwrap().into_iter().map(|state| state & 2).collect();
    assert_eq!(to_voxels(&hollow.octree()).unwrap(), expected);
}

#[test]
fn threads_change_nothing() {
    for seed in 0..6 {
        let body = random_body(&mut Rng::with_seed(seed));
        let threaded =
            generate(&body.body(), Grid::over(&DOMAIN, 7).unwrap(), Generation { threads: 3, ..Generation::default() })
                .unwrap();
        assert_eq!(threaded.bytes(), octree(&body, &DOMAIN, 7).bytes());
    }
}

#[test]
fn limits_are_refused_before_the_work() {
    assert_eq!(Grid::over(&DOMAIN, 21).unwrap_err().kind, ErrorKind::LimitExceeded);
    assert_eq!(Grid::over(&DOMAIN, -1).unwrap_err().kind, ErrorKind::InvalidValue);
    assert_eq!(
        generate(&block(-1.0, 1.0).body(), Grid::over(&DOMAIN, 20).unwrap(), Generation::default()).unwrap_err().kind,
        ErrorKind::LimitExceeded
    );
    let deep_point = octree(&point(Vec3::ONE / 3.0).unwrap(), &DOMAIN, 20);
    assert_eq!(deep_point.octree().stats().unwrap().nodes, 161);
    assert_eq!(to_voxels(&deep_point.octree()).unwrap_err().kind, ErrorKind::LimitExceeded);
}

#[test]
fn wire_form_is_checked() {
    let tree = octree(&block(-1.0, 0.3), &DOMAIN, 3);
    let wire = &tree.bytes()[4..];
    assert_eq!(OctreeBuf::from_wire(wire).unwrap().bytes(), tree.bytes());
    assert!((0..wire.len()).all(|length| OctreeBuf::from_wire(&wire[..length]).is_err()));
    for bit in 0..8 * wire.len() {
        let mut changed = wire.to_vec();
        changed[bit / 8] ^= 1 << (bit % 8);
        if let Ok(accepted) = OctreeBuf::from_wire(&changed) {
            assert_eq!(leaves(&accepted).len() as u64, accepted.octree().stats().unwrap().leaves);
        }
    }
}
