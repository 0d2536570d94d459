//! Facets that share their vertices, grouped into flat faces.

use super::cover::cover;
use crate::build::{Edges, Neighbours, Sets, Use};
use crate::mesh::VertexPool;
use crate::primitive::{Frame, area_vector, cone_volume};
use crate::{Aabb, Triangle, Vec3, host, mend};
use std::ops::Range;

/// A plane that keeps its digits far from the origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flat {
    pub point: Vec3,
    pub normal: Vec3,
}

impl Flat {
    pub const GROUND: Self = Self { point: Vec3::ZERO, normal: Vec3::Z };

    #[inline]
    pub fn height(&self, point: Vec3) -> f64 {
        (point - self.point).dot(self.normal)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub facets: Range<usize>,
    pub flat: Flat,
    pub area: f64,
}

/// Facets that hang together by their vertices.
pub(crate) struct Shell {
    pub facets: Vec<u32>,
    pub bounds: Aabb,
    /// Negative for a cavity.
    pub volume: f64,
    pub area: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Faceted {
    pub points: Vec<Vec3>,
    /// Face by face.
    pub facets: Vec<[u32; 3]>,
    pub faces: Vec<Face>,
    pub bounds: Aabb,
}

impl Faceted {
    pub const EMPTY: Self = Self { points: Vec::new(), facets: Vec::new(), faces: Vec::new(), bounds: Aabb::EMPTY };

    /// From the triangles of a boundary that may have T-junctions and cracks of up to `crack`. Afterwards
    /// every edge is walked as often each way.
    pub fn sealed(triangles: &[Triangle], crack: f64, grain: f64) -> Self {
        let (mut pool, mut facets) = VertexPool::of(triangles);
        let mut edges = Edges::exact(facets.iter().copied());
        if edges.unbalanced().next().is_some() {
            (pool, facets) = VertexPool::of(&mend::mend(triangles, crack));
            let gaps = Edges::exact(facets.iter().copied()).unbalanced().map(|[from, to]| [to, from]).collect();
            facets.extend(cover(gaps, &pool.points));
            edges = Edges::exact(facets.iter().copied());
        }
        Self::grouped(pool.points, &facets, &edges, grain)
    }

    pub fn new(points: Vec<Vec3>, facets: &[[u32; 3]], grain: f64) -> Self {
        Self::grouped(points, facets, &Edges::exact(facets.iter().copied()), grain)
    }

    /// Each face grows from its largest facet, whose plane is the best known.
    fn grouped(points: Vec<Vec3>, facets: &[[u32; 3]], edges: &Edges, grain: f64) -> Self {
        let corners = |facet: u32| facets[facet as usize].map(|vertex| points[vertex as usize]);
        let neighbours = Neighbours::new(edges, facets.len());
        let areas: Vec<f64> =
            (0..facets.len() as u32).map(|facet| area_vector(&corners(facet)).length() / 2.0).collect();
        let mut largest_first: Vec<u32> = (0..facets.len() as u32).collect();
        host::sort_by_key(&mut largest_first, |&facet| (!areas[facet as usize].to_bits(), facet));
        let (mut is_taken, mut order, mut faces) = (vec![false; facets.len()], Vec::new(), Vec::new());
        for seed in largest_first {
            if std::mem::replace(&mut is_taken[seed as usize], true) {
                continue;
            }
            let frame = Frame::of(&corners(seed));
            let flat = Flat { point: frame.corners[0], normal: frame.normal };
            let (start, mut next, mut area) = (order.len(), order.len(), 0.0);
            order.push(seed);
            while let Some(&facet) = order.get(next) {
                host::poll();
                (next, area) = (next + 1, area + areas[facet as usize]);
                for &other in neighbours.of(facet) {
                    if !is_taken[other as usize]
                        && corners(other).iter().all(|&corner| flat.height(corner).abs() <= grain)
                    {
                        is_taken[other as usize] = true;
                        order.push(other);
                    }
                }
            }
            faces.push(Face { facets: start..order.len(), flat, area });
        }
        let facets = order.into_iter().map(|facet| facets[facet as usize]).collect();
        Self { bounds: Aabb::of(&points), points, facets, faces }
    }

    #[inline]
    pub fn corners(&self, facet: usize) -> Triangle {
        self.facets[facet].map(|vertex| self.points[vertex as usize])
    }

    pub fn triangles(&self) -> impl ExactSizeIterator<Item = Triangle> + Clone {
        (0..self.facets.len()).map(|facet| self.corners(facet))
    }

    pub fn shells(&self) -> Vec<Shell> {
        let mut sets = Sets::new(self.points.len());
        for &[a, b, c] in &self.facets {
            host::poll();
            sets.join(a, b);
            sets.join(a, c);
        }
        let measured = |facets: Vec<u32>| {
            let (apex, mut bounds, mut volume, mut area) = (self.corners(facets[0] as usize)[0], Aabb::EMPTY, 0.0, 0.0);
            for corners in facets.iter().map(|&facet| self.corners(facet as usize)) {
                bounds = bounds.union(&Aabb::of_triangle(&corners));
                volume += cone_volume(&corners, apex) / 6.0;
                area += area_vector(&corners).length() / 2.0;
            }
            Shell { facets, bounds, volume, area }
        };
        sets.groups(0..self.facets.len() as u32, |facet| self.facets[facet as usize][0])
            .into_iter()
            .map(measured)
            .collect()
    }

    /// Whether a facet lies back on its neighbour.
    pub fn has_fold(&self, grain: f64) -> bool {
        let lies_on = |one: &Use, other: &Use| {
            let [from, to] = one.edge.map(|end| self.points[end as usize]);
            let [own, tip] = [one, other].map(|used| {
                let [a, b, c] = self.facets[used.facet as usize];
                self.points[(a ^ b ^ c ^ used.edge[0] ^ used.edge[1]) as usize] - from
            });
            let normal = (to - from).cross(own);
            normal.dot((to - from).cross(tip)) > 0.0
                && normal.dot(tip).powi(2) <= grain * grain * normal.length_squared()
        };
        let is_fold = |uses: &[Use]| {
            uses.iter().any(|one| uses.iter().any(|other| one.facet != other.facet && lies_on(one, other)))
        };
        Edges::exact(self.facets.iter().copied())
            .groups()
            .flat_map(|uses| uses.chunks(Neighbours::MAX_AROUND))
            .any(is_fold)
    }

    /// The face of each facet.
    pub fn face_numbers(&self) -> Vec<u32> {
        self.faces.iter().zip(0..).flat_map(|(face, number)| std::iter::repeat_n(number, face.facets.len())).collect()
    }

    pub fn append(&mut self, other: &Self) {
        host::poll();
        let (vertices, facets) = (self.points.len() as u32, self.facets.len());
        self.points.extend(&other.points);
        self.facets.extend(other.facets.iter().map(|facet| facet.map(|vertex| vertex + vertices)));
        let moved = |face: &Face| Face { facets: face.facets.start + facets..face.facets.end + facets, ..*face };
        self.faces.extend(other.faces.iter().map(moved));
        self.bounds = self.bounds.union(&other.bounds);
    }

    /// Drops the facets that are not wanted, and the vertices that no facet uses.
    pub fn retain(&mut self, is_wanted: impl Fn(usize) -> bool) {
        let mut numbers = vec![u32::MAX; self.points.len()];
        let (mut points, mut kept) = (Vec::new(), 0);
        for face in &mut self.faces {
            host::poll();
            let start = kept;
            for facet in face.facets.clone().filter(|&facet| is_wanted(facet)) {
                self.facets[kept] = self.facets[facet].map(|vertex| {
                    if numbers[vertex as usize] == u32::MAX {
                        numbers[vertex as usize] = points.len() as u32;
                        points.push(self.points[vertex as usize]);
                    }
                    numbers[vertex as usize]
                });
                kept += 1;
            }
            face.facets = start..kept;
        }
        self.facets.truncate(kept);
        self.faces.retain(|face| !face.facets.is_empty());
        (self.bounds, self.points) = (Aabb::of(&points), points);
    }
}
