//! Bodies from a few numbers.

use crate::mesh::too_many_facets;
use crate::primitive::reversed;
use crate::{Aabb, BodyBuf, Error, MAX_FACETS, Mesh, Result, Triangle, Vec3, triangulate};

pub fn point(point: Vec3) -> Result<BodyBuf> {
    segment(point, point)
}

/// A line, or a point where the ends are the same.
pub fn segment(from: Vec3, to: Vec3) -> Result<BodyBuf> {
    let mut mesh = Mesh::new();
    mesh.push_wire(from, to)?;
    mesh.build()
}

/// The box between two opposite corners. One that is flat on some axes is a surface, a line or a point.
pub fn cuboid(a: Vec3, b: Vec3) -> Result<BodyBuf> {
    let is_wide = a.cmpeq(b).bitmask().count_ones() < 2;
    if is_wide && a.is_finite() && b.is_finite() {
        placed_box(&Aabb::spanning(a, b), |corner| corner)
    } else {
        segment(a, b)
    }
}

pub(crate) fn placed_box(bounds: &Aabb, place: impl Fn(Vec3) -> Vec3) -> Result<BodyBuf> {
    let flat_axes = bounds.min.cmpeq(bounds.max).bitmask();
    if flat_axes.count_ones() > 1 {
        return segment(place(bounds.min), place(bounds.max));
    }
    let all = bounds.faces();
    let faces = if flat_axes == 0 { &all[..] } else { &all[2 * flat_axes.trailing_zeros() as usize + 1..][..1] };
    Mesh::from_triangles(faces.iter().flat_map(|face| split_quad(face.map(&place))))?.build()
}

pub fn split_quad([a, b, c, d]: [Vec3; 4]) -> [Triangle; 2] {
    [[a, b, c], [a, c, d]]
}

/// The sine and cosine of `turns` full turns, exact at the quarters and alike in all four.
pub fn sin_cos_of_turns(turns: f64) -> (f64, f64) {
    let quarters = (turns * 4.0).round();
    let (sine, cosine) = ((turns - quarters / 4.0) * std::f64::consts::TAU).sin_cos();
    match quarters.rem_euclid(4.0) as u8 {
        0 => (sine, cosine),
        1 => (cosine, -sine),
        2 => (-sine, -cosine),
        _ => (-cosine, sine),
    }
}

fn check_round(radius: f64, segments: i64, least: i64, facets: i64) -> Result<()> {
    if !(radius > 0.0 && radius.is_finite()) {
        Err(Error::invalid(format!("radius must be finite and positive, but is {radius}")))
    } else if segments < least {
        Err(Error::invalid(format!("segments must be at least {least}, but is {segments}")))
    } else if facets > MAX_FACETS as i64 {
        Err(too_many_facets())
    } else {
        Ok(())
    }
}

/// The n(n − 2) facets of a sphere of n segments, its poles on the z axis and a meridian through +x.
pub fn sphere_facets(center: Vec3, radius: f64, segments: i32) -> Result<Vec<Triangle>> {
    check_round(radius, segments.into(), 4, i64::from(segments) * (i64::from(segments) - 2))?;
    if segments % 2 == 1 {
        return Err(Error::invalid(format!("a sphere needs an even number of segments, but has {segments}")));
    }
    let count = segments as usize;
    let angles: Vec<(f64, f64)> = (0..count).map(|step| sin_cos_of_turns(step as f64 / count as f64)).collect();
    let vertex = |ring: usize, meridian: usize| {
        let ((reach, height), (sine, cosine)) = (angles[ring], angles[meridian % count]);
        center + Vec3::new(reach * cosine, reach * sine, height) * radius
    };
    crate::host::expect_memory::<Triangle>(count * (count - 2));
    let mut facets = Vec::with_capacity(count * (count - 2));
    for ring in 0..count / 2 {
        crate::host::poll();
        for meridian in 0..count {
            let [lower, upper] = split_quad([
                vertex(ring, meridian),
                vertex(ring + 1, meridian),
                vertex(ring + 1, meridian + 1),
                vertex(ring, meridian + 1),
            ]);
            facets.extend((ring + 1 < count / 2).then_some(lower).into_iter().chain((ring > 0).then_some(upper)));
        }
    }
    Ok(facets)
}

pub fn sphere(center: Vec3, radius: f64, segments: i32) -> Result<BodyBuf> {
    Mesh::from_triangles(sphere_facets(center, radius, segments)?)?.build()
}

/// A prism whose corners lie on the cylinder around the axis from `from` to `to`.
pub fn cylinder(from: Vec3, to: Vec3, radius: f64, segments: i32) -> Result<BodyBuf> {
    check_round(radius, segments.into(), 3, 4 * i64::from(segments) - 4)?;
    let axis = (to - from).try_normalize().ok_or_else(|| Error::invalid("the two ends of a cylinder must differ"))?;
    let u = Vec3::AXES[axis.abs().min_position()].reject_from_normalized(axis).normalize();
    let spoke = |step: i32| {
        let (sine, cosine) = sin_cos_of_turns(f64::from(step % segments) / f64::from(segments));
        (u * cosine + axis.cross(u) * sine) * radius
    };
    crate::host::expect_memory::<Vec3>(segments as usize);
    let cap = triangulate::halve(&(0..segments).map(spoke).collect::<Vec<_>>());
    let caps =
        cap.iter().flat_map(|spokes| [reversed(spokes.map(|spoke| from + spoke)), spokes.map(|spoke| to + spoke)]);
    let mantle = (0..segments).flat_map(|step| {
        split_quad([from + spoke(step), from + spoke(step + 1), to + spoke(step + 1), to + spoke(step)])
    });
    Mesh::from_triangles(caps.chain(mantle))?.build()
}
