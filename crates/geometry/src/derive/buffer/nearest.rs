use super::ball::{BALL, Corners};
use crate::boolean::Faceted;
use crate::build::Edges;
use crate::{Vec3, host};
use rustc_hash::FxHashMap;

/// In radians: directions that miss an edge's or a corner's own by less are included.
const SLACK: f64 = 1e-6;

/// The directions in which each edge and each vertex is the nearest part of a boundary, as corners of the ball.
pub(super) struct Nearest {
    pub edges: FxHashMap<[u32; 2], Corners>,
    pub vertices: Vec<Corners>,
    /// An end of each edge that is no ridge.
    pub hollow_vertices: Vec<u32>,
}

impl Nearest {
    /// `local` turns a direction to the axes of the ball.
    pub fn new(faceted: &Faceted, local: impl Fn(Vec3) -> Vec3, both_sides: bool) -> Self {
        let (count, faces) = (faceted.points.len(), faceted.face_numbers());
        let point = |vertex: u32| faceted.points[vertex as usize];
        let (mut edges, mut hollow_vertices) = (FxHashMap::default(), Vec::new());
        let (mut onward, mut juts_out) = (vec![Vec::new(); count], vec![false; count]);
        for uses in Edges::exact(faceted.facets.iter().copied()).groups() {
            let ends @ [from, to] = uses[0].edge;
            let along = local(point(to) - point(from));
            onward[from as usize].push(along);
            onward[to as usize].push(-along);
            let normal = |index: usize| local(faceted.faces[faces[uses[index].facet as usize] as usize].flat.normal);
            let into_facet = |index: usize| {
                let [a, b, c] = faceted.facets[uses[index].facet as usize];
                local(point(a ^ b ^ c ^ from ^ to) - point(from)).reject_from_normalized(along).normalize_or_zero()
            };
            let is_plain = uses.len() == 2 && !both_sides;
            if is_plain && faces[uses[0].facet as usize] == faces[uses[1].facet as usize] {
                continue;
            }
            let is_ridge = is_plain && (normal(0).cross(normal(1)).dot(along) > 0.0) == uses[0].forward;
            hollow_vertices.extend((!is_ridge).then_some(from));
            if is_ridge || !is_plain {
                let into_facets: Vec<Vec3> = (0..uses.len()).map(into_facet).collect();
                let outward = if is_plain { normal(0) + normal(1) } else { Vec3::ZERO };
                let is_free =
                    |way: Vec3| way.dot(outward) >= -SLACK && into_facets.iter().all(|into| way.dot(*into) <= SLACK);
                let mut corners = BALL.around_edge(along, is_free);
                for index in (0..2).filter(|_| is_plain) {
                    corners |= BALL.farthest(normal(index));
                }
                edges.insert(ends, corners);
                (juts_out[from as usize], juts_out[to as usize]) = (true, true);
            }
        }
        let of_vertex = |(onward, juts_out): (&Vec<Vec3>, bool)| {
            host::poll();
            if juts_out {
                BALL.facing(|way| onward.iter().all(|along| way.dot(*along) <= SLACK))
            } else {
                Corners::default()
            }
        };
        Self { edges, vertices: onward.iter().zip(juts_out).map(of_vertex).collect(), hollow_vertices }
    }
}
