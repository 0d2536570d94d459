//! Carries all that has been worked out about a body through a rigid motion.

use super::{Body, BodyBuf, HAS_TWINS, HEADER_BYTES, Header, WIDE_INDICES};
use crate::mesh::check_point;
use crate::tree::{Node, Tree, refit, twins_for};
use crate::{Aabb, Affine, AlignedBytes, Result, Vec3, host};
use bytemuck::{Pod, bytes_of, cast_slice, cast_slice_mut};

impl Body<'_> {
    pub(crate) fn copied(&self) -> BodyBuf {
        BodyBuf(AlignedBytes::concatenate(&[self.bytes]))
    }

    /// The box of its given vertices under a map.
    pub(crate) fn bounds_under(&self, map: &Affine) -> Result<Aabb> {
        // The vertices where parts cut each other come after the given ones.
        let last = (0..self.given_count()).flat_map(|position| self.vertex_numbers(self.given_slot(position).0)).max();
        let mut bounds = Aabb::EMPTY;
        for &vertex in self.vertices().iter().take(last.map_or(0, |last| last as usize + 1)) {
            let moved = map.transform_point3(vertex) + 0.0;
            check_point(moved)?;
            bounds = bounds.union(&Aabb::at(moved));
        }
        Ok(bounds)
    }

    /// The map must keep lengths, and `bounds` come from [`Self::bounds_under`].
    pub(crate) fn moved(&self, map: &Affine, bounds: Aabb) -> BodyBuf {
        let mut rest = &self.bytes[HEADER_BYTES..];
        let [_, nodes, members, seeds, slots, given] =
            self.header.sections().map(|length| rest.split_off(..length).unwrap_or_default());
        let moved = |&vertex: &Vec3| (map.transform_point3(vertex) + 0.0).max(bounds.min).min(bounds.max);
        host::expect_memory::<u8>(2 * self.bytes.len());
        let vertices: Vec<Vec3> = self.vertices().iter().map(moved).collect();
        let corner = |vertex: u32| {
            *vertices.get(vertex as usize).unwrap_or_else(|| host::damaged("a vertex number is out of range"))
        };
        let corners = |slot: u32| self.vertex_numbers(slot).map(corner);

        let (old_root, old_twins) = (self.header.rim_root as usize, self.tree().twins.len());
        let Some((boundary, rim)) = cast_slice::<u8, Node>(nodes).split_at_checked(old_root) else {
            host::damaged("a tree node points outside its tree")
        };
        let (mut boundary, mut rim) = (boundary[..old_root - old_twins].to_vec(), rim.to_vec());
        refit(&mut boundary, [0, 0], bounds.center(), corners);
        let twins = twins_for(&Tree { nodes: &boundary, twins: &[], root: 0, bounds: &bounds }, corners);
        let rim_root = boundary.len() + twins.len();
        refit(&mut rim, [old_root, rim_root], bounds.center(), corners);

        let header = Header {
            bounds,
            flags: self.header.flags & !HAS_TWINS | (u8::from(!twins.is_empty()) * HAS_TWINS),
            nodes: (rim_root + rim.len()) as u32,
            rim_root: rim_root as u32,
            ..*self.header
        };
        let [boundary, twins, rim] = [cast_slice(&boundary), cast_slice(&twins), cast_slice(&rim)];
        let mut bytes = AlignedBytes::concatenate(&[
            bytes_of(&header),
            cast_slice(&vertices),
            boundary,
            twins,
            rim,
            members,
            seeds,
            slots,
            given,
        ]);
        if map.matrix3.determinant() < 0.0 {
            let start = bytes.len() - given.len() - slots.len();
            let slots = &mut bytes.bytes_mut()[start..][..slots.len()];
            if header.flags & WIDE_INDICES == 0 { turn_over::<u16>(slots) } else { turn_over::<u32>(slots) }
        }
        BodyBuf(bytes)
    }
}

/// Segments and points repeat their second corner, and so stay as they are.
fn turn_over<Index: Pod>(slots: &mut [u8]) {
    for slot in cast_slice_mut::<u8, [Index; 3]>(slots) {
        slot.swap(1, 2);
    }
}
