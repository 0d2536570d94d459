//! Smooth polygon meshes, against the basis functions written out as polynomials.

use crate::data::{assert_near, bodies};
use crate::dxf::{at, file};
use pgbody_formats::read_dxf;
use pgbody_geometry::{BodyBuf, ErrorKind, Vec3, construct, measure, metric};

const QUADRATIC: u8 = 5;
const CUBIC: u8 = 6;
const BEZIER: u8 = 8;

fn entity(net: &[Vec<Vec3>], smoothing: u8, [closed_m, closed_n]: [bool; 2]) -> String {
    let vertices: String =
        net.iter().flatten().map(|&point| format!("0=VERTEX {} 70=80 ", at(10, point.into()))).collect();
    let flags = 20 + u8::from(closed_m) + 32 * u8::from(closed_n);
    // A program's own coarse fit follows the control points, and is to be ignored.
    format!(
        "0=POLYLINE 70={flags} 71={} 72={} 73=1 74=1 75={smoothing} {vertices} 0=VERTEX 10=99 70=72 0=SEQEND ",
        net.len(),
        net[0].len()
    )
}

#[track_caller]
fn surface(entities: &str, tolerance: f64) -> BodyBuf {
    let mut all = bodies(read_dxf(file("", entities).as_bytes(), tolerance).unwrap());
    assert_eq!(all.len(), 1);
    all.remove(0)
}

fn bernstein(degree: i32, t: f64) -> Vec<f64> {
    let choose = |k: i32| (0..k).map(|i| f64::from(degree - i) / f64::from(i + 1)).product::<f64>();
    (0..=degree).map(|k| choose(k) * t.powi(k) * (1.0 - t).powi(degree - k)).collect()
}

/// The weights of five control points, at a share `t` of the whole curve.
fn weights(smoothing: u8, is_closed: bool, t: f64) -> [f64; 5] {
    let spans = if is_closed { 5.0 } else { f64::from(8 - smoothing.min(7)) };
    let (span, u) = ((t * spans) as usize, (t * spans).fract());
    let v = 1.0 - u;
    let (first, local) = match (smoothing, is_closed, span) {
        (BEZIER, ..) => (0, bernstein(4 + i32::from(is_closed), t)),
        (QUADRATIC, false, 0) => (0, vec![v * v, 2.0 * u - 1.5 * u * u, u * u / 2.0]),
        (QUADRATIC, false, 2) => (2, vec![v * v / 2.0, 2.0 * v - 1.5 * v * v, u * u]),
        (QUADRATIC, ..) => (span, vec![v * v / 2.0, 0.5 + u * v, u * u / 2.0]),
        (_, true, _) => (
            span,
            [v.powi(3), 3.0 * u.powi(3) - 6.0 * u * u + 4.0, 3.0 * v.powi(3) - 6.0 * v * v + 4.0, u.powi(3)]
                .map(|weight| weight / 6.0)
                .to_vec(),
        ),
        // The knots are 0 0 0 0 1 2 2 2 2.
        (_, false, 0) => {
            (0, vec![v.powi(3), 3.0 * u - 4.5 * u * u + 1.75 * u.powi(3), 1.5 * u * u - u.powi(3), u.powi(3) / 4.0])
        }
        (_, false, _) => {
            (1, vec![v.powi(3) / 4.0, 1.5 * v * v - v.powi(3), 3.0 * v - 4.5 * v * v + 1.75 * v.powi(3), u.powi(3)])
        }
    };
    let mut all = [0.0; 5];
    local.into_iter().enumerate().for_each(|(index, weight)| all[(first + index) % 5] += weight);
    all
}

/// Control points on a bumpy torus.
fn torus_net() -> Vec<Vec<Vec3>> {
    let random = &mut fastrand::Rng::with_seed(5);
    let mut point = |row: u8, column: u8| {
        let ([sine, cosine], [height, reach]) = (
            <[f64; 2]>::from(construct::sin_cos_of_turns(f64::from(row) / 5.0)),
            <[f64; 2]>::from(construct::sin_cos_of_turns(f64::from(column) / 5.0)),
        );
        Vec3::new(cosine * (4.0 + reach), sine * (4.0 + reach), height + 0.3 * random.f64())
    };
    (0..5).map(|row| (0..5).map(|column| point(row, column)).collect()).collect()
}

#[test]
fn surfaces_follow_their_basis_functions() {
    let (net, random) = (torus_net(), &mut fastrand::Rng::with_seed(1));
    for smoothing in [QUADRATIC, CUBIC, BEZIER] {
        for closed in [[false, false], [true, false], [false, true], [true, true]] {
            for tolerance in [0.05, 0.004] {
                let body = surface(&entity(&net, smoothing, closed), tolerance);
                assert_eq!(body.body().is_closed(), closed == [true, true]);
                for _ in 0..100 {
                    let [rows, columns] = closed.map(|is_closed| weights(smoothing, is_closed, random.f64()));
                    let exact: Vec3 =
                        (0..25).map(|index| net[index / 5][index % 5] * rows[index / 5] * columns[index % 5]).sum();
                    let off = metric::surface_distance(&construct::point(exact).unwrap().body(), &body.body()).unwrap();
                    assert!(off <= tolerance, "smoothing {smoothing}, {closed:?}: {off}");
                }
            }
        }
    }
}

#[test]
fn closed_surface_has_its_volume() {
    // The periodic cubic over the square (±1, ±1) encloses 122/45. Scaled by r at height z, where
    // (r, z) runs around the same curve centered on r = 3, it sweeps that times ∮ r² dz = 6 · 122/45.
    let square = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)];
    let net: Vec<Vec<Vec3>> = square
        .iter()
        .map(|&(x, y)| square.iter().map(|&(r, z)| Vec3::new(x * (3.0 + r), y * (3.0 + r), z)).collect())
        .collect();
    let body = surface(&entity(&net, CUBIC, [true, true]), 5e-4);
    assert_near(measure::volume(&body.body()), 6.0 * (122.0_f64 / 45.0).powi(2), 5e-4 * measure::area(&body.body()));
}

#[test]
fn patches_that_meet_make_a_solid_sphere() {
    // The usual cubic for a quarter circle, which strays 0.03% from it.
    let k = 4.0 * (2_f64.sqrt() - 1.0) / 3.0;
    let arc = [(1.0, 0.0), (1.0, k), (k, 1.0), (0.0, 1.0)];
    let octant = |index: usize| {
        let signs = Vec3::from([0, 1, 2].map(|axis| if index >> axis & 1 == 0 { 1.0 } else { -1.0 }));
        let mut net: Vec<Vec<Vec3>> = arc
            .iter()
            .map(|&(r, z)| arc.iter().map(|&(x, y)| Vec3::new(x * r, y * r, z) * signs + 0.1).collect())
            .collect();
        if index.is_multiple_of(3) {
            net.reverse();
        }
        entity(&net, if index < 4 { BEZIER } else { CUBIC }, [false; 2])
    };
    let ball = surface(&(0..8).map(octant).collect::<String>(), 2e-4);
    assert!(ball.body().is_closed());
    assert_near(measure::volume(&ball.body()), 4.0 / 3.0 * std::f64::consts::PI, 0.005);
}

#[test]
fn hopeless_tolerance_is_refused() {
    assert_eq!(
        read_dxf(file("", &entity(&torus_net(), CUBIC, [true; 2])).as_bytes(), 1e-12).unwrap_err().kind,
        ErrorKind::LimitExceeded
    );
}
