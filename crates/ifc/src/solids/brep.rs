//! Shells of faces, flat or curved. Faces that share an edge share its points, so a closed shell stays closed.

use super::loft::signed_volume;
use crate::curves;
use crate::drawing::Drawing;
use crate::step::Entity;
use crate::surfaces::{self, Bounds};
use pgbody_geometry::boolean::span_rings;
use pgbody_geometry::primitive::reversed;
use pgbody_geometry::{Error, MAX_FACETS, Result, Triangle, Vec3};
use rustc_hash::FxHashMap;

pub(super) const CLASSES: [&str; 12] = [
    "IfcFacetedBrep",
    "IfcFacetedBrepWithVoids",
    "IfcAdvancedBrep",
    "IfcAdvancedBrepWithVoids",
    "IfcFaceBasedSurfaceModel",
    "IfcShellBasedSurfaceModel",
    "IfcClosedShell",
    "IfcOpenShell",
    "IfcConnectedFaceSet",
    "IfcFace",
    "IfcFaceSurface",
    "IfcAdvancedFace",
];

/// A solid with its voids is one run of facets, and each shell of a surface model is one.
pub(super) fn shells(item: &Entity<'_>, drawing: &Drawing, faults: &mut Vec<Error>) -> Result<Vec<Vec<Triangle>>> {
    let mut faces = Faces { drawing, edges: FxHashMap::default(), faults };
    if item.class().ends_with("SurfaceModel") {
        return item.follow_all(0).map(|shell| faces.of_shell(&shell?)).collect();
    }
    if !item.class().contains("Brep") {
        return Ok(vec![faces.of_shell(item)?]);
    }
    let mut facets = faces.of_shell(&item.follow(0)?)?;
    let outer_volume = signed_volume(&facets);
    for void in item.follow_all(1) {
        let void = faces.of_shell(&void?)?;
        let faces_alike = signed_volume(&void) * outer_volume > 0.0;
        facets.extend(void.into_iter().map(|facet| if faces_alike { reversed(facet) } else { facet }));
    }
    Ok(vec![facets])
}

struct Faces<'a> {
    drawing: &'a Drawing,
    /// The points of each edge so far, from its start to its end.
    edges: FxHashMap<u32, Vec<Vec3>>,
    faults: &'a mut Vec<Error>,
}

impl Faces<'_> {
    /// A lone face counts as a shell.
    fn of_shell(&mut self, shell: &Entity<'_>) -> Result<Vec<Triangle>> {
        let mut facets = Vec::new();
        if !matches!(shell.class(), "IfcClosedShell" | "IfcOpenShell" | "IfcConnectedFaceSet") {
            return self.add(shell, &mut facets).map(|()| facets);
        }
        for face in shell.follow_all(0) {
            if let Err(error) = face.and_then(|face| self.add(&face, &mut facets)) {
                self.faults.push(error);
            }
            if facets.len() > MAX_FACETS {
                return Err(shell.fault(format_args!("has over {MAX_FACETS} facets")));
            }
        }
        Ok(facets)
    }

    fn add(&mut self, face: &Entity<'_>, facets: &mut Vec<Triangle>) -> Result<()> {
        if !matches!(face.class(), "IfcFace" | "IfcFaceSurface" | "IfcAdvancedFace") {
            return Err(face.unexpected("face"));
        }
        let (mut rings, mut has_outer) = (Vec::new(), false);
        for bound in face.follow_all(0) {
            let bound = bound?;
            let mut ring = self.ring(&bound.follow(0)?)?;
            if !bound.flag(1) {
                ring.reverse();
            }
            has_outer |= bound.class() == "IfcFaceOuterBound";
            rings.push(ring);
        }
        if let Some(surface) = face.follow_if_any(1)?.filter(|surface| surface.class() != "IfcPlane") {
            let bounds = Bounds { rings: &rings, is_along_normal: face.flag(2), has_outer };
            match surfaces::trimmed(&surface, &bounds, self.drawing) {
                Ok(curved) => {
                    facets.extend(curved);
                    return Ok(());
                }
                // Spanned straight across, it at least keeps the shell closed.
                Err(error) => self.faults.push(face.blame(error)),
            }
        }
        span_rings(&rings, facets).map_err(|error| face.blame(error))
    }

    /// Its corners, without the first one again.
    fn ring(&mut self, ring: &Entity<'_>) -> Result<Vec<Vec3>> {
        let mut points = Vec::new();
        match ring.class() {
            "IfcPolyLoop" => points = ring.points(0)?,
            "IfcVertexLoop" => points.push(ring.follow(0)?.point(0)?),
            "IfcEdgeLoop" => {
                let edges: Vec<Vec<Vec3>> = ring.follow_all(0).map(|edge| self.edge(&edge?)).collect::<Result<_>>()?;
                points.extend(joined_up(edges).into_iter().flatten());
            }
            _ => return Err(ring.unexpected("loop")),
        }
        points.dedup();
        if points.len() > 1 && points.first() == points.last() {
            points.pop();
        }
        Ok(points)
    }

    fn edge(&mut self, edge: &Entity<'_>) -> Result<Vec<Vec3>> {
        if edge.class() == "IfcOrientedEdge" {
            let mut points = self.edge(&edge.follow(2)?)?;
            if !edge.flag(3) {
                points.reverse();
            }
            return Ok(points);
        }
        if !self.edges.contains_key(&edge.id()) {
            let points = self.edge_points(edge, [edge.follow(0)?.point(0)?, edge.follow(1)?.point(0)?])?;
            self.edges.insert(edge.id(), points);
        }
        Ok(self.edges[&edge.id()].clone())
    }

    fn edge_points(&self, edge: &Entity<'_>, ends @ [start, end]: [Vec3; 2]) -> Result<Vec<Vec3>> {
        let geometry = match edge.class() {
            "IfcSubedge" => return self.edge_points(&edge.follow(2)?, ends),
            "IfcEdgeCurve" => edge.follow(2)?,
            _ => return Ok(ends.to_vec()),
        };
        if geometry.class() == "IfcLine"
            || geometry.class() == "IfcTrimmedCurve" && geometry.follow(0)?.class() == "IfcLine"
        {
            return Ok(ends.to_vec());
        }
        let curve = curves::read(&geometry, self.drawing)?;
        let is_loop = start.distance(end) <= self.drawing.grain();
        let part =
            match curve.between(curve.nearest(start), curve.nearest(if is_loop { start } else { end }), edge.flag(3)) {
                // Its ends miss each other by a little.
                None if is_loop => Some(if edge.flag(3) { curve } else { curve.reversed() }),
                part => part,
            };
        let points =
            part.map_or(Ok(Vec::new()), |part| part.points(self.drawing)).map_err(|error| edge.blame(error))?;
        let inner = points.get(1..points.len().saturating_sub(1)).unwrap_or_default().iter().copied();
        let is_apart = |point: &Vec3| point.distance(start).min(point.distance(end)) > self.drawing.tolerance();
        Ok([start].into_iter().chain(inner.filter(is_apart)).chain([end]).collect())
    }
}

/// Turns round the edges that join up only that way.
fn joined_up(mut edges: Vec<Vec<Vec3>>) -> Vec<Vec<Vec3>> {
    if let [first, second, ..] = edges.as_mut_slice()
        && ![second.first(), second.last()].contains(&first.last())
        && [second.first(), second.last()].contains(&first.first())
    {
        first.reverse();
    }
    for index in 1..edges.len() {
        if edges[index].first() != edges[index - 1].last() && edges[index].last() == edges[index - 1].last() {
            edges[index].reverse();
        }
    }
    edges
}
