//! Prints one line of JSON for each measurement in the section that the argument names.

mod clash_peer;
mod growth;
mod octrees;
mod slanted;
mod spheres;

use std::hint::black_box;
use std::time::{Duration, Instant};

#[global_allocator]
static ALLOCATOR: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

const SEGMENTS: [i32; 6] = [8, 16, 32, 64, 128, 200];

struct Measured<T> {
    result: T,
    seconds: f64,
    bytes: usize,
}

/// The median time of as many runs as fit into a fifth of a second, and the peak memory of the first.
fn measure<T>(mut work: impl FnMut() -> T) -> Measured<T> {
    ALLOCATOR.reset_peak_usage();
    let (before, start) = (ALLOCATOR.current_usage(), Instant::now());
    let result = work();
    let (mut times, bytes) = (vec![start.elapsed()], ALLOCATOR.peak_usage() - before);
    while start.elapsed() < Duration::from_millis(200) || times.len() < 3 && start.elapsed() < Duration::from_secs(3) {
        let run = Instant::now();
        black_box(work());
        times.push(run.elapsed());
    }
    times.sort();
    Measured { result, seconds: times[(times.len() - 1) / 2].as_secs_f64(), bytes }
}

fn report(name: &str, figures: &[(&str, f64)]) {
    let figures: String = figures.iter().map(|(key, value)| format!(", \"{key}\": {value:?}")).collect();
    println!("{{\"name\": \"{name}\"{figures}}}");
}

fn main() {
    match std::env::args().nth(1).as_deref() {
        Some("spheres") => spheres::run(),
        Some("octrees") => octrees::run(),
        Some("growth") => growth::run(),
        Some("slanted") => slanted::run(),
        Some("clash") => clash_peer::run(),
        _ => panic!("expected spheres, octrees, growth, slanted or clash"),
    }
}
