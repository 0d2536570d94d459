use crate::boolean::{Flat, Outlines, Precision, Solid, Wear, wires_in_order};
use crate::primitive::{Polygon, area_vector, reversed, sides};
use crate::topology::DEFAULT_TOLERANCE;
use crate::{Body, BodyBuf, Dimension, Error, Mesh, Result, Role, Triangle, Vec3, host};
use rustc_hash::FxHashMap;

/// Where a plane cuts a body: surfaces of a solid, lines of a surface, and points of a line. Faces that lie
/// in the plane belong to it. The surfaces face along the normal.
///
/// ```
/// use pgbody_geometry::{Vec3, construct, derive, measure};
///
/// let wall = construct::cuboid(Vec3::ZERO, Vec3::new(4.0, 0.5, 3.0))?;
/// let plan = derive::section(&wall.body(), Vec3::Z, Vec3::Z)?;
/// assert!((measure::area(&plan.body()) - 2.0).abs() < 1e-9);
/// # Ok::<(), pgbody_geometry::Error>(())
/// ```
pub fn section(body: &Body<'_>, point: Vec3, normal: Vec3) -> Result<BodyBuf> {
    if !point.is_finite() {
        return Err(Error::invalid("the plane of a section must not lie at NaN or at infinity"));
    }
    let normal = (normal / normal.abs().max_element()).try_normalize();
    let normal = normal.ok_or_else(|| Error::invalid("the normal of a section must be finite and not zero"))?;
    let precision = Precision::new([*body.bounds()], DEFAULT_TOLERANCE)?;
    let knife = Knife { flat: Flat { point, normal }, grain: precision.grain };
    let mut mesh = Mesh::new();
    let (center, reach) = (body.bounds().center(), (body.bounds().size() / 2.0).dot(normal.abs()));
    if body.is_empty() || knife.height(center).abs() > reach + 2.0 * knife.grain {
        return mesh.build();
    }
    let mut outlines = Outlines::in_plane(knife.flat, Wear::Overlaid);
    knife.cut_solid(&Solid::of(body, precision), &mut outlines);
    let mut wires = Vec::new();
    let sheets = body.triangles(body.slots(Role::Sheet)).map(|corners| (Role::Sheet, corners));
    for (role, corners) in sheets.chain(wires_in_order(body).into_iter().map(|(from, to)| (Role::Wire, [from, to, to])))
    {
        match Polygon::section(&corners, corners.map(|corner| knife.height(corner)), 0.0).corners.as_slice() {
            [] => {}
            &[a, b, c] => knife.add_lying([a, b, c], &mut outlines),
            // A corner of a facet is an end of the line through its neighbour, or a mere tip.
            [_] if role == Role::Sheet => {}
            ends => wires.push([ends[0], ends[ends.len() - 1]].map(|end| knife.onto(end))),
        }
    }
    mesh.push_member(Dimension::Triangles, outlines.finish_covered(knife.grain)?.triangles())?;
    for [from, to] in wires {
        mesh.push_wire(from, to)?;
    }
    mesh.build()
}

struct Knife {
    flat: Flat,
    grain: f64,
}

impl Knife {
    fn height(&self, point: Vec3) -> f64 {
        Some(self.flat.height(point)).filter(|height| height.abs() > self.grain).unwrap_or(0.0)
    }

    fn onto(&self, point: Vec3) -> Vec3 {
        let is_level = self.flat.normal.abs().cmpeq(Vec3::ONE);
        Vec3::select(is_level, self.flat.point, point - self.flat.normal * self.flat.height(point))
    }

    fn add_lying(&self, corners: Triangle, outlines: &mut Outlines) {
        let corners = if area_vector(&corners).dot(self.flat.normal) < 0.0 { reversed(corners) } else { corners };
        let first = outlines.points.len() as u32;
        outlines.points.extend(corners.map(|corner| self.onto(corner)));
        outlines.add_facet(0, &[first, first + 1, first + 2], 1);
    }

    /// Adds the outlines just over the plane and just under it, which differ by the faces that lie in it.
    fn cut_solid(&self, solid: &Solid, outlines: &mut Outlines) {
        let (points, facets) = (&solid.boundary.points, &solid.boundary.facets);
        let heights: Vec<f64> = points.iter().map(|&point| self.height(point)).collect();
        let mut numbers: FxHashMap<[u32; 2], u32> = FxHashMap::default();
        for side in [1.0, -1.0] {
            for facet in facets {
                host::poll();
                let mut line = [0; 2];
                for ends in sides(facet) {
                    let [is_beyond, goes_beyond] = ends.map(|end| heights[end as usize] * side > 0.0);
                    if is_beyond == goes_beyond {
                        continue;
                    }
                    let [near, far] = if is_beyond { [ends[1], ends[0]] } else { ends };
                    let [low, high] = [near, far].map(|end| heights[end as usize]);
                    let key = if low == 0.0 { [near; 2] } else { [near.min(far), near.max(far)] };
                    line[usize::from(goes_beyond == (side > 0.0))] = *numbers.entry(key).or_insert_with(|| {
                        let [from, to] = [near, far].map(|end| points[end as usize]);
                        outlines.points.push(self.onto(from + (to - from) * (low / (low - high))));
                        outlines.points.len() as u32 - 1
                    });
                }
                outlines.add(0, line, 1);
            }
        }
    }
}
