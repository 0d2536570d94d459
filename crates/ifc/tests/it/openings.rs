//! Random hosts with random openings, against the set algebra of the cells of a lattice.

use crate::writer::{Writer, read, rounds};
use fastrand::Rng;
use pgbody_geometry::transform::rotation;
use pgbody_geometry::{Affine, Vec3, measure};
use std::collections::BTreeSet;

type Cell = [i32; 3];
const SIDE: i32 = 6;

/// A block, or one with a corner taken out, extruded along any axis.
fn random_prism(
    file: &mut Writer,
    random: &mut Rng,
    lines: &dyn Fn(usize, i32) -> f64,
    is_host: bool,
) -> (String, BTreeSet<Cell>) {
    let range =
        |random: &mut Rng| if is_host { [0, SIDE] } else { [random.i32(-1..SIDE - 1), random.i32(1..5)] }.into();
    let [low, high]: [Cell; 2] = {
        let ranges: [(i32, i32); 3] = std::array::from_fn(|_| range(random));
        [ranges.map(|(start, _)| start), ranges.map(|(start, length)| start + length)]
    };
    let w = random.usize(..3);
    let (u, v) = ((w + 1) % 3, (w + 2) % 3);
    let notch = [u, v].map(|axis| random.i32(low[axis] + 1..=high[axis]));
    let outline =
        [[low[u], low[v]], [high[u], low[v]], [high[u], notch[1]], notch, [notch[0], high[v]], [low[u], high[v]]];
    let place = Affine::from_cols(Vec3::AXES[u], Vec3::AXES[v], Vec3::AXES[w], Vec3::AXES[w] * lines(w, low[w]));
    let item =
        file.prism(&outline.map(|[a, b]| [lines(u, a), lines(v, b)]), &place, lines(w, high[w]) - lines(w, low[w]));
    let cells =
        (low[0]..high[0]).flat_map(|x| (low[1]..high[1]).flat_map(move |y| (low[2]..high[2]).map(move |z| [x, y, z])));
    (item, cells.filter(|cell| cell[u] < notch[0] || cell[v] < notch[1]).collect())
}

#[test]
fn none_is_wrong_and_none_is_open() {
    for seed in 0..rounds() * 3 / 2 {
        println!("seed {seed}");
        let (random, mut file) = (&mut Rng::with_seed(seed), Writer::default());
        // Uneven steps make walls, slabs and beams, with layers down to 4 mm.
        let steps = [(); 3]
            .map(|()| [0.004, 0.05, 1.0][random.usize(..3)])
            .map(|step| [(); 14].map(|()| step * (1.0 + random.f64())));
        let lines = |axis: usize, line: i32| steps[axis][..(line + 1) as usize].iter().sum::<f64>();
        let turn =
            rotation(2, [0.0, 0.1, 0.5, 27.0, 89.5][random.usize(..5)]) * rotation(0, [0.0, 35.0][random.usize(..2)]);
        let place = Affine::from_translation(Vec3::new(5e5, 5e6, 30.0) * [0.0, 1e-5, 1.0][random.usize(..3)]) * turn;
        let (placement, (item, mut cells)) =
            (file.placement("$", &place), random_prism(&mut file, random, &lines, true));
        let host = file.product("IFCWALL", "Host", &placement, &item);
        for _ in 0..random.usize(1..8) {
            let (item, taken) = random_prism(&mut file, random, &lines, false);
            // Exporters place openings on their own too, and round their figures.
            let error = Affine::from_translation(
                Vec3::from([(); 3].map(|()| random.f64() - 0.5)) * [0.0, 1e-6, 2e-5][random.usize(..3)],
            );
            let own =
                if random.bool() { file.placement(&placement, &error) } else { file.placement("$", &(place * error)) };
            let opening = file.product("IFCOPENINGELEMENT", "", &own, &item);
            file.add(format!("IFCRELVOIDSELEMENT('',$,$,$,{host},{opening})"));
            cells = &cells - &taken;
        }
        let Ok(mut model) = read(&file.text()) else {
            assert!(cells.is_empty());
            continue;
        };
        let element = model.elements.remove(0);
        let stored = element.shape.in_place().unwrap().build().unwrap();
        let body = stored.body();
        assert!(element.problem.is_none() && body.is_closed() && !body.has_thin_parts());
        let size =
            |cell: &Cell| Vec3::from([0, 1, 2].map(|axis| lines(axis, cell[axis] + 1) - lines(axis, cell[axis])));
        let is_exposed = |cell: &Cell, axis: usize, step: i32| {
            !cells.contains(&std::array::from_fn(|at| cell[at] + if at == axis { step } else { 0 }))
        };
        let (mut volume, mut area) = (0.0, 0.0);
        for cell in &cells {
            volume += size(cell).element_product();
            let sides = (0..6).filter(|side| is_exposed(cell, side / 2, [-1, 1][side % 2]));
            area += sides.map(|side| size(cell).element_product() / size(cell)[side / 2]).sum::<f64>();
        }
        assert!((measure::volume(&body) - volume).abs() < 2e-5 * area, "{} is not {volume}", measure::volume(&body));
        assert!((measure::area(&body) / area - 1.0).abs() < 0.005, "{} is not {area}", measure::area(&body));
    }
}
