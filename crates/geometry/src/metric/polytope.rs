use crate::primitive::{Plane, Polygon};
use crate::{Aabb, Triangle, Vec3};

/// A convex cell: a polyhedron, or a lone polygon, segment or point.
#[derive(Clone)]
pub(super) struct Polytope {
    faces: Vec<(Plane, Polygon)>,
    is_flat: bool,
}

impl Polytope {
    pub fn of_box(bounds: &Aabb) -> Self {
        let polygons = bounds.faces().map(|face| Polygon { corners: face.into_iter().collect() });
        Self { faces: Plane::around(bounds).into_iter().zip(polygons).collect(), is_flat: false }
    }

    pub fn of_polygon(polygon: Polygon) -> Self {
        Self { faces: vec![(Plane { normal: Vec3::ZERO, offset: 0.0 }, polygon)], is_flat: true }
    }

    pub fn corners(&self) -> Vec<Vec3> {
        let mut corners = Vec::new();
        for &corner in self.faces.iter().flat_map(|(_, face)| &face.corners) {
            if !corners.contains(&corner) {
                corners.push(corner);
            }
        }
        corners
    }

    /// Whether the triangle reaches more than `margin` into the cell.
    pub fn is_entered_by(&self, triangle: &Triangle, margin: f64) -> bool {
        if self.is_flat {
            let frame = crate::primitive::Frame::of(triangle);
            let mut part = self.faces[0].1.clone();
            let plane = frame.plane();
            return part.clip_all(&frame.fence(margin))
                && part.corners.iter().any(|&corner| plane.height(corner) > margin)
                && part.corners.iter().any(|&corner| plane.height(corner) < -margin);
        }
        let mut part = Polygon::of(triangle);
        self.faces.iter().all(|(plane, _)| part.clip_all(&[plane.raised(-margin)]))
    }

    /// The part at or below the plane. Corners within `rounding` of it lie in it.
    pub fn below(&self, plane: &Plane, rounding: f64) -> Self {
        let mut faces = Vec::with_capacity(self.faces.len() + 1);
        let mut lid: Vec<Vec3> = Vec::new();
        for (own_plane, face) in &self.faces {
            let mut part = face.clone();
            part.clip(plane);
            for &corner in &part.corners {
                if plane.height(corner) >= -rounding && lid.iter().all(|known| known.distance(corner) > rounding) {
                    lid.push(corner);
                }
            }
            if part.corners.len() > if self.is_flat { 0 } else { 2 } {
                faces.push((*own_plane, part));
            }
        }
        if !self.is_flat && lid.len() > 2 {
            let center = lid.iter().sum::<Vec3>() / lid.len() as f64;
            let (u, v) = plane.normal.any_orthonormal_pair();
            let angle = |corner: &Vec3| (*corner - center).dot(v).atan2((*corner - center).dot(u));
            lid.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
            faces.push((*plane, Polygon { corners: lid.into() }));
        }
        Self { faces, is_flat: self.is_flat }
    }
}
