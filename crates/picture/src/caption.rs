//! Words at the foot of a picture.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

const SIZE: RasterHeight = RasterHeight::Size16;
const MARGIN: usize = 4;
const MAX_LINES: usize = 3;
const INK: [u8; 3] = [28, 36, 48];

/// Parts a text at its semicolons, and between words where a part is still too long.
fn lines(text: &str, letters: usize) -> Vec<String> {
    if text.chars().count() <= letters {
        return vec![text.to_owned()];
    }
    let mut lines = Vec::new();
    for part in text.split_inclusive(';') {
        let mut line = String::new();
        for word in part.split_whitespace() {
            if !line.is_empty() && line.chars().count() + word.chars().count() > letters {
                lines.push(std::mem::take(&mut line));
            }
            line += word;
            line.push(' ');
        }
        lines.push(line);
    }
    lines.truncate(MAX_LINES);
    lines
}

pub(crate) fn write(pixels: &mut [[u8; 3]], width: usize, text: &str) {
    let advance = get_raster_width(FontWeight::Regular, SIZE);
    let letters = width.saturating_sub(2 * MARGIN) / advance;
    let lines = lines(text, letters);
    let Some(top) = (pixels.len() / width).checked_sub(lines.len() * SIZE.val() + MARGIN) else { return };
    for pixel in &mut pixels[top * width..] {
        *pixel = pixel.map(|channel| 255 - (255 - channel) / 6);
    }
    for (row, line) in lines.iter().enumerate() {
        for (column, letter) in line.chars().take(letters).enumerate() {
            let raster = [letter, '?'].into_iter().find_map(|letter| get_raster(letter, FontWeight::Regular, SIZE));
            for (y, covers) in raster.iter().flat_map(|raster| raster.rows()).enumerate() {
                let start = (top + MARGIN / 2 + row * SIZE.val() + y) * width + MARGIN + column * advance;
                for (pixel, &cover) in pixels[start..].iter_mut().zip(covers) {
                    let mixed = |at: usize| {
                        u32::from(pixel[at]) * u32::from(255 - cover) + u32::from(INK[at]) * u32::from(cover)
                    };
                    *pixel = [0, 1, 2].map(|at| (mixed(at) / 255) as u8);
                }
            }
        }
    }
}
