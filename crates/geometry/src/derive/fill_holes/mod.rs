mod openings;
mod warped;

use crate::build::Analysis;
use crate::tree::OwnedTree;
use crate::{Aabb, Body, BodyBuf, Dimension, Mesh, Result, Triangle, Vec3, triangulate};
use openings::Opening;

/// The body with a cover on each opening of its open shells. Rings that lie one within the other, as at the
/// end of a pipe with a wall, share a cover. A flat sheet stays as it is.
pub fn fill_holes(body: &Body<'_>) -> Result<BodyBuf> {
    let mut mesh = Mesh::new();
    body.append_to(&mut mesh)?;
    if body.is_closed() {
        return mesh.build();
    }
    let (open, openings) = open_facets(&mesh);
    if openings.is_empty() { mesh.build() } else { covered(&mesh, &open, &openings)?.build() }
}

/// The mesh with its ends covered, if all that is open in it is tubes: each has two or more flat ends.
pub fn close_tubes(mesh: &Mesh) -> Result<Option<Mesh>> {
    let (open, openings) = open_facets(mesh);
    let are_tubes = openings.iter().all(Opening::is_flat)
        && openings.chunk_by(|a, b| a.sheet == b.sheet).all(|ends| ends.len() > 1);
    (are_tubes && !openings.is_empty()).then(|| covered(mesh, &open, &openings)).transpose()
}

/// The facets that belong to no closed shell, and their openings.
fn open_facets(mesh: &Mesh) -> (Vec<u32>, Vec<Opening>) {
    let Analysis { found, needles, .. } = Analysis::of(mesh);
    let open = [&found.open[..], &needles].concat();
    let openings = openings::find(mesh, &open, &found.edges_of(&open), found.crack);
    (open, openings)
}

/// Covers go into one member with the facets that they close.
fn covered(mesh: &Mesh, open: &[u32], openings: &[Opening]) -> Result<Mesh> {
    let mut is_open = vec![false; mesh.len()];
    for &facet in open {
        is_open[facet as usize] = true;
    }
    let mut filled = Mesh::new();
    for (dimension, range) in mesh.member_ranges() {
        filled
            .push_member(dimension, range.filter(|&facet| !is_open[facet as usize]).map(|facet| mesh.corners(facet)))?;
    }
    let covers = nested(openings).into_iter().flat_map(|rings| cover(&rings));
    filled.push_member(Dimension::Triangles, open.iter().map(|&facet| mesh.corners(facet)).chain(covers))?;
    Ok(filled)
}

/// Each outline with its holes.
fn nested(openings: &[Opening]) -> Vec<Vec<&Opening>> {
    let bounds = openings.iter().fold(Aabb::EMPTY, |all, opening| all.union(&opening.reach()));
    let tree = OwnedTree::new(openings.iter().map(Opening::reach), bounds);
    let mut groups: Vec<Vec<&Opening>> = openings.iter().map(|opening| vec![opening]).collect();
    for (index, opening) in openings.iter().enumerate() {
        let mut around = Vec::new();
        tree.any_in_box(&Aabb::at(opening.corners[0]), |other| {
            around.extend(openings[other as usize].surrounds(opening).then_some(other as usize));
            false
        });
        let nearest = around.iter().min_by_key(|&&other| openings[other].span.length().to_bits());
        if let Some(&outer) = nearest.filter(|_| around.len() % 2 == 1) {
            groups[index].remove(0);
            groups[outer].push(opening);
        }
    }
    groups
}

fn cover(openings: &[&Opening]) -> Vec<Triangle> {
    if let [opening] = openings
        && !opening.is_flat()
        && let Some(facets) = warped::smoothest_cover(opening)
    {
        return facets;
    }
    let rings: Vec<&[Vec3]> = openings.iter().map(|opening| opening.corners.as_slice()).collect();
    let corners: usize = rings.iter().map(|ring| ring.len()).sum();
    let is_whole = |facets: &Vec<Triangle>| facets.len() + 4 == corners + 2 * rings.len();
    triangulate(&rings)
        .ok()
        .filter(is_whole)
        .unwrap_or_else(|| rings.into_iter().flat_map(warped::cover_by_corners).collect())
}
