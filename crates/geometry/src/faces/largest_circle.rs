//! Halves rectangles, the most promising first, until none can hold the center of a larger circle.
//!
//! The distance to an edge is convex. So the mean distance to two edges is greatest at a corner of a rectangle, and
//! bounds the distance to the rim. Between parallel walls that bound is exact, which ends the search of a corridor.

use super::flats::flatness;
use crate::primitive::{Frame, area_vector, closest_on_segment};
use crate::tree::OwnedTree;
use crate::{Aabb, Affine, Body, Error, Kind, Result, Role, Vec3, host, measure};
use std::collections::BinaryHeap;

/// As a share of the diameter.
const PRECISION: f64 = 0.0005;
/// The rectangles that may be tried: this many, and some more for each edge of the rim.
const BASE_CELLS: usize = 2_000_000;
const CELLS_PER_EDGE: usize = 100;

#[derive(Clone, Copy, Debug)]
pub struct Circle {
    pub center: Vec3,
    pub diameter: f64,
}

/// The largest circle in a flat surface, to 0.1%. `None` for a body without area.
pub fn largest_circle(surface: &Body<'_>) -> Result<Option<Circle>> {
    let Some(plan) = Plan::of(surface)? else { return Ok(None) };
    // Of equal circles, the one at the centroid is the natural choice.
    let centroid = measure::centroid(surface).map_or(Vec3::ZERO, |centroid| plan.flattened(centroid));
    let mut best = plan.cell(Aabb::at(centroid), None);
    let mut cells = vec![plan.cell(plan.bounds, None)];
    let mut promising = BinaryHeap::from([(cells[0].promise.to_bits(), 0)]);
    let rounding = 8.0 * surface.bounds().resolution();
    while let Some((_, number)) = promising.pop() {
        host::poll();
        let cell = cells[number];
        if cell.radius > best.radius + rounding {
            best = cell;
        }
        let enough = best.radius.max(0.0) * (1.0 + PRECISION) + 2.0 * rounding;
        if cell.promise <= enough {
            break;
        }
        if cells.len() > BASE_CELLS + CELLS_PER_EDGE * plan.rim.len() {
            return Err(Error::limit("this surface is too narrow for its length to find the largest circle in it"));
        }
        for half in halves(&cell.area) {
            let half = plan.cell(half, Some(&cell));
            if half.promise > enough {
                promising.push((half.promise.to_bits(), cells.len()));
                cells.push(half);
            } else if half.radius > best.radius + rounding {
                best = half;
            }
        }
    }
    Ok(Some(Circle { center: plan.axes.transform_point3(best.area.center()), diameter: 2.0 * best.radius.max(0.0) }))
}

#[derive(Clone, Copy)]
struct Cell {
    area: Aabb,
    /// Of the circle round its center. Negative outside the surface.
    radius: f64,
    /// No circle round any of its points has a larger radius.
    promise: f64,
}

fn halves(area: &Aabb) -> [Aabb; 2] {
    let (axis, mut halves) = (area.size().max_position(), [*area; 2]);
    (halves[0].max[axis], halves[1].min[axis]) = (area.center()[axis], area.center()[axis]);
    halves
}

/// The rim of a surface in its own plane, with its longest edge along x.
struct Plan<'a> {
    surface: Body<'a>,
    axes: Affine,
    rim: Vec<[Vec3; 2]>,
    bounds: Aabb,
    tree: OwnedTree,
    /// How far the surface strays from its plane.
    warp: f64,
}

impl<'a> Plan<'a> {
    fn of(surface: &Body<'a>) -> Result<Option<Self>> {
        if surface.kind() == Kind::Solid {
            return Err(Error::invalid(
                "largest_circle needs a flat surface, but this is a solid; take its footprint, a section or a face",
            ));
        }
        let facets = || surface.triangles(surface.slots(Role::Sheet)).inspect(|_| host::poll());
        let edges = surface.triangles(surface.slots(Role::Rim)).map(|[from, to, _]| [from, to]);
        let edges = edges.filter(|[from, to]| from != to);
        let largest = facets().max_by_key(|facet| area_vector(facet).length_squared().to_bits());
        let longest = edges.clone().max_by_key(|[from, to]| from.distance_squared(*to).to_bits());
        let (Some(largest), Some([from, to])) = (largest, longest) else { return Ok(None) };
        let Frame { corners: [origin, ..], along, normal, .. } = Frame::of(&largest);
        // This way it is exact for a level surface.
        let normal = area_vector(&largest).normalize_or(normal);
        let warp = facets().flatten().map(|corner| (corner - origin).dot(normal).abs()).fold(0.0, f64::max);
        if warp > 2.0 * flatness(surface.bounds()) {
            return Err(Error::invalid(format!(
                "largest_circle needs a flat surface, but this one leaves its plane by {warp:.4}; take its footprint, or its faces"
            )));
        }
        let along = (to - from).reject_from_normalized(normal).normalize_or(along);
        let axes = Affine::from_cols(along, normal.cross(along), normal, origin);
        let rim: Vec<[Vec3; 2]> = edges.map(|ends| ends.map(|end| flattened(&axes, end))).collect();
        let bounds = Aabb::of(rim.as_flattened());
        let needles: Vec<_> = rim.iter().map(|&[from, to]| [from, to, to]).collect();
        let tree = OwnedTree::of_triangles(&needles, bounds);
        Ok(Some(Self { surface: *surface, axes, rim, bounds, tree, warp }))
    }

    fn flattened(&self, point: Vec3) -> Vec3 {
        flattened(&self.axes, point)
    }

    fn nearest_edge(&self, point: Vec3) -> [Vec3; 2] {
        let mut nearest = self.rim[0];
        self.tree.view().nearest(point, distance(nearest, point), |slot, reach| {
            let edge = self.rim[self.tree.order[slot as usize] as usize];
            if distance(edge, point) < *reach {
                (nearest, *reach) = (edge, distance(edge, point));
            }
        });
        nearest
    }

    fn holds(&self, point: Vec3) -> bool {
        let reach = 1.01 * self.warp + 8.0 * self.surface.bounds().resolution();
        let reach = reach.max(self.surface.bounds().crack_width());
        self.surface.nearest_on_boundary(self.axes.transform_point3(point), reach).is_some()
    }

    fn cell(&self, area: Aabb, parent: Option<&Cell>) -> Cell {
        let (center, reach) = (area.center(), area.size() / 2.0);
        let edge = self.nearest_edge(center);
        let away = center - closest_on_segment(edge, center);
        let is_inside = match parent {
            Some(parent) if parent.radius.abs() > parent.area.center().distance(center) => parent.radius > 0.0,
            _ => self.holds(center),
        };
        let radius = if is_inside { away.length() } else { -away.length() };
        let mut promise = radius + reach.length();
        if promise > 0.0 && reach != Vec3::ZERO {
            let heading = away.normalize_or(Vec3::Y);
            let opposite = self.nearest_edge(center + heading * heading.abs().dot(reach));
            let mean = |corner: Vec3| (distance(edge, corner) + distance(opposite, corner)) / 2.0;
            promise = promise.min((0..4).map(|corner| mean(area.corner(corner))).fold(0.0, f64::max));
        }
        Cell { area, radius, promise: promise.max(0.0) }
    }
}

fn flattened(axes: &Affine, point: Vec3) -> Vec3 {
    let offset = point - axes.translation;
    Vec3::new(offset.dot(axes.x_axis), offset.dot(axes.y_axis), 0.0)
}

fn distance(edge: [Vec3; 2], point: Vec3) -> f64 {
    closest_on_segment(edge, point).distance(point)
}
