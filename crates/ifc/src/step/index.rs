//! Where each record lies in the text.

use rustc_hash::FxHashMap;
use std::ops::Range;

const LENGTH_BITS: u32 = 24;
/// Numbers up to the file's size over this have a slot each, so the slots take at most half as much room as the file.
const BYTES_A_SLOT: usize = 16;

/// Files number their records densely, and name mostly records nearby. A hash table would scatter those.
pub(super) struct Index {
    /// By number: the start and the length, or 0.
    slots: Vec<u64>,
    most_slots: usize,
    /// Records whose number or length is too large for a slot.
    others: FxHashMap<u32, Range<usize>>,
}

impl Index {
    pub fn for_text(length: usize) -> Self {
        let most_slots = length / BYTES_A_SLOT;
        Self { slots: Vec::with_capacity(most_slots), most_slots, others: FxHashMap::default() }
    }

    pub fn insert(&mut self, id: u32, span: Range<usize>) {
        if (self.slots.len()..self.most_slots).contains(&(id as usize)) {
            self.slots.resize(id as usize + 1, 0);
        }
        match self.slots.get_mut(id as usize) {
            Some(slot) if span.len() < 1 << LENGTH_BITS => {
                *slot = (span.start as u64) << LENGTH_BITS | span.len() as u64;
            }
            _ => _ = self.others.insert(id, span),
        }
    }

    pub fn get(&self, id: u32) -> Option<Range<usize>> {
        match self.slots.get(id as usize) {
            Some(&slot) if slot != 0 => {
                let start = (slot >> LENGTH_BITS) as usize;
                Some(start..start + (slot % (1 << LENGTH_BITS)) as usize)
            }
            _ => self.others.get(&id).cloned(),
        }
    }
}
