//! What lies below and beside each step along one straight edge.

use super::Guarding;
use crate::primitive::{Polygon, area_vector};
use crate::{Aabb, Body, Role, Triangle, Vec3, host, primitive::Plane};
use smallvec::SmallVec;

/// In metres, as all lengths here: how long a step is at most.
pub const STEP: f64 = 0.0025;
/// How far out the next floor is looked for. A narrower slit is no fall.
const STRIDE: f64 = 0.12;
/// One steps up onto a floor that is at most so much higher. What is higher than the next must hold the place to count.
const CLIMB: f64 = 0.5;
const OVERHEAD: f64 = 1.5;
/// How far a barrier may stand back from the edge, or out from it beyond a sill; and how far out without one.
const SETBACK: f64 = 0.6;
const OUTSET: f64 = 0.15;
/// What begins so far above the height that is asked is a lintel or a ceiling, and no barrier.
const ABOVE_BARRIER: f64 = 0.5;
/// What is no higher is part of the floor.
const FLUSH: f64 = 0.02;

pub struct Step {
    pub length: f64,
    pub fall: f64,
    /// The heights between which a barrier stands, seen square to the edge. They may overlap.
    pub filled: SmallVec<[[f64; 2]; 2]>,
    /// In plan, where the outermost part of the barrier is.
    pub barrier: Option<Vec3>,
}

/// Its own x runs along the edge, its y away from the floor, and its z is the height over the edge.
pub struct Lookout {
    start: Vec3,
    /// A metre along the edge in plan, with its rise.
    along: Vec3,
    outward: Vec3,
    length: f64,
    count: usize,
}

impl Lookout {
    /// `None` for an edge without length in plan.
    pub fn along([start, end]: [Vec3; 2], top: &Body<'_>) -> Option<Self> {
        let length = Some((end - start).truncate().length()).filter(|length| *length > 1e-6)?;
        let along = (end - start) / length;
        let (left, middle) = (along.truncate().perp().extend(0.0), start.midpoint(end));
        let distance = |side: Vec3| {
            let probe = middle + side * length.min(0.001) / 4.0;
            top.nearest_on_boundary(probe, 1.0).map_or(1.0, |(_, nearest)| nearest.distance(probe))
        };
        let outward = if distance(left) > distance(-left) { left } else { -left };
        Some(Self { start, along, outward, length, count: (length / STEP).ceil() as usize })
    }

    pub fn steps(&self, floor: &Body<'_>, guarding: &Guarding<'_>) -> Vec<Step> {
        let step = |fall| Step { length: self.step(), fall, filled: SmallVec::new(), barrier: None };
        let mut steps: Vec<Step> = self.falls(floor, guarding).into_iter().map(step).collect();
        if steps.iter().any(|step| step.fall > guarding.max_drop) {
            self.add_barriers(&mut steps, guarding);
        }
        steps
    }

    fn step(&self) -> f64 {
        self.length / self.count as f64
    }

    fn local(&self, point: Vec3) -> Vec3 {
        let way = point - self.start;
        let x = way.truncate().dot(self.along.truncate());
        Vec3::new(x, way.dot(self.outward), way.z - x * self.along.z)
    }

    fn global(&self, local: Vec3) -> Vec3 {
        self.start + self.along * local.x + self.outward * local.y + Vec3::Z * local.z
    }

    /// Visits the faces of a body that may meet a box, all in own axes, and whether each is known to look down.
    fn each_face(&self, body: &Body<'_>, space: &Aabb, mut visit: impl FnMut(Triangle, bool)) {
        let around = Aabb::of(&std::array::from_fn::<_, 8, _>(|corner| self.global(space.corner(corner))));
        if body.bounds().meets(&around) {
            body.each_facet_in(&around, |facet| {
                if matches!(facet.role, Role::Skin | Role::Sheet) {
                    let looks_down = facet.role == Role::Skin && area_vector(&facet.corners).z < 0.0;
                    visit(facet.corners.map(|corner| self.local(corner)), looks_down);
                }
            });
        }
    }

    /// Visits each step whose middle a convex polygon spans, with the lowest and the highest point of it there.
    fn each_crossing(&self, polygon: &Polygon, mut visit: impl FnMut(usize, [Vec3; 2])) {
        host::poll();
        let bounds = polygon.bounds();
        let number = |x: f64| ((x / self.step() - 0.5).ceil().max(0.0) as usize).min(self.count);
        for step in number(bounds.min.x)..number(bounds.max.x) {
            let x = (step as f64 + 0.5) * self.step();
            let spanning = polygon.sides().filter(|[from, to]| (from.x <= x) != (to.x <= x));
            let mut points = spanning.map(|[from, to]| from.lerp(to, (x - from.x) / (to.x - from.x)));
            if let (Some(one), Some(other)) = (points.next(), points.next()) {
                visit(step, if one.z <= other.z { [one, other] } else { [other, one] });
            }
        }
    }

    fn falls(&self, floor: &Body<'_>, guarding: &Guarding<'_>) -> Vec<f64> {
        let lowest =
            guarding.landings.iter().chain([floor]).fold(0.0, |z: f64, own| z.min(own.bounds().min.z - self.start.z));
        let depth = lowest - (self.along.z * self.length).abs();
        let space =
            Aabb::spanning(Vec3::new(0.0, STRIDE, depth), Vec3::new(self.length, STRIDE, OVERHEAD)).padded(1e-6);
        let mut landed = vec![f64::NEG_INFINITY; self.count];
        // The height of the lowest face overhead, and whether it looks down.
        let mut overhead = vec![(f64::INFINITY, true); self.count];
        for body in guarding.landings.iter().chain([floor]) {
            self.each_face(body, &space, |face, looks_down| {
                let cut = Polygon::section(&face, face.map(|corner| corner.y - STRIDE), 0.0);
                self.each_crossing(&cut, |step, [_, Vec3 { z, .. }]| {
                    if z <= CLIMB && !looks_down {
                        landed[step] = landed[step].max(z);
                    } else if z > FLUSH && z <= OVERHEAD && z < overhead[step].0 {
                        overhead[step] = (z, looks_down || !body.is_solid());
                    }
                });
            });
        }
        let fall = |step: usize| match (landed[step], overhead[step]) {
            (_, (_, false)) => 0.0,
            (f64::NEG_INFINITY, _) => self.global(Vec3::X * (step as f64 + 0.5) * self.step()).z - guarding.ground,
            (z, _) => -z,
        };
        (0..self.count).map(fall).collect()
    }

    /// For each step, whether part of a barrier lies just outside the edge, near the height of the floor.
    fn sills(&self, barriers: &[Body<'_>]) -> Vec<bool> {
        let space =
            Aabb::spanning(Vec3::new(0.0, STRIDE, -CLIMB), Vec3::new(self.length, STRIDE, OVERHEAD)).padded(1e-6);
        let mut has_sill = vec![false; self.count];
        for barrier in barriers {
            self.each_face(barrier, &space, |face, _| {
                let cut = Polygon::section(&face, face.map(|corner| corner.y - STRIDE), 0.0);
                self.each_crossing(&cut, |step, [_, high]| has_sill[step] |= (-CLIMB..OVERHEAD).contains(&high.z));
            });
        }
        has_sill
    }

    fn add_barriers(&self, steps: &mut [Step], guarding: &Guarding<'_>) {
        let (has_sill, mut outermost) = (self.sills(guarding.barriers), vec![f64::NEG_INFINITY; self.count]);
        for [inner, outer] in [[-SETBACK, OUTSET], [OUTSET, SETBACK]] {
            let far_corner = Vec3::new(self.length, outer, guarding.min_height + ABOVE_BARRIER);
            let space = Aabb::spanning(Vec3::new(0.0, inner, 0.0), far_corner);
            let mut add = |step: usize, [low, high]: [Vec3; 2]| {
                // A roof that slopes up over the floor goes on rising behind what is seen here.
                let goes_on = high.y <= 1e-9 - SETBACK && high.z - low.z > FLUSH && low.y - high.y > FLUSH;
                let top = if goes_on { high.z.max(guarding.min_height) } else { high.z };
                if top > FLUSH && (inner < 0.0 || has_sill[step]) {
                    steps[step].filled.push([low.z, top]);
                    outermost[step] = outermost[step].max(low.y).max(high.y);
                }
            };
            for barrier in guarding.barriers {
                self.each_face(barrier, &space, |face, _| {
                    let mut part = Polygon::of(&face);
                    if part.clip_all(&Plane::around(&space)) {
                        self.each_crossing(&part, &mut add);
                    }
                });
            }
        }
        for (number, (step, y)) in steps.iter_mut().zip(outermost).enumerate() {
            if y.is_finite() {
                let x = (number as f64 + 0.5) * self.step();
                step.barrier = Some(self.global(Vec3::new(x, y.min(0.0), 0.0)).with_z(0.0));
            }
        }
    }
}
