//! libFuzzer on the target that `FUZZ_TARGET` names. `scripts/fuzz` builds and runs it.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use pgbody_fuzz::{budget, numbers, seeds};
use std::path::Path;
use std::sync::LazyLock;

const BINARY: [&str; 6] = ["wkb", "packed", "body", "octree", "pot", "operators"];

static NAME: LazyLock<String> = LazyLock::new(|| std::env::var("FUZZ_TARGET").unwrap_or_default());

fn prepare() {
    // The glTF library panics at some damaged files, and our reader makes an error of that.
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("/gltf-")) {
            abort(panic);
        }
    }));
    if let Some(corpus) = std::env::var_os("FUZZ_CORPUS") {
        for (number, seed) in seeds::of(&NAME).expect("cannot make the seeds").iter().enumerate() {
            std::fs::write(Path::new(&corpus).join(format!("seed-{number}")), seed).expect("cannot write a seed");
        }
    }
}

fuzz_target!(init: prepare(), |input: &[u8]| {
    _ = budget::run(&NAME, input);
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut random = fastrand::Rng::with_seed(seed.into());
    if !BINARY.contains(&NAME.as_str())
        && random.bool()
        && let Some(changed) = numbers::with_another_number(&data[..size], &mut random)
        && changed.len() <= max_size
    {
        data[..changed.len()].copy_from_slice(&changed);
        return changed.len();
    }
    fuzzer_mutate(data, size, max_size)
});
