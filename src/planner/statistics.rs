//! What ANALYZE keeps of a body column: quantiles of the six sides of the boxes, and how much they cluster.

use crate::glue::{Argument, LazyBody, allocate};
use pgbody_geometry::{Aabb, Result, Vec3, host};
use pgrx::{PgMemoryContexts, pg_sys};

export![body_analyze];

/// Kinds from 10000 to 30000 are for private use.
const STATISTICS_KIND: i16 = 17_342;
const QUANTILES: usize = 257;
/// As many as PostgreSQL samples by default.
const SAMPLE_ROWS: i32 = 30_000;

/// How many boxes are compared with all others to see how they cluster.
const PROBES: usize = 200;

#[derive(Clone)]
pub(super) struct Spread {
    /// How the low and the high sides of the boxes are spread along each axis.
    sides: [[Vec<f64>; 2]; 3],
    /// How many times as often boxes lie near each other as they would if the axes were independent.
    clustering: f64,
    /// The share of the rows that are not NULL.
    present: f64,
}

impl Spread {
    pub fn of_box(bounds: &Aabb) -> Self {
        let sides = [0, 1, 2].map(|axis| [vec![bounds.min[axis]], vec![bounds.max[axis]]]);
        Self { sides, clustering: f64::INFINITY, present: 1.0 }
    }

    /// The mean length of a box along the axis on which that is least.
    pub fn usual_size(&self) -> f64 {
        let mean = |values: &Vec<f64>| values.iter().sum::<f64>() / values.len() as f64;
        self.sides.iter().map(|[lows, highs]| mean(highs) - mean(lows)).fold(f64::MAX, f64::min)
    }

    /// The chance that a row of each, picked at random, come within `reach` on all axes but the open one.
    pub fn chance_to_meet(&self, other: &Self, reach: f64, open_axis: Option<usize>) -> f64 {
        let chances =
            [0, 1, 2].map(|axis| if open_axis == Some(axis) { 0.5 } else { self.chance_along(other, axis, reach) });
        let clustered = chances.iter().product::<f64>() * self.clustering.min(other.clustering);
        chances.into_iter().fold(clustered, f64::min) * self.present * other.present
    }

    pub fn is_one_box(&self) -> bool {
        self.sides[0][0].len() == 1
    }

    /// The chance that a box of each, picked at random, come within `reach` along one axis.
    fn chance_along(&self, other: &Self, axis: usize, reach: f64) -> f64 {
        if self.is_one_box() && !other.is_one_box() {
            return other.chance_along(self, axis, reach);
        }
        let ([lows, highs], [other_lows, other_highs]) = (&self.sides[axis], &other.sides[axis]);
        let starting_in_time: f64 = other_highs.iter().map(|high| share_up_to(lows, high + reach)).sum();
        let ending_too_soon: f64 = other_lows.iter().map(|low| share_up_to(highs, (low - reach).next_down())).sum();
        ((starting_in_time - ending_too_soon) / other_lows.len() as f64).clamp(0.25 / QUANTILES as f64, 1.0)
    }

    /// Statistics are single precision, so they are kept relative to an origin, which comes first.
    fn encode(boxes: &[Aabb]) -> Vec<f32> {
        let origin = boxes[0].min.as_vec3();
        let mut numbers = origin.to_array().to_vec();
        for (axis, is_high) in (0..3).flat_map(|axis| [(axis, false), (axis, true)]) {
            let mut sides: Vec<f64> =
                boxes.iter().map(|bounds| if is_high { bounds.max[axis] } else { bounds.min[axis] }).collect();
            sides.sort_unstable_by(f64::total_cmp);
            numbers.extend(
                (0..QUANTILES)
                    .map(|rank| (sides[rank * (sides.len() - 1) / (QUANTILES - 1)] - f64::from(origin[axis])) as f32),
            );
        }
        let clustering = Self::decode(&numbers).map_or(1.0, |spread| spread.clustering_of(boxes));
        numbers.push(clustering as f32);
        numbers
    }

    fn clustering_of(&self, boxes: &[Aabb]) -> f64 {
        let (reach, mut near, mut pairs) = (self.usual_size(), 0, 0);
        for probe in boxes.iter().step_by(boxes.len().div_ceil(PROBES)).map(|probe| probe.padded(reach)) {
            host::poll();
            near += boxes.iter().filter(|other| other.meets(&probe)).count().saturating_sub(1);
            pairs += boxes.len();
        }
        (near as f64 / pairs as f64 / self.chance_to_meet(self, reach, None)).max(1.0)
    }

    fn decode(numbers: &[f32]) -> Option<Self> {
        let (origin, sides) = numbers.split_first_chunk::<3>().filter(|(_, sides)| sides.len() >= 6 * QUANTILES)?;
        // Statistics from 0.1.0 end before this number.
        let clustering = sides.get(6 * QUANTILES).map_or(1.0, |&factor| f64::from(factor));
        let origin = Vec3::from(origin.map(f64::from));
        let side = |axis: usize, side: usize| {
            sides[(2 * axis + side) * QUANTILES..][..QUANTILES]
                .iter()
                .map(|&value| origin[axis] + f64::from(value))
                .collect()
        };
        Some(Self { sides: [0, 1, 2].map(|axis| [side(axis, 0), side(axis, 1)]), clustering, present: 1.0 })
    }

    /// # Safety
    /// Both must come from the planner.
    pub unsafe fn of_column(root: *mut pg_sys::PlannerInfo, expression: *mut pg_sys::Node) -> Option<Self> {
        // SAFETY: passed on from the caller; a slot has as many numbers as it says.
        unsafe {
            with_slot(root, expression, STATISTICS_KIND.into(), pg_sys::ATTSTATSSLOT_NUMBERS, |slot, nulls| {
                let spread = Self::decode(std::slice::from_raw_parts(slot.numbers, slot.nnumbers as usize))?;
                Some(Self { present: 1.0 - nulls, ..spread })
            })
        }
    }
}

/// The mean of the values that ANALYZE kept of a `float8` column.
///
/// # Safety
/// Both must come from the planner, and the expression be a `float8`.
pub(super) unsafe fn mean_of_column(root: *mut pg_sys::PlannerInfo, expression: *mut pg_sys::Node) -> Option<f64> {
    // SAFETY: passed on from the caller; values are read only if they are of that type.
    unsafe {
        let mean = |slot: &pg_sys::AttStatsSlot, _| {
            let values = (slot.valuetype == pg_sys::FLOAT8OID)
                .then(|| std::slice::from_raw_parts(slot.values, slot.nvalues as usize))?;
            Some(values.iter().filter_map(|&value| f64::from_datum(value).ok()).sum::<f64>() / values.len() as f64)
        };
        [pg_sys::STATISTIC_KIND_HISTOGRAM, pg_sys::STATISTIC_KIND_MCV]
            .into_iter()
            .find_map(|kind| with_slot(root, expression, kind as i32, pg_sys::ATTSTATSSLOT_VALUES, mean))
    }
}

/// Reads one kind of a column's statistics, with the share of its NULLs.
///
/// # Safety
/// The first two must come from the planner.
unsafe fn with_slot<T>(
    root: *mut pg_sys::PlannerInfo,
    expression: *mut pg_sys::Node,
    kind: i32,
    part: u32,
    read: impl FnOnce(&pg_sys::AttStatsSlot, f64) -> Option<T>,
) -> Option<T> {
    let (mut column, mut slot) = (pg_sys::VariableStatData::default(), pg_sys::AttStatsSlot::default());
    // SAFETY: the slot is read only if it was found, and both are released as the planner's own code does.
    unsafe {
        pg_sys::examine_variable(root, expression, 0, &raw mut column);
        if column.statsTuple.is_null() {
            return None;
        }
        let nulls = (*pg_sys::heap_tuple_get_struct::<pg_sys::FormData_pg_statistic>(column.statsTuple)).stanullfrac;
        let is_there =
            pg_sys::get_attstatsslot(&raw mut slot, column.statsTuple, kind, pg_sys::Oid::INVALID, part as i32);
        let found = is_there.then(|| read(&slot, f64::from(nulls))).flatten();
        pg_sys::free_attstatsslot(&raw mut slot);
        if let Some(release) = column.freefunc {
            pg_sys::ffi::pg_guard_ffi_boundary(|| release(column.statsTuple));
        }
        found
    }
}

/// The share of the values that are at most `limit`, from their quantiles.
fn share_up_to(quantiles: &[f64], limit: f64) -> f64 {
    match quantiles.partition_point(|&value| value <= limit) {
        0 => 0.0,
        count if count == quantiles.len() => 1.0,
        count => {
            ((count - 1) as f64 + (limit - quantiles[count - 1]) / (quantiles[count] - quantiles[count - 1]))
                / (quantiles.len() - 1) as f64
        }
    }
}

fn body_analyze(statistics: *mut pg_sys::VacAttrStats) -> Result<bool> {
    // SAFETY: PostgreSQL passes its own struct to be filled in.
    let statistics = unsafe { &mut *statistics };
    statistics.compute_stats = Some(compute);
    statistics.minrows = SAMPLE_ROWS;
    Ok(true)
}

#[pgrx::pg_guard]
unsafe extern "C-unwind" fn compute(
    statistics: *mut pg_sys::VacAttrStats,
    fetch: pg_sys::AnalyzeAttrFetchFunc,
    rows: i32,
    _total: f64,
) {
    let Some(fetch) = fetch else { return };
    let (mut boxes, mut present, mut width) = (Vec::new(), 0, 0);
    for row in 0..rows {
        host::poll();
        let mut is_null = false;
        // SAFETY: `fetch` returns the column's value in a sampled row, which is a body unless it is NULL.
        unsafe {
            let datum = pg_sys::ffi::pg_guard_ffi_boundary(|| fetch(statistics, row, &raw mut is_null));
            if !is_null {
                (present, width) = (present + 1, width + pgrx::varsize_any(datum.cast_mut_ptr()));
                // A damaged body must not keep the whole table from being analyzed.
                boxes.extend(
                    LazyBody::from_datum(datum).and_then(LazyBody::bounds).ok().filter(|bounds| !bounds.is_empty()),
                );
            }
        }
    }
    // SAFETY: the struct is PostgreSQL's own, and its numbers must live in its memory context.
    unsafe {
        let statistics = &mut *statistics;
        let share_present = present as f32 / rows.max(1) as f32;
        (statistics.stats_valid, statistics.stanullfrac, statistics.stadistinct) =
            (true, 1.0 - share_present, -share_present);
        statistics.stawidth = (width / present.max(1)) as i32;
        if !boxes.is_empty() {
            let numbers = Spread::encode(&boxes);
            statistics.stanumbers[0] = PgMemoryContexts::For(statistics.anl_context).switch_to(|_| allocate(&numbers));
            (statistics.stakind[0], statistics.numnumbers[0]) = (STATISTICS_KIND, numbers.len() as i32);
        }
    }
}
