/// Disjoint sets of numbers, each named by its least member.
pub(crate) struct Sets(Vec<u32>);

impl Sets {
    pub fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    #[inline]
    pub fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            let grandparent = self.0[self.0[member as usize] as usize];
            self.0[member as usize] = grandparent;
            member = grandparent;
        }
        member
    }

    #[inline]
    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b) as usize] = a.min(b);
    }

    /// Sorts `members` into their sets, in the order in which the sets first appear.
    pub fn groups(&mut self, members: impl IntoIterator<Item = u32>, key: impl Fn(u32) -> u32) -> Vec<Vec<u32>> {
        let mut group_of = vec![u32::MAX; self.0.len()];
        let mut groups: Vec<Vec<u32>> = Vec::new();
        for member in members {
            crate::host::poll();
            let group = &mut group_of[self.find(key(member)) as usize];
            if *group == u32::MAX {
                *group = groups.len() as u32;
                groups.push(Vec::new());
            }
            groups[*group as usize].push(member);
        }
        groups
    }
}
