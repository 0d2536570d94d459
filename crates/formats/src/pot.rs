//! POT: the depth as a line of text, then the compacted tree in preorder as bits, most significant
//! first and padded with zeros. `1` is an inner node, `00` an empty leaf and `01` a filled one.

use pgbody_geometry::{Aabb, Error, ErrorKind, Result};
use pgbody_octree::{Builder, Grid, Leaf, Merge, Node, Octree, OctreeBuf, State, compact};

pub fn write_pot(tree: &Octree<'_>) -> Result<Vec<u8>> {
    fn write(tree: &Octree<'_>, node: Node, level: u8, push: &mut impl FnMut(bool)) {
        push(matches!(node, Node::Inner(_)));
        match node {
            Node::Leaf(leaf) => push(leaf.is_filled()),
            Node::Inner(_) => {
                tree.children(node, level).into_iter().for_each(|child| write(tree, child, level + 1, push))
            }
        }
    }
    let compacted = compact(tree, false)?;
    let mut bytes = format!("{}\n", tree.grid.depth).into_bytes();
    let mut position = 8 * bytes.len();
    write(&compacted.octree(), compacted.octree().root(), 0, &mut |bit| {
        bytes.resize(position / 8 + 1, 0);
        bytes[position / 8] |= u8::from(bit) << (7 - position % 8);
        position += 1;
    });
    Ok(bytes)
}

fn malformed(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::MalformedBinary, message)
}

/// The file does not say where its cube lies, so `domain` does.
pub fn read_pot(bytes: &[u8], domain: &Aabb) -> Result<OctreeBuf> {
    let line = bytes.iter().take(24).position(|&byte| byte == b'\n').map(|end| &bytes[..=end]);
    let depth = line.and_then(|line| str::from_utf8(line).ok()?.trim_start_matches('\u{feff}').trim().parse().ok());
    let (Some(line), Some(depth)) = (line, depth) else {
        return Err(malformed("POT must begin with its depth on a line of its own"));
    };
    let grid = Grid::over(domain, depth)?;
    let mut reader = Reader { bytes, position: 8 * line.len(), depth: grid.depth };
    let mut builder = Builder::new(grid);
    let root = reader.node(&mut builder, 0)?;
    let end = reader.position.div_ceil(8);
    while reader.position < 8 * bytes.len() {
        if reader.position >= 8 * end || reader.bit()? {
            return Err(malformed(format!("POT goes on after its tree has ended at byte {end}")));
        }
    }
    Ok(builder.finish(root))
}

struct Reader<'a> {
    bytes: &'a [u8],
    position: usize,
    depth: u8,
}

impl Reader<'_> {
    fn bit(&mut self) -> Result<bool> {
        let byte = self
            .bytes
            .get(self.position / 8)
            .ok_or_else(|| malformed(format!("POT ends inside its tree at byte {}", self.bytes.len())))?;
        self.position += 1;
        Ok(byte >> (7 - (self.position - 1) % 8) & 1 == 1)
    }

    fn node(&mut self, builder: &mut Builder, level: u8) -> Result<Node> {
        if !self.bit()? {
            Ok(Node::Leaf(Leaf::unlabelled(if self.bit()? { State::Inside } else { State::Outside })))
        } else if level < self.depth {
            builder.node(level, Merge::LikeSiblings, |builder, _| self.node(builder, level + 1))
        } else {
            Err(malformed(format!(
                "POT goes deeper than its depth of {} at byte {}",
                self.depth,
                (self.position - 1) / 8
            )))
        }
    }
}
