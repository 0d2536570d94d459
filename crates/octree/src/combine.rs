//! Octrees from other octrees, cell by cell.

use crate::{Builder, Grid, Label, Leaf, Merge, Node, Octree, OctreeBuf, State};
use pgbody_geometry::{Error, Result};

/// Filled where either is: inside where either is inside. The lowest label wins.
pub fn union(p: &Octree<'_>, q: &Octree<'_>) -> Result<OctreeBuf> {
    combine(p, q, |p, q| match (p.is_filled(), q.is_filled()) {
        (true, true) => Leaf { state: p.state.min(q.state), label: p.label.min(q.label) },
        (true, false) => p,
        (false, _) => q,
    })
}

/// Filled where both are: inside where both are inside. The lowest label wins.
pub fn intersection(p: &Octree<'_>, q: &Octree<'_>) -> Result<OctreeBuf> {
    combine(p, q, |p, q| {
        if p.is_filled() && q.is_filled() {
            Leaf { state: p.state.max(q.state), label: p.label.min(q.label) }
        } else {
            Leaf::OUTSIDE
        }
    })
}

/// The cells of `p` that `q` does not fill.
pub fn difference(p: &Octree<'_>, q: &Octree<'_>) -> Result<OctreeBuf> {
    combine(p, q, |p, q| if q.is_filled() { Leaf::OUTSIDE } else { p })
}

/// Boundary counts as inside, and like siblings merge.
pub fn compact(tree: &Octree<'_>, keep_labels: bool) -> Result<OctreeBuf> {
    combine(tree, tree, |leaf, _| {
        if leaf.is_filled() {
            Leaf { state: State::Inside, label: if keep_labels { leaf.label } else { Label::NONE } }
        } else {
            leaf
        }
    })
}

fn combine(p: &Octree<'_>, q: &Octree<'_>, rule: impl Fn(Leaf, Leaf) -> Leaf) -> Result<OctreeBuf> {
    if (p.grid.origin, p.grid.side) != (q.grid.origin, q.grid.side) {
        let cube =
            |grid: &Grid| format!("side {} at ({} {} {})", grid.side, grid.origin.x, grid.origin.y, grid.origin.z);
        return Err(Error::invalid(format!(
            "the octrees have different root cubes, {} and {}; make both with the same domain",
            cube(&p.grid),
            cube(&q.grid)
        )));
    }
    fn walk(
        builder: &mut Builder,
        trees: [&Octree<'_>; 2],
        nodes: [Node; 2],
        level: u8,
        rule: &impl Fn(Leaf, Leaf) -> Leaf,
    ) -> Result<Node> {
        if let [Node::Leaf(p), Node::Leaf(q)] = nodes {
            return Ok(Node::Leaf(rule(p, q)));
        }
        let children = [0, 1].map(|side| trees[side].children(nodes[side], level));
        builder.node(level, Merge::LikeSiblings, |builder, index| {
            walk(builder, trees, [children[0][index], children[1][index]], level + 1, rule)
        })
    }
    let mut builder = Builder::new(Grid { depth: p.grid.depth.max(q.grid.depth), ..p.grid });
    let root = walk(&mut builder, [p, q], [p.root(), q.root()], 0, &rule)?;
    Ok(builder.finish(root))
}

/// Lays many labelled trees over each other. A shared cell is that of the lowest label.
#[derive(Default)]
pub struct Collector {
    /// Ever smaller trees. Merging like sizes copies each node only a logarithmic number of times.
    pending: Vec<OctreeBuf>,
}

impl Collector {
    pub fn add(&mut self, mut tree: OctreeBuf) -> Result<()> {
        if let Some(first) = self.pending.first().filter(|first| first.octree().grid != tree.octree().grid) {
            return Err(Error::invalid(format!(
                "depth and domain must be the same for all rows; the first has depth {}",
                first.octree().grid.depth
            )));
        }
        while let Some(last) = self.pending.pop_if(|last| last.bytes().len() <= 2 * tree.bytes().len()) {
            tree = overlay(&last, &tree)?;
        }
        self.pending.push(tree);
        Ok(())
    }

    pub fn finish(&self) -> Result<Option<OctreeBuf>> {
        let Some((last, rest)) = self.pending.split_last() else { return Ok(None) };
        rest.iter().rev().try_fold(last.clone(), |all, tree| overlay(&all, tree)).map(Some)
    }
}

fn overlay(p: &OctreeBuf, q: &OctreeBuf) -> Result<OctreeBuf> {
    combine(&p.octree(), &q.octree(), |p, q| {
        std::cmp::min_by_key(p, q, |leaf| (!leaf.is_filled(), leaf.label, leaf.state))
    })
}
