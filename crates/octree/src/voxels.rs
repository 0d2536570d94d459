//! Dense grids: one byte a cell, x running fastest, then y. 0 is outside, 1 inside and 2 boundary.

use crate::{Builder, Cell, Grid, Leaf, Merge, Node, Octree, OctreeBuf, State};
use pgbody_geometry::{Aabb, Error, Result, host};

/// 128 MiB. The next level would be over PostgreSQL's limit for one value.
pub const MAX_VOXEL_DEPTH: u8 = 9;

fn offset([x, y, z]: [u32; 3], depth: u8) -> usize {
    ((z as usize) << depth | y as usize) << depth | x as usize
}

pub fn to_voxels(tree: &Octree<'_>) -> Result<Vec<u8>> {
    let depth = tree.grid.depth;
    if depth > MAX_VOXEL_DEPTH {
        return Err(Error::limit(format!(
            "a dense grid may have depth {MAX_VOXEL_DEPTH} at most, but this octree has depth {depth}"
        )));
    }
    host::expect_memory::<u8>(1 << (3 * depth));
    let mut voxels = vec![0; 1 << (3 * depth)];
    tree.visit_leaves(&|_| true, &mut |cell, leaf| {
        let ([x, y, z], count) = cell.extent(depth);
        for z in (z..z + count).filter(|_| leaf.is_filled()) {
            host::poll();
            (y..y + count).for_each(|y| voxels[offset([x, y, z], depth)..][..count as usize].fill(leaf.state as u8));
        }
    });
    Ok(voxels)
}

pub fn from_voxels(voxels: &[u8], domain: &Aabb) -> Result<OctreeBuf> {
    let depth = (0..=MAX_VOXEL_DEPTH).find(|depth| voxels.len() == 1 << (3 * depth));
    let depth = depth.ok_or_else(|| {
        Error::invalid(format!(
            "a dense grid must have 1, 8, 64 … or 8^{MAX_VOXEL_DEPTH} bytes, but has {}",
            voxels.len()
        ))
    })?;
    fn walk(builder: &mut Builder, voxels: &[u8], depth: u8, cell: Cell) -> Result<Node> {
        if cell.level < depth {
            return builder.node(cell.level, Merge::LikeSiblings, |builder, index| {
                walk(builder, voxels, depth, cell.child(index))
            });
        }
        let at = offset(cell.position, depth);
        let state = State::ALL
            .get(usize::from(voxels[at]))
            .ok_or_else(|| Error::invalid(format!("a voxel must be 0, 1 or 2, but is {} at byte {at}", voxels[at])))?;
        Ok(Node::Leaf(Leaf::unlabelled(*state)))
    }
    let mut builder = Builder::new(Grid::over(domain, depth.into())?);
    let root = walk(&mut builder, voxels, depth, Cell::ROOT)?;
    Ok(builder.finish(root))
}
