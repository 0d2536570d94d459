use crate::samples::*;
use fastrand::Rng;
use pgbody_geometry::transform::transform;
use pgbody_geometry::{Affine, BodyBuf, Vec3, measure, metric};
use pgbody_octree::bounds;

#[track_caller]
fn assert_holds((low, high): (f64, f64), exact: f64, width: f64) {
    assert!(
        low <= exact && exact <= high && high - low <= width + 1e-7,
        "({low}, {high}) against {exact}, width {width}"
    );
}

fn check(a: &BodyBuf, b: &BodyBuf) {
    let (p, q) = (a.body(), b.body());
    let (least, greatest) = (metric::distance(&p, &q).unwrap(), metric::maxdist(&p, &q).unwrap());
    for depth in 0..=6 {
        let (p_tree, q_tree) = (octree(a, p.bounds(), depth), octree(b, q.bounds(), depth));
        let (p_tree, q_tree) = (p_tree.octree(), q_tree.octree());
        let diagonal = p_tree.grid.step().max(q_tree.grid.step()) * 3_f64.sqrt();
        assert_holds(bounds::distance(&p, &q, depth).unwrap().unwrap(), least, diagonal);
        assert_holds(bounds::maxdist(&p, &q, depth).unwrap().unwrap(), greatest, diagonal);
        assert_holds(bounds::octree_distance(&p_tree, &q_tree).unwrap(), least, 2.5 * diagonal);
        assert_holds(bounds::octree_maxdist(&p_tree, &q_tree).unwrap(), greatest, 2.5 * diagonal);
        assert_holds(bounds::octree_maxdist(&p_tree, &p_tree).unwrap(), metric::diameter(&p).unwrap(), 2.5 * diagonal);
        let (low, high) = bounds::volume(&p, depth).unwrap();
        assert!(low <= measure::volume(&p) && measure::volume(&p) <= high);
        for limit in [0.0, least * 0.7, least, least + 0.05, least + 2.0] {
            let may_be_open = (limit - least).abs() <= diagonal + 1e-7;
            assert!(
                bounds::is_closer_at(&p, &q, limit, depth)
                    .unwrap()
                    .map_or(may_be_open, |answer| answer == (least < limit))
            );
            assert!(
                bounds::is_farther_at(&p, &q, limit, depth)
                    .unwrap()
                    .map_or(may_be_open, |answer| answer == (least > limit))
            );
        }
    }
}

#[test]
fn random_bodies() {
    for seed in 0..60 {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let (a, b) = (random_body(random), random_body(random));
        let place = |body: &BodyBuf, x: f64| {
            transform(&body.body(), &Affine::from_translation(Vec3::X * (x + if seed % 3 == 0 { 5e6 } else { 0.0 })))
                .unwrap()
        };
        check(&place(&a, 0.0), &place(&b, random.f64() * 3.0));
    }
}

#[test]
fn nested_solids() {
    check(&block(-0.1, 0.2), &block(-1.0, 1.0));
    check(&block(-1.0, 1.0), &block(-0.1, 0.2));
}

#[test]
fn volume_range_narrows_with_depth() {
    // A unit cube has 6n² − 12n + 8 boundary cells of n³.
    assert_holds(bounds::volume(&block(0.0, 1.0).body(), 7).unwrap(), 1.0, 6.0 / 128.0);
}
