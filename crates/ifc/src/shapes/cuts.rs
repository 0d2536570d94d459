//! Cuts parts with other parts, for Boolean results and for openings.

use super::part::{Part, Shape};
use crate::drawing::Drawing;
use crate::solids::closed;
use pgbody_geometry::boolean::{self, Operation, Precision, Solid};
use pgbody_geometry::{Aabb, Body, Error, Mesh, Result, Role, Triangle, derive};

/// Parts that are cut out together, and the record that they came from.
pub(super) struct Tool {
    pub parts: Vec<Part>,
    pub name: String,
}

/// Keeps of each part what lies in the tools, or what lies outside them. A cut that fails leaves the part whole.
pub(super) fn cut(shape: &mut Shape, operation: Operation, tools: &[Tool], drawing: &Drawing) {
    let bounds = shape.bounds();
    let Some(precision) = Precision::new([bounds], drawing.tolerance()).ok().filter(|_| !bounds.is_empty()) else {
        return;
    };
    let reach = bounds.padded(drawing.tolerance());
    let mut solids = Vec::new();
    for tool in tools {
        match solids_of(tool, &reach, precision, drawing) {
            Ok(own) => solids.extend(own),
            Err(error) => shape.note(format_args!("{} cannot be cut out: {error}", tool.name)),
        }
    }
    if operation == Operation::Clip && solids.is_empty() && !shape.faults.is_empty() {
        return;
    }
    // The faces of one solid may be items of their own.
    let (mut parts, open): (Vec<Part>, Vec<Part>) =
        std::mem::take(&mut shape.parts).into_iter().partition(|part| !is_open(part));
    parts.extend(pooled(open, drawing));
    for part in parts {
        let reach = part.bounds().padded(-drawing.grain());
        let near: Vec<Solid> = solids
            .iter()
            .filter(|solid| solid.bounds().padded(drawing.grain() / 2.0).meets(&reach) || reach.is_empty())
            .cloned()
            .collect();
        if near.is_empty() && operation == Operation::Subtract {
            shape.parts.push(part);
            continue;
        }
        match Solid::union_of(near, precision).and_then(|tool| cut_part(&part, operation, tool, precision, drawing)) {
            Ok(left) => shape.parts.extend(left),
            Err(error) => {
                shape.note(format_args!("{} cannot be cut out: {error}", tools.first().map_or("", |tool| &tool.name)));
                shape.parts.push(part);
            }
        }
    }
}

pub(super) fn is_open(part: &Part) -> bool {
    !part.is_clean && pgbody_geometry::mend::unpaired_edges(&part.facets) > 0
}

/// Open parts as one, if they close together.
pub(super) fn pooled(open: Vec<Part>, drawing: &Drawing) -> Vec<Part> {
    let together = (open.len() > 1)
        .then(|| closed(open.iter().flat_map(Part::triangles).collect(), drawing.metres).ok())
        .flatten();
    together.map(|facets| vec![open[0].replaced_by(facets, false)]).unwrap_or(open)
}

fn solids_of(tool: &Tool, reach: &Aabb, precision: Precision, drawing: &Drawing) -> Result<Vec<Solid>> {
    let (mut parts, open): (Vec<Part>, Vec<Part>) = tool.parts.iter().cloned().partition(|part| !is_open(part));
    parts.extend(pooled(open, drawing));
    let solid = |part: &Part| match part.to_solid(precision)? {
        (solid, None) => Ok(solid),
        // An opening is often drawn as its reveals alone.
        (_, Some(open)) => match derive::fill_holes(&open.body())? {
            filled if filled.body().is_solid() => Ok(Solid::of(&filled.body(), precision)),
            _ => Err(Error::invalid("it is no solid")),
        },
    };
    parts.iter().filter(|part| part.bounds().meets(reach)).map(solid).collect()
}

fn cut_part(
    part: &Part,
    operation: Operation,
    tool: Solid,
    precision: Precision,
    drawing: &Drawing,
) -> Result<Vec<Part>> {
    let (solid, whole) = part.to_solid(precision)?;
    let sheets = whole
        .map(|whole| cut_sheets(&whole.body(), operation, tool.clone().into_triangles(precision)?, drawing))
        .transpose()?;
    let solid = solid.combine(operation, tool, precision)?.into_triangles(precision)?;
    let left =
        [(solid, true), (sheets.unwrap_or_default(), false)].into_iter().filter(|(facets, _)| !facets.is_empty());
    Ok(left.map(|(facets, is_clean)| part.replaced_by(facets, is_clean)).collect())
}

fn cut_sheets(whole: &Body<'_>, operation: Operation, tool: Vec<Triangle>, drawing: &Drawing) -> Result<Vec<Triangle>> {
    let (sheets, tool) = (
        Mesh::from_triangles(whole.triangles(whole.slots(Role::Sheet)))?.build()?,
        Mesh::from_triangles(tool)?.build()?,
    );
    let apply = if operation == Operation::Clip { boolean::clip } else { boolean::subtract };
    let left = apply(&sheets.body(), &tool.body(), drawing.tolerance())?;
    Ok(left.body().members().flat_map(|(_, facets)| facets).collect())
}
