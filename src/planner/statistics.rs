//! What ANALYZE keeps of a body column: quantiles of the six sides of the boxes.

use crate::glue::{Argument, LazyBody, allocate};
use pgbody_geometry::{Aabb, Result, Vec3, host};
use pgrx::{PgMemoryContexts, pg_sys};

export![body_analyze];

/// Kinds from 10000 to 30000 are for private use.
const STATISTICS_KIND: i16 = 17_342;
const QUANTILES: usize = 257;
/// As many as PostgreSQL samples by default.
const SAMPLE_ROWS: i32 = 30_000;

/// How the low and the high sides of some boxes are spread along each axis.
#[derive(Clone)]
pub(super) struct Spread([[Vec<f64>; 2]; 3]);

impl Spread {
    pub fn of_box(bounds: &Aabb) -> Self {
        Self([0, 1, 2].map(|axis| [vec![bounds.min[axis]], vec![bounds.max[axis]]]))
    }

    pub fn is_one_box(&self) -> bool {
        self.0[0][0].len() == 1
    }

    /// The chance that a box of each, picked at random, come within `reach` along one axis.
    pub fn chance_to_meet(&self, other: &Self, axis: usize, reach: f64) -> f64 {
        if self.is_one_box() && !other.is_one_box() {
            return other.chance_to_meet(self, axis, reach);
        }
        let ([lows, highs], [other_lows, other_highs]) = (&self.0[axis], &other.0[axis]);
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
        numbers
    }

    fn decode(numbers: &[f32]) -> Option<Self> {
        let (origin, sides) = numbers.split_first_chunk::<3>().filter(|(_, sides)| sides.len() == 6 * QUANTILES)?;
        let origin = Vec3::from(origin.map(f64::from));
        let side = |axis: usize, side: usize| {
            sides[(2 * axis + side) * QUANTILES..][..QUANTILES]
                .iter()
                .map(|&value| origin[axis] + f64::from(value))
                .collect()
        };
        Some(Self([0, 1, 2].map(|axis| [side(axis, 0), side(axis, 1)])))
    }

    /// # Safety
    /// Both must come from the planner.
    pub unsafe fn of_column(root: *mut pg_sys::PlannerInfo, expression: *mut pg_sys::Node) -> Option<Self> {
        let (mut column, mut slot) = (pg_sys::VariableStatData::default(), pg_sys::AttStatsSlot::default());
        // SAFETY: the slot is read only if it was found, and both are released as the planner's own code does.
        unsafe {
            pg_sys::examine_variable(root, expression, 0, &raw mut column);
            if column.statsTuple.is_null() {
                return None;
            }
            let is_there = pg_sys::get_attstatsslot(
                &raw mut slot,
                column.statsTuple,
                STATISTICS_KIND.into(),
                pg_sys::Oid::INVALID,
                pg_sys::ATTSTATSSLOT_NUMBERS as i32,
            );
            let spread = is_there
                .then(|| Self::decode(std::slice::from_raw_parts(slot.numbers, slot.nnumbers as usize)))
                .flatten();
            pg_sys::free_attstatsslot(&raw mut slot);
            column.freefunc.inspect(|release| pg_sys::ffi::pg_guard_ffi_boundary(|| release(column.statsTuple)));
            spread
        }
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
