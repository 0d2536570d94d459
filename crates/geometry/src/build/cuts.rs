//! Cuts a facet along the lines where other facets cross it, end on it or leave it.

use crate::primitive::{Frame, Plane, Polygon, area_vector, relative, sides};
use crate::{Triangle, Vec3, host};
use wide::f64x4;

/// Facets that meet at a smaller sine than this lie along each other over a strip, not a line.
const SHALLOW_SINE: f64 = 0.03;

/// Opposite facets that meet at a larger sine than this are two sides of a wedge, and not of a sheet.
const WEDGE_SINE: f64 = 1e-6;

/// Bounds the memory for one facet. A slab needs about five for each column that stands on it.
const MAX_PIECES: usize = 250_000;

/// Up to four facets: each coordinate of each corner, side by side.
pub(crate) struct Quartet([[f64x4; 3]; 3]);

impl Quartet {
    #[inline]
    pub fn of(facets: impl Iterator<Item = Triangle>) -> Self {
        let mut lanes = [[[0.0; 4]; 3]; 3];
        for (lane, facet) in facets.enumerate() {
            for (corner, point) in lanes.iter_mut().zip(facet) {
                (corner[0][lane], corner[1][lane], corner[2][lane]) = point.into();
            }
        }
        Self(lanes.map(|corner| corner.map(f64x4::from)))
    }
}

/// The lines drawn on one facet so far. All points are relative to its first corner.
pub(crate) struct Cuts {
    pub origin: Vec3,
    pub corners: Triangle,
    pub frame: Frame,
    /// Whether it is one side of a sharp wedge.
    pub is_wedged: bool,
    film: f64,
    /// The facet's outline, moved in so that its neighbours draw no lines.
    inner_walls: [Plane; 3],
    lines: Vec<[Vec3; 2]>,
}

impl Cuts {
    pub fn new(facet: &Triangle, film: f64) -> Self {
        let corners = relative(facet, facet[0]);
        let frame = Frame::of(&corners);
        Self {
            origin: facet[0],
            corners,
            frame,
            is_wedged: false,
            film,
            inner_walls: frame.walls().map(|wall| wall.raised(-film)),
            lines: Vec::new(),
        }
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    pub fn is_uncut(&self) -> bool {
        self.lines.is_empty()
    }

    /// Draws the lines of another facet, and returns whether that one lies on this one somewhere.
    pub fn add(&mut self, other: &Triangle) -> bool {
        self.lanes_near(&Quartet::of([*other].into_iter())) & 1 == 1 && self.add_near(other, false)
    }

    /// One bit for each facet that reaches both this one's plane and its outline. Most do not, and no one can
    /// foresee which, so they are tested together.
    #[inline]
    pub fn lanes_near(&self, Quartet(corners): &Quartet) -> u32 {
        let [a, b, c] = corners.map(|[x, y, z]| [x - self.origin.x, y - self.origin.y, z - self.origin.z]);
        let heights = |&Plane { normal, offset }: &Plane| {
            let height = |[x, y, z]: [f64x4; 3]| x * normal.x + y * normal.y + z * normal.z - offset;
            (height(a), height(b), height(c))
        };
        let (p, q, r) = heights(&self.frame.plane());
        let mut is_out = p.fast_min(q).fast_min(r).simd_gt(self.film) | p.fast_max(q).fast_max(r).simd_lt(-self.film);
        for wall in &self.inner_walls {
            let (p, q, r) = heights(wall);
            is_out |= p.fast_min(q).fast_min(r).simd_gt(0.0);
        }
        !is_out.to_bitmask()
    }

    /// Adds a facet that is near. With `only_lying`, facets that cross steeply draw nothing.
    pub fn add_near(&mut self, other: &Triangle, only_lying: bool) -> bool {
        let other = relative(other, self.origin);
        let plane = self.frame.plane();
        let heights = other.map(|corner| plane.height(corner));
        let (low, high) = (Vec3::from(heights).min_element(), Vec3::from(heights).max_element());
        let normal = area_vector(&other);
        let is_steeper =
            |sine: f64| normal.cross(plane.normal).length_squared() > sine * sine * normal.length_squared();
        if is_steeper(SHALLOW_SINE) {
            let touches_at_a_corner = (low >= -self.film || high <= self.film)
                && heights.iter().filter(|height| height.abs() <= self.film).count() == 1;
            if !only_lying && !touches_at_a_corner {
                self.draw(&Polygon::section(&other, heights, self.film));
            }
            return false;
        }
        // Most that get here are neighbours in a fan, which one of their own sides keeps out.
        let keeps_out = |[from, to]: [Vec3; 2]| {
            let outward = (to - from).cross(plane.normal);
            self.corners.iter().all(|&corner| (corner - from).dot(outward) >= 0.0)
        };
        if normal.dot(plane.normal) > 0.0 && sides(&other).into_iter().any(keeps_out) {
            return false;
        }
        let mut strip = Polygon::of(&other);
        strip.clip_all(&[plane.raised(self.film), plane.flipped().raised(self.film)]);
        self.draw(&strip);
        self.is_wedged |= !only_lying && normal.dot(plane.normal) < 0.0 && is_steeper(WEDGE_SINE);
        strip.clip_all(&self.inner_walls)
    }

    /// The part of a line that lies within the facet.
    fn clipped(&self, [from, to]: [Vec3; 2]) -> Option<[Vec3; 2]> {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for wall in &self.inner_walls {
            match (wall.height(from), wall.height(to)) {
                (start, end) if start > 0.0 && end > 0.0 => return None,
                (start, end) if start > 0.0 => enter = enter.max(start / (start - end)),
                (start, end) if end > 0.0 => leave = leave.min(start / (start - end)),
                _ => {}
            }
        }
        (enter <= leave).then(|| [from + (to - from) * enter, to + (from - to) * (1.0 - leave)])
    }

    fn draw(&mut self, outline: &Polygon) {
        let sides = if outline.corners.len() > 2 { outline.corners.len() } else { outline.corners.len() / 2 };
        for [from, to] in outline.sides().take(sides) {
            if self.clipped([from, to]).is_some_and(|[start, end]| (end - start).abs().max_element() > self.film) {
                // The whole side gives a truer direction than its clipped part.
                self.lines.push([from, to]);
            }
        }
    }

    /// Convex pieces that no line enters. `spend` is told the work done, and may call a halt. Too many pieces do too.
    pub fn pieces(&self, mut spend: impl FnMut(usize) -> bool) -> Option<Vec<Polygon>> {
        if self.is_uncut() {
            return spend(0).then(|| vec![Polygon::of(&self.corners)]);
        }
        let mut pieces = Vec::new();
        let clipped = |(index, &line): (usize, &[Vec3; 2])| Some((index, self.clipped(line)?));
        let mut pending =
            vec![(Polygon::of(&self.corners), self.lines.iter().enumerate().filter_map(clipped).collect::<Vec<_>>())];
        while let Some((mut piece, lines)) = pending.pop() {
            host::poll();
            if !spend(lines.len()) || pieces.len() > MAX_PIECES {
                return None;
            }
            // The longest of a few spread over the list: long cuts first leave fewer pieces.
            let length = |(_, [from, to]): &&(usize, [Vec3; 2])| from.distance_squared(*to).to_bits();
            let Some(&(chosen, _)) =
                lines.iter().skip(lines.len() / 16).step_by(lines.len() / 8 + 1).max_by_key(length)
            else {
                pieces.push(piece);
                continue;
            };
            let [from, to] = self.lines[chosen];
            let knife = Plane::through(from, (to - from).cross(self.frame.normal).normalize_or_zero());
            let (mut below, mut above) = (Vec::new(), Vec::new());
            for (index, [from, to]) in lines.into_iter().filter(|&(index, _)| index != chosen) {
                let (start, end) = (knife.height(from), knife.height(to));
                match (start.min(end) < -self.film, start.max(end) > self.film) {
                    (false, false) => {}
                    (true, false) => below.push((index, [from, to])),
                    (false, true) => above.push((index, [from, to])),
                    (true, true) => {
                        let middle = from + (to - from) * (start / (start - end));
                        let (low, high) = if start < 0.0 { (from, to) } else { (to, from) };
                        below.push((index, [low, middle]));
                        above.push((index, [middle, high]));
                    }
                }
            }
            pending.extend(piece.split_off(&knife).map(|upper| (upper, above)));
            if !piece.is_empty() {
                pending.push((piece, below));
            }
        }
        Some(pieces)
    }
}
