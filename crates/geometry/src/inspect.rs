//! What a body is made of, and what is wrong with it.

use crate::build::{Analysis, Edges, Rule, Sets};
use crate::mesh::Dimension;
use crate::primitive::{Frame, Polygon, is_needle, relative, reversed};
use crate::tree::OwnedTree;
use crate::{Aabb, Body, BodyBuf, Mesh, Result, Role, Triangle, Vec3};

/// One line: kind, size and box.
pub fn summary(body: &Body<'_>) -> String {
    if body.is_empty() {
        return "empty".to_owned();
    }
    let count = |wanted: Dimension, name: &str| {
        let count: usize =
            body.members().filter(|(dimension, _)| *dimension == wanted).map(|(_, facets)| facets.len()).sum();
        (count > 0).then(|| format!("{count} {name}{}", if count == 1 { "" } else { "s" }))
    };
    let counts: Vec<String> = [
        count(Dimension::Triangles, "facet"),
        count(Dimension::Segments, "segment"),
        count(Dimension::Points, "point"),
    ]
    .into_iter()
    .flatten()
    .collect();
    let openness = if body.is_solid() && !body.is_closed() { " with open faces" } else { "" };
    format!(
        "{}{openness}, {}, from {} to {}",
        body.kind().name(),
        counts.join(", "),
        place(body.bounds().min),
        place(body.bounds().max)
    )
}

fn place(point: Vec3) -> String {
    let [x, y, z] = point.to_array().map(|value| (value * 1e6).round() / 1e6 + 0.0);
    format!("({x} {y} {z})")
}

/// Visits each solid with its cavities, each connected surface, each connected line and each point.
pub fn each_part(body: &Body<'_>, mut visit: impl FnMut(BodyBuf)) -> Result<()> {
    let mut mesh = Mesh::new();
    body.append_to(&mut mesh)?;
    let analysis = Analysis::of(&mesh);
    let (shells, turns) = (&analysis.found.shells, analysis.outward_turns());
    let mut groups: Vec<Vec<u32>> = vec![Vec::new(); shells.len()];
    for (shell, index) in shells.iter().zip(0..) {
        groups[shell.cavity_of.unwrap_or(index) as usize].extend(&shell.facets);
    }
    groups.retain(|group| !group.is_empty());
    let open = &analysis.found.open;
    let mut sheets = Sets::new(open.len());
    analysis
        .found
        .edges_of(open)
        .groups()
        .for_each(|uses| uses.iter().for_each(|used| sheets.join(uses[0].facet, used.facet)));
    groups.extend(
        sheets
            .groups(0..open.len() as u32, |position| position)
            .iter()
            .map(|group| group.iter().map(|&position| open[position as usize]).collect()),
    );
    let shows_as_line = |&needle: &u32| {
        let nearest = |corner: Vec3| body.nearest_on_boundary(corner, f64::INFINITY).map(|(slot, _)| body.role(slot));
        mesh.corners(needle).into_iter().any(|corner| nearest(corner) == Some(Role::Wire))
    };
    groups.extend(connected(
        analysis.needles.iter().copied().filter(shows_as_line).collect(),
        |needle| mesh.facets[needle as usize],
        mesh.vertices.points.len(),
    ));
    let mut groups: Vec<(Dimension, Vec<u32>)> =
        groups.into_iter().map(|group| (Dimension::Triangles, group)).collect();
    for wanted in [Dimension::Segments, Dimension::Points] {
        let wires = || mesh.member_ranges().filter(|(dimension, _)| *dimension == wanted).flat_map(|(_, range)| range);
        groups.extend(
            connected(wires().collect(), |wire| mesh.facets[wire as usize], mesh.vertices.points.len())
                .into_iter()
                .map(|group| (wanted, group)),
        );
    }
    for (dimension, facets) in groups {
        let mut part = Mesh::new();
        part.push_member(
            dimension,
            facets
                .into_iter()
                .map(|facet| if turns[facet as usize] { reversed(mesh.corners(facet)) } else { mesh.corners(facet) }),
        )?;
        visit(part.build()?);
    }
    Ok(())
}

/// Groups wires that share vertices.
fn connected(wires: Vec<u32>, vertices: impl Fn(u32) -> [u32; 3], vertex_count: usize) -> Vec<Vec<u32>> {
    let mut sets = Sets::new(if wires.is_empty() { 0 } else { vertex_count });
    wires.iter().for_each(|&wire| sets.join(vertices(wire)[0], vertices(wire)[1]));
    sets.groups(wires, |wire| vertices(wire)[0])
}

/// Sorts runs of facets into groups that share vertices, seeing through cracks as a body does.
pub fn connected_runs(runs: &[&[Triangle]]) -> Vec<Vec<u32>> {
    let (pool, facets) = crate::mesh::VertexPool::of(runs.iter().copied().flatten());
    let run_of: Vec<u32> =
        runs.iter().zip(0..).flat_map(|(facets, run)| std::iter::repeat_n(run, facets.len())).collect();
    let (mut sets, mut run_at) = (Sets::new(runs.len()), vec![None; pool.points.len()]);
    let mut claim = |vertex: u32, run: u32| sets.join(run, *run_at[vertex as usize].get_or_insert(run));
    facets.iter().zip(&run_of).for_each(|(vertices, &run)| vertices.iter().for_each(|&vertex| claim(vertex, run)));
    let edges = Edges::sealed(facets.iter().copied(), &pool.points, Aabb::of(&pool.points).crack_width());
    edges
        .groups()
        .flatten()
        .for_each(|used| used.edge.into_iter().for_each(|vertex| claim(vertex, run_of[used.facet as usize])));
    sets.groups(0..runs.len() as u32, |run| run)
}

pub struct Defect {
    /// `open` or `crossing`.
    pub kind: &'static str,
    pub description: String,
    /// The free edges, or the lines of the crossing.
    pub location: BodyBuf,
}

/// Each opening, and each shell or surface that crosses itself. Parts that overlap are no defect.
pub fn defects(body: &Body<'_>) -> Result<Vec<Defect>> {
    let mut defects = Vec::new();
    let mut report = |kind: &'static str, what: &str, segments: &mut dyn Iterator<Item = [Vec3; 2]>| -> Result<()> {
        let mut lines = Mesh::new();
        for [from, to] in segments {
            lines.push_segment(from, to)?;
        }
        if !lines.is_empty() {
            let (count, location) = (lines.len(), lines.build()?);
            let bounds = *location.body().bounds();
            defects.push(Defect {
                kind,
                description: format!("{count} {what} between {} and {}", place(bounds.min), place(bounds.max)),
                location,
            });
        }
        Ok(())
    };
    let free_edges = body
        .slots(Role::Rim)
        .filter(|&slot| !body.is_closed() && body.vertex_numbers(slot)[0] != body.vertex_numbers(slot)[1]);
    for opening in connected(free_edges.collect(), |slot| body.vertex_numbers(slot), body.vertices().len()) {
        report(
            "open",
            "free edges",
            &mut opening.iter().map(|&slot| body.corners(slot)).map(|[from, to, _]| [from, to]),
        )?;
    }
    let mut mesh = Mesh::new();
    body.append_to(&mut mesh)?;
    let found = Analysis::of(&mesh).found;
    let single_shells = found.shells.iter().filter(|shell| shell.rule == Rule::Simple).map(|shell| &shell.facets);
    for facets in single_shells.chain([&found.open]) {
        let triangles: Vec<Triangle> = facets.iter().map(|&facet| mesh.corners(facet)).collect();
        report("crossing", "crossings of facets", &mut crossings(&triangles, body.bounds(), found.crack)?.into_iter())?;
    }
    Ok(defects)
}

fn crossings(triangles: &[Triangle], bounds: &Aabb, margin: f64) -> Result<Vec<[Vec3; 2]>> {
    let tree = OwnedTree::new(triangles.iter().map(Aabb::of_triangle), *bounds);
    let mut lines = Vec::new();
    for (facet, index) in triangles.iter().zip(0..).filter(|(facet, _)| !is_needle(facet, margin)) {
        let frame = Frame::of(&relative(facet, facet[0]));
        tree.any_in_box(&Aabb::of_triangle(facet), |other| {
            let corners = relative(&triangles[other as usize], facet[0]);
            let heights = corners.map(|corner| frame.plane().height(corner));
            if other > index
                && heights.iter().any(|&height| height > margin)
                && heights.iter().any(|&height| height < -margin)
            {
                let mut line = Polygon::section(&corners, heights, 0.0);
                if line.clip_all(&frame.walls().map(|wall| wall.raised(-margin))) && line.corners.len() > 1 {
                    lines.push([line.corners[0] + facet[0], line.corners[1] + facet[0]]);
                }
            }
            false
        });
        if lines.len() > crate::MAX_FACETS {
            return Err(crate::mesh::too_many_facets());
        }
    }
    Ok(lines)
}
