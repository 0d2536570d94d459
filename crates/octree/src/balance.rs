use crate::builder::too_many_nodes;
use crate::{Builder, Cell, MAX_NODES, Merge, Node, Octree, OctreeBuf};
use pgbody_geometry::{Result, host};
use rustc_hash::FxHashSet;

/// Splits the fewest leaves so that those that share a face, an edge or a corner differ by at most one level.
pub fn balance(tree: &Octree<'_>) -> Result<OctreeBuf> {
    let mut splits = Splits { tree, cells: FxHashSet::default() };
    splits.visit(tree.root(), Cell::ROOT)?;
    let mut builder = Builder::new(tree.grid);
    let root = splits.rebuild(&mut builder, tree.root(), Cell::ROOT)?;
    Ok(builder.finish(root))
}

/// The cells that must be split so that every split cell has neighbours of its own size.
struct Splits<'a> {
    tree: &'a Octree<'a>,
    cells: FxHashSet<u64>,
}

fn key(cell: Cell) -> u64 {
    cell.position.iter().fold(1, |key, &index| key << cell.level | u64::from(index))
}

impl Splits<'_> {
    fn visit(&mut self, node: Node, cell: Cell) -> Result<()> {
        if let Node::Inner(_) = node {
            self.make_neighbours(cell)?;
            for (index, child) in self.tree.children(node, cell.level).into_iter().enumerate() {
                self.visit(child, cell.child(index))?;
            }
        }
        Ok(())
    }

    /// The neighbours of a cell lie in its parent and in the seven cells around the parent's nearest corner.
    fn make_neighbours(&mut self, cell: Cell) -> Result<()> {
        host::poll();
        let Some(level) = cell.level.checked_sub(1) else { return Ok(()) };
        for toward in 0..8 {
            let step = |axis: usize| if toward >> axis & 1 == 0 { 0 } else { 2 * (cell.position[axis] & 1) as i32 - 1 };
            let position = [0, 1, 2].map(|axis| (cell.position[axis] / 2).wrapping_add_signed(step(axis)));
            if position.iter().all(|index| index >> level == 0) && self.cells.insert(key(Cell { level, position })) {
                self.make_neighbours(Cell { level, position })?;
            }
        }
        if 8 * self.cells.len() < MAX_NODES { Ok(()) } else { Err(too_many_nodes()) }
    }

    fn rebuild(&self, builder: &mut Builder, node: Node, cell: Cell) -> Result<Node> {
        if matches!(node, Node::Leaf(_)) && (cell.level + 1 >= self.tree.grid.depth || !self.cells.contains(&key(cell)))
        {
            return Ok(node);
        }
        let children = self.tree.children(node, cell.level);
        builder
            .node(cell.level, Merge::Never, |builder, index| self.rebuild(builder, children[index], cell.child(index)))
    }
}
