//! Constructors and transforms.

use crate::glue::{BodyArg, Matrix};
use pgbody_geometry::transform::{self, axis_index, rotation};
use pgbody_geometry::{Affine, BodyBuf, Error, Kind, Mat3, Mesh, Result, Vec3, construct, derive};

export![make_point, make_box, make_sphere, make_cylinder, extrude, make_mesh, translate, scale, rotate, transform];

pub(super) fn single_point(name: &str, body: &BodyArg) -> Result<Vec3> {
    let body = body.get()?;
    if body.kind() == Kind::Point && body.bounds().min == body.bounds().max {
        Ok(body.bounds().min)
    } else {
        Err(Error::invalid(format!("{name} must be one point, but is: {}", pgbody_geometry::inspect::summary(&body))))
    }
}

fn make_point(x: f64, y: f64, z: f64) -> Result<BodyBuf> {
    construct::point(Vec3::new(x, y, z))
}

fn make_box(x0: f64, y0: f64, z0: f64, x1: f64, y1: f64, z1: f64) -> Result<BodyBuf> {
    construct::cuboid(Vec3::new(x0, y0, z0), Vec3::new(x1, y1, z1))
}

fn make_sphere(center: BodyArg, radius: f64, segments: i32) -> Result<BodyBuf> {
    construct::sphere(single_point("center", &center)?, radius, segments)
}

fn make_cylinder(from: BodyArg, to: BodyArg, radius: f64, segments: i32) -> Result<BodyBuf> {
    construct::cylinder(single_point("from_point", &from)?, single_point("to_point", &to)?, radius, segments)
}

fn extrude(body: BodyArg, dx: f64, dy: f64, dz: f64) -> Result<BodyBuf> {
    derive::extrude(&body.get()?, Vec3::new(dx, dy, dz))
}

fn rows_of_three<'a, T>(name: &str, matrix: &'a Matrix<T>) -> Result<&'a [[T; 3]]> {
    match matrix.columns {
        0 | 3 => Ok(matrix.values.as_chunks().0),
        columns => Err(Error::invalid(format!("each row of {name} must have 3 numbers, but has {columns}"))),
    }
}

fn make_mesh(vertices: Matrix<f64>, triangles: Matrix<i32>) -> Result<BodyBuf> {
    let vertices = rows_of_three("vertices", &vertices)?;
    let vertex = |number: i32| match vertices.get((number as usize).wrapping_sub(1)) {
        Some(&vertex) => Ok(Vec3::from(vertex)),
        None => Err(Error::invalid(format!(
            "vertices are numbered from 1 to {}, but vertex {number} is used",
            vertices.len()
        ))),
    };
    let mut mesh = Mesh::new();
    for (&[a, b, c], row) in rows_of_three("triangles", &triangles)?.iter().zip(1..) {
        let mut push = || mesh.push_triangle([vertex(a)?, vertex(b)?, vertex(c)?]);
        push().map_err(|error| error.at(format_args!("triangle {row}")))?;
    }
    mesh.build()
}

fn translate(body: BodyArg, dx: f64, dy: f64, dz: f64) -> Result<BodyBuf> {
    transform::transform(&body.get()?, &Affine::from_translation(Vec3::new(dx, dy, dz)))
}

fn scale(body: BodyArg, factor: f64) -> Result<BodyBuf> {
    transform::transform(&body.get()?, &Affine::from_mat3(Mat3::IDENTITY * factor))
}

fn rotate(body: BodyArg, axis: String, degrees: f64) -> Result<BodyBuf> {
    transform::transform(&body.get()?, &rotation(axis_index(&axis)?, degrees))
}

fn transform(body: BodyArg, Matrix { columns, values }: Matrix<f64>) -> Result<BodyBuf> {
    match (columns, values.len()) {
        (3, 9) | (4, 12) => {}
        (4, 16) if values[12..] == [0.0, 0.0, 0.0, 1.0] => {}
        _ => return Err(Error::invalid("a matrix must be 3 by 3, 3 by 4, or 4 by 4 with the last row 0, 0, 0, 1")),
    }
    let column = |index: usize| {
        if index < columns { Vec3::from([0, 1, 2].map(|row| values[row * columns + index])) } else { Vec3::ZERO }
    };
    transform::transform(&body.get()?, &Affine::from_cols(column(0), column(1), column(2), column(3)))
}
