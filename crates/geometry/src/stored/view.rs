use super::{FORMAT_VERSION, HAS_OPEN_FACETS, HAS_TWINS, HEADER_BYTES, Header, Kind, Role, WIDE_INDICES};
use crate::primitive::{Casing, closest_on_triangle, may_come_within};
use crate::tree::{Node, Tree};
use crate::{Aabb, Error, ErrorKind, MAX_COORDINATE, Result, Triangle, Vec3, host};
use std::ops::Range;

/// A body read in place. Opening one checks the header; every later access is bounds-checked.
#[derive(Clone, Copy)]
pub struct Body<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) header: &'a Header,
    vertices: &'a [Vec3],
    nodes: &'a [Node],
    pub(super) members: &'a [u32],
    seeds: &'a [u32],
    indices: Indices<'a>,
}

#[derive(Clone, Copy)]
enum Indices<'a> {
    Narrow { slots: &'a [[u16; 3]], given: &'a [u16] },
    Wide { slots: &'a [[u32; 3]], given: &'a [u32] },
}

/// A facet of the boundary.
#[derive(Clone, Copy, Debug)]
pub struct Facet {
    pub slot: u32,
    pub role: Role,
    pub corners: Triangle,
}

fn damaged(what: &str) -> Error {
    Error::new(ErrorKind::Damaged, format!("stored body is damaged: {what}"))
}

#[inline]
fn check(header: &Header) -> Result<()> {
    if header.version != FORMAT_VERSION {
        let message = format!(
            "stored body has format version {}, but this release reads version {FORMAT_VERSION}",
            header.version
        );
        return Err(Error::new(ErrorKind::Damaged, message));
    }
    let sound = match Kind::ALL.get(usize::from(header.kind)) {
        None => false,
        Some(Kind::Empty) => header.bounds == Aabb::EMPTY && header.slots == 0,
        Some(_) => {
            header.bounds.min.cmple(header.bounds.max).all()
                && Aabb::at(Vec3::ZERO).padded(MAX_COORDINATE).covers(&header.bounds)
        }
    };
    if sound && header.role_ends.is_sorted() && header.role_ends[3] <= header.slots {
        Ok(())
    } else {
        Err(damaged("its header contradicts itself"))
    }
}

/// The box of a stored body, from its first [`HEADER_BYTES`] alone, at any alignment.
#[inline]
pub fn peek_bounds(prefix: &[u8]) -> Result<Aabb> {
    let header: Header =
        bytemuck::pod_read_unaligned(prefix.get(..HEADER_BYTES).ok_or_else(|| damaged("it is shorter than a header"))?);
    check(&header)?;
    Ok(header.bounds)
}

#[inline]
fn item<T: Copy>(items: &[T], index: u32) -> T {
    *items.get(index as usize).unwrap_or_else(|| host::damaged("a facet or vertex number is out of range"))
}

impl<'a> Body<'a> {
    /// Opens stored bytes, which must be aligned to eight.
    #[inline]
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self> {
        let (header, mut rest) =
            bytes.split_at_checked(HEADER_BYTES).ok_or_else(|| damaged("it is shorter than a header"))?;
        let header: &Header = bytemuck::try_from_bytes(header).map_err(|_| damaged("it is not aligned"))?;
        check(header)?;
        let lengths = header.sections();
        if lengths.iter().sum::<usize>() != rest.len() {
            return Err(damaged("its length does not match its header"));
        }
        let [vertices, nodes, members, seeds, slots, given] =
            lengths.map(|length| rest.split_off(..length).unwrap_or_default());
        use bytemuck::cast_slice as cast;
        let indices = if header.flags & WIDE_INDICES == 0 {
            Indices::Narrow { slots: cast(slots), given: cast(given) }
        } else {
            Indices::Wide { slots: cast(slots), given: cast(given) }
        };
        Ok(Self {
            bytes,
            header,
            vertices: cast(vertices),
            nodes: cast(nodes),
            members: cast(members),
            seeds: cast(seeds),
            indices,
        })
    }

    #[inline]
    pub fn bounds(&self) -> &'a Aabb {
        &self.header.bounds
    }

    #[inline]
    pub fn kind(&self) -> Kind {
        Kind::ALL[usize::from(self.header.kind)]
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.header.kind == Kind::Empty as u8
    }

    #[inline]
    pub fn is_solid(&self) -> bool {
        self.header.kind == Kind::Solid as u8
    }

    /// Whether this is a solid, and every facet that shows belongs to a closed shell.
    pub fn is_closed(&self) -> bool {
        self.is_solid() && self.header.flags & HAS_OPEN_FACETS == 0
    }

    /// Between a half and all of the least thickness of the solid part.
    #[inline]
    pub(crate) fn thickness(&self) -> f64 {
        f64::from_bits(((1023 + i64::from(self.header.thickness)) as u64) << 52)
    }

    /// Every vertex: the given ones, and those where parts cut each other.
    #[inline]
    pub fn vertices(&self) -> &'a [Vec3] {
        self.vertices
    }

    /// The slots of one role.
    #[inline]
    pub fn slots(&self, role: Role) -> Range<u32> {
        let ends = &self.header.role_ends;
        (if role == Role::Skin { 0 } else { ends[role as usize - 1] })..ends[role as usize]
    }

    /// The slots of skin, sheets and wires.
    #[inline]
    pub fn boundary(&self) -> Range<u32> {
        0..self.header.role_ends[Role::Wire as usize]
    }

    /// Whether the body has sheets, lines or points.
    #[inline]
    pub fn has_thin_parts(&self) -> bool {
        self.slots(Role::Skin).end != self.boundary().end
    }

    #[inline]
    pub fn vertex_numbers(&self, slot: u32) -> [u32; 3] {
        match self.indices {
            Indices::Narrow { slots, .. } => item(slots, slot).map(u32::from),
            Indices::Wide { slots, .. } => item(slots, slot),
        }
    }

    #[inline]
    pub fn corners(&self, slot: u32) -> Triangle {
        let [a, b, c] = self.vertex_numbers(slot);
        [item(self.vertices, a), item(self.vertices, b), item(self.vertices, c)]
    }

    #[inline]
    pub fn role(&self, slot: u32) -> Role {
        let ends = &self.header.role_ends;
        [Role::Skin, Role::Sheet, Role::Wire].into_iter().find(|&role| slot < ends[role as usize]).unwrap_or(Role::Rim)
    }

    #[inline]
    pub fn facet(&self, slot: u32) -> Facet {
        Facet { slot, role: self.role(slot), corners: self.corners(slot) }
    }

    /// The corners of the facets in `slots`.
    pub fn triangles(self, slots: Range<u32>) -> impl Iterator<Item = Triangle> + Clone + 'a {
        slots.map(move |slot| {
            host::poll();
            self.corners(slot)
        })
    }

    /// Offers every boundary facet that meets `query`, and some whose box alone does, until `found` returns true.
    #[inline]
    pub fn any_facet_in(&self, query: &Aabb, mut found: impl FnMut(&Facet) -> bool) -> bool {
        self.tree().any_in_box(query, |slot| {
            let facet = self.facet(slot);
            Aabb::of_triangle(&facet.corners).meets(query) && found(&facet)
        })
    }

    /// The same, but for those that are sure to miss a casing as well.
    #[inline]
    pub(crate) fn any_facet_in_casing(
        &self,
        query: &Aabb,
        casing: &Casing,
        mut found: impl FnMut(&Facet) -> bool,
    ) -> bool {
        self.tree().any_leaf_in(query, Some(casing), |slots| {
            slots.map(|slot| self.facet(slot)).any(|facet| {
                Aabb::of_triangle(&facet.corners).meets(query) && casing.may_meet(&facet.corners) && found(&facet)
            })
        })
    }

    /// Visits every boundary facet that meets `query`, and some whose box alone does.
    pub fn each_facet_in(&self, query: &Aabb, mut visit: impl FnMut(&Facet)) {
        self.any_facet_in(query, |facet| {
            visit(facet);
            false
        });
    }

    /// The slot of the nearest boundary facet within `reach`, and its point that is nearest.
    pub fn nearest_on_boundary(&self, point: Vec3, reach: f64) -> Option<(u32, Vec3)> {
        self.nearest_in(self.tree(), |_| true, point, reach)
    }

    /// The slot of the nearest facet of the solid part.
    pub(crate) fn nearest_on_skin(&self, point: Vec3, reach: f64) -> Option<u32> {
        self.nearest_in(self.tree(), |slot| self.role(slot) == Role::Skin, point, reach).map(|(slot, _)| slot)
    }

    /// Whether a point of a sheet is clear of all free edges, or one of a wire of all line ends, by
    /// `margin` where the body has room.
    pub(crate) fn is_clear_of_rim(&self, point: Vec3, role: Role, margin: f64) -> bool {
        let rim = Tree { nodes: self.nodes, twins: &[], root: self.header.rim_root, bounds: self.bounds() };
        let is_own =
            |slot: u32| matches!(self.vertex_numbers(slot), [from, to, _] if (from == to) == (role == Role::Wire));
        self.nearest_in(rim, is_own, point, margin.min(f64::from(self.header.rim_margin))).is_none()
    }

    fn nearest_in(&self, tree: Tree<'_>, counts: impl Fn(u32) -> bool, point: Vec3, reach: f64) -> Option<(u32, Vec3)> {
        let mut nearest = None;
        tree.nearest(point, reach, |slot, reach| {
            let corners = crate::primitive::relative(&self.corners(slot), point);
            if counts(slot) && may_come_within(&corners, *reach) {
                let offset = closest_on_triangle(&corners, Vec3::ZERO);
                if offset.length() <= *reach {
                    (*reach, nearest) = (offset.length(), Some((slot, point + offset)));
                }
            }
        });
        nearest
    }

    /// One vertex of each connected piece of the boundary.
    pub fn seeds(self) -> impl ExactSizeIterator<Item = Vec3> + 'a {
        self.seeds.iter().map(move |&vertex| item(self.vertices, vertex))
    }

    /// Whether it has so many long slanted facets that searches for such gain by a casing.
    #[inline]
    pub(crate) fn has_twins(&self) -> bool {
        self.header.flags & HAS_TWINS != 0
    }

    #[inline]
    pub(crate) fn tree(&self) -> Tree<'a> {
        let end = if self.has_twins() { self.header.rim_root as usize } else { 0 };
        let twins = bytemuck::cast_slice(self.nodes.get(end / 2..end).unwrap_or_default());
        Tree { nodes: self.nodes, twins, root: 0, bounds: self.bounds() }
    }

    pub(super) fn given_count(&self) -> u32 {
        self.header.given
    }

    /// The slot of a given facet, and whether it is stored turned over.
    pub(super) fn given_slot(&self, position: u32) -> (u32, bool) {
        let entry = match self.indices {
            Indices::Narrow { given, .. } => u32::from(item(given, position)),
            Indices::Wide { given, .. } => item(given, position),
        };
        (entry >> 1, entry & 1 == 1)
    }
}
