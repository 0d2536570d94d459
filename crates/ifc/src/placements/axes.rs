//! Coordinate systems that are given by a point and directions.

use crate::step::Entity;
use pgbody_geometry::{Affine, Result, Vec3};

/// Square axes with this z, and an x as near to `toward` as can be.
pub(crate) fn axes_at(origin: Vec3, z: Vec3, toward: Option<Vec3>) -> Affine {
    let across = |way: Vec3| Some(way.reject_from_normalized(z)).filter(|rest| rest.length_squared() > 1e-20);
    let x = toward.and_then(across).or_else(|| across(Vec3::X)).unwrap_or(Vec3::Y).normalize();
    // Once more, since little may have been left of it.
    let x = x.reject_from_normalized(z).normalize();
    Affine::from_cols(x, z.cross(x), z, origin)
}

pub(crate) fn axes(placement: &Entity<'_>) -> Result<Affine> {
    let (z, x) = match placement.class() {
        "IfcAxis2Placement3D" => (placement.direction_if_any(1)?, placement.direction_if_any(2)?),
        "IfcAxis2Placement2D" => (None, placement.direction_if_any(1)?),
        "IfcAxis1Placement" => (placement.direction_if_any(1)?, None),
        _ => return Err(placement.unexpected("placement")),
    };
    Ok(axes_at(placement.point(0)?, z.unwrap_or(Vec3::Z), x))
}

/// The placement that an attribute names, if it names any.
pub(crate) fn position(entity: &Entity<'_>, attribute: usize) -> Result<Affine> {
    entity.follow_if_any(attribute)?.map_or(Ok(Affine::IDENTITY), |placement| axes(&placement))
}

/// A Cartesian transformation operator. Its second axis tells only whether it mirrors.
pub(crate) fn operator(operator: &Entity<'_>) -> Result<Affine> {
    let class = operator
        .class()
        .strip_prefix("IfcCartesianTransformationOperator")
        .ok_or_else(|| operator.unexpected("transformation"))?;
    let (first, second, is_flat) =
        (operator.direction_if_any(0)?, operator.direction_if_any(1)?, class.starts_with("2D"));
    let z = if is_flat { None } else { operator.direction_if_any(4)? };
    let first = first.or(second.filter(|_| is_flat).map(|y| y.cross(Vec3::Z)));
    let square = axes_at(operator.point(2)?, z.unwrap_or(Vec3::Z), first);
    let scale = operator.number_if_any(3).unwrap_or(1.0);
    let scale_at = |attribute: usize| operator.number_if_any(attribute).unwrap_or(scale);
    let scales = if is_flat { Vec3::new(scale, scale_at(4), 1.0) } else { Vec3::new(scale, scale_at(5), scale_at(6)) };
    if scales.element_product() == 0.0 {
        return Err(operator.fault("has a scale of 0"));
    }
    // In space it defaults to y, whatever the first axis is.
    let mirrors = second.or((!is_flat).then_some(Vec3::Y)).is_some_and(|y| y.dot(square.y_axis) < -1e-9);
    Ok(square * Affine::from_scale(scales * Vec3::new(1.0, if mirrors { -1.0 } else { 1.0 }, 1.0)))
}

/// The most that a map stretches any of the axes.
pub(crate) fn greatest_scale(map: &Affine) -> f64 {
    [map.x_axis, map.y_axis, map.z_axis].map(Vec3::length).into_iter().fold(0.0, f64::max)
}
