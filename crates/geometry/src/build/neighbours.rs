use super::edges::Edges;

/// For each facet, those that share an edge with it.
pub(crate) struct Neighbours {
    starts: Vec<u32>,
    facets: Vec<u32>,
}

impl Neighbours {
    /// More facets than this on one edge are not all compared with each other.
    pub const MAX_AROUND: usize = 8;

    pub fn new(edges: &Edges, count: usize) -> Self {
        let crowds = || edges.groups().flat_map(|uses| uses.chunks(Self::MAX_AROUND));
        let mut starts = vec![0_u32; count + 1];
        for uses in crowds() {
            for used in uses {
                starts[used.facet as usize] += uses.len() as u32 - 1;
            }
        }
        for facet in 0..count {
            starts[facet + 1] += starts[facet];
        }
        let mut facets = vec![0; starts[count] as usize];
        for uses in crowds() {
            for (index, used) in uses.iter().enumerate() {
                for other in uses[..index].iter().chain(&uses[index + 1..]) {
                    starts[used.facet as usize] -= 1;
                    facets[starts[used.facet as usize] as usize] = other.facet;
                }
            }
        }
        Self { starts, facets }
    }

    pub fn of(&self, facet: u32) -> &[u32] {
        &self.facets[self.starts[facet as usize] as usize..self.starts[facet as usize + 1] as usize]
    }
}
