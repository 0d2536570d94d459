//! Where the models let air out by lacking something: floors, and what belongs in openings.

use super::envelope::{Envelope, Identity, Part};
use super::openings::{self, Opening};
use super::storeys::{self, Storey};
use anyhow::Result;
use pgbody_words::{counted, figure, printable};

const ADVICE: &str = "--shut closes the openings in walls, and stands in for a floor or a roof that a storey lacks.";

pub struct Flaws {
    pub storeys: Vec<Storey>,
    /// Those that are still open.
    pub openings: Vec<Opening>,
    pub is_shut: bool,
}

impl Flaws {
    /// Plugs the openings that have a door or a window. With `shut` it plugs all, and stands in for floors and roofs.
    pub fn mend(envelope: &mut Envelope, shut: bool) -> Result<Self> {
        let mut flaws = Self { storeys: storeys::find(envelope)?, openings: Vec::new(), is_shut: shut };
        for opening in openings::find(envelope) {
            match opening.filling {
                Some(is) => envelope.0.push(Part { is, body: opening.plug }),
                None if shut => envelope.0.push(Part { is: Identity::default(), body: opening.plug }),
                None => flaws.openings.push(opening),
            }
        }
        if shut {
            let plates = storeys::plates(&flaws.storeys)?;
            envelope.0.extend(plates.into_iter().map(|body| Part { is: Identity::default(), body }));
        }
        Ok(flaws)
    }

    /// For the summary.
    pub fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        let lacking = |lacks: fn(&Storey) -> bool| -> Vec<String> {
            let open = self.storeys.iter().filter(|storey| !self.is_shut && storey.can_hold_rooms() && lacks(storey));
            let mut labels: Vec<String> = open.map(storey_label).collect();
            labels.dedup();
            labels
        };
        let (floorless, roofless) = (lacking(|storey| !storey.has_floor), lacking(|storey| !storey.has_cover));
        if !floorless.is_empty() {
            notes.push(format!("There is no floor under {}.", floorless.join(", nor under ")));
        }
        if !roofless.is_empty() {
            notes.push(format!("There is no ceiling or roof over {}.", roofless.join(", nor over ")));
        }
        let bare: Vec<&Opening> = self.openings.iter().filter(|opening| opening.is_bare).collect();
        if let Some(first) = bare.first() {
            let count = counted(
                bare.len(),
                "opening has no door or window in it,",
                "openings have no door or window in them, such as one",
            );
            notes.push(format!("{count} in {}. Air passes through.", first.wall.label()));
        }
        notes.extend(self.advice().filter(|_| !notes.is_empty()));
        notes
    }

    pub fn advice(&self) -> Option<String> {
        (!self.is_shut).then(|| ADVICE.to_owned())
    }
}

pub fn storey_label(storey: &Storey) -> String {
    match &storey.name {
        Some(name) => format!("the storey \"{}\"", printable(name)),
        None => format!("the walls at {} m", figure(storey.foot, 2)),
    }
}
