//! Facets as they were given, before any analysis.

use crate::{Aabb, BodyBuf, Error, Result, Triangle, Vec3, host, triangulate};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// Keeps the text form of any body under PostgreSQL's 1 GB, so that every body can be dumped.
pub const MAX_FACETS: usize = 3_000_000;
/// Keeps squared distances within the tree's single-precision range.
pub const MAX_COORDINATE: f64 = 1e15;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Dimension {
    Points,
    Segments,
    Triangles,
}

/// A run of facets of one dimension. Only shells of one member can be each other's cavities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Member {
    pub dimension: Dimension,
    pub count: u32,
}

/// Distinct points, numbered in the order of their first use.
#[derive(Clone, Debug, Default)]
pub(crate) struct VertexPool {
    pub points: Vec<Vec3>,
    numbers: HashTable<u32>,
}

impl VertexPool {
    /// The distinct corners of the triangles, and each triangle's numbers.
    pub fn of<'a>(triangles: impl IntoIterator<Item = &'a Triangle>) -> (Self, Vec<[u32; 3]>) {
        let polled = triangles.into_iter().inspect(|_| host::poll());
        let mut pool = Self::for_facets(polled.size_hint().0);
        let facets = polled.map(|corners| corners.map(|corner| pool.number(corner))).collect();
        (pool, facets)
    }

    #[inline(always)]
    pub fn number(&mut self, point: Vec3) -> u32 {
        let point = point + 0.0; // turns -0 into 0
        let is_same = |&known: &u32| bits(self.points[known as usize]) == bits(point);
        self.numbers.find(hash(point), is_same).copied().unwrap_or_else(|| self.add(point))
    }

    fn add(&mut self, point: Vec3) -> u32 {
        if self.numbers.len() == self.numbers.capacity() {
            self.grow();
        }
        let (number, points) = (self.points.len() as u32, &mut self.points);
        points.push(point);
        self.numbers.insert_unique(hash(point), number, |&known| hash(points[known as usize]));
        number
    }

    /// The table would do this by itself, but read the points in no order.
    #[cold]
    fn grow(&mut self) {
        self.numbers = HashTable::with_capacity(2 * self.points.len().max(14));
        for (&point, number) in self.points.iter().zip(0..) {
            self.numbers.insert_unique(hash(point), number, |&known| hash(self.points[known as usize]));
        }
    }

    #[inline(always)]
    pub fn corners(&self, [a, b, c]: [u32; 3]) -> Triangle {
        [self.points[a as usize], self.points[b as usize], self.points[c as usize]]
    }

    /// With room for the vertices of a closed mesh.
    pub fn for_facets(facets: usize) -> Self {
        let count = facets / 2 + 2;
        Self { points: Vec::with_capacity(count), numbers: HashTable::with_capacity(count) }
    }
}

#[inline]
fn bits(point: Vec3) -> [u64; 3] {
    point.to_array().map(f64::to_bits)
}

#[inline]
fn hash(point: Vec3) -> u64 {
    FxBuildHasher.hash_one(bits(point))
}

/// The input of a body: triangles, segments and points, in members.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    pub(crate) vertices: VertexPool,
    pub(crate) facets: Vec<[u32; 3]>,
    pub(crate) members: Vec<Member>,
    member_is_open: bool,
}

impl Mesh {
    fn content(&self) -> (&[u8], &[[u32; 3]], &[Member]) {
        (bytemuck::cast_slice(&self.vertices.points), &self.facets, &self.members)
    }

    pub fn new() -> Self {
        Self::default()
    }

    pub fn from_triangles(triangles: impl IntoIterator<Item = Triangle>) -> Result<Self> {
        let mut mesh = Self::new();
        let triangles = triangles.into_iter();
        let expected = triangles.size_hint().0.min(MAX_FACETS);
        host::expect_memory::<[Vec3; 2]>(expected);
        mesh.facets.reserve(expected);
        mesh.vertices = VertexPool::for_facets(expected);
        for triangle in triangles {
            mesh.push_triangle(triangle)?;
        }
        Ok(mesh)
    }

    pub fn len(&self) -> usize {
        self.facets.len()
    }

    pub fn is_empty(&self) -> bool {
        self.facets.is_empty()
    }

    /// The distinct vertices, and the numbers of each facet's corners.
    pub fn indexed(&self) -> (&[Vec3], &[[u32; 3]]) {
        (&self.vertices.points, &self.facets)
    }

    pub fn bounds(&self) -> Aabb {
        Aabb::of(&self.vertices.points)
    }

    /// Makes the next facet start a new member.
    pub fn end_member(&mut self) {
        self.member_is_open = false;
    }

    pub fn push_point(&mut self, point: Vec3) -> Result<()> {
        self.push(Dimension::Points, [point; 3])
    }

    pub fn push_segment(&mut self, from: Vec3, to: Vec3) -> Result<()> {
        self.push(Dimension::Segments, [from, to, to])
    }

    /// A segment, or a point where the ends are the same.
    pub fn push_wire(&mut self, from: Vec3, to: Vec3) -> Result<()> {
        if from == to { self.push_point(from) } else { self.push_segment(from, to) }
    }

    pub fn push_triangle(&mut self, triangle: Triangle) -> Result<()> {
        self.push(Dimension::Triangles, triangle)
    }

    /// Adds facets as a member of their own.
    pub fn push_member(&mut self, dimension: Dimension, facets: impl IntoIterator<Item = Triangle>) -> Result<()> {
        self.end_member();
        facets.into_iter().try_for_each(|corners| self.push(dimension, corners))?;
        self.end_member();
        Ok(())
    }

    /// Adds a face, given as its outline and then its holes.
    pub fn push_polygon<R: AsRef<[Vec3]>>(&mut self, rings: &[R]) -> Result<()> {
        rings.iter().flat_map(AsRef::as_ref).try_for_each(|&point| check_point(point))?;
        triangulate(rings)?.into_iter().try_for_each(|triangle| self.push_triangle(triangle))
    }

    pub fn push(&mut self, dimension: Dimension, corners: Triangle) -> Result<()> {
        host::poll();
        if self.facets.len() >= MAX_FACETS {
            return Err(too_many_facets());
        }
        corners.into_iter().try_for_each(check_point)?;
        let [a, b, c] = corners;
        self.facets.push([self.vertices.number(a), self.vertices.number(b), self.vertices.number(c)]);
        match self.members.last_mut() {
            Some(member) if self.member_is_open && member.dimension == dimension => member.count += 1,
            _ => self.members.push(Member { dimension, count: 1 }),
        }
        self.member_is_open = true;
        Ok(())
    }

    /// Each member's dimension and facets.
    pub fn members(
        &self,
    ) -> impl ExactSizeIterator<Item = (Dimension, impl ExactSizeIterator<Item = Triangle> + Clone)> {
        self.member_ranges().map(|(dimension, range)| (dimension, range.map(|facet| self.corners(facet))))
    }

    /// Works out the point set and lays it out with its tree.
    pub fn build(self) -> Result<BodyBuf> {
        crate::build::build(self)
    }

    pub(crate) fn member_ranges(&self) -> impl ExactSizeIterator<Item = (Dimension, std::ops::Range<u32>)> {
        let mut end = 0;
        self.members.iter().map(move |member| {
            end += member.count;
            (member.dimension, end - member.count..end)
        })
    }

    #[inline]
    pub(crate) fn corners(&self, facet: u32) -> Triangle {
        self.vertices.corners(self.facets[facet as usize])
    }
}

impl PartialEq for Mesh {
    fn eq(&self, other: &Self) -> bool {
        self.content() == other.content()
    }
}

impl Eq for Mesh {}

impl std::hash::Hash for Mesh {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.content().hash(state);
    }
}

pub(crate) fn too_many_facets() -> Error {
    Error::limit(format!("a body may have at most {MAX_FACETS} facets"))
}

#[inline]
pub(crate) fn check_point(point: Vec3) -> Result<()> {
    if point.abs().cmple(Vec3::splat(MAX_COORDINATE)).all() {
        return Ok(());
    }
    let value =
        point.to_array().into_iter().find(|value| value.is_nan() || value.abs() > MAX_COORDINATE).unwrap_or_default();
    Err(if value.is_nan() {
        Error::invalid("coordinate is NaN")
    } else if value.is_infinite() {
        Error::invalid("coordinate is infinite")
    } else {
        Error::limit(format!("coordinate {value:e} is beyond the limit of {MAX_COORDINATE:e}"))
    })
}
