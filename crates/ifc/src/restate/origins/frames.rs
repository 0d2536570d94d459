//! In which coordinates the attributes of each class are given.

use crate::restate::representations::part_attributes;
use crate::restate::rewriter::{Rewriter, affine};
use ifc_lite_core::{DecodedEntity, IfcType as Class};
use ifc_lite_geometry::GeometryRouter;
use pgbody_geometry::Affine;

#[derive(Clone, Copy)]
pub(super) enum Layout {
    /// All that it names shares its coordinates.
    Plain,
    /// These attributes share its coordinates, and the others hold none.
    Holder(&'static [usize]),
    /// `inner` is given in the coordinates that the attribute `frame` sets up, and `outer` in its own.
    Framed { frame: usize, inner: &'static [usize], outer: &'static [usize] },
    /// Its parts have coordinates of their own that are not followed here.
    Fixed,
}

pub(super) fn layout_of(entity: &DecodedEntity) -> Layout {
    let is = |class: Class| entity.ifc_type.is_subtype_of(class);
    let framed = |frame: usize, inner: &'static [usize]| Layout::Framed { frame, inner, outer: &[] };
    match entity.ifc_type.name() {
        "IfcCurveBoundedPlane" => Layout::Holder(&[0]),
        "IfcMappedItem" => framed(1, &[0]),
        "IfcExtrudedAreaSolid" | "IfcExtrudedAreaSolidTapered" => framed(1, &[0, 4]),
        "IfcRevolvedAreaSolid" | "IfcRevolvedAreaSolidTapered" => framed(1, &[0, 2, 4]),
        "IfcFixedReferenceSweptAreaSolid" | "IfcSurfaceCurveSweptAreaSolid" => framed(1, &[2, 5]),
        "IfcSurfaceOfLinearExtrusion" | "IfcSurfaceOfRevolution" => framed(1, &[]),
        "IfcPolygonalBoundedHalfSpace" => Layout::Framed { frame: 2, inner: &[3], outer: &[0] },
        "IfcDerivedProfileDef" => framed(3, &[2]),
        _ if is(Class::IfcParameterizedProfileDef) => framed(2, &[]),
        _ if PLAIN.into_iter().any(is) => Layout::Plain,
        _ => part_attributes(entity).map_or(Layout::Fixed, Layout::Holder),
    }
}

const PLAIN: [Class; 28] = [
    Class::IfcCartesianPoint,
    Class::IfcDirection,
    Class::IfcCartesianPointList,
    Class::IfcTopologicalRepresentationItem,
    Class::IfcPlacement,
    Class::IfcCartesianTransformationOperator,
    Class::IfcVector,
    Class::IfcLine,
    Class::IfcConic,
    Class::IfcPolyline,
    Class::IfcIndexedPolyCurve,
    Class::IfcTrimmedCurve,
    Class::IfcCompositeCurve,
    Class::IfcCompositeCurveSegment,
    Class::IfcBSplineCurve,
    Class::IfcArbitraryClosedProfileDef,
    Class::IfcArbitraryOpenProfileDef,
    Class::IfcCompositeProfileDef,
    Class::IfcElementarySurface,
    Class::IfcBSplineSurface,
    Class::IfcFaceBasedSurfaceModel,
    Class::IfcShellBasedSurfaceModel,
    Class::IfcTessellatedItem,
    Class::IfcManifoldSolidBrep,
    Class::IfcSweptDiskSolid,
    Class::IfcCsgPrimitive3D,
    Class::IfcHalfSpaceSolid,
    Class::IfcBoundingBox,
];

/// From the inner coordinates of a framed entity to its own.
pub(super) fn frame_of(
    rewriter: &mut Rewriter<'_>,
    router: &GeometryRouter,
    entity: &DecodedEntity,
    attribute: usize,
) -> Option<Affine> {
    match entity.ifc_type.name() {
        "IfcDerivedProfileDef" => rewriter.flat_operator(entity, attribute),
        "IfcMappedItem" => {
            let source = rewriter.follow(entity, 0)?;
            let matrix = router.resolve_scaled_mapped_item_transform(entity, &source, &mut rewriter.decoder).ok()?;
            Some(matrix.map_or(Affine::IDENTITY, |matrix| affine(&matrix)))
        }
        _ => rewriter.placement(entity, attribute),
    }
}
