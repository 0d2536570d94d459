//! Collects nodes from a depth-first walk. Such a walk closes the nodes of each level in their order.

use crate::{Grid, Label, MAX_NODES, Node, OctreeBuf, State};
use pgbody_geometry::{Error, Result, host};

#[derive(Clone, Default)]
pub(crate) struct Level {
    pub words: Vec<u16>,
    /// The labels of the filled leaves below these nodes, each with how often it repeats.
    pub label_runs: Vec<(Label, u32)>,
}

/// Whether eight like leaves become one. Boundary cells never do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Merge {
    LikeSiblings,
    Never,
}

pub struct Builder {
    grid: Grid,
    levels: Vec<Level>,
    inner_nodes: usize,
}

pub(crate) fn too_many_nodes() -> Error {
    Error::limit(format!("an octree may have at most {MAX_NODES} nodes; choose a smaller depth"))
}

impl Builder {
    pub fn new(grid: Grid) -> Self {
        Self { grid, levels: vec![Level::default(); grid.depth.into()], inner_nodes: 0 }
    }

    /// Makes a node at `level` from its children, which `child` makes in their order.
    #[inline]
    pub fn node(
        &mut self,
        level: u8,
        merge: Merge,
        mut child: impl FnMut(&mut Self, usize) -> Result<Node>,
    ) -> Result<Node> {
        host::poll();
        let mut children = [Node::Inner(0); 8];
        for (index, slot) in children.iter_mut().enumerate() {
            *slot = child(self, index)?;
        }
        if let Node::Leaf(leaf) = children[0]
            && merge == Merge::LikeSiblings
            && leaf.state != State::Boundary
            && children == [children[0]; 8]
        {
            return Ok(children[0]);
        }
        self.count(1)?;
        let level = &mut self.levels[usize::from(level)];
        level.words.push(children.iter().rfold(0, |word, child| word << 2 | child.code()));
        for child in children {
            match (child, level.label_runs.last_mut()) {
                (Node::Leaf(leaf), Some((label, count))) if leaf.is_filled() && *label == leaf.label => *count += 1,
                (Node::Leaf(leaf), _) if leaf.is_filled() => level.label_runs.push((leaf.label, 1)),
                _ => {}
            }
        }
        Ok(Node::Inner(0))
    }

    /// Takes over the nodes of a subtree that was built apart, when the walk reaches its place.
    pub(crate) fn graft(&mut self, subtree: Self) -> Result<()> {
        self.count(subtree.inner_nodes)?;
        for (own, other) in self.levels.iter_mut().zip(subtree.levels) {
            own.words.extend(other.words);
            own.label_runs.extend(other.label_runs);
        }
        Ok(())
    }

    fn count(&mut self, more: usize) -> Result<()> {
        self.inner_nodes += more;
        if 8 * self.inner_nodes < MAX_NODES { Ok(()) } else { Err(too_many_nodes()) }
    }

    pub fn finish(self, root: Node) -> OctreeBuf {
        OctreeBuf::assemble(self.grid, root, &self.levels)
    }
}
