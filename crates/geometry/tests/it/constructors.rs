use crate::shapes::*;
use pgbody_geometry::construct::{cylinder, sphere};
use pgbody_geometry::derive::extrude;
use pgbody_geometry::transform::rotation;
use pgbody_geometry::{Aabb, ErrorKind, Kind, Vec3, inspect, measure};

#[test]
fn flat_boxes_lose_dimensions() {
    let kinds = [[1., 1., 1.], [1., 0., 1.], [0., 0., 1.], [0., 0., 0.]].map(|max| cuboid([0.; 3], max).body().kind());
    assert_eq!(kinds, [Kind::Solid, Kind::Surface, Kind::Line, Kind::Point]);
}

#[test]
fn cylinder_is_a_regular_prism() {
    for segments in [3, 4, 7, 64, 20_000] {
        let prism = cylinder(Vec3::ONE, Vec3::new(3.0, 4.0, 7.0), 0.5, segments).unwrap();
        let sides = f64::from(segments);
        assert_near(measure::volume(&prism.body()), 7.0 * sides * 0.125 * (std::f64::consts::TAU / sides).sin(), 1e-9);
        assert!(measure::centroid(&prism.body()).unwrap().distance(Vec3::new(2.0, 2.5, 4.0)) < 1e-9);
    }
}

#[test]
fn sphere_of_four_segments_is_an_octahedron() {
    let octahedron = sphere(Vec3::ZERO, 1.0, 4).unwrap();
    assert_near(measure::volume(&octahedron.body()), 4.0 / 3.0, 1e-15);
    assert_eq!(inspect::summary(&octahedron.body()), "solid, 8 facets, from (-1 -1 -1) to (1 1 1)");
}

#[test]
fn round_bodies_refuse_bad_numbers() {
    for (radius, segments, kind) in [
        (0.0, 8, ErrorKind::InvalidValue),
        (f64::NAN, 8, ErrorKind::InvalidValue),
        (1.0, 2, ErrorKind::InvalidValue),
        (1.0, i32::MAX - 1, ErrorKind::LimitExceeded),
    ] {
        assert_eq!(sphere(Vec3::ZERO, radius, segments).unwrap_err().kind, kind);
        assert_eq!(cylinder(Vec3::ZERO, Vec3::X, radius, segments).unwrap_err().kind, kind);
    }
}

#[test]
fn extruding_adds_a_dimension() {
    let edge = extrude(&point([0.; 3]).body(), Vec3::X * 2.0).unwrap();
    let face = extrude(&edge.body(), Vec3::Y * 3.0).unwrap();
    let block = extrude(&face.body(), Vec3::new(1.0, 1.0, -4.0)).unwrap();
    assert_eq!([&edge, &face, &block].map(|body| body.body().kind()), [Kind::Line, Kind::Surface, Kind::Solid]);
    assert_near(measure::volume(&block.body()), 24.0, 1e-12);
    assert_near(measure::area(&extrude(&face.body(), Vec3::X).unwrap().body()), 9.0, 1e-9);
}

#[test]
fn quarter_turns_are_exact() {
    let turned = moved(&cuboid([1., 2., 3.], [2., 4., 6.]), &rotation(2, 450.0));
    assert_eq!(*turned.body().bounds(), Aabb { min: Vec3::new(-4.0, 1.0, 3.0), max: Vec3::new(-2.0, 2.0, 6.0) });
}
