//! The type `aabb`. Its text is that of PostGIS's `box3d`, so the two cast through text.

use crate::glue::{CText, LazyBody, Message};
use pgbody_formats::push_number;
use pgbody_geometry::{Aabb, BodyBuf, Error, ErrorKind, Result, Vec3, construct};

export![aabb_in, aabb_out, aabb_recv, aabb_send, make_aabb, bbox, xmin, ymin, zmin, xmax, ymax, zmax];
export![body_of_aabb, aabb_meets_aabb, aabb_meets_body, body_meets_aabb, body_meets_body];

fn make_aabb(x0: f64, y0: f64, z0: f64, x1: f64, y1: f64, z1: f64) -> Result<Aabb> {
    from_numbers([x0, y0, z0, x1, y1, z1])
}

fn from_numbers(numbers: [f64; 6]) -> Result<Aabb> {
    match numbers.iter().find(|number| !number.is_finite()) {
        Some(number) => {
            Err(Error::invalid(format!("coordinate is {}", if number.is_nan() { "NaN" } else { "infinite" })))
        }
        None => Ok(Aabb::spanning(Vec3::from_slice(&numbers) + 0.0, Vec3::from_slice(&numbers[3..]) + 0.0)),
    }
}

pub(super) fn aabb_in(CText(text): CText) -> Result<Aabb> {
    // PostgreSQL takes the literal in `bbox(shape) && 'POINT(1 1 1)'` for a box.
    if let Some(bounds) =
        pgbody_formats::read_wkt(&text).ok().map(|mesh| mesh.bounds()).filter(|bounds| !bounds.is_empty())
    {
        return Ok(bounds);
    }
    let numbers = || {
        let (name, rest) = text.trim().split_once('(')?;
        let (low, high) =
            rest.strip_suffix(')')?.split_once(',').filter(|_| name.trim().eq_ignore_ascii_case("BOX3D"))?;
        let corner = |text: &str| {
            <[f64; 3]>::try_from(
                text.split_whitespace().take(4).map(|word| word.parse().ok()).collect::<Option<Vec<_>>>()?,
            )
            .ok()
        };
        [corner(low)?, corner(high)?].as_flattened().try_into().ok()
    };
    let malformed = || {
        Error::new(
            ErrorKind::MalformedText,
            format!("invalid input for type aabb: expected BOX3D(x y z,x y z) but found \"{text:.60}\""),
        )
    };
    from_numbers(numbers().ok_or_else(malformed)?)
}

fn aabb_out(bounds: Aabb) -> Result<CText> {
    let mut text = String::from("BOX3D(");
    for (&number, after) in bytemuck::cast_ref::<_, [f64; 6]>(&bounds).iter().zip("  ,  )".chars()) {
        push_number(&mut text, number);
        text.push(after);
    }
    Ok(CText(text.into()))
}

fn aabb_recv(Message(bytes): Message) -> Result<Aabb> {
    let words: [[u8; 8]; 6] = bytemuck::try_pod_read_unaligned(bytes).map_err(|_| {
        Error::new(ErrorKind::MalformedBinary, format!("an aabb must be 48 bytes, but is {}", bytes.len()))
    })?;
    from_numbers(words.map(f64::from_be_bytes))
}

fn aabb_send(bounds: Aabb) -> Result<Vec<u8>> {
    Ok(bytemuck::cast::<_, [f64; 6]>(bounds).map(f64::to_be_bytes).concat())
}

fn bbox(body: LazyBody) -> Result<Option<Aabb>> {
    Ok(Some(body.bounds()?).filter(|bounds| !bounds.is_empty()))
}

macro_rules! sides {
    ($($name:ident: $corner:ident . $axis:ident),*) => {$(
        fn $name(bounds: Aabb) -> Result<f64> {
            Ok(bounds.$corner.$axis)
        }
    )*};
}

sides!(xmin: min.x, ymin: min.y, zmin: min.z, xmax: max.x, ymax: max.y, zmax: max.z);

pub(super) fn body_of_aabb(bounds: Aabb) -> Result<BodyBuf> {
    construct::cuboid(bounds.min, bounds.max)
}

fn aabb_meets_aabb(a: Aabb, b: Aabb) -> Result<bool> {
    Ok(a.meets(&b))
}

fn aabb_meets_body(a: Aabb, b: LazyBody) -> Result<bool> {
    Ok(a.meets(&b.bounds()?))
}

fn body_meets_aabb(a: LazyBody, b: Aabb) -> Result<bool> {
    aabb_meets_body(b, a)
}

fn body_meets_body(a: LazyBody, b: LazyBody) -> Result<bool> {
    aabb_meets_body(a.bounds()?, b)
}
