//! From facets as given to the stored body: shells, cavities, the boundary of their union, its rim.
//! The result depends on the given facets alone, so a body's text reads back to the same body.

mod convex;
mod cracks;
mod cuts;
mod edges;
mod hull;
mod neighbours;
mod patches;
mod scene;
mod sets;
mod shells;
mod skin;

pub(crate) use cracks::LooseEnds;
pub(crate) use cuts::{Cuts, Pieces};
pub(crate) use edges::{Edges, Use};
pub(crate) use neighbours::Neighbours;
pub(crate) use patches::Patches;
pub(crate) use scene::film;
pub(crate) use sets::Sets;
pub(crate) use shells::{Rule, Shells};

use crate::mesh::Dimension;
use crate::primitive::{Frame, closest_on_segment, is_needle, reversed};
use crate::stored::{Layout, Slot};
use crate::tree::OwnedTree;
use crate::{Aabb, BodyBuf, Mesh, Result, Role, Triangle, Vec3, host, topology};
use rustc_hash::{FxHashMap, FxHashSet};
use scene::Scene;
use skin::Boundary;

/// What the triangles of a mesh enclose.
pub(crate) struct Analysis<'a> {
    pub found: Shells<'a>,
    /// Triangles without area that belong to no shell.
    pub needles: Vec<u32>,
    /// Absent where there is nothing to unite.
    scene: Option<Scene>,
    bounds: Aabb,
}

impl<'a> Analysis<'a> {
    pub fn of(mesh: &'a Mesh) -> Self {
        let bounds = Aabb::of(&mesh.vertices.points);
        let mut found = Shells::new(mesh, if mesh.is_empty() { 0.0 } else { bounds.crack_width() });
        let mut needles = Vec::new();
        let mut members_left_open = 0;
        for (member, (_, range)) in
            mesh.member_ranges().enumerate().filter(|(_, (dimension, _))| *dimension == Dimension::Triangles)
        {
            let mut proper: Vec<u32> = range.collect();
            let is_collapsed =
                |facet: &mut u32| matches!(mesh.facets[*facet as usize], [a, b, c] if a == b || b == c || c == a);
            needles.extend(proper.extract_if(.., is_collapsed));
            let open_before = found.open.len();
            found.add(proper, member);
            members_left_open += usize::from(found.open.len() > open_before);
        }
        if members_left_open > 1 {
            let pooled = std::mem::take(&mut found.open);
            found.add(pooled, usize::MAX);
        }
        let film = film(&bounds);
        needles.extend(found.open.extract_if(.., |facet| is_needle(&mesh.corners(*facet), 2.0 * film)));
        let is_plain =
            found.open.is_empty() && matches!(found.shells.as_slice(), [] | [shells::Shell { rule: Rule::Convex, .. }]);
        let scene = (!is_plain).then(|| Scene::new(&found, bounds));
        if let Some(scene) = scene.as_ref().filter(|_| found.shells.len() > 1) {
            scene.find_cavities(&mut found);
        }
        Self { found, needles, scene, bounds }
    }

    fn boundary(&self) -> Result<Boundary> {
        if let Some(scene) = &self.scene {
            return skin::boundary(&self.found, scene);
        }
        let mut boundary = Boundary::default();
        (0..self.found.shells.len()).for_each(|shell| boundary.add_shell(&self.found, shell));
        Ok(boundary)
    }

    /// Whether each facet must be turned over to face out of the solid.
    pub fn outward_turns(&self) -> Vec<bool> {
        let mut turned = self.found.turned.clone();
        let cavities = self.found.shells.iter().filter(|shell| shell.cavity_of.is_some());
        cavities.flat_map(|shell| &shell.facets).for_each(|&facet| turned[facet as usize] ^= true);
        turned
    }
}

pub(crate) fn build(mut mesh: Mesh) -> Result<BodyBuf> {
    let analysis = Analysis::of(&mesh);
    let (boundary, turns) = (analysis.boundary()?, analysis.outward_turns());
    let (bounds, crack) = (analysis.bounds, analysis.found.crack);
    // A convex solid is at least twice as thick as its volume over its area.
    let convex_thickness =
        analysis.scene.is_none().then(|| analysis.found.shells.first().map_or(1.0, |shell| 2.0 * shell.stoutness));
    let needles: Vec<Triangle> =
        analysis.needles.iter().map(|&facet| mesh.corners(facet)).chain(boundary.slivers).collect();
    drop(analysis);

    let mut layout = Layout { has_open_facets: boundary.shows_open_facets, ..Layout::default() };
    let given = |facets: &[[u32; 3]], facet: u32, turned: bool| {
        let vertices = facets[facet as usize];
        Slot { vertices: if turned { reversed(vertices) } else { vertices }, given: Some((facet, turned)) }
    };
    let skin_count = boundary.whole.iter().filter(|(_, role, _)| *role == Role::Skin).count();
    layout.role(Role::Skin).reserve(skin_count + boundary.pieces.len());
    let mut is_placed = vec![false; mesh.len()];
    for (facet, role, turned) in boundary.whole {
        is_placed[facet as usize] = true;
        layout.role(role).push(given(&mesh.facets, facet, turned));
    }
    for (role, corners) in boundary.pieces {
        host::poll();
        let vertices = corners.map(|corner| mesh.vertices.number(corner.clamp(bounds.min, bounds.max)));
        layout.role(role).push(Slot { vertices, given: None });
    }
    for wire in showing_wires(&mut mesh, &needles, &layout, bounds, 27.0 * film(&bounds)) {
        wire.given.inspect(|&(facet, _)| is_placed[facet as usize] = true);
        layout.role(Role::Wire).push(wire);
    }
    layout.hidden = (0..mesh.len() as u32)
        .filter(|&facet| !is_placed[facet as usize])
        .map(|facet| given(&mesh.facets, facet, turns[facet as usize]))
        .collect();
    *layout.role(Role::Rim) = rim(&layout, &mesh.vertices.points, crack);
    let mut stored = layout.write(&mesh.vertices.points, &mesh.members, bounds);
    stored.set_thickness(convex_thickness.unwrap_or_else(|| stored.body().measure_thickness()));
    Ok(stored)
}

/// The given segments and points, and the lines that needles amount to, less those that are copies
/// or lie in a solid or a sheet.
fn showing_wires(mesh: &mut Mesh, needles: &[Triangle], faces: &Layout, bounds: Aabb, crack: f64) -> Vec<Slot> {
    let given =
        mesh.member_ranges().filter(|(dimension, _)| *dimension != Dimension::Triangles).flat_map(|(_, range)| range);
    let mut wires: Vec<Slot> =
        given.map(|facet| Slot { vertices: mesh.facets[facet as usize], given: Some((facet, false)) }).collect();
    for needle in needles {
        let [from, to, _] = Frame::of(needle).corners;
        wires.push(Slot {
            vertices: [from, to, to].map(|end| mesh.vertices.number(end.clamp(bounds.min, bounds.max))),
            given: None,
        });
    }
    let mut seen = FxHashSet::default();
    wires.retain(|&Slot { vertices: [from, to, _], .. }| {
        host::poll();
        seen.insert((from.min(to), from.max(to)))
    });
    if !wires.is_empty() && faces.by_role.iter().any(|slots| !slots.is_empty()) {
        let faces = faces.write(&mesh.vertices.points, &mesh.members, bounds);
        wires.retain(|wire| {
            topology::facet_sticks_out(
                &wire.vertices.map(|vertex| mesh.vertices.points[vertex as usize]),
                &faces.body(),
                crack,
            )
        });
    }
    wires
}

/// The edges that only one sheet uses, and the points where one segment ends and no other goes on.
fn rim(layout: &Layout, points: &[Vec3], crack: f64) -> Vec<Slot> {
    let [_, sheets, wires, _] = &layout.by_role;
    let edges = Edges::sealed(sheets.iter().map(|slot| slot.vertices), points, crack);
    let free_edges = edges.groups().filter(|uses| uses.len() == 1).map(|uses| uses[0].edge);
    let ends = || {
        wires
            .iter()
            .filter(|wire| wire.vertices[0] != wire.vertices[1])
            .flat_map(|wire| [wire.vertices[0], wire.vertices[1]])
            .inspect(|_| host::poll())
    };
    let mut segments_at: FxHashMap<u32, u32> = FxHashMap::default();
    ends().for_each(|end| *segments_at.entry(end).or_default() += 1);
    let mut free_ends: Vec<u32> = ends().filter(|end| segments_at[end] == 1).collect();
    if free_ends.len() > 2 {
        let line = |wire: &Slot| [0, 1].map(|end| points[wire.vertices[end] as usize]);
        let tree = OwnedTree::new(wires.iter().map(|wire| Aabb::of(&line(wire))), Aabb::of(points));
        free_ends.retain(|&end| {
            let point = points[end as usize];
            let runs_over = |wire: &Slot| {
                wire.vertices[0] != wire.vertices[1]
                    && !wire.vertices.contains(&end)
                    && closest_on_segment(line(wire), point).distance(point) <= crack
            };
            !tree.any_in_box(&Aabb::at(point).padded(crack), |index| runs_over(&wires[index as usize]))
        });
    }
    let free_ends = free_ends.into_iter().map(|end| [end, end]);
    free_edges.chain(free_ends).map(|[from, to]| Slot { vertices: [from, to, to], given: None }).collect()
}
