//! The type `body`: its text and binary forms, and `body(solid)` and its siblings.

use super::aabb::{aabb_in, body_of_aabb};
use crate::glue::{BodyArg, Bytes, CText, Call, LazyBody, Message, TypeModifiers};
use pgbody_formats::{read_packed, read_wkb, read_wkt, write_wkb, write_wkt};
use pgbody_geometry::{BodyBuf, Error, Kind, Mesh, Result};

export![body_build, body_in, body_out, body_recv, as_wkb, body_from_wkb, body_typmod_in, body_typmod_out, body_of_kind];

/// An empty body suits every column.
fn check_kind(kind: Kind, modifier: i32) -> Result<()> {
    match usize::try_from(modifier).ok().and_then(|index| Kind::ALL.get(index)) {
        Some(&wanted) if kind != wanted && kind != Kind::Empty => {
            let advice =
                if wanted == Kind::Solid && kind == Kind::Surface { "; defects() shows where it is open" } else { "" };
            Err(Error::invalid(format!("a {} does not fit the type body({}){advice}", kind.name(), wanted.name())))
        }
        _ => Ok(()),
    }
}

fn built(mesh: Result<Mesh>, modifier: Option<i32>) -> Result<BodyBuf> {
    let body = mesh
        .and_then(Mesh::build)
        .map_err(|error| Error::new(error.kind, format!("invalid input for type body: {error}")))?;
    of_kind(body, modifier)
}

fn of_kind(body: BodyBuf, modifier: Option<i32>) -> Result<BodyBuf> {
    check_kind(body.body().kind(), modifier.unwrap_or(-1)).map(|()| body)
}

fn body_in(text: CText, _type: Option<i32>, modifier: Option<i32>) -> Result<BodyBuf> {
    if text.0.trim_start().get(..5).is_some_and(|word| word.eq_ignore_ascii_case("BOX3D")) {
        return of_kind(body_of_aabb(aabb_in(text)?)?, modifier);
    }
    built(read_wkt(&text.0), modifier)
}

fn body_out(body: BodyArg) -> Result<CText> {
    Ok(CText(write_wkt(&body.get()?).into()))
}

fn body_recv(message: Message, _type: Option<i32>, modifier: Option<i32>) -> Result<BodyBuf> {
    built(read_wkb(message.0), modifier)
}

fn as_wkb(body: BodyArg) -> Result<Vec<u8>> {
    Ok(write_wkb(&body.get()?))
}

fn body_from_wkb(bytes: Bytes) -> Result<BodyBuf> {
    built(read_packed(bytes.0).unwrap_or_else(|| read_wkb(bytes.0)), None)
}

fn body_typmod_in(TypeModifiers(words): TypeModifiers) -> Result<i32> {
    let given = words.iter().map(|word| &*word.0).collect::<Vec<_>>().join(", ");
    let kind = Kind::ALL[1..].iter().find(|kind| given.eq_ignore_ascii_case(kind.name()));
    kind.map(|&kind| kind as i32).ok_or_else(|| {
        Error::invalid(format!("the kind of a body must be solid, surface, line or point, but is \"{given}\""))
    })
}

fn body_typmod_out(modifier: i32) -> Result<CText> {
    Ok(CText(Kind::ALL.get(modifier as usize).map(|kind| format!("({})", kind.name())).unwrap_or_default().into()))
}

fn body_of_kind(body: LazyBody, modifier: i32) -> Result<LazyBody> {
    check_kind(body.open().get()?.kind(), modifier).map(|()| body)
}

fn body_build(_: Call) -> Result<&'static str> {
    Ok(env!("PGBODY_BUILD"))
}
