//! Bodies from two or more.

use crate::glue::{BodyArg, Call, State, warn};
use pgbody_geometry::boolean::{self, Gathered};
use pgbody_geometry::topology::DEFAULT_TOLERANCE;
use pgbody_geometry::{Body, BodyBuf, Result, inspect};

export![clip, subtract, unite, unite_step, unite_final];

/// Says so if part of the body is about to be left out.
fn operand(argument: &BodyArg) -> Result<Body<'_>> {
    let body = argument.get()?;
    if body.is_solid() && !body.is_closed() && !boolean::keeps_thin_parts(&body) {
        warn(&format!(
            "the open faces of this solid are left out; close them first with fill_holes: {}",
            inspect::summary(&body)
        ));
    }
    Ok(body)
}

fn clip(a: BodyArg, b: BodyArg, tolerance: f64) -> Result<BodyBuf> {
    boolean::clip(&operand(&a)?, &b.get()?, tolerance)
}

fn subtract(a: BodyArg, b: BodyArg, tolerance: f64) -> Result<BodyBuf> {
    boolean::subtract(&operand(&a)?, &b.get()?, tolerance)
}

fn unite(a: BodyArg, b: BodyArg, tolerance: f64) -> Result<BodyBuf> {
    boolean::unite(&[operand(&a)?, operand(&b)?], tolerance)
}

/// The bodies so far, and the greatest tolerance that a row has named.
type Union = (Gathered, Option<f64>);

fn unite_step(
    call: Call,
    state: Option<State<Union>>,
    body: Option<BodyArg>,
    tolerance: Option<f64>,
) -> Result<Option<State<Union>>> {
    let Some(body) = body else { return Ok(state) };
    let mut state = call.state(state)?;
    let (bodies, greatest) = state.get();
    bodies.add(&operand(&body)?)?;
    if let Some(tolerance) = tolerance {
        *greatest = Some(pgbody_geometry::non_negative("tolerance", tolerance)?.max(greatest.unwrap_or(0.0)));
    }
    Ok(Some(state))
}

fn unite_final(mut state: State<Union>) -> Result<BodyBuf> {
    let (bodies, tolerance) = state.get();
    bodies.unite(tolerance.unwrap_or(DEFAULT_TOLERANCE))
}
