//! Profiles that are given by numbers. Each is centered on its box, and its corners run counter-clockwise.

use crate::curves::{Curve, ellipse, rounded};
use crate::drawing::Drawing;
use crate::step::{Entity, Evidence};
use pgbody_geometry::{Affine, Result, Vec3};

/// x, y and the radius of its rounding.
type Corner = [f64; 3];

/// The outline, and then the hole if there is one.
pub(super) fn outlines(profile: &Entity<'_>, drawing: &Drawing) -> Result<Vec<Curve>> {
    let sizes = Sizes { profile, radians: drawing.radians, is_ifc2x3: profile.reader.file.schema == "IFC2X3" };
    let half = |attribute: usize| profile.positive(attribute).map(|size| size / 2.0);
    let polygons = match profile.class() {
        "IfcCircleProfileDef" => return Ok(circles(profile.positive(3)?, 0.0, drawing)),
        "IfcCircleHollowProfileDef" => {
            return Ok(circles(profile.positive(3)?, profile.positive(3)? - profile.positive(4)?, drawing));
        }
        "IfcEllipseProfileDef" => {
            return Ok(vec![ellipse(&Affine::IDENTITY, [profile.positive(3)?, profile.positive(4)?], drawing)]);
        }
        "IfcRectangleProfileDef" | "IfcRoundedRectangleProfileDef" => {
            vec![rectangle(half(3)?, half(4)?, sizes.optional(5))]
        }
        "IfcRectangleHollowProfileDef" => {
            let (x, y, wall) = (half(3)?, half(4)?, profile.positive(5)?);
            let hole = (wall < x.min(y)).then(|| rectangle(x - wall, y - wall, sizes.optional(6)));
            [rectangle(x, y, sizes.optional(7))].into_iter().chain(hole).collect()
        }
        "IfcTrapeziumProfileDef" => vec![sizes.trapezium()?],
        "IfcIShapeProfileDef" => vec![sizes.i_shape()?],
        "IfcAsymmetricIShapeProfileDef" => vec![sizes.asymmetric_i_shape()?],
        "IfcLShapeProfileDef" => vec![sizes.l_shape()?],
        "IfcUShapeProfileDef" => vec![sizes.u_shape()?],
        "IfcCShapeProfileDef" => vec![sizes.c_shape()?],
        "IfcTShapeProfileDef" => vec![sizes.t_shape()?],
        "IfcZShapeProfileDef" => vec![sizes.z_shape()?],
        "IfcCraneRailAShapeProfileDef" | "IfcCraneRailFShapeProfileDef" => vec![sizes.crane_rail()?],
        _ => return Err(profile.unexpected("profile")),
    };
    let curve = |corners: Vec<Corner>| {
        let corners: Vec<(Vec3, f64)> =
            corners.into_iter().map(|[x, y, radius]| (Vec3::new(x, y, 0.0), radius)).collect();
        rounded(&corners, true).ok_or_else(|| profile.fault("has no outline"))
    };
    polygons.into_iter().map(curve).collect()
}

/// A circle, and a bore in it if that has a size.
pub(super) fn circles(radius: f64, bore: f64, drawing: &Drawing) -> Vec<Curve> {
    let radii = [radius].into_iter().chain((bore > 0.0 && bore < radius).then_some(bore));
    radii.map(|radius| ellipse(&Affine::IDENTITY, [radius; 2], drawing)).collect()
}

fn rectangle(x: f64, y: f64, radius: f64) -> Vec<Corner> {
    vec![[-x, -y, radius], [x, -y, radius], [x, y, radius], [-x, y, radius]]
}

/// The corners, and then their images on the way back.
fn with_image(half: Vec<Corner>, [x_sign, y_sign]: [f64; 2]) -> Vec<Corner> {
    half.iter().copied().chain(half.iter().rev().map(|&[x, y, radius]| [x * x_sign, y * y_sign, radius])).collect()
}

/// Half of an I's flange, from its tip to the web. Its thickness holds halfway out.
struct Flange {
    width: f64,
    thickness: f64,
    fillet: f64,
    edge: f64,
    slope: f64,
}

impl Flange {
    /// `face` is the y of its outer side.
    fn corners(&self, face: f64, web: f64) -> [Corner; 3] {
        let tip = self.width / 2.0;
        let inner = |x: f64| face - face.signum() * (self.thickness + (tip / 2.0 - x) * self.slope).max(0.0);
        [[tip, face, 0.0], [tip, inner(tip), self.edge], [web / 2.0, inner(web / 2.0), self.fillet]]
    }
}

struct Sizes<'a> {
    profile: &'a Entity<'a>,
    radians: f64,
    is_ifc2x3: bool,
}

impl Sizes<'_> {
    fn optional(&self, attribute: usize) -> f64 {
        self.profile.number_if_any(attribute).unwrap_or(0.0)
    }

    fn slope(&self, attribute: usize) -> f64 {
        let angle = self.optional(attribute);
        (angle * Evidence::of_slope(angle).unit(self.radians)).tan()
    }

    fn required<const N: usize>(&self, attributes: [usize; N]) -> Result<[f64; N]> {
        let mut sizes = [0.0; N];
        for (size, attribute) in sizes.iter_mut().zip(attributes) {
            *size = self.profile.positive(attribute)?;
        }
        Ok(sizes)
    }

    fn trapezium(&self) -> Result<Vec<Corner>> {
        let ([bottom, top, height], offset) = (self.required([3, 4, 5])?, self.profile.number(6)?);
        let left = -(offset.min(0.0) + bottom.max(offset + top)) / 2.0;
        let (low, high) = (-height / 2.0, height / 2.0);
        Ok(vec![
            [left, low, 0.0],
            [left + bottom, low, 0.0],
            [left + offset + top, high, 0.0],
            [left + offset, high, 0.0],
        ])
    }

    fn between_flanges(&self, bottom: &Flange, top: &Flange) -> Result<Vec<Corner>> {
        let [depth, web] = self.required([4, 5])?;
        let right =
            bottom.corners(-depth / 2.0, web).into_iter().chain(top.corners(depth / 2.0, web).into_iter().rev());
        Ok(with_image(right.collect(), [-1.0, 1.0]))
    }

    fn i_shape(&self) -> Result<Vec<Corner>> {
        let [width, thickness] = self.required([3, 6])?;
        let flange =
            Flange { width, thickness, fillet: self.optional(7), edge: self.optional(8), slope: self.slope(9) };
        self.between_flanges(&flange, &flange)
    }

    fn asymmetric_i_shape(&self) -> Result<Vec<Corner>> {
        let [width, thickness, top_width] = self.required([3, 6, 8])?;
        // IFC2X3 has the center of gravity where the edge radius came later.
        let edge = if self.is_ifc2x3 { 0.0 } else { self.optional(11) };
        let bottom = Flange { width, thickness, fillet: self.optional(7), edge, slope: self.slope(12) };
        let thickness = self.profile.number_if_any(9).unwrap_or(thickness);
        self.between_flanges(
            &bottom,
            &Flange {
                width: top_width,
                thickness,
                fillet: self.optional(10),
                edge: self.optional(13),
                slope: self.slope(14),
            },
        )
    }

    fn l_shape(&self) -> Result<Vec<Corner>> {
        let ([depth, thickness], slope) = (self.required([3, 5])?, self.slope(8));
        let (x, y) = (self.profile.positive(4).unwrap_or(depth) / 2.0, depth / 2.0);
        // The inner faces, which have their thickness on the axes.
        let (upright, level) = (thickness - x, thickness - y);
        let root_x = (upright - level * slope) / (1.0 - slope * slope);
        let (fillet, edge) = (self.optional(6), self.optional(7));
        let inner =
            [[x, level - x * slope, edge], [root_x, level - root_x * slope, fillet], [upright - y * slope, y, edge]];
        Ok([[-x, -y, 0.0], [x, -y, 0.0]].into_iter().chain(inner).chain([[-x, y, 0.0]]).collect())
    }

    fn u_shape(&self) -> Result<Vec<Corner>> {
        let [depth, width, web, flange] = self.required([3, 4, 5, 6])?;
        let (x, y) = (width / 2.0, depth / 2.0);
        let inner = |at: f64| (flange - at * self.slope(9)).max(0.0) - y;
        Ok(with_image(
            vec![
                [-x, -y, 0.0],
                [x, -y, 0.0],
                [x, inner(x), self.optional(8)],
                [web - x, inner(web - x), self.optional(7)],
            ],
            [1.0, -1.0],
        ))
    }

    fn c_shape(&self) -> Result<Vec<Corner>> {
        let [depth, width, wall, girth] = self.required([3, 4, 5, 6])?;
        let (x, y, inner) = (width / 2.0, depth / 2.0, self.optional(7));
        let outer = if inner > 0.0 { inner + wall } else { 0.0 };
        let lip = [[x, girth - y, 0.0], [x - wall, girth - y, 0.0]];
        let lower = [[-x, -y, outer], [x, -y, outer]]
            .into_iter()
            .chain(lip)
            .chain([[x - wall, wall - y, inner], [wall - x, wall - y, inner]]);
        Ok(with_image(lower.collect(), [1.0, -1.0]))
    }

    fn t_shape(&self) -> Result<Vec<Corner>> {
        let [depth, width, web, flange] = self.required([3, 4, 5, 6])?;
        let (x, y, web_slope, flange_slope) = (width / 2.0, depth / 2.0, self.slope(10), self.slope(11));
        let (side, underside) =
            (|at: f64| web / 2.0 + at * web_slope, |at: f64| y - flange + (at - x / 2.0) * flange_slope);
        let root = underside(web / 2.0) / (1.0 - web_slope * flange_slope);
        let right = vec![
            [side(-y), -y, self.optional(9)],
            [side(root), root, self.optional(7)],
            [x, underside(x).min(y), self.optional(8)],
            [x, y, 0.0],
        ];
        Ok(with_image(right, [-1.0, 1.0]))
    }

    fn z_shape(&self) -> Result<Vec<Corner>> {
        let [depth, width, web, flange] = self.required([3, 4, 5, 6])?;
        let (tip, side, y) = (width - web / 2.0, web / 2.0, depth / 2.0);
        let lower = [
            [-side, -y, 0.0],
            [tip, -y, 0.0],
            [tip, flange - y, self.optional(8)],
            [side, flange - y, self.optional(7)],
        ];
        Ok(lower.into_iter().chain(lower.map(|[x, y, radius]| [-x, -y, radius])).collect())
    }

    fn crane_rail(&self) -> Result<Vec<Corner>> {
        let top = self.profile.positive(3)? / 2.0;
        let (base, [head, at_web, at_edge, web]) = if self.profile.class() == "IfcCraneRailAShapeProfileDef" {
            let [outer, web, inner, first, second, third] = self.required([4, 9, 10, 11, 12, 13])?;
            (vec![[outer, 0.0], [outer, first], [inner, second], [web, third]], self.required([6, 7, 8, 9])?)
        } else {
            let [width, web, first, second] = self.required([4, 8, 9, 10])?;
            (vec![[width, 0.0], [width, first], [web, second]], self.required([4, 6, 7, 8])?)
        };
        let head =
            [[web / 2.0, top - at_web, 0.0], [head / 2.0, top - at_edge, 0.0], [head / 2.0, top, self.optional(5)]];
        Ok(with_image(
            base.into_iter().map(|[width, height]| [width / 2.0, height - top, 0.0]).chain(head).collect(),
            [-1.0, 1.0],
        ))
    }
}
