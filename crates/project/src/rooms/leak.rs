//! How the air gets out from a point.

use super::envelope::Envelope;
use super::flaws::{Flaws, storey_label};
use super::openings::Opening;
use super::{pockets, storeys};
use anyhow::{Context, Result};
use pgbody_geometry::{Body, Vec3, air, construct, metric};
use pgbody_words::figure;

/// In metres. A wide way out says more, and is found sooner.
const CLEARANCES: [f64; 2] = [0.15, 0.04];

const MOST_NAMED: usize = 8;

struct Narrows {
    place: Vec3,
    width: f64,
    /// Whether it has an obstacle on two opposite sides.
    is_between: bool,
}

fn spelled(point: Vec3) -> String {
    point.to_array().map(|value| figure(value, 3)).join(",")
}

pub fn describe(envelope: &mut Envelope, flaws: &Flaws, start: Vec3, gap: f64) -> Result<String> {
    let whole = pockets::whole(envelope)?;
    let (whole, mut path) = (whole.body(), None);
    let beyond = whole.bounds().padded(1.0);
    let sides =
        (0..3).flat_map(|axis| [beyond.min, beyond.max].map(|corner| start + (corner - start) * Vec3::AXES[axis]));
    let outside = sides.min_by(|a, b| a.distance(start).total_cmp(&b.distance(start))).unwrap_or(beyond.max);
    let room = whole.nearest_on_boundary(start, f64::MAX).map_or(f64::MAX, |(_, near)| near.distance(start));
    for clearance in
        CLEARANCES.into_iter().filter(|&wide| wide > gap / 2.0 && wide < room).chain([(gap / 3.0).min(room)])
    {
        path = air::shortest_path(&whole, start, outside, clearance)
            .with_context(|| format!("cannot start at {}", spelled(start)))?
            .map(|path| (path, clearance));
        if path.is_some() {
            break;
        }
    }
    let Some((path, clearance)) = path else {
        return Ok(format!("No air gets out from {} by a way wider than {gap} m.", spelled(start)));
    };
    let mut lines = vec![
        format!("The air gets out from {} along", spelled(start)),
        format!("  {}", pgbody_formats::write_wkt(&path.body())),
    ];
    let causes = causes(envelope, flaws, &whole, &path.body(), start)?;
    // Once a floor or a window is missing, where the way is narrowest says nothing, unless that is a slit.
    let is_telling = |narrows: &Narrows| causes.is_empty() || narrows.is_between && narrows.width < 2.0 * CLEARANCES[0];
    let narrows = narrowest(&whole, &path.body(), clearance)?.filter(is_telling);
    lines.extend(causes.iter().cloned().chain(flaws.advice().filter(|_| !causes.is_empty())));
    let Some(Narrows { place, width, is_between }) = narrows else {
        return Ok(lines.join("\n"));
    };
    lines.push(match is_between {
        true => format!("The narrowest place is {} m wide, at {}, beside", figure(width, 3), spelled(place)),
        false => format!(
            "The way is wide open, as where a floor or a roof is missing. It is narrowest at {}, beside",
            spelled(place)
        ),
    });
    let place = construct::point(place)?;
    let beside = envelope.near(&place, 0.55 * width + 1e-3).take(MOST_NAMED);
    lines.extend(beside.filter(|part| part.is.class.is_some()).map(|part| format!("  {}", part.is.label())));
    Ok(lines.join("\n"))
}

/// What the models lack, that lets the air out along this path.
fn causes(envelope: &Envelope, flaws: &Flaws, whole: &Body<'_>, path: &Body<'_>, start: Vec3) -> Result<Vec<String>> {
    let mut causes = Vec::new();
    let storey = flaws.storeys.iter().rev().find(|storey| storey.foot < start.z);
    if let Some(storey) = storey.filter(|storey| !storey.has_floor)
        && !storeys::has_floor_under(envelope, storey, start)?
    {
        causes
            .push(format!("There is no floor under this point: the models have none under {}.", storey_label(storey)));
    }
    if !storeys::is_covered(whole, start)? {
        causes.push("There is no ceiling or roof over this point.".to_owned());
    }
    let is_crossed = |opening: &&Opening| metric::is_closer(&opening.plug.body(), path, 1e-6).unwrap_or(false);
    let crossed = flaws.openings.iter().filter(|opening| opening.is_bare).filter(is_crossed);
    for opening in crossed.take(MOST_NAMED) {
        let place = spelled(opening.plug.body().bounds().center());
        causes.push(format!(
            "It passes an opening that has no door or window in it, at {place}, in {}",
            opening.wall.label()
        ));
    }
    Ok(causes)
}

/// The shortest line across the path from one obstacle to another, or else where the path comes nearest to one.
fn narrowest(whole: &Body<'_>, path: &Body<'_>, clearance: f64) -> Result<Option<Narrows>> {
    let mut found = Vec::new();
    for [from, to, _] in path.triangles(path.boundary()) {
        let mut way = 0.0;
        while way <= from.distance(to) {
            let point = from + (to - from).normalize_or_zero() * way;
            let Some((_, near)) = whole.nearest_on_boundary(point, f64::MAX) else { break };
            let (room, away) = (point.distance(near), (point - near).normalize_or(Vec3::Z));
            let across =
                metric::gap_along(&construct::point(point)?.body(), whole, away, 0.0)?.map(|across| across + room);
            let spans_a_passage =
                |width: &f64| whole.nearest_on_boundary(near + away * (width / 2.0), width / 8.0).is_none();
            found.push(match across.filter(spans_a_passage) {
                Some(width) => Narrows { place: near + away * (width / 2.0), width, is_between: true },
                None => Narrows { place: point, width: 2.0 * room, is_between: false },
            });
            way += room.max(clearance).max(1e-3) / 8.0;
        }
    }
    Ok(found.into_iter().min_by_key(|narrows| (!narrows.is_between, narrows.width.to_bits())))
}
