//! Whether a verdict on what somebody saw covers what is there now.

use crate::sighting::Sighting;
use crate::site::Site;
use crate::subject::Subject;
use anyhow::Result;
use pgbody_words::figure;

/// In metres: a shift of less is the same place.
const SAME_PLACE: f64 = 0.1;
/// Depths are found to this share, so less is no growth.
pub const DEPTH_ERROR: f64 = 0.01;
/// The common volume may grow by this factor beyond what its depth explains, and by this much in any case.
const VOLUME_GROWTH: f64 = 1.25;
const LEAST_VOLUME: f64 = 1e-6;

pub enum Difference {
    Replaced { then: String, now: String },
    Recast { part: String },
    Grown { then: f64, now: f64 },
    Closer { then: f64, now: f64 },
    Deeper { then: f64, now: f64 },
    Measured { then: f64, now: f64 },
    Moved(f64),
    Spread,
}

impl std::fmt::Display for Difference {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Replaced { then, now } => write!(out, "{then} has given way to {now}"),
            Self::Recast { part } => write!(out, "an element has come to count among the {part}"),
            Self::Grown { then, now } => write!(out, "it has grown from {then:.4} to {now:.4}"),
            Self::Closer { then, now } => write!(out, "its gap has shrunk from {then:.4} to {now:.4}"),
            Self::Deeper { then, now } => write!(out, "its depth has grown from {then:.4} to {now:.4}"),
            Self::Measured { then, now } => write!(out, "what was measured has gone from {then:.4} to {now:.4}"),
            Self::Moved(distance) => write!(out, "it has moved by {} m", figure(*distance, 2)),
            Self::Spread => write!(out, "it has turned or spread"),
        }
    }
}

/// What somebody accepted.
pub struct Verdict<'a> {
    pub seen: &'a Sighting,
    /// A person may allow another size than the one that was seen.
    pub size: Option<f64>,
    pub tolerance: f64,
}

impl Verdict<'_> {
    /// `None` if it covers what is there now.
    pub fn difference(&self, now: &Sighting, site: &dyn Site) -> Result<Option<Difference>> {
        match self.other_element(now).or_else(|| self.growth(now)) {
            None => self.other_place(now, site),
            found => Ok(found),
        }
    }

    /// An element that plays another part, as a partition that has become a bearing wall.
    pub fn other_part(&self, now: &Sighting) -> Option<Difference> {
        // Either may be the a, and 0.2.0 knew no parts.
        let mut played: Vec<&String> = self.seen.subjects().map(|then| then.part.as_ref()).collect::<Option<_>>()?;
        for subject in now.subjects() {
            let part = subject.part.as_ref()?;
            match played.iter().position(|own| *own == part) {
                Some(place) => _ = played.swap_remove(place),
                None => return Some(Difference::Recast { part: part.clone() }),
            }
        }
        None
    }

    fn other_element(&self, now: &Sighting) -> Option<Difference> {
        let then: Vec<&Subject> = self.seen.subjects().map(|subject| &**subject).collect();
        let mut present: Vec<&Subject> = now.subjects().map(|subject| &**subject).collect();
        let stranger = |present: &[&Subject]| then.iter().zip(present).position(|(then, now)| !then.passes_for(now));
        let replaced = stranger(&present)
            .map(|side| Difference::Replaced { then: then[side].label(), now: present[side].label() });
        // Either may be the a.
        present.reverse();
        stranger(&present).and(replaced)
    }

    /// A rule that has become more lenient does not widen what somebody accepted under it.
    fn tolerance(&self) -> f64 {
        self.seen.tolerance.map_or(self.tolerance, |then| then.min(self.tolerance))
    }

    fn growth(&self, now: &Sighting) -> Option<Difference> {
        let (seen, slack) = (self.seen, |value: f64| self.tolerance() + DEPTH_ERROR * value.abs());
        if let Some((then, now)) = self.size.or(seen.size).zip(now.size).filter(|&(then, now)| now - then > slack(then))
        {
            return Some(Difference::Grown { then, now });
        }
        // The size says nothing of the rest once the rule asks for another clearance.
        let granted = self.size.zip(seen.size).map_or(0.0, |(allowed, seen)| (allowed - seen).max(0.0));
        if let Some((then, now)) = seen.gap.zip(now.gap)
            && then - now > slack(seen.size.unwrap_or(then)) + granted
        {
            return Some(Difference::Closer { then, now });
        }
        let depth = seen.depth.or(seen.gap.filter(|_| !seen.is_clash()).map(|_| 0.0));
        if let Some((then, now)) = depth.zip(now.depth).filter(|&(then, now)| now - then > slack(then) + granted) {
            return Some(Difference::Deeper { then, now });
        }
        // What 0.2.0 saw has no depth, and did not count the hollow either.
        if let Some((then, now)) = seen.filled_depth.or(seen.depth).zip(now.filled_depth)
            && now - then > slack(then) + granted
        {
            return Some(Difference::Deeper { then, now });
        }
        // Only a size that has fallen tells that another value is a better one.
        let is_smaller = seen.size.zip(now.size).is_some_and(|(then, now)| now < then) || granted > 0.0;
        let measured = seen.measured.zip(now.measured).filter(|_| !is_smaller && now.gap.is_none());
        let is_other = |&(then, now): &(f64, f64)| {
            (now - then).abs() > self.tolerance() + DEPTH_ERROR * seen.size.unwrap_or(0.0).abs()
        };
        measured.filter(is_other).map(|(then, now)| Difference::Measured { then, now })
    }

    fn other_place(&self, now: &Sighting, site: &dyn Site) -> Result<Option<Difference>> {
        let then = self.seen;
        let reach = SAME_PLACE + self.tolerance();
        let shift = then.spot().distance(now.spot());
        if shift > reach {
            // The deepest point may jump along a contact, which is still where it was.
            let is_there = match then.gap {
                Some(gap) => site.is_near_all(then.spot(), gap + reach, now)?,
                None => false,
            };
            if !is_there {
                return Ok(Some(Difference::Moved(shift)));
            }
        }
        // A second meeting of two long elements may add little to the volume of the first.
        let known = then.common_box().padded(reach + then.gap.unwrap_or(0.0));
        let may_meet_elsewhere = then.gap.is_some() && has_boxes(then, now) && !known.covers(&now.common_box());
        let is_spread = has_spread(then, now, reach) || may_meet_elsewhere && site.meet_outside(&known, now)?;
        Ok(is_spread.then_some(Difference::Spread))
    }
}

fn has_boxes(then: &Sighting, now: &Sighting) -> bool {
    then.subjects().chain(now.subjects()).all(|subject| subject.corners.is_some())
}

/// Boxes alone would mislead: that of a slanted duct grows when the duct is made longer, far from the clash.
fn has_spread(then: &Sighting, now: &Sighting, reach: f64) -> bool {
    let has_boxes = has_boxes(then, now);
    let (old, new) = (then.common_box(), now.common_box());
    let reaches_further = has_boxes && !old.padded(reach).covers(&new);
    let has_left_some = has_boxes && !new.padded(reach).covers(&old);
    let (Some(before), Some(volume)) = (then.volume.filter(|volume| *volume > 0.0), now.volume) else {
        return reaches_further;
    };
    let deeper = now.size.zip(then.size.filter(|size| *size > 0.0)).map_or(1.0, |(now, then)| now / then);
    let exceeds = |factor: f64| volume > before * factor * VOLUME_GROWTH + LEAST_VOLUME;
    exceeds(deeper.max(1.0).powi(3)) || reaches_further && (has_left_some || exceeds(deeper))
}
