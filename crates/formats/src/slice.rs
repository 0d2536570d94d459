//! A picture of one cut through an octree.

use pgbody_geometry::{Error, Result, host};
use pgbody_octree::{Cell, Leaf, Octree, State};

/// The picture has a pixel for each finest cell, within these powers of two.
const LEAST_SIZE: u8 = 9;
const MOST_SIZE: u8 = 11;
/// Leaves at least this many pixels wide get an outline.
const OUTLINED: u32 = 8;
const COLORS: [[u8; 3]; 8] = [
    [86, 148, 214],
    [230, 159, 0],
    [0, 158, 115],
    [204, 121, 167],
    [213, 94, 0],
    [240, 228, 66],
    [140, 110, 200],
    [130, 200, 220],
];

fn shade(color: [u8; 3], share: f32) -> [u8; 3] {
    color.map(|value| (f32::from(value) * share) as u8)
}

fn color(leaf: Leaf) -> [u8; 3] {
    let base = COLORS[leaf.label.number().unwrap_or(0).rem_euclid(COLORS.len() as i32) as usize];
    match leaf.state {
        State::Outside => [255; 3],
        State::Inside => base,
        State::Boundary => shade(base, 0.45),
    }
}

/// The cut across `axis` at `coordinate`. The lower of the other two axes points right, the higher up.
pub fn slice_png(tree: &Octree<'_>, axis: usize, coordinate: f64) -> Result<Vec<u8>> {
    let grid = tree.grid;
    let outside = || {
        Error::invalid(format!(
            "coordinate {coordinate} is outside the root cube, which spans {} to {}",
            grid.origin[axis],
            grid.origin[axis] + grid.side
        ))
    };
    let index = grid.index(axis, coordinate).ok_or_else(outside)?;
    let (right, up) = [(1, 2), (0, 2), (0, 1)][axis];
    let power = grid.depth.clamp(LEAST_SIZE, MOST_SIZE);
    let size = 1_u32 << power;
    let mut pixels = vec![[255_u8; 3]; (size * size) as usize];
    tree.visit_leaves(&|cell: Cell| cell.position[axis] == index >> (grid.depth - cell.level), &mut |cell, leaf| {
        let to_pixel = |index: u32| ((u64::from(index) << power) >> cell.level) as u32;
        let (left, bottom, width) = (to_pixel(cell.position[right]), to_pixel(cell.position[up]), to_pixel(1));
        // Where leaves share a pixel, the boundary must show.
        let width = width.max(u32::from(leaf.state == State::Boundary));
        for y in bottom..bottom + width {
            host::poll();
            for x in left..left + width {
                let is_outline = width >= OUTLINED && (x == left || y == bottom);
                pixels[((size - 1 - y) * size + x) as usize] = shade(color(leaf), if is_outline { 0.82 } else { 1.0 });
            }
        }
    });
    encode_png(size, size, &pixels)
}

/// Rows of pixels from the top.
pub fn encode_png(width: u32, height: u32, pixels: &[[u8; 3]]) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_deflate_compression(png::DeflateCompression::Level(2));
    encoder.set_filter(png::Filter::Up);
    let written = encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(pixels.as_flattened()).and_then(|()| writer.finish()));
    written.map_err(|error| Error::invalid(format!("cannot encode the picture: {error}")))?;
    Ok(bytes)
}
