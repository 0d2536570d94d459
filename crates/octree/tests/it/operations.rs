use crate::samples::*;
use fastrand::Rng;
use pgbody_geometry::{Aabb, Vec3};
use pgbody_octree::*;

fn voxels(tree: &OctreeBuf) -> Vec<u8> {
    to_voxels(&tree.octree()).unwrap()
}

fn filled(tree: &OctreeBuf) -> Vec<bool> {
    voxels(tree).into_iter().map(|state| state != 0).collect()
}

#[test]
fn booleans_match_dense_grids() {
    for seed in 0..30 {
        let random = &mut Rng::with_seed(seed);
        let [p, q] = [0; 2].map(|_| octree(&random_body(random), &DOMAIN, 5));
        let dense = |rule: fn(bool, bool) -> bool| {
            filled(&p).into_iter().zip(filled(&q)).map(|(p, q)| rule(p, q)).collect::<Vec<_>>()
        };
        assert_eq!(filled(&union(&p.octree(), &q.octree()).unwrap()), dense(|p, q| p || q));
        assert_eq!(filled(&intersection(&p.octree(), &q.octree()).unwrap()), dense(|p, q| p && q));
        assert_eq!(filled(&difference(&p.octree(), &q.octree()).unwrap()), dense(|p, q| p && !q));
        assert_eq!(from_voxels(&voxels(&p), &DOMAIN).unwrap().bytes(), p.bytes());
        let as_inside: Vec<u8> = filled(&p).into_iter().map(u8::from).collect();
        assert_eq!(compact(&p.octree(), true).unwrap().bytes(), from_voxels(&as_inside, &DOMAIN).unwrap().bytes());
    }
}

#[test]
fn booleans_need_one_root_cube_but_not_one_depth() {
    let (coarse, fine) = (octree(&block(-2.0, 0.0), &DOMAIN, 1), octree(&block(-1.0, 1.0), &DOMAIN, 3));
    assert_eq!(intersection(&coarse.octree(), &fine.octree()).unwrap().octree().stats().unwrap().filled_cells, 8);
    let elsewhere = octree(&block(-1.0, 1.0), &Aabb::spanning(Vec3::ZERO, Vec3::ONE), 3);
    assert!(union(&elsewhere.octree(), &fine.octree()).unwrap_err().message.contains("different root cubes"));
}

/// Splits one offending leaf after another until none is left.
fn balanced_slowly(tree: &OctreeBuf) -> Vec<Cell> {
    let grid = tree.octree().grid;
    let mut cells: Vec<Cell> = leaves(tree).into_iter().map(|(cell, _)| cell).collect();
    while let Some(at) = cells.iter().position(|&cell| {
        cells.iter().any(|&other| other.level > cell.level + 1 && grid.bounds(cell).meets(&grid.bounds(other)))
    }) {
        let cell = cells[at];
        cells.splice(at..=at, (0..8).map(|index| cell.child(index)));
    }
    cells
}

#[test]
fn balance_splits_just_what_it_must() {
    for seed in 0..8 {
        let random = &mut Rng::with_seed(seed);
        let [from, to] = [0; 2].map(|_| Vec3::new(random.f64(), random.f64(), random.f64()) * 0.3);
        let tree = octree(&pgbody_geometry::construct::segment(from, to).unwrap(), &DOMAIN, 5);
        let balanced = balance(&tree.octree()).unwrap();
        assert_eq!(leaves(&balanced).into_iter().map(|(cell, _)| cell).collect::<Vec<_>>(), balanced_slowly(&tree));
        assert_eq!(voxels(&balanced), voxels(&tree));
    }
}

#[test]
fn lowest_label_wins() {
    let (random, grid) = (&mut Rng::with_seed(3), Grid::over(&DOMAIN, 4).unwrap());
    let labelled = |number: i32, random: &mut Rng| {
        generate(&random_body(random).body(), grid, Generation { label: Label::new(number), ..Generation::default() })
            .unwrap()
    };
    let trees: Vec<OctreeBuf> = [5, -2, 9, 1, 7, i32::MAX].map(|number| labelled(number, random)).to_vec();
    let mut collector = Collector::default();
    trees.iter().for_each(|tree| collector.add(tree.clone()).unwrap());
    let all = collector.finish().unwrap().unwrap();
    for index in 0..4096_u32 {
        let center = grid.bounds(Cell { level: 4, position: [index % 16, index / 16 % 16, index / 256] }).center();
        let claims = trees.iter().map(|tree| tree.octree().locate(center).unwrap().1).filter(|leaf| leaf.is_filled());
        assert_eq!(
            all.octree().locate(center).unwrap().1,
            claims.min_by_key(|leaf| leaf.label.number()).unwrap_or(Leaf::OUTSIDE)
        );
    }
}

#[test]
fn more_labels_than_fit_in_a_byte() {
    let grid = Grid::over(&DOMAIN, 10).unwrap();
    let spot = |number: i32| Vec3::new(f64::from(number) / 200.0, 0.1, 0.1);
    let mut collector = Collector::default();
    for number in 0..300 {
        let options = Generation { label: Label::new(number), ..Generation::default() };
        collector
            .add(generate(&pgbody_geometry::construct::point(spot(number)).unwrap().body(), grid, options).unwrap())
            .unwrap();
    }
    let all = OctreeBuf::from_wire(&collector.finish().unwrap().unwrap().bytes()[4..]).unwrap();
    assert!((0..300).all(|number| all.octree().locate(spot(number)).unwrap().1.label.number() == Some(number)));
}

#[test]
fn rounding_does_not_move_a_point_over_a_wall() {
    let random = &mut Rng::with_seed(1);
    for _ in 0..300 {
        let [low, high] = [0, 100].map(|least| Vec3::from([0; 3].map(|_| f64::from(least + random.u8(..100)) / 100.0)));
        let body = pgbody_geometry::construct::cuboid(low, high).unwrap();
        let stored = octree(&body, body.body().bounds(), 3);
        let tree = stored.octree();
        let on_longest_side = Vec3::select((high - low).cmpeq(Vec3::splat(tree.grid.side)), high, low);
        assert_eq!(tree.locate(on_longest_side).unwrap().1.state, State::Boundary);
        tree.visit_leaves(&|_| true, &mut |cell, _| {
            assert_eq!(tree.locate(tree.grid.bounds(cell).min).unwrap().0, cell)
        });
    }
}
