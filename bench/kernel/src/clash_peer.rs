//! `ifc-lite-clash`, all against all, on the TINs that come one to a line on standard input.

use crate::{measure, report};
use ifc_lite_clash::ClashSession;

const TOLERANCE: f64 = 0.002;

pub fn run() {
    let (mut positions, mut indices, mut boxes) = (Vec::<f32>::new(), Vec::<u32>::new(), Vec::<f32>::new());
    let (mut position_ranges, mut index_ranges) = (Vec::new(), Vec::new());
    for line in std::io::stdin().lines().map_while(Result::ok) {
        let numbers: Vec<f32> = line.split(['(', ')', ',', ' ']).filter_map(|word| word.parse().ok()).collect();
        // Each triangle repeats its first corner.
        let own: Vec<f32> = numbers.chunks(12).flat_map(|ring| &ring[..9]).copied().collect();
        position_ranges.extend([positions.len() as u32, own.len() as u32]);
        index_ranges.extend([indices.len() as u32, own.len() as u32 / 3]);
        for pick in [f32::min, f32::max] {
            boxes.extend((0..3).filter_map(|axis| own.iter().copied().skip(axis).step_by(3).reduce(pick)));
        }
        indices.extend(0..own.len() as u32 / 3);
        positions.extend(own);
    }
    let (mut session, all) = (ClashSession::new(), (0..boxes.len() as u32 / 6).collect::<Vec<_>>());
    session.ingest(&positions, &position_ranges, &indices, &index_ranges, &boxes);
    let search = || session.run_rule(&all, None, 0, TOLERANCE, 0.0, false).records.len();
    // The first run builds the trees.
    search();
    let measured = measure(search);
    report("clash", &[("seconds", measured.seconds), ("pairs", measured.result as f64)]);
}
