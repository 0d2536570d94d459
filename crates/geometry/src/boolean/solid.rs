//! A solid between one Boolean and the next, which spares building a body each time.

use super::closed::closed_body;
use super::cut::Cut;
use super::faceted::Faceted;
use super::near::Near;
use super::outlines::{Outlines, Wear};
use super::slivers::drop_slivers;
use super::snap::{Coincidence, settle};
use super::{Operation, Precision};
use crate::{Aabb, Body, BodyBuf, Result, Role, Triangle};

/// In snapping distances: facets within this may meet once both have moved.
const MARGIN: f64 = 8.0;
/// A face that is bent by moving its corners becomes several, which may coincide with others in turn.
const MAX_SETTLINGS: usize = 3;

/// A closed boundary that faces outward.
#[derive(Clone, Debug)]
pub struct Solid {
    pub(crate) boundary: Faceted,
    /// Whether it is known to have no more facets than its shape needs.
    is_tidy: bool,
}

impl Solid {
    pub const EMPTY: Self = Self { boundary: Faceted::EMPTY, is_tidy: true };

    /// The solid part of a body.
    pub fn of(body: &Body<'_>, precision: Precision) -> Self {
        if !body.is_solid() {
            return Self::EMPTY;
        }
        crate::host::expect_memory::<Triangle>(body.slots(Role::Skin).len());
        let skin: Vec<Triangle> = body.triangles(body.slots(Role::Skin)).collect();
        Self::bounded_by(Faceted::sealed(&skin, body.bounds().crack_width(), precision.grain))
    }

    /// From triangles that are known to be closed, to face outward and not to cross.
    pub fn of_clean(triangles: &[Triangle], precision: Precision) -> Self {
        Self::bounded_by(Faceted::sealed(triangles, Aabb::of(triangles.as_flattened()).crack_width(), precision.grain))
    }

    /// The boundary must be closed, face outward and not cross itself.
    pub(crate) fn bounded_by(boundary: Faceted) -> Self {
        Self { boundary, is_tidy: false }
    }

    pub fn bounds(&self) -> &Aabb {
        &self.boundary.bounds
    }

    pub fn is_empty(&self) -> bool {
        self.boundary.facets.is_empty()
    }

    /// Takes in a solid that it does not touch.
    pub(super) fn append(&mut self, other: &Self) {
        self.boundary.append(&other.boundary);
        self.is_tidy &= other.is_tidy;
    }

    /// As few facets as its shape needs.
    pub fn into_triangles(self, precision: Precision) -> Result<Vec<Triangle>> {
        let (mut boundary, grain) = (self.tidied(precision)?.boundary, precision.grain);
        // Faces that were not known to coincide may have come to, as their corners were welded.
        if boundary.has_fold(grain) {
            boundary =
                Outlines::of(Faceted::new(boundary.points, &boundary.facets, grain), Wear::Overlaid).finish(grain)?;
        }
        Ok(boundary.triangles().collect())
    }

    /// It is closed, or empty.
    pub fn into_body(self, precision: Precision) -> Result<BodyBuf> {
        closed_body(&self.into_triangles(precision)?, precision.snap)
    }

    pub(crate) fn tidied(self, precision: Precision) -> Result<Self> {
        if self.is_tidy {
            return Ok(self);
        }
        Ok(Self { boundary: Outlines::of(self.boundary, Wear::Cut).finish(precision.grain)?, is_tidy: true })
    }

    pub fn combine(mut self, operation: Operation, other: Self, precision: Precision) -> Result<Self> {
        if self.is_empty() || !self.bounds().padded(precision.snap).meets(other.bounds()) {
            match operation {
                Operation::Clip => return Ok(Self::EMPTY),
                Operation::Subtract => {}
                Operation::Unite => self.append(&other),
            }
            return Ok(self);
        }
        // A solid need not come from a body, and the exact arithmetic holds only where bodies may lie.
        let both = self.bounds().union(other.bounds());
        [both.min, both.max].into_iter().try_for_each(crate::mesh::check_point)?;
        let [mut a, mut b] = [self.boundary, other.boundary];
        let mut rounds = 0;
        let meeting = loop {
            let is_last = rounds == MAX_SETTLINGS;
            let snap = if is_last { precision.grain } else { precision.snap };
            let meeting = Meeting::new([&a, &b], operation, Precision { snap, ..precision }, rounds > 0)?;
            if is_last || meeting.settle([&mut a, &mut b], precision) {
                break meeting;
            }
            [a, b] = [a, b].map(|operand| Faceted::new(operand.points, &operand.facets, precision.grain));
            rounds += 1;
        };
        let mut boundary = meeting.cut([&a, &b], operation)?.finish(precision.grain)?;
        drop_slivers(&mut boundary, [&a, &b], precision.snap);
        Ok(Self { boundary, is_tidy: true })
    }
}

/// Where two operands lie near each other, and which of their faces coincide.
struct Meeting {
    near: Near,
    /// The face of each facet, numbered through both operands.
    faces: [Vec<u32>; 2],
    coincidence: Coincidence,
}

impl Meeting {
    /// `is_bent` says that some vertex could not lie in the planes of all its faces, which must then share one.
    fn new(operands: [&Faceted; 2], operation: Operation, precision: Precision, is_bent: bool) -> Result<Self> {
        let mut faces = operands.map(Faceted::face_numbers);
        let near = Near::new(operands, &faces, MARGIN * precision.snap)?;
        for face in &mut faces[1] {
            *face += operands[0].faces.len() as u32;
        }
        let face_pairs = near.pairs.iter().map(|&[a, b]| [faces[0][a as usize], faces[1][b as usize]]);
        let joined = (0..2).filter(|_| is_bent).flat_map(|side| {
            let facets = near.pairs.iter().map(move |pair| pair[side]);
            faces_at_one_vertex(operands[side], &faces[side], facets)
        });
        let face_pairs = face_pairs.chain(joined);
        // What is cut keeps its own faces exactly.
        let coincidence = Coincidence::find(operands, face_pairs, precision, operation != Operation::Unite);
        Ok(Self { near, faces, coincidence })
    }

    /// Moves coinciding faces together. Returns whether the meeting still holds afterwards.
    fn settle(&self, [a, b]: [&mut Faceted; 2], Precision { snap, grain }: Precision) -> bool {
        let flats = self.coincidence.flats([a, b]);
        let (flats, is_shared) = (flats.split_at(a.faces.len()), self.coincidence.is_shared.split_at(a.faces.len()));
        settle(a, flats.0, is_shared.0, snap, grain) & settle(b, flats.1, is_shared.1, snap, grain)
    }

    fn cut(mut self, operands: [&Faceted; 2], operation: Operation) -> Result<Outlines> {
        let Coincidence { leaders, is_shared } = &self.coincidence;
        let wear = |&is_shared: &bool| if is_shared { Wear::Overlaid } else { Wear::None };
        let mut faces: Vec<_> = self.coincidence.flats(operands).into_iter().zip(is_shared.iter().map(wear)).collect();
        for (side, facet) in self.near.pairs.iter().flat_map(|pair| pair.iter().enumerate()) {
            let (_, wear) = &mut faces[self.faces[side][*facet as usize] as usize];
            if *wear == Wear::None {
                *wear = Wear::Cut;
            }
        }
        for face in self.faces.iter_mut().flatten() {
            *face = leaders[*face as usize];
        }
        let mut outlines = Outlines { points: Vec::new(), faces, edges: Vec::new() };
        Cut::new(operands, &self.faces, &self.near, &mut outlines).keep(operation)?;
        Ok(outlines)
    }
}

/// Pairs of faces in which some of these facets meet at a vertex.
fn faces_at_one_vertex(operand: &Faceted, faces: &[u32], facets: impl Iterator<Item = u32>) -> Vec<[u32; 2]> {
    /// More faces than this at one vertex are those of a curved surface.
    const MAX_FAN: usize = 32;
    let corners = facets.flat_map(|facet| operand.facets[facet as usize].map(|vertex| (vertex, faces[facet as usize])));
    let mut corners: Vec<(u32, u32)> = corners.collect();
    crate::host::sort_by_key(&mut corners, |&corner| corner);
    corners.dedup();
    let fans = corners.chunk_by(|a, b| a.0 == b.0).filter(|fan| fan.len() <= MAX_FAN);
    fans.flat_map(|fan| (0..fan.len()).flat_map(move |at| fan[..at].iter().map(move |other| [other.1, fan[at].1])))
        .collect()
}
