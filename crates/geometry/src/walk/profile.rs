//! Gives a walk in plan its heights: along the floor, and on stairs from nose to nose.

use super::lattice::Lattice;
use super::taut::{Station, stations_between};
use super::walker::{ROUNDING, STEEPEST};
use crate::{Result, Vec3, host};

/// In metres: over what length a single riser is climbed. Risers that are closer than the next belong to one flight.
pub const TREAD: f64 = 0.27;
const LONGEST_TREAD: f64 = 0.6;
/// How far the line may leave the heights that were sampled.
const SLACK: f64 = 0.025;

struct Sample {
    point: Vec3,
    /// Along the walk, in plan.
    way: f64,
    is_corner: bool,
}

pub fn profile(lattice: &mut Lattice<'_>, corners: &[Station]) -> Result<Vec<Vec3>> {
    let mut samples = vec![Sample { point: floor_at(lattice, corners[0])?, way: 0.0, is_corner: true }];
    for ends in corners.windows(2) {
        let stations = stations_between(lattice, ends[0], ends[1])?;
        for (number, station) in stations.iter().enumerate() {
            let last = &samples[samples.len() - 1];
            let way = last.way + last.point.truncate().distance(station.at);
            samples.push(Sample { point: floor_at(lattice, *station)?, way, is_corner: number + 1 == stations.len() });
        }
    }
    slope_risers(&mut samples, STEEPEST * lattice.scene.walker.cell);
    let mut is_kept: Vec<bool> = samples.iter().map(|sample| sample.is_corner).collect();
    let kept: Vec<usize> = (0..samples.len()).filter(|&number| is_kept[number]).collect();
    let mut stretches: Vec<[usize; 2]> = kept.windows(2).map(|ends| [ends[0], ends[1]]).collect();
    while let Some([from, to]) = stretches.pop() {
        host::poll();
        let off = |number: usize| (samples[number].point.z - height_between(&samples, [from, to], number)).abs();
        if let Some(worst) =
            (from + 1..to).max_by(|&a, &b| off(a).total_cmp(&off(b))).filter(|&worst| off(worst) > SLACK)
        {
            is_kept[worst] = true;
            stretches.extend([[from, worst], [worst, to]]);
        }
    }
    Ok(samples.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(sample, _)| sample.point).collect())
}

/// Between the spots round it, where they lie on one slope.
pub fn floor_at(lattice: &mut Lattice<'_>, station: Station) -> Result<Vec3> {
    let (own, mut z) = (lattice[station.spot], 0.0);
    let even = f64::from(own.slope) * 1.5 * lattice.scene.walker.cell + ROUNDING;
    if own.slope == 0.0 {
        return Ok(station.at.extend(own.z));
    }
    for (corner, share) in lattice.corners(station.spot, station.at)? {
        z += share * corner.map(|corner| lattice[corner].z).filter(|z| (z - own.z).abs() <= even).unwrap_or(own.z);
    }
    Ok(station.at.extend(z))
}

fn height_between(samples: &[Sample], [from, to]: [usize; 2], number: usize) -> f64 {
    let (from, to) = (&samples[from], &samples[to]);
    let share = if to.way == from.way { 0.0 } else { (samples[number].way - from.way) / (to.way - from.way) };
    from.point.z + (to.point.z - from.point.z) * share
}

/// Raises the samples before each riser to the line from its nose to the next nose down.
fn slope_risers(samples: &mut [Sample], least_rise: f64) {
    let floors: Vec<f64> = samples.iter().map(|sample| sample.point.z).collect();
    let is_riser = |one: usize, other: usize| (floors[one] - floors[other]).abs() > least_rise;
    for upper in 1..samples.len() {
        host::poll();
        if !is_riser(upper - 1, upper) {
            continue;
        }
        let (nose, down) = if floors[upper] > floors[upper - 1] { (upper, -1) } else { (upper - 1, 1) };
        let after = |number: usize| number.checked_add_signed(down).filter(|&next| next < floors.len());
        let from_nose = |number: usize| (samples[number].way - samples[nose].way).abs();
        let mut tread = Vec::new();
        for number in std::iter::successors(after(nose), |&number| after(number)) {
            tread.push(number);
            if from_nose(number) > LONGEST_TREAD || after(number).is_some_and(|next| is_riser(number, next)) {
                break;
            }
        }
        if tread.last().is_some_and(|&last| from_nose(last) > LONGEST_TREAD) {
            tread.truncate(tread.partition_point(|&number| from_nose(number) <= TREAD).max(1));
        }
        let Some(foot) = tread.pop() else { continue };
        for number in tread {
            samples[number].point.z = samples[number].point.z.max(height_between(samples, [nose, foot], number));
        }
    }
}
