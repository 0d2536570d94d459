//! Enough of a building to find one's way in its plan.

use crate::building::Building;
use anyhow::Result;
use pgbody_geometry::{Aabb, Vec3};

/// The boxes of walls and columns, from above.
pub fn wall_boxes(building: &Building<'_>) -> Result<Vec<Aabb>> {
    let query = format!(
        "SELECT json_build_array(xmin(b), ymin(b), xmax(b), ymax(b))::text FROM {} e, bbox(shape) b
         WHERE b IS NOT NULL AND class ~ '^Ifc(Wall|Column)' LIMIT 5000",
        building.table
    );
    let flat =
        |[left, bottom, right, top]: [f64; 4]| Aabb::spanning(Vec3::new(left, bottom, 0.0), Vec3::new(right, top, 0.0));
    Ok(building.database.query(&query, &[])?.parsed()?.into_iter().map(flat).collect())
}
