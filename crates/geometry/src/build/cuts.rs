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
    plane: Plane,
    /// The facet's outline, moved in so that its neighbours draw no lines.
    inner_walls: [Plane; 3],
    lines: Vec<Line>,
}

struct Line {
    /// It gives a truer direction than its part.
    whole: [Vec3; 2],
    /// The part within the facet.
    within: [Vec3; 2],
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
            plane: frame.plane(),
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
        self.lanes_near(&Quartet::of([*other].into_iter()), 1) == 1 && self.add_near(other, false)
    }

    /// Those of the lanes whose facets reach both this one's plane and its outline. Most do not, and no one can foresee
    /// which, so they are tested together.
    #[inline]
    pub fn lanes_near(&self, Quartet(corners): &Quartet, mut lanes: u32) -> u32 {
        let [a, b, c] = corners.map(|[x, y, z]| [x - self.origin.x, y - self.origin.y, z - self.origin.z]);
        let heights = |normal: Vec3| {
            let height = |[x, y, z]: [f64x4; 3]| x * normal.x + y * normal.y + z * normal.z;
            (height(a), height(b), height(c))
        };
        for wall in &self.inner_walls {
            let (p, q, r) = heights(wall.normal);
            lanes &= !p.fast_min(q).fast_min(r).simd_gt(wall.offset).to_bitmask();
            if lanes == 0 {
                return 0;
            }
        }
        let Plane { normal, offset } = self.plane;
        let (p, q, r) = heights(normal);
        let (low, high) = (p.fast_min(q).fast_min(r) - offset, p.fast_max(q).fast_max(r) - offset);
        lanes & !(low.simd_gt(self.film) | high.simd_lt(-self.film)).to_bitmask()
    }

    /// Adds a facet that is near. With `only_lying`, facets that cross steeply draw nothing.
    pub fn add_near(&mut self, other: &Triangle, only_lying: bool) -> bool {
        let other = relative(other, self.origin);
        let plane = self.plane;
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
            let is_long = |[start, end]: &[Vec3; 2]| (*end - *start).abs().max_element() > self.film;
            if let Some(within) = self.clipped([from, to]).filter(is_long) {
                self.lines.push(Line { whole: [from, to], within });
            }
        }
    }

    /// Fills `pieces` with convex ones that no line enters. `spend` is told the work done, and may call a halt, as too
    /// many pieces do; then the result is false.
    pub fn cut(&self, pieces: &mut Pieces, mut spend: impl FnMut(usize) -> bool) -> bool {
        let Pieces { done, pending, lines, below } = pieces;
        done.clear();
        if self.is_uncut() {
            done.push(Polygon::of(&self.corners));
            return spend(0);
        }
        pending.clear();
        pending.push((Polygon::of(&self.corners), 0));
        lines.clear();
        lines.extend(self.lines.iter().map(|line| line.within).enumerate());
        while let Some((piece, first_line)) = pending.last_mut() {
            host::poll();
            let own = &lines[*first_line..];
            if !spend(own.len()) || done.len() > MAX_PIECES {
                return false;
            }
            // The longest of a few spread over the list: long cuts first leave fewer pieces.
            let length = |(_, [from, to]): &&(usize, [Vec3; 2])| from.distance_squared(*to).to_bits();
            let Some(&(chosen, _)) = own.iter().skip(own.len() / 16).step_by(own.len() / 8 + 1).max_by_key(length)
            else {
                done.extend(pending.pop().map(|(piece, _)| piece));
                continue;
            };
            let [from, to] = self.lines[chosen].whole;
            let knife = Plane::through(from, (to - from).cross(self.frame.normal).normalize_or_zero());
            self.deal(lines, *first_line, chosen, &knife, below);
            let Some(upper) = piece.split_off(&knife) else {
                lines.truncate(*first_line);
                lines.append(below);
                continue;
            };
            let lower = std::mem::replace(piece, upper);
            if !lower.is_empty() {
                pending.push((lower, lines.len()));
                lines.append(below);
            }
        }
        true
    }

    /// Of the lines from `first` on, keeps the parts above the knife, and lists those below it.
    fn deal(&self, lines: &mut Vec<Stroke>, first: usize, chosen: usize, knife: &Plane, below: &mut Vec<Stroke>) {
        below.clear();
        let mut kept = first;
        for position in first..lines.len() {
            let (index, [from, to]) = lines[position];
            let (start, end) = (knife.height(from), knife.height(to));
            let above = match (start.min(end) < -self.film, start.max(end) > self.film) {
                _ if index == chosen => continue,
                (false, false) => continue,
                (true, false) => {
                    below.push((index, [from, to]));
                    continue;
                }
                (false, true) => [from, to],
                (true, true) => {
                    let middle = from + (to - from) * (start / (start - end));
                    let (low, high) = if start < 0.0 { (from, to) } else { (to, from) };
                    below.push((index, [low, middle]));
                    [middle, high]
                }
            };
            lines[kept] = (index, above);
            kept += 1;
        }
        lines.truncate(kept);
    }
}

/// The number of a line, and a part of it.
type Stroke = (usize, [Vec3; 2]);

/// The pieces of a facet, with room to work in that serves one facet after another.
#[derive(Default)]
pub(crate) struct Pieces {
    pub done: Vec<Polygon>,
    /// Each with where its lines begin. They end where those of the next do.
    pending: Vec<(Polygon, usize)>,
    lines: Vec<Stroke>,
    below: Vec<Stroke>,
}
