//! Damaged and hostile shapes: each element loads or is named, and no other is harmed.

use crate::writer::{Writer, read, rounds};
use fastrand::Rng;
use pgbody_geometry::{Affine, Vec3};

const SQUARE: [[f64; 2]; 4] = [[0., 0.], [1., 0.], [1., 1.], [0., 1.]];
const NUMBERS: [&str; 9] = ["0.", "-1.", "1.E-300", "1.E-9", "1.E9", "1.E300", "$", "360.", "7"];

/// What is said of an element, if it is not loaded clean. The one called Sound must be.
fn verdict(mut file: Writer, item: &str, placement: &str) -> Option<String> {
    file.product("IFCBEAM", "Odd", placement, item);
    let sound = file.prism(&SQUARE, &Affine::IDENTITY, 1.0);
    file.product("IFCWALL", "Sound", "$", &sound);
    let model = read(&file.text()).unwrap();
    assert!(model.elements.last().is_some_and(|last| last.name.as_deref() == Some("Sound") && last.problem.is_none()));
    let said =
        model.notes.iter().flat_map(|note| note.lines()).find(|line| line.contains("\"Odd\"")).map(str::to_owned);
    assert!(said.is_some() || model.elements.len() == 2);
    said
}

#[test]
fn long_chains_are_followed_and_deep_or_doubling_ones_are_named() {
    let chain = |length: usize, link: &dyn Fn(&mut Writer, &str, &str) -> String| {
        let mut file = Writer::default();
        let cube = file.prism(&SQUARE, &Affine::IDENTITY, 1.0);
        let item = (0..length).fold(cube.clone(), |last, _| link(&mut file, &last, &cube));
        verdict(file, &item, "$")
    };
    let mapped = |copies: usize| {
        move |file: &mut Writer, last: &str, _: &str| {
            let body = file.add(format!("IFCSHAPEREPRESENTATION($,'Body','',({}))", vec![last; copies].join(",")));
            let source = file.add(format!("IFCREPRESENTATIONMAP($,{body})"));
            file.add(format!("IFCMAPPEDITEM({source},$)"))
        }
    };
    let clipped = |file: &mut Writer, last: &str, _: &str| {
        let axes = file.axes(&Affine::from_translation(Vec3::Z * 0.5));
        let plane = file.add(format!("IFCPLANE({axes})"));
        let half = file.add(format!("IFCHALFSPACESOLID({plane},.F.)"));
        file.add(format!("IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{last},{half})"))
    };
    assert_eq!(chain(3000, &clipped), None);
    assert_eq!(chain(30, &mapped(1)), None);
    assert!(chain(5000, &mapped(1)).unwrap().contains("nested over 200 deep"));
    assert!(chain(60, &mapped(2)).unwrap().contains("over 3000000 facets"));
    let doubled =
        |file: &mut Writer, last: &str, _: &str| file.add(format!("IFCBOOLEANRESULT(.INTERSECTION.,{last},{last})"));
    assert!(chain(60, &doubled).unwrap().contains("takes too long"));

    let mut file = Writer::default();
    let cube = file.prism(&SQUARE, &Affine::IDENTITY, 1.0);
    let placement = (0..20_000).fold("$".to_owned(), |last, _| file.placement(&last, &Affine::IDENTITY));
    assert_eq!(verdict(file, &cube, &placement), None);
}

#[test]
fn a_boolean_beyond_all_coordinates_is_named() {
    let mut file = Writer::default();
    let far = file.prism(&SQUARE, &Affine::from_translation(Vec3::X * 1e308), 1.0);
    let cut = file.add(format!("IFCBOOLEANRESULT(.DIFFERENCE.,{far},{far})"));
    assert!(verdict(file, &cut, "$").unwrap().contains("coordinate"));
}

/// Changes one reference or number in a record.
fn damaged(record: &str, ids: &[&str], random: &mut Rng) -> String {
    let mut words: Vec<&str> = record.split_inclusive([',', '(', ')']).collect();
    let values: Vec<usize> = (1..words.len())
        .filter(|&at| words[at].starts_with(|first: char| first.is_ascii_digit() || "#-".contains(first)))
        .collect();
    let Some(at) = random.choice(values) else { return record.to_owned() };
    let (old, end) = words[at].split_at(words[at].len() - 1);
    let new = match old.starts_with('#') && random.u8(..5) > 0 {
        true => *random.choice(ids.iter().chain(&["#999999999"]).collect::<Vec<_>>()).unwrap(),
        false => NUMBERS[random.usize(..NUMBERS.len())],
    };
    let word = format!("{new}{end}");
    words[at] = &word;
    words.concat()
}

#[test]
fn damaged_samples_give_named_elements() {
    let Some(folder) = std::env::var_os("PGBODY_DATA").filter(|folder| !folder.is_empty()) else {
        return std::io::Write::write_all(&mut std::io::stderr(), b"skipped: the damaged samples need PGBODY_DATA\n")
            .unwrap();
    };
    let mut paths: Vec<_> = std::fs::read_dir(std::path::Path::new(&folder).join("cases"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    let samples: Vec<String> = paths
        .iter()
        .filter_map(|path| std::fs::read_to_string(path).ok())
        .filter(|text| text.len() < 20_000 && read(text).is_ok())
        .collect();
    let mut named = 0;
    for seed in 0..10 * rounds() {
        println!("seed {seed}");
        let random = &mut Rng::with_seed(seed);
        let sample = &samples[seed as usize % samples.len()];
        let mut lines: Vec<String> = sample.lines().map(str::to_owned).collect();
        let ids: Vec<&str> = sample
            .lines()
            .filter_map(|line| line.split_once('='))
            .map(|(id, _)| id)
            .filter(|id| id.starts_with('#'))
            .collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..lines.len());
            if lines[at].starts_with('#') {
                lines[at] = damaged(&lines[at], &ids, random);
            }
        }
        let said = read(&lines.join("\n")).map_or_else(|error| error.message, |model| model.notes.join("\n"));
        assert!(
            !said.contains("a fault in pgbody") && !said.contains("takes too long"),
            "{said}\n{}",
            lines.join("\n")
        );
        named += usize::from(said.contains(" at line "));
    }
    assert!(named as u64 > rounds());
}
