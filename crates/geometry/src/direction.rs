//! Above, below and the four points of the compass. Each is worked out as "above" in turned axes.

use crate::construct::sin_cos_of_turns;
use crate::primitive::{Frame, Plane, Polygon, Sleeve, area_vector, relative, sides, triangle_meets_box};
use crate::topology::{any_uncovered, working_tolerance};
use crate::{Aabb, Body, Facet, Result, Role, Triangle, Vec3};
use arrayvec::ArrayVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Direction {
    axis: usize,
    is_positive: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Variant {
    /// All of the first body must lie that way, not just some.
    pub strict: bool,
    /// Only how far the bodies reach counts, not whether they line up.
    pub halfspace: bool,
}

impl Direction {
    pub const EAST: Self = Self { axis: 0, is_positive: true };
    pub const WEST: Self = Self::EAST.opposite();
    pub const NORTH: Self = Self { axis: 1, is_positive: true };
    pub const SOUTH: Self = Self::NORTH.opposite();
    pub const ABOVE: Self = Self { axis: 2, is_positive: true };
    pub const BELOW: Self = Self::ABOVE.opposite();

    #[must_use]
    pub const fn opposite(self) -> Self {
        Self { is_positive: !self.is_positive, ..self }
    }

    pub fn axis(self) -> usize {
        self.axis
    }

    fn up(self) -> Vec3 {
        Vec3::AXES[self.axis] * if self.is_positive { 1.0 } else { -1.0 }
    }

    /// The lowest and the highest level of a box.
    fn levels(self, bounds: &Aabb) -> (f64, f64) {
        if self.is_positive {
            (bounds.min[self.axis], bounds.max[self.axis])
        } else {
            (-bounds.max[self.axis], -bounds.min[self.axis])
        }
    }

    /// The box, stretched without end in this direction.
    fn onward_from(self, mut bounds: Aabb) -> Aabb {
        if self.is_positive {
            bounds.max[self.axis] = f64::INFINITY;
        } else {
            bounds.min[self.axis] = f64::NEG_INFINITY;
        }
        bounds
    }

    /// The region beyond `bounds` that any body in the relation must meet: the first body if `bounds`
    /// is the second's, or the second body if `bounds` is the first's.
    pub fn search_region(self, bounds: &Aabb, variant: Variant, is_first: bool) -> Aabb {
        if !variant.halfspace {
            return if is_first { self.opposite() } else { self }.onward_from(*bounds);
        }
        let mut region = Aabb::EVERYWHERE;
        let (toward, from_top) = if is_first { (self.opposite(), !variant.strict) } else { (self, true) };
        let level = if from_top == self.is_positive { bounds.max[self.axis] } else { bounds.min[self.axis] };
        (region.min[self.axis], region.max[self.axis]) = (level, level);
        toward.onward_from(region)
    }

    /// The half-space variants, which need only the boxes. They are false for an empty body.
    pub fn holds_for_boxes(self, a: &Aabb, b: &Aabb, strict: bool, tolerance: f64) -> Result<bool> {
        let tolerance = crate::non_negative("tolerance", tolerance)?.max(a.union(b).resolution());
        let ((a_low, a_high), (_, b_high)) = (self.levels(a), self.levels(b));
        Ok(!a.is_empty()
            && !b.is_empty()
            && if strict { a_low >= b_high - tolerance } else { a_high > b_high + tolerance })
    }

    /// Whether `a` lies in this direction from `b`.
    ///
    /// ```
    /// use pgbody_geometry::{Vec3, construct, direction::{Direction, Variant}};
    ///
    /// let cube = construct::cuboid(Vec3::ZERO, Vec3::new(1.0, 1.0, 1.0))?;
    /// let lamp = construct::point(Vec3::new(5.0, 0.5, 2.0))?;
    /// let is_above = |variant| Direction::ABOVE.holds(&lamp.body(), &cube.body(), variant, 1e-4);
    /// assert!(!is_above(Variant::default())?);
    /// assert!(is_above(Variant { strict: true, halfspace: true })?);
    /// # Ok::<(), pgbody_geometry::Error>(())
    /// ```
    pub fn holds(self, a: &Body<'_>, b: &Body<'_>, variant: Variant, tolerance: f64) -> Result<bool> {
        if variant.halfspace {
            return self.holds_for_boxes(a.bounds(), b.bounds(), variant.strict, tolerance);
        }
        let view = View { direction: self, tolerance: working_tolerance(a, b, tolerance)? };
        Ok(!a.is_empty()
            && !b.is_empty()
            && if variant.strict {
                view.is_all_over(a, b) && !view.is_partly_over(b, a)
            } else {
                view.is_partly_over(a, b)
            })
    }
}

struct View {
    direction: Direction,
    tolerance: f64,
}

impl View {
    fn beneath(&self, bounds: Aabb) -> Aabb {
        self.direction.opposite().onward_from(bounds.padded(self.tolerance))
    }

    /// Whether a facet's side of the solid can be the top or the bottom of a column.
    fn looks(&self, facet: &Facet, way: f64) -> bool {
        facet.role != Role::Skin
            || !self.is_upright(&facet.corners) && way * area_vector(&facet.corners).dot(self.direction.up()) > 0.0
    }

    /// Whether the facet's footprint has no area.
    fn is_upright(&self, facet: &Triangle) -> bool {
        let normal = area_vector(facet);
        normal.dot(self.direction.up()).abs() <= 1e-6 * normal.length()
    }

    /// The regions that lie at least `lift` over a facet, widened by `margin`.
    fn columns_over(&self, facet: &Triangle, margin: f64, lift: f64, add: &mut dyn FnMut(Sleeve)) {
        let up = self.direction.up();
        let mut column = |corners: &Triangle, slope: Option<Vec3>| {
            let bounds = Aabb::of_triangle(corners);
            let mut planes: ArrayVec<Plane, 8> = footprint_fence(corners, up, margin);
            planes.push(Plane { normal: -up, offset: -(self.direction.levels(&bounds).0 + lift) });
            planes.extend(slope.map(|normal| Plane::through(corners[0], -normal).raised(-lift)));
            add(Sleeve { planes, bounds: self.direction.onward_from(bounds.padded(margin.max(lift.abs()))) });
        };
        if !self.is_upright(facet) {
            let normal = area_vector(facet);
            return column(facet, Some(normal.normalize() * normal.dot(up).signum()));
        }
        for [from, to] in sides(facet) {
            let along = (to - from).normalize_or_zero();
            let slope = up - along * along.dot(up);
            column(&[from, to, to], (slope.length() > 1e-6).then(|| slope.normalize()));
        }
    }

    fn is_all_over(&self, a: &Body<'_>, b: &Body<'_>) -> bool {
        self.direction.onward_from(b.bounds().padded(self.tolerance)).covers(a.bounds())
            && !a.triangles(a.boundary()).any(|facet| {
                let columns = |facet: &Facet, add: &mut dyn FnMut(Sleeve)| {
                    self.columns_over(&facet.corners, self.tolerance, -self.tolerance, add)
                };
                any_uncovered(
                    Polygon::of(&relative(&facet, facet[0])),
                    facet[0],
                    b,
                    |bounds| self.beneath(bounds),
                    None,
                    columns,
                    |_| true,
                )
            })
    }

    fn is_partly_over(&self, a: &Body<'_>, b: &Body<'_>) -> bool {
        let (common, sizes) = (a.bounds().intersection(b.bounds()).size(), a.bounds().size().min(b.bounds().size()));
        let only_abut = |axis: usize| {
            axis != self.direction.axis && common[axis] <= self.tolerance / 2.0 && sizes[axis] > 4.0 * self.tolerance
        };
        !(0..3).any(only_abut)
            && a.any_facet_in(&self.direction.onward_from(b.bounds().padded(self.tolerance)), |top| {
                self.looks(top, 1.0)
                    && b.any_facet_in(&self.beneath(Aabb::of_triangle(&top.corners)), |bottom| {
                        self.looks(bottom, -1.0) && self.is_over_facet(a, top, b, bottom)
                    })
            })
    }

    fn is_over_facet(&self, a: &Body<'_>, top: &Facet, b: &Body<'_>, bottom: &Facet) -> bool {
        let origin = bottom.corners[0];
        let floor = relative(&bottom.corners, origin);
        let mut found = false;
        let margin = if self.is_upright(&floor) { self.tolerance / 2.0 } else { 0.0 };
        self.columns_over(&floor, margin, self.tolerance, &mut |column| {
            let mut over = Polygon::of(&relative(&top.corners, origin));
            found = found
                || over.clip_all(&column.planes)
                    && over.landmarks().any(|point| {
                        let drop = column.planes.iter().filter(|plane| plane.normal.dot(self.direction.up()) < -1e-7);
                        let drop = drop
                            .map(|plane| plane.height(point) / plane.normal.dot(self.direction.up()))
                            .fold(f64::INFINITY, f64::min);
                        self.is_more_than_an_edge(
                            a,
                            b,
                            origin + point - self.direction.up() * ((drop + self.tolerance) / 2.0),
                        )
                    });
        });
        found
    }

    /// Given a point with `a` over it and `b` under it, tells whether it is more than an edge of the
    /// footprints. It is if one body fills the columns all around it, or if both are slender there
    /// and either alike or not at an end, as for lines and points.
    fn is_more_than_an_edge(&self, a: &Body<'_>, b: &Body<'_>, between: Vec3) -> bool {
        let bodies = [(a, self.direction), (b, self.direction.opposite())];
        let around = |(body, direction): (&Body<'_>, Direction), radius: f64, half_width: f64, steps: u8| -> u16 {
            let [u, v] = [1, 2].map(|step| Vec3::AXES[(direction.axis + step) % 3] * self.tolerance);
            let is_filled = |&step: &u8| {
                let (sine, cosine) = sin_cos_of_turns(f64::from(step) / f64::from(steps));
                let (center, half) = (between + (u * cosine + v * sine) * radius, (u + v) * half_width);
                let shaft = direction
                    .onward_from(Aabb::spanning(center - half, center + half))
                    .intersection(&body.bounds().padded(self.tolerance));
                body.any_facet_in(&shaft, |facet| triangle_meets_box(&facet.corners, &shaft))
            };
            (0..steps).filter(is_filled).map(|step| 1 << step).sum()
        };
        let filled = bodies.map(|body| around(body, 1.0, 0.02, 8));
        if filled.contains(&0xff) {
            return true;
        }
        let wide = bodies.map(|body| around(body, 3.0, 0.75, 16));
        let is_slender = |side: usize| filled[side].count_ones() <= 3 || around(bodies[side], 0.125, 0.02, 8) == 0xff;
        let ends = |mask: u16| (mask & !mask.rotate_left(1)).count_ones() == 1;
        (wide[0] == wide[1] || !wide.into_iter().any(ends)) && is_slender(0) && is_slender(1)
    }
}

/// Upright planes around the footprint of a facet.
fn footprint_fence(corners: &Triangle, up: Vec3, margin: f64) -> ArrayVec<Plane, 8> {
    let flat = corners.map(|corner| corner - up * corner.dot(up));
    let mut frame = Frame::of(&flat);
    if flat[0] == flat[1] && flat[1] == flat[2] {
        frame.along = Vec3::AXES[(up.abs().max_position() + 1) % 3];
    }
    if frame.normal.dot(up).abs() < 0.5 || frame.along.dot(up) != 0.0 || frame.across.dot(up) != 0.0 {
        (frame.normal, frame.across) = (up, up.cross(frame.along));
    }
    frame.fence(margin)
}
