//! A picture for each group: what its elements have in common in red, and their neighbours faint.

use crate::check::finding::Finding;
use crate::check::project::Project;
use crate::clash::html::{COLORS, focus};
use crate::clash::set::ROOM_CLASSES;
use crate::database::{filled, id_list};
use crate::render::camera::{Camera, View};
use crate::render::canvas::Canvas;
use crate::render::figure::Figure;
use anyhow::Result;
use pgbody_geometry::Aabb;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

const RED: [u8; 4] = [225, 30, 40, 255];
const FAINT: [u8; 4] = [170, 170, 170, 22];
/// The common solids of a group's first findings are enough for one picture.
const MAX_SOLIDS: usize = 8;
/// Bounds the memory for shapes.
const GROUPS_AT_ONCE: usize = 200;

/// The space around one finding.
pub fn close_up(finding: &Finding) -> Aabb {
    let bounds = [&finding.a, finding.b.as_ref().unwrap_or(&finding.a)].map(|subject| subject.bounds());
    let around = Aabb::at(finding.spot()).padded(0.1);
    if bounds.iter().any(Aabb::is_empty) {
        around
    } else {
        focus(bounds, finding.spot(), finding.gap.unwrap_or(0.0)).union(&around)
    }
}

/// A PNG of each group, which shows the space that comes with it.
pub fn pictures(project: &Project<'_>, views: &[(&[Finding], Aabb)], size: [u32; 2]) -> Result<Vec<Vec<u8>>> {
    let mut pictures = Vec::new();
    for views in views.chunks(GROUPS_AT_ONCE) {
        let neighbours = neighbours(project, views)?;
        let findings = || views.iter().flat_map(|(group, _)| *group);
        let ids: FxHashSet<i64> = findings()
            .flat_map(Finding::subjects)
            .map(|subject| subject.id)
            .chain(neighbours.iter().flatten().copied())
            .collect();
        let shapes = figures(
            project,
            &format!("SELECT id, shape FROM {} WHERE id = ANY ($1::bigint[])", project.table),
            &[&id_list(ids.into_iter())],
        )?;
        let solids = common_solids(project, views)?;
        let paint = |(number, (group, space)): (usize, &(&[Finding], Aabb))| {
            let around = space.padded(space.size().max_element());
            let of = |ids: &FxHashSet<i64>| Figure::merged(ids.iter().filter_map(|id| shapes.get(id)), &around);
            let a: FxHashSet<i64> = group.iter().map(|finding| finding.a.id).collect();
            let b: FxHashSet<i64> =
                group.iter().filter_map(|finding| Some(finding.b.as_ref()?.id)).filter(|id| !a.contains(id)).collect();
            let others = neighbours[number].iter().copied().filter(|id| !a.contains(id) && !b.contains(id)).collect();
            let common = Figure::merged(
                (0..MAX_SOLIDS).filter_map(|at| solids.get(&((number * MAX_SOLIDS + at) as i64))),
                &around,
            );
            let [a_color, b_color] = COLORS.map(|[red, green, blue]| [red, green, blue, 85]);
            let camera = Camera::framing((0..8).map(|corner| space.corner(corner)), View::ISO, size);
            let mut canvas = Canvas::paint(&camera, &[(&of(&others), FAINT)]);
            canvas.add(&[(&of(&a), a_color), (&of(&b), b_color)]);
            canvas.add(&[(&common, RED)]);
            for finding in *group {
                canvas.mark(finding.spot());
            }
            canvas.png()
        };
        pictures.extend(views.par_iter().enumerate().map(paint).collect::<Result<Vec<_>, _>>()?);
    }
    Ok(pictures)
}

fn figures(project: &Project<'_>, query: &str, parameters: &[&str]) -> Result<FxHashMap<i64, Figure>> {
    let rows = project.database.query(query, parameters)?;
    let encoded: Vec<(i64, &[u8])> =
        (0..rows.count()).filter_map(|row| rows.bigint(row, 0).zip(rows.bytes(row, 1))).collect();
    encoded.into_par_iter().map(|(id, bytes)| Ok((id, Figure::of_mesh(&pgbody_formats::read_wkb(bytes)?)))).collect()
}

fn neighbours(project: &Project<'_>, views: &[(&[Finding], Aabb)]) -> Result<Vec<Vec<i64>>> {
    let text = |Aabb { min, max }: Aabb| format!("BOX3D({} {} {},{} {} {})", min.x, min.y, min.z, max.x, max.y, max.z);
    let boxes = serde_json::to_string(&views.iter().map(|(_, space)| text(*space)).collect::<Vec<_>>())?;
    let rows = project.database.query(
        &filled(include_str!("neighbours.sql"), &[("table", &project.table), ("rooms", ROOM_CLASSES)]),
        &[&boxes],
    )?;
    let mut neighbours = vec![Vec::new(); views.len()];
    for row in 0..rows.count() {
        neighbours[rows.bigint(row, 0).unwrap_or(1) as usize - 1].extend(rows.bigint(row, 1));
    }
    Ok(neighbours)
}

/// By the group's number times `MAX_SOLIDS`, plus the finding's position.
fn common_solids(project: &Project<'_>, views: &[(&[Finding], Aabb)]) -> Result<FxHashMap<i64, Figure>> {
    project.database.require_update("a report with pictures")?;
    let mut wanted: Vec<[i64; 3]> = Vec::new();
    for (number, (group, space)) in views.iter().enumerate() {
        let in_view = group.iter().filter(|finding| space.contains(finding.spot())).take(MAX_SOLIDS).enumerate();
        wanted.extend(in_view.filter_map(|(at, finding)| {
            Some([(number * MAX_SOLIDS + at) as i64, finding.a.id, finding.b.as_ref()?.id])
        }));
    }
    let query = format!(
        "SELECT key, clip(a.shape, b.shape) FROM unnest($1::bigint[], $2::bigint[], $3::bigint[]) pair (key, one, other)
         JOIN {0} a ON a.id = one JOIN {0} b ON b.id = other AND kind(b.shape) = 'solid'",
        project.table
    );
    let lists = [0, 1, 2].map(|column| id_list(wanted.iter().map(|row| row[column])));
    // A pair that is beyond the limits of a Boolean must not cost the report.
    Ok(project.database.attempt(|| figures(project, &query, &lists.each_ref().map(String::as_str)))?.unwrap_or_else(
        |error| {
            eprintln!("pgbody: some pictures lack their common solid: {error}");
            FxHashMap::default()
        },
    ))
}
