//! Reads any bytes as bodies and arguments. They lie on a coarse lattice or just beside it, because faces that
//! coincide or nearly do are where operators go wrong.

use pgbody_geometry::primitive::area_vector;
use pgbody_geometry::transform::{rotation, transform};
use pgbody_geometry::{Affine, BodyBuf, Mesh, Result, Vec3, boolean, construct};

// The moderate ones come first.
const NUDGES: [f64; 8] = [0.01, 2e-4, -1e-4, 5e-5, -1e-7, 1e-9, -1e-12, 1e-15];
const LENGTHS: [f64; 12] = [0.25, 0.1, 0.5, 1.0, 0.01, 2.0, 1e-4, 0.0, 1e-9, -0.1, 1e9, f64::NAN];
const DEGREES: [f64; 6] = [45.0, 90.0, 30.0, 1e-6, 0.01, 17.0];
const PLACES: [Vec3; 4] = [Vec3::ZERO, Vec3::ZERO, Vec3::new(-70.1, 33.3, 9.0), Vec3::new(6e5, 5.4e6, 300.0)];

pub struct Choices<'a> {
    bytes: std::slice::Iter<'a, u8>,
    /// All bodies and points are moved by it.
    place: Vec3,
    /// Whether it leaves out sizes so small or so large that a body may be lost in rounding.
    pub is_moderate: bool,
}

impl<'a> Choices<'a> {
    pub fn new(input: &'a [u8]) -> Self {
        let mut choices = Self { bytes: input.iter(), place: Vec3::ZERO, is_moderate: false };
        let setting = choices.below(2 * PLACES.len());
        (choices.place, choices.is_moderate) = (PLACES[setting % PLACES.len()], setting >= PLACES.len());
        choices
    }

    /// 0 once the input is used up.
    pub fn below(&mut self, count: usize) -> usize {
        self.bytes.next().map_or(0, |&byte| usize::from(byte) % count)
    }

    pub fn of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    pub fn length(&mut self) -> f64 {
        self.of(if self.is_moderate { &LENGTHS[..6] } else { &LENGTHS })
    }

    pub fn tolerance(&mut self) -> f64 {
        self.of(&[1e-4, 0.0, 1e-7, 0.01, 1.0])
    }

    fn coordinate(&mut self) -> f64 {
        let byte = self.below(256);
        let nudges = if self.is_moderate { &NUDGES[..2] } else { &NUDGES };
        (byte % 8) as f64 * 0.5 + nudges.get(byte / 8).unwrap_or(&0.0)
    }

    fn corner(&mut self) -> Vec3 {
        Vec3::new(self.coordinate(), self.coordinate(), self.coordinate())
    }

    pub fn direction(&mut self) -> Vec3 {
        self.corner() - 1.5
    }

    pub fn point(&mut self) -> Vec3 {
        self.corner() + self.place
    }

    fn primitive(&mut self) -> Result<BodyBuf> {
        match self.below(10) {
            0 => construct::point(self.corner()),
            1 => construct::segment(self.corner(), self.corner()),
            2 => construct::sphere(self.corner(), self.length(), self.of(&[4, 6, 8])),
            3 => construct::cylinder(self.corner(), self.corner(), self.length(), self.of(&[3, 4, 7])),
            4 => {
                let mut sheet = Mesh::new();
                for _ in 0..=self.below(3) {
                    let facet = [self.corner(), self.corner(), self.corner()];
                    if !self.is_moderate || area_vector(&facet).length() > 0.1 {
                        sheet.push_triangle(facet)?;
                    }
                }
                sheet.build()
            }
            _ => construct::cuboid(self.corner(), self.corner()),
        }
    }

    fn part(&mut self) -> Result<BodyBuf> {
        let part = self.primitive()?;
        match self.below(8) {
            0 => transform(&part.body(), &rotation(self.below(3), self.of(&DEGREES))),
            1 if !self.is_moderate => boolean::subtract(&part.body(), &self.primitive()?.body(), self.tolerance()),
            _ => Ok(part),
        }
    }

    pub fn body(&mut self) -> Result<BodyBuf> {
        let mut mesh = Mesh::new();
        for _ in 0..self.of(&[1, 1, 1, 2, 2, 3, 0]) {
            self.part()?.body().append_to(&mut mesh)?;
        }
        transform(&mesh.build()?.body(), &Affine::from_translation(self.place))
    }
}
