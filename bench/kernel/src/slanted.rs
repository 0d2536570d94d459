//! Many long bars in one body, upright and slanted.

use crate::{measure, report};
use pgbody_geometry::construct::cuboid;
use pgbody_geometry::topology::Pair;
use pgbody_geometry::transform::{append_mapped, rotation};
use pgbody_geometry::{Affine, Mesh, Vec3, measure::overlap_volume, metric};

const BARS: usize = 784;

/// Where one bar lies, by its number.
type Place = fn(usize) -> Affine;

fn in_a_bundle(index: usize) -> Affine {
    Affine::from_translation(Vec3::new((index % 28) as f64, (index / 28) as f64, 0.0) * 0.2)
}

fn askew() -> Affine {
    rotation(2, 45.0) * rotation(0, 55.0)
}

fn in_any_direction(index: usize) -> Affine {
    let spread = |step: f64| (index as f64 * step).fract();
    let middle = Affine::from_translation(Vec3::new(spread(0.819), spread(0.671), spread(0.549)) * 10.0);
    middle
        * rotation(2, 360.0 * spread(0.618))
        * rotation(0, 180.0 * spread(0.414))
        * Affine::from_translation(Vec3::Z * -10.0)
}

/// Bars of 20 m, each moved a little aside.
fn bars(place: Place, aside: f64) -> Mesh {
    let bar = cuboid(Vec3::new(aside, aside, 0.0), Vec3::new(aside + 0.02, aside + 0.02, 20.0)).unwrap();
    let mut mesh = Mesh::new();
    for index in 0..BARS {
        append_mapped(&mut mesh, bar.body().members(), &place(index)).unwrap();
    }
    mesh
}

pub fn run() {
    let layouts: [(&str, Place); 3] = [
        ("upright", in_a_bundle),
        ("slanted", |index| askew() * in_a_bundle(index)),
        ("in all directions", in_any_direction),
    ];
    for (name, place) in layouts {
        let built = measure(|| bars(place, 0.0).build().unwrap());
        let [beside, pushed_in] = [0.1, 0.01].map(|aside| bars(place, aside).build().unwrap());
        let (body, beside, pushed_in) = (built.result.body(), beside.body(), pushed_in.body());
        let middle = body.bounds().center();
        let probe = cuboid(middle, middle + 0.05).unwrap();
        let figures = [
            ("building", built.seconds),
            ("`distance`", measure(|| metric::distance(&body, &beside)).seconds),
            ("`clashes`", measure(|| Pair::new(&body, &beside, 1e-4).unwrap().clashes()).seconds),
            ("`overlap_volume`", measure(|| overlap_volume(&body, &pushed_in)).seconds),
            ("`distance` to a small box", measure(|| metric::distance(&body, &probe.body())).seconds),
        ];
        report(name, &figures);
    }
}
