//! Shades layers into a picture: the opaque bodies together, then each transparent one, farthest first.

use super::camera::{Camera, SAMPLES};
use super::figure::Figure;
use super::layer::{Layer, Sample};
use pgbody_geometry::{Result, Vec3};

/// From the upper left, over the viewer's shoulder.
const LIGHT: [f32; 3] = [-0.38, -0.62, 0.69];
const EDGE_SHADE: f32 = 0.22;
const MARK_COLOR: [f32; 3] = [220.0, 30.0, 40.0];

pub struct Canvas<'a> {
    camera: &'a Camera,
    samples: Vec<[u8; 3]>,
}

impl<'a> Canvas<'a> {
    /// Each body comes with its red, green, blue and opacity.
    pub fn paint(camera: &'a Camera, bodies: &[(&Figure, [u8; 4])]) -> Self {
        let mut canvas = Self { camera, samples: vec![[255; 3]; (camera.size[0] * camera.size[1]) as usize] };
        canvas.add(bodies);
        canvas
    }

    /// Paints them over all that is there.
    pub fn add(&mut self, bodies: &[(&Figure, [u8; 4])]) {
        let camera = self.camera;
        let (opaque, mut transparent): (Vec<usize>, Vec<usize>) =
            (0..bodies.len()).partition(|&index| bodies[index].1[3] == u8::MAX);
        let mut solid = Layer::new(camera);
        opaque.into_iter().for_each(|index| solid.draw(camera, bodies[index].0, index as u32));
        solid.each_drawn(|index, sample, is_edge| self.shade(index, sample, is_edge, bodies[sample.body as usize].1));

        let nearness = |index: &usize| camera.project(bodies[*index].0.bounds.center()).z;
        transparent.sort_by(|a, b| nearness(a).total_cmp(&nearness(b)));
        let mut veil = None;
        for number in transparent {
            let veil = veil.get_or_insert_with(|| Layer::new(camera));
            veil.clear();
            veil.draw(camera, bodies[number].0, 0);
            veil.each_drawn(|index, sample, is_edge| {
                if !solid.hides(index, sample) {
                    self.shade(index, sample, is_edge, bodies[number].1);
                }
            });
        }
    }

    fn shade(&mut self, index: usize, sample: &Sample, is_edge: bool, [red, green, blue, alpha]: [u8; 4]) {
        let lit: f32 = (0..3).map(|axis| sample.normal[axis] * LIGHT[axis]).sum();
        let (brightness, opacity) = (0.62 + 0.38 * lit, f32::from(alpha) / 255.0);
        let (brightness, opacity) = if is_edge { (EDGE_SHADE, opacity.sqrt()) } else { (brightness, opacity) };
        self.blend(index, [red, green, blue].map(|value| f32::from(value) * brightness), opacity);
    }

    fn blend(&mut self, index: usize, color: [f32; 3], opacity: f32) {
        self.samples[index]
            .iter_mut()
            .zip(color)
            .for_each(|(known, new)| *known = (f32::from(*known) * (1.0 - opacity) + new * opacity + 0.5) as u8);
    }

    /// Draws a ring around a point, over everything.
    pub fn mark(&mut self, point: Vec3) {
        let (center, [width, height]) = (self.camera.project(point), self.camera.size.map(|side| side as usize));
        let around = |middle: f64, side: usize| (middle - 24.0) as usize..((middle + 25.0) as usize).min(side);
        for (x, y) in around(center.y, height).flat_map(|y| around(center.x, width).map(move |x| (x, y))) {
            if (20.0..24.0).contains(&(x as f64 - center.x).hypot(y as f64 - center.y)) {
                self.blend(y * width + x, MARK_COLOR, 1.0);
            }
        }
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        const STEP: usize = SAMPLES as usize;
        let [width, height] = self.camera.size.map(|side| side / SAMPLES);
        let mut sums = vec![[0_u16; 3]; (width * height) as usize];
        for (y, samples) in self.samples.chunks_exact(width as usize * STEP).enumerate() {
            for (sum, samples) in sums[y / STEP * width as usize..].iter_mut().zip(samples.chunks_exact(STEP)) {
                *sum = samples.iter().fold(*sum, |sum, sample| [0, 1, 2].map(|at| sum[at] + u16::from(sample[at])));
            }
        }
        let pixels: Vec<[u8; 3]> =
            sums.iter().map(|sum| sum.map(|channel| (channel / (STEP * STEP) as u16) as u8)).collect();
        pgbody_formats::encode_png(width, height, &pixels)
    }
}
