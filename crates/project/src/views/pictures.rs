//! A picture for each group: what its elements have in common in red, and their neighbours faint.

use super::angle::{Scene, clearest_view};
use crate::arrays::Parameter;
use crate::building::Building;
use crate::clash::ROOM_CLASSES;
use crate::database::filled;
use crate::release::Release;
use anyhow::Result;
use pgbody_findings::Finding;
use pgbody_geometry::Aabb;
use pgbody_picture::{Camera, Canvas, Figure, SIDE_COLORS, View};
use pgbody_words::Progress;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

const RED: [u8; 4] = [225, 30, 40, 255];
const MARK: [u8; 4] = [225, 30, 40, 130];
const FAINT: [u8; 4] = [170, 170, 170, 22];
/// The common solids of a group's first findings are enough for one picture.
const MAX_SOLIDS: usize = 8;
/// Bounds the memory for shapes.
const GROUPS_AT_ONCE: usize = 64;

pub struct Picture {
    pub png: Option<Vec<u8>>,
    /// From where least is in the way.
    pub view: View,
}

/// The view of each group, which shows the space that comes with it. So many of the first are painted.
pub fn pictures(
    building: &Building<'_>,
    all: &[(&[Finding], Aabb)],
    size: [u32; 2],
    painted: usize,
    progress: Progress<'_>,
) -> Result<Vec<Picture>> {
    let mut pictures = Vec::new();
    let mut batches = all.chunks(GROUPS_AT_ONCE).enumerate().map(|(number, views)| {
        Batch::fetch(building, views, painted.saturating_sub(number * GROUPS_AT_ONCE).min(views.len()))
    });
    let mut next = batches.next();
    while let Some(batch) = next.take().transpose()? {
        progress("drawing pictures", pictures.len(), all.len());
        let mut drawn = Ok(Vec::new());
        // The server works on the next batch meanwhile.
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| drawn = (0..batch.views.len()).into_par_iter().map(|at| batch.picture(at, size)).collect());
            next = batches.next();
        });
        pictures.extend(drawn?);
    }
    progress("drawing pictures", all.len(), all.len());
    Ok(pictures)
}

/// Some groups, and the shapes that their pictures need.
struct Batch<'a> {
    views: &'a [(&'a [Finding], Aabb)],
    /// So many of the first are painted.
    painted: usize,
    neighbours: Vec<Vec<i64>>,
    shapes: FxHashMap<i64, Figure>,
    solids: FxHashMap<i64, Figure>,
}

impl<'a> Batch<'a> {
    fn fetch(building: &Building<'_>, views: &'a [(&'a [Finding], Aabb)], painted: usize) -> Result<Self> {
        let neighbours = neighbours(building, views)?;
        let subjects = views.iter().flat_map(in_view).flat_map(|finding| finding.seen.subjects());
        let ids: FxHashSet<i64> =
            subjects.map(|subject| subject.id).chain(neighbours.iter().flatten().copied()).collect();
        let query = format!("SELECT id, shape FROM {} WHERE id = ANY ($1)", building.table);
        let shapes = figures(building, &query, &[Parameter::ids(ids.into_iter())])?;
        Ok(Self { views, painted, neighbours, shapes, solids: common_solids(building, &views[..painted])? })
    }

    fn picture(&self, number: usize, size: [u32; 2]) -> Result<Picture> {
        let (group, space) = (&in_view(&self.views[number]).cloned().collect::<Vec<_>>()[..], self.views[number].1);
        let view = clearest_view(&Scene { group, space, neighbours: &self.neighbours[number], shapes: &self.shapes });
        if number >= self.painted {
            return Ok(Picture { png: None, view });
        }
        let around = space.padded(space.size().max_element());
        let of = |ids: &FxHashSet<i64>| Figure::merged(ids.iter().filter_map(|id| self.shapes.get(id)), &around);
        let a: FxHashSet<i64> = group.iter().map(|finding| finding.seen.a.id).collect();
        let b: FxHashSet<i64> =
            group.iter().filter_map(|finding| Some(finding.seen.b.as_ref()?.id)).filter(|id| !a.contains(id)).collect();
        let others = self.neighbours[number].iter().copied().filter(|id| !a.contains(id) && !b.contains(id)).collect();
        let common = (0..MAX_SOLIDS).filter_map(|at| self.solids.get(&((number * MAX_SOLIDS + at) as i64)));
        let [a_color, b_color] = SIDE_COLORS.map(|[red, green, blue]| [red, green, blue, 85]);
        let camera = Camera::framing((0..8).map(|corner| space.corner(corner)), view, size);
        let mut canvas = Canvas::on_backdrop(&camera, &of(&others), FAINT);
        canvas.add(&[(&of(&a), a_color), (&of(&b), b_color)]);
        canvas.add(&[(&Figure::merged(common, &around), RED)]);
        for finding in group {
            match finding.seen.mark.as_ref().and_then(|text| pgbody_formats::read_wkt(text).ok()) {
                Some(mark) => canvas.add(&[(&Figure::of_mesh(&mark), MARK)]),
                None => canvas.mark(finding.seen.spot()),
            }
        }
        if let Some(words) = group.first().and_then(|worst| worst.seen.words.as_ref()) {
            canvas.caption(words);
        }
        Ok(Picture { png: Some(canvas.png()?), view })
    }
}

/// The worst always, and of the others those that the space shows.
fn in_view<'a>(&(group, space): &(&'a [Finding], Aabb)) -> impl Iterator<Item = &'a Finding> + use<'a> {
    group.iter().take(1).chain(group.iter().skip(1).filter(move |finding| space.meets(&finding.seen.close_up())))
}

fn figures(building: &Building<'_>, query: &str, parameters: &[Parameter<'_>]) -> Result<FxHashMap<i64, Figure>> {
    let rows = building.database.query_with(query, parameters)?;
    let encoded: Vec<(i64, &[u8])> =
        (0..rows.count()).filter_map(|row| rows.bigint(row, 0).zip(rows.bytes(row, 1))).collect();
    encoded.into_par_iter().map(|(id, bytes)| Ok((id, Figure::of_mesh(&pgbody_formats::read_wkb(bytes)?)))).collect()
}

fn neighbours(building: &Building<'_>, views: &[(&[Finding], Aabb)]) -> Result<Vec<Vec<i64>>> {
    let text = |Aabb { min, max }: Aabb| format!("BOX3D({} {} {},{} {} {})", min.x, min.y, min.z, max.x, max.y, max.z);
    let boxes = serde_json::to_string(&views.iter().map(|(_, space)| text(*space)).collect::<Vec<_>>())?;
    let rows = building.database.query(
        &filled(include_str!("neighbours.sql"), &[("table", &building.table), ("rooms", ROOM_CLASSES)]),
        &[&boxes],
    )?;
    let mut neighbours = vec![Vec::new(); views.len()];
    for row in 0..rows.count() {
        neighbours[rows.bigint(row, 0).unwrap_or(1) as usize - 1].extend(rows.bigint(row, 1));
    }
    Ok(neighbours)
}

/// By the group's number times `MAX_SOLIDS`, plus the finding's position.
fn common_solids(building: &Building<'_>, views: &[(&[Finding], Aabb)]) -> Result<FxHashMap<i64, Figure>> {
    building.database.require(Release::Booleans, "a report with pictures")?;
    let mut wanted: Vec<[i64; 3]> = Vec::new();
    for (number, (group, space)) in views.iter().enumerate() {
        let unmarked =
            group.iter().filter(|finding| space.contains(finding.seen.spot()) && finding.seen.mark.is_none());
        wanted.extend(unmarked.take(MAX_SOLIDS).enumerate().filter_map(|(at, finding)| {
            Some([(number * MAX_SOLIDS + at) as i64, finding.seen.a.id, finding.seen.b.as_ref()?.id])
        }));
    }
    let query = format!(
        "SELECT key, clip(a.shape, b.shape) FROM unnest($1::bigint[], $2::bigint[], $3::bigint[]) pair (key, one, other)
         JOIN {0} a ON a.id = one JOIN {0} b ON b.id = other AND kind(b.shape) = 'solid'",
        building.table
    );
    let lists = [0, 1, 2].map(|column| Parameter::ids(wanted.iter().map(|row| row[column])));
    // A pair that is beyond the limits of a Boolean must not cost the report.
    Ok(building.database.attempt(|| figures(building, &query, &lists))?.unwrap_or_else(|error| {
        eprintln!("pgbody: some pictures lack their common solid: {error}");
        FxHashMap::default()
    }))
}
