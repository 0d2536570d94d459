//! What must hold for any body or octree, however it came about.

use anyhow::Result;
use pgbody_formats::{read_pot, read_wkb, write_pot, write_wkb};
use pgbody_geometry::{Aabb, Body, BodyBuf, Vec3, measure};
use pgbody_octree::{OctreeBuf, balance};

pub const UNIT_CUBE: Aabb = Aabb { min: Vec3::ZERO, max: Vec3::ONE };

pub fn are_sizes(figures: impl IntoIterator<Item = f64>) {
    for figure in figures {
        assert!(figure.is_finite() && figure >= 0.0, "{figure} is no size");
    }
}

pub fn is_sound(body: &Body<'_>) {
    assert_eq!(body.is_empty(), body.members().len() == 0, "a body was lost");
    are_sizes([measure::volume(body), measure::area(body), measure::line_length(body)]);
}

/// A dump holds what was given, so a restore must build the same body from it.
pub fn survives_a_dump(stored: &BodyBuf) {
    is_sound(&stored.body());
    let restored = read_wkb(&write_wkb(&stored.body())).and_then(|mesh| mesh.build());
    assert!(restored.expect("its own dump is refused").bytes() == stored.bytes(), "a dump changes it");
}

pub fn keeps_its_cells(stored: &OctreeBuf) -> Result<()> {
    let tree = stored.octree();
    let filled = tree.stats()?.filled_cells;
    assert_eq!(balance(&tree)?.octree().stats()?.filled_cells, filled);
    assert_eq!(read_pot(&write_pot(&tree)?, &UNIT_CUBE)?.octree().stats()?.filled_cells, filled);
    Ok(())
}
