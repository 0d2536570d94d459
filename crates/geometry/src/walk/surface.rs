//! The free spots as a surface. Its rim lies between the spots, where the clearance is just enough.

use super::block::SIDE;
use super::lattice::{Lattice, SpotId};
use super::plan;
use super::scene::is_floor;
use super::walker::ROUNDING;
use crate::primitive::{Polygon, ring_sides};
use crate::{Mesh, Result, Vec3, host};
use glam::I64Vec2 as Cell;
use std::collections::BTreeMap;

/// For a height, as its bits, the cells of a block that are whole and level: a bit for each, row by row.
type Levels = BTreeMap<u64, [u32; SIDE as usize]>;

pub fn mesh(lattice: &mut Lattice<'_>) -> Result<Mesh> {
    for body in lattice.scene.bodies {
        for facet in body.boundary().map(|slot| body.facet(slot)).filter(is_floor) {
            let (corners, cell) = (lattice.scene.local_facet(&facet).corners, lattice.scene.walker.cell);
            plan::each_tile(&corners, &lattice.scene.bounds.padded(cell), |tile| lattice.cover(&tile.padded(cell)))?;
        }
    }
    let mut mesh = Mesh::new();
    for block in 0..lattice.blocks.len() {
        let (first, mut levels) = (lattice.blocks[block].key.truncate() * SIDE, Levels::new());
        for spot in lattice.spots_of(block) {
            host::poll();
            let Some(corners) = square(lattice, spot)? else { continue };
            if corners.iter().all(|&(place, spare)| spare >= 0.0 && (place.z - corners[0].0.z).abs() < 1e-9) {
                let cell = lattice.cell(spot) - first;
                levels.entry(((corners[0].0.z * 1e8).round() / 1e8).to_bits()).or_default()[cell.y as usize] |=
                    1 << cell.x;
            } else {
                add(&mut mesh, lattice, &free_part(&corners))?;
            }
        }
        for (z, rows) in levels {
            for [low, high] in rectangles(rows) {
                let corners = [low, low.with_x(high.x), high, high.with_x(low.x)];
                let place =
                    |cell: Cell| ((first + cell).as_dvec2() * lattice.scene.walker.cell).extend(f64::from_bits(z));
                add(&mut mesh, lattice, &Polygon { corners: corners.map(place).into_iter().collect() })?;
            }
        }
    }
    Ok(mesh)
}

fn add(mesh: &mut Mesh, lattice: &Lattice<'_>, polygon: &Polygon) -> Result<()> {
    polygon.fan().try_for_each(|facet| mesh.push_triangle(facet.map(|corner| lattice.scene.global(corner))))
}

/// The corners of the cell that begins at a spot, each with how much clearance it has to spare. `None` if none is free.
fn square(lattice: &mut Lattice<'_>, spot: SpotId) -> Result<Option<[(Vec3, f64); 4]>> {
    let (walker, own, first) = (lattice.scene.walker, lattice[spot], lattice.cell(spot));
    let mut corners = [(Vec3::ZERO, 0.0); 4];
    for (corner, offset) in corners.iter_mut().zip([Cell::ZERO, Cell::X, Cell::ONE, Cell::Y]) {
        let other = lattice.beside(spot, first + offset)?.map(|other| lattice[other]);
        // A cell with a riser in it lies on the tread of its first corner.
        let z = other
            .map(|other| other.z)
            .filter(|z| (z - own.z).abs() <= f64::from(own.slope) * 1.5 * walker.cell + ROUNDING);
        let spare = other.map_or(0.0, |other| f64::from(other.clearance)) - walker.clearance();
        *corner = (((first + offset).as_dvec2() * walker.cell).extend(z.unwrap_or(own.z)), spare);
    }
    Ok(corners.iter().any(|(_, spare)| *spare > 0.0).then_some(corners))
}

fn free_part(corners: &[(Vec3, f64); 4]) -> Polygon {
    let mut part = Polygon::default();
    for [(from, spare), (to, next_spare)] in ring_sides(corners) {
        if spare >= 0.0 {
            part.push(from);
        }
        if (spare >= 0.0) != (next_spare >= 0.0) {
            part.push(from.lerp(to, spare / (spare - next_spare)));
        }
    }
    part
}

/// Their first corners and their last, which cover the set bits.
fn rectangles(mut rows: [u32; SIDE as usize]) -> Vec<[Cell; 2]> {
    let mut rectangles = Vec::new();
    for y in 0..rows.len() {
        while rows[y] != 0 {
            let start = rows[y].trailing_zeros();
            let width = (rows[y] >> start).trailing_ones();
            let run = u32::MAX >> (32 - width) << start;
            let height = rows[y..].iter().take_while(|row| *row & run == run).count();
            for row in &mut rows[y..y + height] {
                *row &= !run;
            }
            rectangles
                .push([Cell::new(start.into(), y as i64), Cell::new((start + width).into(), (y + height) as i64)]);
        }
    }
    rectangles
}
