use super::{AlignedBytes, Body, FORMAT_VERSION, HAS_OPEN_FACETS, HAS_TWINS, Header, Kind, Role, WIDE_INDICES};
use crate::build::Sets;
use crate::mesh::Member;
use crate::primitive::area_vector;
use crate::tree::{Node, Tree, build_nodes, twins_for};
use crate::{Aabb, Result, Triangle, Vec3, host};

/// An owned body in its stored form.
#[derive(Clone, Debug)]
pub struct BodyBuf(pub(super) AlignedBytes);

impl BodyBuf {
    /// Can be measured only once the tree is there.
    pub(crate) fn set_thickness(&mut self, thickness: f64) {
        self.0.bytes_mut()[std::mem::offset_of!(Header, thickness)] = (thickness.log2().floor() as i8).cast_unsigned();
    }

    /// Copies stored bytes from any alignment.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let copy = Self(AlignedBytes::concatenate(&[bytes]));
        Body::from_bytes(copy.bytes())?;
        Ok(copy)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    #[inline]
    pub fn body(&self) -> Body<'_> {
        Body::from_bytes(self.bytes()).expect("checked when it was made")
    }
}

/// A facet on its way to a slot.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub vertices: [u32; 3],
    /// Its position among the given facets, if it is one, and whether it was turned over.
    pub given: Option<(u32, bool)>,
}

/// All that the stored form holds, apart from the trees.
#[derive(Default)]
pub(crate) struct Layout {
    pub by_role: [Vec<Slot>; 4],
    /// Given facets that are buried, doubled or replaced by their pieces.
    pub hidden: Vec<Slot>,
    pub has_open_facets: bool,
}

impl Layout {
    pub fn role(&mut self, role: Role) -> &mut Vec<Slot> {
        &mut self.by_role[role as usize]
    }

    pub fn write(&self, vertices: &[Vec3], members: &[Member], bounds: Aabb) -> BodyBuf {
        let corners = |&Slot { vertices: [a, b, c], .. }: &Slot| {
            [vertices[a as usize], vertices[b as usize], vertices[c as usize]]
        };
        let mut end = 0;
        let role_ends = self.by_role.each_ref().map(|slots| {
            end += slots.len() as u32;
            end
        });
        let slot_count = end as usize + self.hidden.len();
        let mut nodes = Vec::with_capacity(end as usize / 24 + 2);
        let mut slots: Vec<[u32; 3]> = Vec::with_capacity(slot_count);
        let mut given = vec![0_u32; members.iter().map(|member| member.count as usize).sum()];
        let mut place = |slot: &Slot, slots: &mut Vec<[u32; 3]>| {
            if let Some((position, turned)) = slot.given {
                given[position as usize] = 2 * slots.len() as u32 + u32::from(turned);
            }
            slots.push(slot.vertices);
        };
        let mut add_tree = |roles: &[Vec<Slot>], slots: &mut Vec<[u32; 3]>, nodes: &mut Vec<Node>| {
            let runs: Vec<usize> = roles.iter().map(Vec::len).collect();
            let boxes = roles.iter().flatten().map(|slot| Aabb::of_triangle(&corners(slot)));
            let order = build_nodes(boxes, &runs, bounds.center(), slots.len(), nodes);
            let mut start = 0;
            for role in roles {
                for &index in &order[start..][..role.len()] {
                    place(&role[index as usize - start], slots);
                }
                start += role.len();
            }
        };
        add_tree(&self.by_role[..3], &mut slots, &mut nodes);
        let upright = Tree { nodes: &nodes, twins: &[], root: 0, bounds: &bounds };
        let twins = twins_for(&upright, |slot| slots[slot as usize].map(|vertex| vertices[vertex as usize]));
        nodes.extend_from_slice(bytemuck::cast_slice(&twins));
        let rim_root = nodes.len() as u32;
        add_tree(&self.by_role[3..], &mut slots, &mut nodes);
        let seeds = seeds(&slots[..role_ends[2] as usize], vertices.len());
        self.hidden.iter().for_each(|slot| place(slot, &mut slots));

        let wide = vertices.len().max(2 * slots.len()) > 1 << 16;
        let header = Header {
            container: 0,
            version: FORMAT_VERSION,
            kind: self.kind() as u8,
            flags: u8::from(wide) * WIDE_INDICES
                + u8::from(self.has_open_facets) * HAS_OPEN_FACETS
                + u8::from(!twins.is_empty()) * HAS_TWINS,
            thickness: 0,
            bounds,
            vertices: vertices.len() as u32,
            nodes: nodes.len() as u32,
            members: members.len() as u32,
            seeds: seeds.len() as u32,
            slots: slots.len() as u32,
            given: given.len() as u32,
            role_ends,
            rim_root,
            rim_margin: self.rim_margin(corners) as f32,
        };
        let members: Vec<u32> = members.iter().map(|member| member.encode()).collect();
        use bytemuck::cast_slice as bytes;
        let indices = [slots.as_flattened(), &given];
        let narrow =
            (!wide).then(|| indices.map(|indices| indices.iter().map(|&index| index as u16).collect::<Vec<_>>()));
        let [slots, given] = narrow.as_ref().map_or(indices.map(bytes), |[slots, given]| [bytes(slots), bytes(given)]);
        BodyBuf(AlignedBytes::concatenate(&[
            bytemuck::bytes_of(&header),
            bytes(vertices),
            bytes(&nodes),
            bytes(&members),
            bytes(&seeds),
            slots,
            given,
        ]))
    }

    fn kind(&self) -> Kind {
        match &self.by_role {
            [skin, ..] if !skin.is_empty() => Kind::Solid,
            [_, sheets, ..] if !sheets.is_empty() => Kind::Surface,
            [_, _, wires, _] if wires.iter().any(|wire| wire.vertices != [wire.vertices[0]; 3]) => Kind::Line,
            [_, _, wires, _] if !wires.is_empty() => Kind::Point,
            _ => Kind::Empty,
        }
    }

    /// An eighth of the mean width of the sheets, or of the mean length of the lines: a strip that is
    /// narrower than the tolerance still has an interior.
    fn rim_margin(&self, corners: impl Fn(&Slot) -> Triangle) -> f64 {
        let [_, sheets, wires, rim] = &self.by_role;
        let length = |slots: &[Slot]| slots.iter().map(&corners).map(|[from, to, _]| from.distance(to)).sum::<f64>();
        let double_area: f64 = sheets.iter().map(|slot| area_vector(&corners(slot)).length()).sum();
        let ends = rim.iter().filter(|slot| slot.vertices[0] == slot.vertices[1]).count() as f64;
        // `min` passes over the NaN of a kind that is absent.
        (double_area / length(rim)).min(2.0 * length(wires) / ends).min(f64::from(f32::MAX)).max(0.0) / 8.0
    }
}

fn seeds(boundary: &[[u32; 3]], vertex_count: usize) -> Vec<u32> {
    let mut pieces = Sets::new(vertex_count);
    for &[a, b, c] in boundary {
        host::poll();
        pieces.join(a, b);
        pieces.join(a, c);
    }
    let mut seen = vec![false; vertex_count];
    boundary
        .iter()
        .map(|vertices| vertices[0])
        .filter(|&vertex| !std::mem::replace(&mut seen[pieces.find(vertex) as usize], true))
        .collect()
}
