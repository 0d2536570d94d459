//! The stored form of an octree, which is read in place.
//!
//! Inner nodes are listed level by level. Each is 16 bits: two for each child, which is outside (0),
//! inside (1), boundary (2) or inner (3). The nth inner child in the list is node n + 1, and the nth
//! filled leaf has the nth label, so counts kept for every 16 nodes stand in for all pointers.
//!
//! | section | holds |
//! |---|---|
//! | header | version, depth, root cube, the root's code, counts |
//! | palette | the labels in use, in order |
//! | counts | inner children and filled leaves before each block of nodes |
//! | nodes | 16 bits each |
//! | labels | a palette index for each filled leaf, in 0, 1, 2 or 4 bytes |

use crate::builder::Level;
use crate::{Cell, Grid, Label, Leaf, State};
use bytemuck::{Pod, Zeroable, cast_slice};
use pgbody_geometry::{AlignedBytes, Error, ErrorKind, Result, Vec3, host};

pub const MAX_NODES: usize = 250_000_000;
const FORMAT_VERSION: u8 = 1;
const BLOCK: usize = 16;
pub(crate) const INNER: u16 = 3;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    /// Left to the container: PostgreSQL keeps the datum's length here.
    container: u32,
    version: u8,
    depth: u8,
    root: u8,
    reserved: u8,
    origin: Vec3,
    side: f64,
    inner_nodes: u32,
    filled_leaves: u32,
    palette: u32,
    padding: u32,
}

fn label_width(palette: usize) -> usize {
    [(1, 0), (1 << 8, 1), (1 << 16, 2)].into_iter().find(|&(most, _)| palette <= most).map_or(4, |(_, width)| width)
}

#[inline]
fn palette_index(bytes: &[u8]) -> usize {
    bytes.iter().rfold(0, |index, &byte| index << 8 | usize::from(byte))
}

/// How many children of a node are inner, and how many are filled leaves.
#[inline]
fn tally(word: u16) -> [u32; 2] {
    [(word & word >> 1 & 0x5555).count_ones(), ((word ^ word >> 1) & 0x5555).count_ones()]
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node {
    Leaf(Leaf),
    /// Its number, in a stored tree.
    Inner(u32),
}

impl Node {
    pub(crate) fn code(self) -> u16 {
        match self {
            Self::Leaf(leaf) => leaf.state as u16,
            Self::Inner(_) => INNER,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    pub nodes: u64,
    pub leaves: u64,
    /// Counted at the finest level.
    pub boundary_cells: u64,
    /// Inside or boundary, counted at the finest level.
    pub filled_cells: u64,
}

#[derive(Clone, Copy)]
pub struct Octree<'a> {
    pub grid: Grid,
    root: u16,
    palette: &'a [Label],
    counts: &'a [[u32; 2]],
    words: &'a [u16],
    labels: &'a [u8],
}

fn damaged(what: &str) -> Error {
    Error::new(ErrorKind::Damaged, format!("stored octree is damaged: {what}"))
}

impl<'a> Octree<'a> {
    /// Opens stored bytes, which must be aligned to eight. Every later access is bounds-checked.
    pub fn from_bytes(bytes: &'a [u8]) -> Result<Self> {
        let (header, mut rest) =
            bytes.split_at_checked(size_of::<Header>()).ok_or_else(|| damaged("it is shorter than a header"))?;
        let header: &Header = bytemuck::try_from_bytes(header).map_err(|_| damaged("it is not aligned"))?;
        if header.version != FORMAT_VERSION {
            return Err(Error::new(
                ErrorKind::Damaged,
                format!(
                    "stored octree has format version {}, but this release reads version {FORMAT_VERSION}",
                    header.version
                ),
            ));
        }
        let (inner, palette) = (header.inner_nodes as usize, header.palette as usize);
        let lengths =
            [8 * palette, 8 * inner.div_ceil(BLOCK), 2 * inner, header.filled_leaves as usize * label_width(palette)];
        if lengths.iter().sum::<usize>() != rest.len()
            || u16::from(header.root) > INNER
            || (u16::from(header.root) == INNER) != (inner > 0)
        {
            return Err(damaged("its length does not match its header"));
        }
        let [palette, counts, words, labels] = lengths.map(|length| rest.split_off(..length).unwrap_or_default());
        let grid =
            Grid::new(header.origin, header.side, header.depth.into()).map_err(|error| damaged(&error.message))?;
        Ok(Self {
            grid,
            root: header.root.into(),
            palette: cast_slice(palette),
            counts: cast_slice(counts),
            words: cast_slice(words),
            labels,
        })
    }

    pub fn root(&self) -> Node {
        self.decode(self.root, 0, 0)
    }

    pub(crate) fn inner_count(&self) -> usize {
        self.words.len()
    }

    #[inline]
    fn decode(&self, code: u16, inner_number: u32, filled_number: u32) -> Node {
        match code {
            0 => Node::Leaf(Leaf::OUTSIDE),
            INNER => Node::Inner(inner_number),
            _ => Node::Leaf(Leaf { state: State::ALL[usize::from(code)], label: self.label(filled_number as usize) }),
        }
    }

    #[inline]
    fn label(&self, filled_number: usize) -> Label {
        let width = label_width(self.palette.len());
        let index = self.labels.get(filled_number * width..(filled_number + 1) * width).map(palette_index);
        *index
            .and_then(|index| self.palette.get(index))
            .unwrap_or_else(|| host::damaged("an octree label is out of range"))
    }

    /// The children of a node at `level`. Those of a leaf are like it.
    pub fn children(&self, node: Node, level: u8) -> [Node; 8] {
        let Node::Inner(number) = node else { return [node; 8] };
        host::poll();
        let number = number as usize;
        if number >= self.words.len() || level >= self.grid.depth {
            host::damaged("an octree node points outside its tree");
        }
        let add = |[inner, filled]: [u32; 2], [more_inner, more_filled]: [u32; 2]| {
            [inner.wrapping_add(more_inner), filled.wrapping_add(more_filled)]
        };
        let mut before = self.words[number - number % BLOCK..number]
            .iter()
            .map(|&word| tally(word))
            .fold(self.counts[number / BLOCK], add);
        std::array::from_fn(|child| {
            let code = self.words[number] >> (2 * child) & 3;
            let node = self.decode(code, before[0].wrapping_add(1), before[1]);
            before = add(before, tally(code));
            node
        })
    }

    /// Visits the leaves, in preorder, of the cells that `wanted` lets through.
    pub fn visit_leaves(&self, wanted: &impl Fn(Cell) -> bool, visit: &mut impl FnMut(Cell, Leaf)) {
        self.visit_below(self.root(), Cell::ROOT, wanted, visit);
    }

    fn visit_below(&self, node: Node, cell: Cell, wanted: &impl Fn(Cell) -> bool, visit: &mut impl FnMut(Cell, Leaf)) {
        match node {
            _ if !wanted(cell) => {}
            Node::Leaf(leaf) => visit(cell, leaf),
            Node::Inner(_) => self
                .children(node, cell.level)
                .into_iter()
                .enumerate()
                .for_each(|(index, child)| self.visit_below(child, cell.child(index), wanted, visit)),
        }
    }

    /// The leaf that holds a point of the root cube.
    pub fn locate(&self, point: Vec3) -> Option<(Cell, Leaf)> {
        let finest = [self.grid.index(0, point.x)?, self.grid.index(1, point.y)?, self.grid.index(2, point.z)?];
        let mut found = None;
        self.visit_leaves(
            &|cell| finest.map(|index| index >> (self.grid.depth - cell.level)) == cell.position,
            &mut |cell, leaf| found = Some((cell, leaf)),
        );
        found
    }

    /// The nodes of each level, from the root down.
    fn levels(&self) -> Result<Vec<&'a [u16]>> {
        let (mut levels, mut rest, mut count) = (Vec::new(), self.words, usize::from(self.root == INNER));
        while count > 0 && levels.len() < usize::from(self.grid.depth) {
            host::poll();
            let level = rest.split_off(..count).ok_or_else(|| damaged("it has too few nodes"))?;
            count = level.iter().map(|&word| tally(word)[0] as usize).sum();
            levels.push(level);
        }
        if count == 0 && rest.is_empty() {
            Ok(levels)
        } else {
            Err(damaged("its nodes do not form a tree of its depth"))
        }
    }

    pub fn stats(&self) -> Result<Stats> {
        let inner = self.words.len() as u64;
        let mut stats = Stats { nodes: 1 + 8 * inner, leaves: 1 + 7 * inner, ..Stats::default() };
        for (words, level) in [&[self.root][..]].into_iter().chain(self.levels()?).zip(0..) {
            let count = |of: fn(u16) -> u32| {
                words.iter().map(|&word| u64::from(of(word))).sum::<u64>() << (3 * (self.grid.depth - level))
            };
            stats.boundary_cells += count(|word| (word >> 1 & !word & 0x5555).count_ones());
            stats.filled_cells += count(|word| tally(word)[1]);
        }
        Ok(stats)
    }
}

/// An owned octree in its stored form.
#[derive(Clone, Debug)]
pub struct OctreeBuf(AlignedBytes);

impl OctreeBuf {
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    pub fn octree(&self) -> Octree<'_> {
        Octree::from_bytes(self.bytes()).expect("checked when it was made")
    }

    /// Reads the stored form less its first four bytes, and checks all of it.
    pub fn from_wire(bytes: &[u8]) -> Result<Self> {
        let copy = Self(AlignedBytes::concatenate(&[&[0; 4], bytes]));
        let malformed = |error: Error| {
            Error::new(
                ErrorKind::MalformedBinary,
                error.message.replace("stored octree is damaged", "octree is malformed"),
            )
        };
        let tree = Octree::from_bytes(copy.bytes()).map_err(malformed)?;
        tree.levels().map_err(malformed)?;
        if 8 * tree.words.len() >= MAX_NODES {
            return Err(crate::builder::too_many_nodes());
        }
        let (counts, filled) = block_counts(tree.root, tree.words.iter().copied());
        let width = label_width(tree.palette.len());
        let palette_is_sound = tree.palette.is_sorted_by(|a, b| a < b)
            && tree.palette.iter().all(|label| label.number().is_some() || *label == Label::NONE);
        let is_in_palette = |bytes: &[u8]| palette_index(bytes) < tree.palette.len();
        let labels_are_sound = tree.labels.len() == filled as usize * width
            && (filled == 0 || !tree.palette.is_empty())
            && tree.labels.chunks(width.max(1)).all(is_in_palette);
        if counts != tree.counts || !palette_is_sound || !labels_are_sound {
            return Err(malformed(damaged("its counts or labels do not match its nodes")));
        }
        Ok(copy)
    }

    pub(crate) fn assemble(grid: Grid, root: Node, levels: &[Level]) -> Self {
        let root_run = match root {
            Node::Leaf(leaf) if leaf.is_filled() => Some((leaf.label, 1)),
            _ => None,
        };
        let runs = || {
            root_run
                .into_iter()
                .chain(levels.iter().flat_map(|level| level.label_runs.iter().copied()))
                .inspect(|_| host::poll())
        };
        let mut palette: Vec<Label> =
            runs().map(|(label, _)| label).collect::<rustc_hash::FxHashSet<_>>().into_iter().collect();
        palette.sort_unstable();
        let width = label_width(palette.len());
        let mut labels = Vec::new();
        for (label, count) in runs().filter(|_| width > 0) {
            let index = (palette.partition_point(|known| *known < label) as u32).to_le_bytes();
            (0..count).for_each(|_| labels.extend(&index[..width]));
        }
        let (counts, filled_leaves) =
            block_counts(root.code(), levels.iter().flat_map(|level| level.words.iter().copied()));
        let header = Header {
            container: 0,
            version: FORMAT_VERSION,
            depth: grid.depth,
            root: root.code() as u8,
            reserved: 0,
            origin: grid.origin + 0.0,
            side: grid.side,
            inner_nodes: levels.iter().map(|level| level.words.len() as u32).sum(),
            filled_leaves,
            palette: palette.len() as u32,
            padding: 0,
        };
        let mut sections = vec![bytemuck::bytes_of(&header), cast_slice(&palette), cast_slice(&counts)];
        sections.extend(levels.iter().map(|level| cast_slice(&level.words)));
        sections.push(&labels);
        Self(AlignedBytes::concatenate(&sections))
    }
}

/// The counts before each block, and the number of filled leaves.
fn block_counts(root: u16, words: impl Iterator<Item = u16>) -> (Vec<[u32; 2]>, u32) {
    let (mut counts, mut sum) = (Vec::new(), [0, tally(root)[1]]);
    for (number, word) in words.enumerate() {
        if number % BLOCK == 0 {
            host::poll();
            counts.push(sum);
        }
        sum = [sum[0] + tally(word)[0], sum[1] + tally(word)[1]];
    }
    (counts, sum[1])
}
