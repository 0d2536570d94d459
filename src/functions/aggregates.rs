use crate::glue::{BodyArg, Call, LazyBody, State};
use pgbody_geometry::{Aabb, BodyBuf, Mesh, Result};

export![collect_step, collect_final, extent_step, extent_combine];

fn collect_step(call: Call, state: Option<State<Mesh>>, body: Option<BodyArg>) -> Result<Option<State<Mesh>>> {
    let Some(body) = body else { return Ok(state) };
    let mut state = call.state(state)?;
    body.get()?.append_to(state.get())?;
    Ok(Some(state))
}

fn collect_final(mut state: State<Mesh>) -> Result<BodyBuf> {
    state.get().clone().build()
}

fn extent_step(so_far: Option<Aabb>, body: Option<LazyBody>) -> Result<Option<Aabb>> {
    let bounds = so_far.unwrap_or(Aabb::EMPTY).union(&body.map_or(Ok(Aabb::EMPTY), LazyBody::bounds)?);
    Ok(Some(bounds).filter(|bounds| !bounds.is_empty()))
}

fn extent_combine(a: Aabb, b: Aabb) -> Result<Aabb> {
    Ok(a.union(&b))
}
