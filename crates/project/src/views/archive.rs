//! Gives each topic a view that shows its findings, and notes what is sent.

use super::pictures::pictures;
use crate::building::Building;
use crate::clash::ROOM_CLASSES;
use crate::database::filled;
use anyhow::Result;
use pgbody_findings::bcf::{self, SNAPSHOT_SIZE, Version, Viewpoint, eye_of};
use pgbody_findings::{Ledger, Topic};
use pgbody_geometry::Affine;
use pgbody_picture::SIDE_COLORS;
use pgbody_words::Progress;
use rustc_hash::FxHashMap;

/// In metres. The box of a long slanted line of sight would hold much of the building, so it is cut into pieces.
const PIECE: f64 = 4.0;
const MOST_PIECES: f64 = 16.0;

#[derive(Default)]
struct Origin {
    files: Vec<String>,
    /// The way back from map coordinates.
    from_map: Affine,
}

/// How many of the worst groups get a picture, unless the user says.
pub const USUAL_PICTURES: usize = 500;

/// So many of the first topics get a picture.
pub fn archive(
    building: &Building<'_>,
    ledger: &mut Ledger,
    topics: &[Topic],
    version: Version,
    painted: usize,
    progress: Progress<'_>,
) -> Result<Vec<u8>> {
    let origins = origins(building)?;
    let spaces: Vec<_> = topics.iter().map(|topic| (&topic.findings[..], topic.space())).collect();
    let mut views = Vec::new();
    for (topic, picture) in topics.iter().zip(pictures(building, &spaces, SNAPSHOT_SIZE, painted, progress)?) {
        let subjects = topic.findings.iter().flat_map(|finding| finding.seen.subjects());
        let own: Vec<&Origin> = subjects.filter_map(|subject| origins.get(subject.model.as_ref()?)).collect();
        views.push(Viewpoint {
            toward_eye: picture.view.toward_eye(),
            hidden: Vec::new(),
            from_map: own.iter().map(|origin| origin.from_map).find(|map| *map != Affine::IDENTITY).unwrap_or_default(),
            files: own.iter().flat_map(|origin| &origin.files).cloned().collect(),
            colors: SIDE_COLORS,
            snapshot: picture.png,
        });
    }
    hide_obstacles(building, topics, &mut views)?;
    let archive = bcf::write(topics, &views, ledger.now, version)?;
    for (topic, viewpoint) in topics.iter().zip(archive.viewpoints) {
        ledger.note_sending(topic, viewpoint);
    }
    Ok(archive.bytes)
}

/// Also those outside the section box, which not every program applies.
fn hide_obstacles(building: &Building<'_>, topics: &[Topic], views: &mut [Viewpoint]) -> Result<()> {
    let mut rays = Vec::new();
    for (number, (topic, view)) in topics.iter().zip(&*views).enumerate() {
        let space = topic.space();
        let eye = eye_of(&space, view.toward_eye);
        for spot in topic.findings.iter().map(|finding| finding.seen.spot()).filter(|&spot| space.contains(spot)) {
            let pieces = (spot.distance(eye) / PIECE).ceil().clamp(1.0, MOST_PIECES);
            for piece in 0..pieces as u32 {
                let [from, to] = [piece, piece + 1].map(|end| spot.lerp(eye, f64::from(end) / pieces));
                rays.push((number, format!("LINESTRING({} {} {},{} {} {})", from.x, from.y, from.z, to.x, to.y, to.z)));
            }
        }
    }
    let values = [("table", &*building.table), ("body", &building.database.body_type()?), ("rooms", ROOM_CLASSES)];
    let query = filled(include_str!("in_the_way.sql"), &values);
    let hits: Vec<(usize, i64)> = building.database.query(&query, &[&serde_json::to_string(&rays)?])?.parsed()?;
    let obstacles = building.subjects(hits.iter().map(|&(_, id)| id))?;
    for (number, id) in hits {
        let mut own = topics[number].findings.iter().flat_map(|finding| finding.seen.subjects());
        let obstacle = &obstacles[&id];
        // Another model may have the same element under the same GlobalId.
        if !own.any(|own| own.id == id || own.global_id.is_some() && own.global_id == obstacle.global_id) {
            views[number].hidden.push(obstacle.clone());
        }
    }
    Ok(())
}

fn origins(building: &Building<'_>) -> Result<FxHashMap<String, Origin>> {
    let (database, mut origins) = (building.database, FxHashMap::default());
    let table = database.table_beside(&building.table, "models")?;
    if database.may_read(&table)? {
        let query = format!("SELECT json_build_array(model, file, to_map)::text FROM {table} ORDER BY file");
        for (model, file, to_map) in database.query(&query, &[])?.parsed::<(String, String, Option<[f64; 12]>)>()? {
            let from_map = to_map.map_or(Affine::IDENTITY, |columns| Affine::from_cols_array(&columns).inverse());
            let origin = origins.entry(model).or_insert(Origin { files: Vec::new(), from_map });
            if !file.is_empty() {
                origin.files.push(file);
            }
        }
    }
    Ok(origins)
}
