//! A parallel projection, so that plans and elevations are to scale.

use pgbody_geometry::construct::sin_cos_of_turns;
use pgbody_geometry::{Aabb, Mat3, Vec3};

/// Each pixel is the mean of this many samples each way.
pub const SAMPLES: u32 = 2;
/// The share of the picture that the model may fill.
const FILL: f64 = 0.92;

/// Where the eye is, in degrees: clockwise from north, and up from the horizon.
#[derive(Clone, Copy)]
pub struct View {
    bearing: f64,
    elevation: f64,
}

impl View {
    pub const ISO: Self = Self { bearing: 145.0, elevation: 26.0 };

    pub fn new(bearing: f64, elevation: f64) -> Self {
        Self { bearing, elevation }
    }

    pub fn toward_eye(self) -> Vec3 {
        let ((east, north), (rise, run)) =
            (sin_cos_of_turns(self.bearing / 360.0), sin_cos_of_turns(self.elevation / 360.0));
        Vec3::new(east * run, north * run, rise)
    }
}

impl std::str::FromStr for View {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let angle = |text: &str| text.trim().parse::<f64>().ok().filter(|angle| angle.is_finite());
        let (bearing, elevation) = match text.to_ascii_lowercase().as_str() {
            "iso" => return Ok(Self::ISO),
            "top" => (180.0, 90.0),
            "bottom" => (180.0, -90.0),
            "front" | "south" => (180.0, 0.0),
            "back" | "north" => (0.0, 0.0),
            "left" | "west" => (270.0, 0.0),
            "right" | "east" => (90.0, 0.0),
            angles => angles
                .split_once(',')
                .and_then(|(a, b)| Some((angle(a)?, angle(b)?)))
                .ok_or("expected iso, top, bottom, front, back, left, right, or two angles such as 145,26")?,
        };
        Ok(Self { bearing, elevation })
    }
}

pub struct Camera {
    anchor: Vec3,
    /// Takes a direction in the model to right, down and toward the eye.
    turn: Mat3,
    scale: f64,
    shift: Vec3,
    /// In samples.
    pub size: [u32; 2],
    /// How much of a sample an edge covers.
    pub(crate) edge_cover: f32,
}

impl Camera {
    /// Fits all the points into a picture of `size` pixels.
    pub fn framing(points: impl Iterator<Item = Vec3> + Clone, view: View, size: [u32; 2]) -> Self {
        let ((east, north), eye) = (sin_cos_of_turns(view.bearing / 360.0), view.toward_eye());
        let right = Vec3::new(-north, east, 0.0);
        let turn = Mat3::from_cols(right, right.cross(eye), eye).transpose();
        let anchor = points.clone().next().unwrap_or_default();
        let seen = points.fold(Aabb::at(Vec3::ZERO), |seen, point| seen.union(&Aabb::at(turn * (point - anchor))));
        let size = size.map(|side| side * SAMPLES);
        let [width, height] = size.map(f64::from);
        let scale = Some(FILL * (width / seen.size().x).min(height / seen.size().y))
            .filter(|scale| scale.is_finite())
            .unwrap_or(1.0);
        Self {
            anchor,
            turn,
            scale,
            shift: Vec3::new(width, height, 0.0) / 2.0 - seen.center() * scale,
            size,
            edge_cover: 1.0,
        }
    }

    /// The same view with one sample for each pixel.
    pub(crate) fn coarse(&self) -> Self {
        let samples = f64::from(SAMPLES);
        Self {
            scale: self.scale / samples,
            shift: (self.shift - (samples - 1.0) / 2.0) / samples,
            size: self.size.map(|side| side / SAMPLES),
            edge_cover: self.edge_cover / SAMPLES as f32,
            ..*self
        }
    }

    /// In samples: x to the right, y down and z toward the eye.
    pub fn project(&self, point: Vec3) -> Vec3 {
        self.turn * (point - self.anchor) * self.scale + self.shift
    }
}
