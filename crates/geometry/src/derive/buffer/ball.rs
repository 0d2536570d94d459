//! The polytope that stands in for a ball of radius 1.

use crate::Vec3;
use crate::build::Edges;
use crate::mesh::VertexPool;
use crate::primitive::area_vector;
use std::sync::LazyLock;

/// It reaches between 0.98 and 1.02 in every direction, and exactly 1 along each axis.
pub(super) static BALL: LazyLock<Ball> = LazyLock::new(Ball::new);

/// How far its corners lie out, but for those on the axes.
const REACH: f64 = 1.018;

pub(super) struct Ball {
    pub corners: Vec<Vec3>,
    /// The corners and the normal of each facet.
    facets: Vec<([u32; 3], Vec3)>,
    /// The ends of each edge, and the normals on its two sides.
    edges: Vec<([u32; 2], [Vec3; 2])>,
}

impl Ball {
    /// An octahedron, each face cut into 25 and pushed out.
    fn new() -> Self {
        const STEPS: i32 = 5;
        let corner = |steps: [i32; 3], signs: Vec3| {
            let way =
                Vec3::from(steps.map(|step| (f64::from(step) / f64::from(STEPS) * std::f64::consts::FRAC_PI_2).sin()));
            way.normalize() * signs * if steps.contains(&STEPS) { 1.0 } else { REACH }
        };
        let mut triangles = Vec::new();
        for signs in (0..8).map(|octant| crate::Aabb::at(Vec3::ZERO).padded(1.0).corner(octant)) {
            for (x, y) in (0..STEPS).flat_map(|x| (0..STEPS - x).map(move |y| (x, y))) {
                let z = STEPS - 1 - x - y;
                triangles.push([[x + 1, y, z], [x, y + 1, z], [x, y, z + 1]].map(|steps| corner(steps, signs)));
                if z > 0 {
                    triangles
                        .push([[x, y + 1, z], [x + 1, y, z], [x + 1, y + 1, z - 1]].map(|steps| corner(steps, signs)));
                }
            }
        }
        let (pool, facets) = VertexPool::of(&triangles);
        let outward = |corners: &crate::Triangle| {
            area_vector(corners).normalize() * area_vector(corners).dot(corners[0]).signum()
        };
        let normals: Vec<Vec3> = triangles.iter().map(outward).collect();
        let edges = Edges::exact(facets.iter().copied());
        let edges =
            edges.groups().map(|uses| (uses[0].edge, [0, 1].map(|side| normals[uses[side].facet as usize]))).collect();
        Self { corners: pool.points, facets: facets.into_iter().zip(normals).collect(), edges }
    }

    /// The corner that lies farthest along a direction.
    pub fn farthest(&self, way: Vec3) -> Corners {
        // Where several do, every face must choose the same.
        let way = way + Vec3::new(3.1e-5, 1.7e-5, 0.6e-5);
        let best = (0..self.corners.len()).max_by_key(|&corner| crate::sortable_bits(self.corners[corner].dot(way)));
        Corners::of(best.map(|corner| corner as u32))
    }

    /// The corners that lie farthest along some direction that is square to `edge` and passes the test.
    pub fn around_edge(&self, edge: Vec3, is_wanted: impl Fn(Vec3) -> bool) -> Corners {
        let is_met = |&&(_, [one, other]): &&([u32; 2], [Vec3; 2])| {
            let (before, after) = (one.dot(edge), other.dot(edge));
            (before > 0.0) != (after > 0.0) && is_wanted(one.lerp(other, before / (before - after)))
        };
        Corners::of(self.edges.iter().filter(is_met).flat_map(|(ends, _)| *ends))
    }

    /// The corners of the facets whose normals pass the test.
    pub fn facing(&self, is_wanted: impl Fn(Vec3) -> bool) -> Corners {
        Corners::of(self.facets.iter().filter(|(_, normal)| is_wanted(*normal)).flat_map(|(corners, _)| *corners))
    }
}

/// A set of the ball's corners, as bits.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Corners(u128);

impl Corners {
    pub const ALL: Self = Self(u128::MAX);

    fn of(corners: impl IntoIterator<Item = u32>) -> Self {
        Self(corners.into_iter().fold(0, |bits, corner| bits | 1 << corner))
    }

    pub fn points(self) -> impl Iterator<Item = Vec3> {
        BALL.corners.iter().enumerate().filter(move |(index, _)| self.0 >> index & 1 == 1).map(|(_, &corner)| corner)
    }
}

impl std::ops::BitOrAssign for Corners {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
