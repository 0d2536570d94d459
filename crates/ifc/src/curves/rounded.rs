//! Polygons with rounded corners.

use super::curve::Curve;
use super::piece::Piece;
use pgbody_geometry::Vec3;

/// Straight from corner to corner, each rounded with its radius as far as its sides leave room.
pub(crate) fn rounded(corners: &[(Vec3, f64)], is_closed: bool) -> Option<Curve> {
    let mut corners = corners.to_vec();
    corners.dedup_by_key(|(point, _)| *point);
    let count = corners.len();
    let point = |index: usize| corners[index % count].0;
    let ways =
        |at: usize| [point(at + count) - point(at + count - 1), point(at + 1) - point(at)].map(Vec3::normalize_or_zero);
    let turn = |at: usize| ways(at)[0].cross(ways(at)[1]).length().atan2(ways(at)[0].dot(ways(at)[1]));
    // How much of each side an arc takes.
    let wanted = |at: usize| match at % count {
        at if corners[at].1 <= 0.0
            || !is_closed && (at == 0 || at + 1 == count)
            || !(1e-6..std::f64::consts::PI - 1e-3).contains(&turn(at)) =>
        {
            0.0
        }
        at => corners[at].1.max(0.0) * (turn(at) / 2.0).tan(),
    };
    let room = |at: usize| (point(at).distance(point(at + 1)) / (wanted(at) + wanted(at + 1))).min(1.0);
    let taken = |at: usize| wanted(at) * room(at + count - 1).min(room(at));
    let mut pieces = Vec::new();
    for at in 0..count.saturating_sub(usize::from(!is_closed)) {
        let ([arriving, leaving], next) = (ways(at), (at + 1) % count);
        if taken(at) > 0.0 {
            let (from, normal) = (point(at) - arriving * taken(at), arriving.cross(leaving).normalize());
            let center = from + normal.cross(arriving) * (taken(at) / (turn(at) / 2.0).tan());
            pieces.push((Piece::arc(center, normal, from, turn(at)), 1.0));
        }
        pieces.push((Piece::line(point(at) + leaving * taken(at), point(next) - leaving * taken(next)), 1.0));
    }
    let size = pgbody_geometry::Aabb::of(&corners.iter().map(|&(point, _)| point).collect::<Vec<_>>()).size().length();
    Curve::joined(0.0, pieces.into_iter().filter(|(piece, _)| piece.length() > 1e-12 * size))
}
