//! Joins facets over the edges that exactly two of them use, and notes which way each faces.

use super::edges::Edges;

/// By facet, each named by its position.
pub(crate) struct Patches {
    /// The first facet of its patch.
    pub patch: Vec<u32>,
    /// Whether it faces against that one.
    pub against: Vec<bool>,
    /// Whether its patch cannot be made to face one way.
    pub twisted: Vec<bool>,
}

impl Patches {
    pub fn new(edges: &Edges, count: usize) -> Self {
        let mut links = Links((0..count as u32).map(|facet| 2 * facet).collect());
        let mut twisted = vec![false; count];
        for uses in edges.groups() {
            let [a, b] = uses else { continue };
            let (p, q) = (links.find(a.facet), links.find(b.facet) ^ u32::from(a.forward == b.forward));
            let (first, second) = (p.min(q) as usize / 2, p.max(q) as usize / 2);
            if first == second {
                twisted[first] |= p != q;
            } else {
                links.0[second] = 2 * first as u32 + (p ^ q) % 2;
                twisted[first] |= twisted[second];
            }
        }
        let (mut patch, mut against) = (vec![0; count], vec![false; count]);
        for facet in 0..count {
            let link = links.find(facet as u32);
            patch[facet] = link / 2;
            twisted[facet] = twisted[link as usize / 2];
            against[facet] = link % 2 == 1 && !twisted[facet];
        }
        Self { patch, against, twisted }
    }
}

/// For each facet, twice an earlier one of its patch or itself, plus one if it faces against that.
struct Links(Vec<u32>);

impl Links {
    /// The link straight to the first facet of the patch. Halves the path on its way.
    #[inline]
    fn find(&mut self, facet: u32) -> u32 {
        let mut found = 2 * facet;
        loop {
            let link = self.0[found as usize / 2];
            let farther = self.0[link as usize / 2] ^ (link % 2);
            self.0[found as usize / 2] = farther;
            found = farther ^ (found % 2);
            if farther == link {
                return found;
            }
        }
    }
}
