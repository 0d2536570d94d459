use pgbody_fuzz::{TARGETS, budget, seeds};

/// One test, since the budget is shared by all threads.
#[test]
fn seeds_are_accepted_and_what_once_failed_passes() {
    for (name, _) in TARGETS {
        for seed in seeds::of(name).unwrap() {
            budget::run(name, &seed).unwrap_or_else(|error| panic!("{name} refuses its seed: {error:#}"));
        }
    }
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/found")).unwrap() {
        let path = entry.unwrap().path();
        let (name, input) = (path.file_name().unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
        let target = name.split('-').next().unwrap();
        assert!(std::panic::catch_unwind(|| budget::run(target, &input)).is_ok(), "{name}");
    }
}
