//! Shades layers into a picture: the opaque bodies together, then each transparent one, farthest first.

use super::camera::{Camera, SAMPLES};
use super::figure::Figure;
use super::layer::{Layer, Surface};
use pgbody_geometry::{Result, Vec3};
use std::ops::Range;

/// From the upper left, over the viewer's shoulder.
const LIGHT: [f32; 3] = [-0.38, -0.62, 0.69];
const EDGE_SHADE: f32 = 0.22;
const MARK_COLOR: [u8; 3] = [220, 30, 40];

pub struct Canvas<'a> {
    camera: &'a Camera,
    /// Red, green and blue each on their own, so that a run is shaded many samples at a time.
    channels: [Vec<u8>; 3],
    /// For the opaque bodies and for a transparent one, once they are needed.
    solid: Option<Layer>,
    veil: Option<Layer>,
    caption: Option<String>,
}

/// What a surface does to a sample, in 256ths.
#[derive(Clone, Copy)]
struct Tint {
    kept: u16,
    added: [u16; 3],
}

impl Tint {
    /// Where no edge passes, and where one does.
    fn of(surface: &Surface, [red, green, blue, alpha]: [u8; 4], edge_cover: f32) -> [Self; 2] {
        let lit: f32 = (0..3).map(|axis| surface.normal[axis] * LIGHT[axis]).sum();
        let opacity = f32::from(alpha) / 255.0;
        [(0.62 + 0.38 * lit, opacity), (EDGE_SHADE, edge_cover * opacity.sqrt())].map(|(brightness, opacity)| {
            let share = (256.0 * opacity + 0.5) as u16;
            let added = |value: u8| u16::from((f32::from(value) * brightness + 0.5) as u8) * share + 128;
            Self { kept: 256 - share, added: [red, green, blue].map(added) }
        })
    }

    fn apply(self, channels: &mut [Vec<u8>; 3], samples: &Range<usize>) {
        for (channel, added) in channels.iter_mut().zip(self.added) {
            for value in &mut channel[samples.clone()] {
                *value = ((u16::from(*value) * self.kept + added) >> 8) as u8;
            }
        }
    }
}

impl<'a> Canvas<'a> {
    /// Each body comes with its red, green, blue and opacity.
    pub fn paint(camera: &'a Camera, bodies: &[(&Figure, [u8; 4])]) -> Self {
        let channels = [(); 3].map(|()| vec![255; (camera.size[0] * camera.size[1]) as usize]);
        let mut canvas = Self { camera, channels, solid: None, veil: None, caption: None };
        canvas.add(bodies);
        canvas
    }

    /// Begins with a body that is so faint that one sample for each pixel will do.
    pub fn on_backdrop(camera: &'a Camera, body: &Figure, color: [u8; 4]) -> Self {
        const STEP: usize = SAMPLES as usize;
        let coarse = camera.coarse();
        let enlarged = |channel: Vec<u8>| {
            let mut samples = Vec::with_capacity(STEP * STEP * channel.len());
            for row in channel.chunks_exact(coarse.size[0] as usize) {
                let wide: Vec<[u8; STEP]> = row.iter().map(|&value| [value; STEP]).collect();
                for _ in 0..STEP {
                    samples.extend_from_slice(wide.as_flattened());
                }
            }
            samples
        };
        let channels = Canvas::paint(&coarse, &[(body, color)]).channels.map(enlarged);
        Self { camera, channels, solid: None, veil: None, caption: None }
    }

    /// Paints them over all that is there.
    pub fn add(&mut self, bodies: &[(&Figure, [u8; 4])]) {
        let Self { camera, channels, solid, veil, .. } = self;
        let (opaque, mut transparent): (Vec<usize>, Vec<usize>) =
            (0..bodies.len()).partition(|&index| bodies[index].1[3] == u8::MAX);
        // Opaque bodies alone need no layer of their own.
        let (own, spare) = if transparent.is_empty() { (veil, solid) } else { (solid, veil) };
        let solid = (!opaque.is_empty()).then(|| drawn(own, camera, bodies, &opaque));
        if let Some(solid) = solid {
            shade(channels, camera, solid, bodies, None);
        }
        let nearness = |index: &usize| camera.project(bodies[*index].0.bounds.center()).z;
        transparent.sort_by(|a, b| nearness(a).total_cmp(&nearness(b)));
        for number in transparent {
            shade(channels, camera, drawn(spare, camera, bodies, &[number]), bodies, solid);
        }
    }

    /// Draws a ring around a point, over everything.
    pub fn mark(&mut self, point: Vec3) {
        let (center, [width, height]) = (self.camera.project(point), self.camera.size.map(|side| side as usize));
        let around = |middle: f64, side: usize| (middle - 24.0) as usize..((middle + 25.0) as usize).min(side);
        for (x, y) in around(center.y, height).flat_map(|y| around(center.x, width).map(move |x| (x, y))) {
            if (20.0..24.0).contains(&(x as f64 - center.x).hypot(y as f64 - center.y)) {
                for (channel, value) in self.channels.iter_mut().zip(MARK_COLOR) {
                    channel[y * width + x] = value;
                }
            }
        }
    }

    pub fn caption(&mut self, text: &str) {
        self.caption = Some(text.to_owned());
    }

    pub fn png(&self) -> Result<Vec<u8>> {
        const STEP: usize = SAMPLES as usize;
        let [width, height] = self.camera.size.map(|side| side / SAMPLES);
        let (mut pixels, length) = (vec![[0_u8; 3]; (width * height) as usize], width as usize * STEP);
        let mut sums = vec![0_u16; length];
        for (at, channel) in self.channels.iter().enumerate() {
            for (pixels, rows) in pixels.chunks_exact_mut(width as usize).zip(channel.chunks_exact(length * STEP)) {
                sums.fill(0);
                for row in rows.chunks_exact(length) {
                    for (sum, &value) in sums.iter_mut().zip(row) {
                        *sum += u16::from(value);
                    }
                }
                for (pixel, sums) in pixels.iter_mut().zip(sums.as_chunks::<STEP>().0) {
                    pixel[at] = (sums.iter().sum::<u16>() / (STEP * STEP) as u16) as u8;
                }
            }
        }
        if let Some(text) = &self.caption {
            super::caption::write(&mut pixels, width as usize, text);
        }
        pgbody_formats::encode_png(width, height, &pixels)
    }
}

/// With nothing on it but the bodies at some places.
fn drawn<'l>(
    layer: &'l mut Option<Layer>,
    camera: &Camera,
    bodies: &[(&Figure, [u8; 4])],
    places: &[usize],
) -> &'l Layer {
    let layer = layer.get_or_insert_with(|| Layer::new(camera));
    layer.clear();
    for &place in places {
        layer.draw(camera, bodies[place].0, place as u32);
    }
    layer
}

/// Leaves out what `solid` hides.
fn shade(
    channels: &mut [Vec<u8>; 3],
    camera: &Camera,
    layer: &Layer,
    bodies: &[(&Figure, [u8; 4])],
    solid: Option<&Layer>,
) {
    let tints: Vec<[Tint; 2]> =
        layer.surfaces.iter().map(|own| Tint::of(own, bodies[own.body as usize].1, camera.edge_cover)).collect();
    layer.each_run(|run| {
        let tint = tints[run.surface][usize::from(run.is_edge)];
        let Some(solid) = solid else { return tint.apply(channels, &run.samples) };
        for sample in run.samples.filter(|&sample| !solid.hides(layer, sample)) {
            tint.apply(channels, &(sample..sample + 1));
        }
    });
}
