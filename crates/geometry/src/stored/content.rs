//! The facets as they were given. Output, equality and hashing use these alone, so they do not
//! depend on how a release cuts parts or builds trees.

use super::Body;
use crate::mesh::{Dimension, Member};
use crate::primitive::reversed;
use crate::{Mesh, Result, Triangle, host};

impl Member {
    pub(super) fn encode(self) -> u32 {
        (self.dimension as u32) << 30 | self.count
    }

    fn decode(word: u32) -> Self {
        let dimensions = [Dimension::Points, Dimension::Segments, Dimension::Triangles];
        let dimension =
            *dimensions.get(word as usize >> 30).unwrap_or_else(|| host::damaged("a member has no dimension"));
        Self { dimension, count: word & 0x3fff_ffff }
    }
}

impl<'a> Body<'a> {
    /// Each member's dimension and facets, exactly as they were given.
    pub fn members(
        self,
    ) -> impl ExactSizeIterator<Item = (Dimension, impl ExactSizeIterator<Item = Triangle> + Clone)> + 'a {
        self.members_facing(true)
    }

    /// The given triangles, those of solids turned to face outward.
    pub fn outward_members(
        self,
    ) -> impl ExactSizeIterator<Item = (Dimension, impl ExactSizeIterator<Item = Triangle> + Clone)> + 'a {
        self.members_facing(false)
    }

    fn members_facing(
        self,
        as_given: bool,
    ) -> impl ExactSizeIterator<Item = (Dimension, impl ExactSizeIterator<Item = Triangle> + Clone)> + 'a {
        let mut start = 0;
        self.members.iter().map(move |&word| {
            let member = Member::decode(word);
            if member.count == 0 || member.count > self.given_count() - start {
                host::damaged("its members do not add up");
            }
            let positions = start..start + member.count;
            start = positions.end;
            let facets = positions.map(move |position| {
                host::poll();
                let (slot, turned) = self.given_slot(position);
                if turned && as_given { reversed(self.corners(slot)) } else { self.corners(slot) }
            });
            (member.dimension, facets)
        })
    }

    /// How many triangles were given.
    pub fn facet_count(&self) -> usize {
        self.members().filter(|(dimension, _)| *dimension == Dimension::Triangles).map(|(_, facets)| facets.len()).sum()
    }

    /// Adds the given members to a mesh.
    pub fn append_to(&self, mesh: &mut Mesh) -> Result<()> {
        self.members().try_for_each(|(dimension, facets)| mesh.push_member(dimension, facets))
    }

    /// The given members, then the given coordinates, as words that sort like them.
    pub fn content_words(self) -> impl Iterator<Item = u64> + 'a {
        let counts = [self.members.len() as u64].into_iter().chain(self.members.iter().map(|&word| u64::from(word)));
        let coordinates = self.members().flat_map(|(_, facets)| facets).flatten().flat_map(|corner| corner.to_array());
        counts.chain(coordinates.map(sortable_bits))
    }
}

/// A word that sorts among others as the number does.
#[inline]
pub fn sortable_bits(value: f64) -> u64 {
    value.to_bits() ^ ((value.to_bits() as i64 >> 63) as u64 | 1 << 63)
}
