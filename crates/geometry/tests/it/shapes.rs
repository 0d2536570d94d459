//! Bodies and checks that many tests share.

use fastrand::Rng;
use pgbody_geometry::construct::{self, split_quad};
use pgbody_geometry::topology::{Pair, Relation};
use pgbody_geometry::transform::{rotation, transform};
use pgbody_geometry::{Affine, BodyBuf, Mesh, Triangle, Vec3};

pub type Point = [f64; 3];

pub const TOLERANCE: f64 = 1e-4;
pub const FAR: Vec3 = Vec3::new(5e6, -5e6, 300.0);

pub fn cuboid(min: Point, max: Point) -> BodyBuf {
    construct::cuboid(min.into(), max.into()).unwrap()
}

pub fn cuboid_facets(min: Point, max: Point) -> Vec<Triangle> {
    facets(&cuboid(min, max))
}

pub fn facets(body: &BodyBuf) -> Vec<Triangle> {
    body.body().members().flat_map(|(_, facets)| facets).collect()
}

pub fn flipped(facets: Vec<Triangle>) -> Vec<Triangle> {
    facets.into_iter().map(|[a, b, c]| [a, c, b]).collect()
}

pub fn solid(facets: impl IntoIterator<Item = Triangle>) -> BodyBuf {
    Mesh::from_triangles(facets).unwrap().build().unwrap()
}

pub fn pipe(from: Point, to: Point, diameter: f64) -> BodyBuf {
    construct::cylinder(from.into(), to.into(), diameter / 2.0, 16).unwrap()
}

/// A hollow pipe up the z axis.
pub fn tube(outer: f64, inner: f64, length: f64, sides: i32) -> BodyBuf {
    let corner = |step: i32| construct::sin_cos_of_turns(f64::from(step) / f64::from(sides)).into();
    let ring =
        |radius: f64| (0..sides).map(corner).map(|[y, x]: [f64; 2]| [x * radius, y * radius, 0.0]).collect::<Vec<_>>();
    pgbody_geometry::derive::extrude(&polygon(&[&ring(outer), &ring(inner)]).body(), Vec3::Z * length).unwrap()
}

pub fn point(at: Point) -> BodyBuf {
    construct::point(at.into()).unwrap()
}

pub fn line(points: &[Point]) -> BodyBuf {
    let mut mesh = Mesh::new();
    points.windows(2).for_each(|ends| mesh.push_segment(ends[0].into(), ends[1].into()).unwrap());
    mesh.build().unwrap()
}

pub fn quad(corners: [Point; 4]) -> BodyBuf {
    solid(split_quad(corners.map(Vec3::from)))
}

pub fn polygon(rings: &[&[Point]]) -> BodyBuf {
    let mut mesh = Mesh::new();
    mesh.push_polygon(
        &rings.iter().map(|ring| ring.iter().map(|&point| point.into()).collect()).collect::<Vec<Vec<Vec3>>>(),
    )
    .unwrap();
    mesh.build().unwrap()
}

pub fn collect(parts: &[BodyBuf]) -> BodyBuf {
    let mut mesh = Mesh::new();
    parts.iter().for_each(|part| part.body().append_to(&mut mesh).unwrap());
    mesh.build().unwrap()
}

pub fn moved(body: &BodyBuf, map: &Affine) -> BodyBuf {
    transform(&body.body(), map).unwrap()
}

pub fn random_point(random: &mut Rng) -> Vec3 {
    Vec3::new(random.f64(), random.f64(), random.f64()) * 2.0 - 1.0
}

pub fn random_rotation(random: &mut Rng) -> Affine {
    (0..3).fold(Affine::IDENTITY, |turn, axis| turn * rotation(axis, random.f64() * 360.0))
}

/// As built, turned, and turned 5,000 km from the origin.
pub fn placements() -> [Affine; 4] {
    let skew = rotation(2, 33.0) * rotation(0, 17.0);
    [Affine::IDENTITY, rotation(2, 27.3), skew, Affine::from_translation(FAR) * skew]
}

/// The relation, checked against its mirror and against every single test.
#[track_caller]
pub fn relate(a: &BodyBuf, b: &BodyBuf, tolerance: f64) -> Relation {
    use Relation::*;
    let (a, b) = (a.body(), b.body());
    let pair = Pair::new(&a, &b, tolerance).unwrap();
    let relation = pair.relate();
    assert_eq!(Pair::new(&b, &a, tolerance).unwrap().relate(), relation.mirrored(), "swapped");
    assert_eq!(
        [pair.disjoint(), pair.equal(), pair.touch(), pair.contains(), pair.within(), pair.overlap()],
        [Disjoint, Equal, Touch, Contains, Within, Overlap].map(|one| one == relation),
        "exactly {relation:?} must hold"
    );
    assert_eq!(
        [pair.intersects(), pair.covers(), pair.clashes()],
        [relation != Disjoint, matches!(relation, Contains | Equal), !matches!(relation, Disjoint | Touch)]
    );
    relation
}

#[track_caller]
pub fn assert_relation(a: &BodyBuf, b: &BodyBuf, tolerance: f64, expected: Relation) {
    for (index, placement) in placements().iter().enumerate() {
        assert_eq!(
            relate(&moved(a, placement), &moved(b, placement), tolerance),
            expected,
            "placement {index}, tolerance {tolerance}"
        );
    }
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, margin: f64) {
    assert!((found - expected).abs() <= margin, "{found} is not {expected} ± {margin}");
}

/// Checks a figure of two bodies in every placement and in both orders.
#[track_caller]
pub fn assert_figure(
    a: &BodyBuf,
    b: &BodyBuf,
    figure: impl Fn(&pgbody_geometry::Body, &pgbody_geometry::Body) -> f64,
    expected: f64,
    margin: f64,
) {
    for placement in placements() {
        let (a, b) = (moved(a, &placement), moved(b, &placement));
        assert_near(figure(&a.body(), &b.body()), expected, margin);
        assert_near(figure(&b.body(), &a.body()), expected, margin);
    }
}

/// Closed, facing outward as given, and with every edge shared vertex for vertex.
#[track_caller]
pub fn assert_clean_solid(body: &BodyBuf, volume: f64, margin: f64) {
    assert_near(pgbody_geometry::measure::volume(&body.body()), volume, margin);
    if volume == 0.0 {
        return assert!(body.body().is_empty());
    }
    assert!(body.body().is_closed() && !body.body().has_thin_parts());
    let given = facets(body);
    assert_eq!(pgbody_geometry::mend::unpaired_edges(&given), 0);
    let cones = given.iter().map(|facet| pgbody_geometry::primitive::cone_volume(facet, given[0][0]));
    assert_near(cones.sum::<f64>() / 6.0, volume, margin);
}

/// A prism along z over an outline in the plane z = 0.
pub fn prism(outline: &[[f64; 2]], height: f64) -> BodyBuf {
    let corners: Vec<Point> = outline.iter().map(|&[x, y]| [x, y, 0.0]).collect();
    pgbody_geometry::derive::extrude(&polygon(&[&corners]).body(), Vec3::Z * height).unwrap()
}

/// Two legs 4 long and 1 wide, 2 high.
pub fn ell() -> BodyBuf {
    prism(&[[0., 0.], [4., 0.], [4., 1.], [1., 1.], [1., 4.], [0., 4.]], 2.0)
}
