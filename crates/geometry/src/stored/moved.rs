//! Carries all that has been worked out about a body through a rigid motion.

use super::{Body, BodyBuf, HEADER_BYTES, Header, WIDE_INDICES};
use crate::mesh::check_point;
use crate::tree::{Node, refit};
use crate::{Aabb, Affine, AlignedBytes, Result, Vec3, host};
use bytemuck::{Pod, cast_slice_mut};

impl Body<'_> {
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
        let mut bytes = AlignedBytes::concatenate(&[self.bytes]);
        let (header, mut rest) = bytes.bytes_mut().split_at_mut(HEADER_BYTES);
        let header: &mut Header = bytemuck::from_bytes_mut(header);
        header.bounds = bounds;
        let [vertices, nodes, _, _, slots, _] =
            header.sections().map(|length| rest.split_off_mut(..length).unwrap_or_default());
        let vertices: &mut [Vec3] = cast_slice_mut(vertices);
        for vertex in vertices.iter_mut() {
            *vertex = (map.transform_point3(*vertex) + 0.0).max(bounds.min).min(bounds.max);
        }
        if map.matrix3.determinant() < 0.0 {
            if header.flags & WIDE_INDICES == 0 { turn_over::<u16>(slots) } else { turn_over::<u32>(slots) }
        }
        let corner = |vertex: u32| {
            *vertices.get(vertex as usize).unwrap_or_else(|| host::damaged("a vertex number is out of range"))
        };
        refit(cast_slice_mut::<u8, Node>(nodes), bounds.center(), |slot| self.vertex_numbers(slot).map(corner));
        BodyBuf(bytes)
    }
}

/// Segments and points repeat their second corner, and so stay as they are.
fn turn_over<Index: Pod>(slots: &mut [u8]) {
    for slot in cast_slice_mut::<u8, [Index; 3]>(slots) {
        slot.swap(1, 2);
    }
}
