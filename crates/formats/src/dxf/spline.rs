//! Smooth polygon meshes, evaluated from their control points.

use super::chord_for;
use pgbody_geometry::construct::split_quad;
use pgbody_geometry::{Aabb, Error, MAX_FACETS, Result, Triangle, Vec3, host};

/// AutoCAD itself stops at 11.
const MAX_BEZIER_POINTS: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum Basis {
    /// Of this degree. Its knots are uniform: clamped if it is open, periodic if it is closed.
    BSpline(usize),
    /// Of one span. A closed one returns to its first control point.
    Bezier,
}

/// Control points in M rows of N.
pub(super) struct ControlNet {
    pub points: Vec<Vec3>,
    counts: [usize; 2],
    closed: [bool; 2],
    basis: Basis,
}

/// A spline whose spans are one unit of its parameter long, starting at 0.
struct Curve {
    points: Vec<Vec3>,
    degree: usize,
    knots: Vec<f64>,
}

impl Curve {
    fn new(mut points: Vec<Vec3>, is_closed: bool, basis: Basis) -> Self {
        host::poll();
        let (degree, repeated, is_periodic) = match basis {
            Basis::BSpline(degree) if is_closed => (degree, degree, true),
            Basis::BSpline(degree) => (degree.min(points.len() - 1), 0, false),
            Basis::Bezier => (points.len() - usize::from(!is_closed), usize::from(is_closed), false),
        };
        (0..repeated).for_each(|index| points.push(points[index]));
        let spans = (points.len() - degree) as f64;
        let knots = (0..=points.len() + degree)
            .map(|index| index as f64 - degree as f64)
            .map(|knot| if is_periodic { knot } else { knot.clamp(0.0, spans) })
            .collect();
        Self { points, degree, knots }
    }

    fn spans(&self) -> usize {
        self.points.len() - self.degree
    }

    /// De Boor's algorithm.
    fn at(&self, parameter: f64) -> Vec3 {
        host::poll();
        let span = (parameter as usize).min(self.spans() - 1);
        let mut points = self.points[span..=span + self.degree].to_vec();
        for round in 1..=self.degree {
            for index in (round..=self.degree).rev() {
                let (from, to) = (self.knots[span + index], self.knots[span + index + self.degree + 1 - round]);
                let (share, before) = ((parameter - from) / (to - from), points[index - 1]);
                points[index] = if share == 1.0 { points[index] } else { before + (points[index] - before) * share };
            }
        }
        points[self.degree]
    }

    fn derivative(&self) -> Self {
        let slope = |(index, pair): (usize, &[Vec3])| match self.knots[index + self.degree + 1] - self.knots[index + 1]
        {
            0.0 => Vec3::ZERO,
            length => (pair[1] - pair[0]) * (self.degree as f64 / length),
        };
        Self {
            points: self.points.windows(2).enumerate().map(slope).collect(),
            degree: self.degree.saturating_sub(1),
            knots: self.knots[1..self.knots.len() - 1].to_vec(),
        }
    }

    /// The points at `steps` even steps a span. The end of a closed curve is left to its start.
    fn sample(&self, steps: usize, is_closed: bool) -> Vec<Vec3> {
        (0..self.spans() * steps + usize::from(!is_closed)).map(|step| self.at(step as f64 / steps as f64)).collect()
    }
}

fn transposed(rows: &[Vec<Vec3>]) -> Vec<Vec<Vec3>> {
    (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}

impl ControlNet {
    pub fn new(points: Vec<Vec3>, counts: [usize; 2], closed: [bool; 2], basis: Basis) -> Result<Self> {
        if matches!(basis, Basis::Bezier) && counts.iter().any(|&count| count > MAX_BEZIER_POINTS) {
            return Err(Error::limit(format!(
                "a Bézier surface may have at most {MAX_BEZIER_POINTS} control points each way"
            )));
        }
        Ok(Self { points, counts, closed, basis })
    }

    fn rows(&self) -> Vec<Vec<Vec3>> {
        self.points.chunks(self.counts[1]).map(<[Vec3]>::to_vec).collect()
    }

    /// The curves that run along M (0) or N (1) through the given lists of points.
    fn curves(&self, lists: Vec<Vec<Vec3>>, way: usize) -> impl Iterator<Item = Curve> {
        lists.into_iter().map(move |points| Curve::new(points, self.closed[way], self.basis))
    }

    /// The triangles between the control points.
    pub fn cage(&self) -> Vec<Triangle> {
        grid_triangles(&self.points, self.counts, self.closed)
    }

    /// How many steps a span keep all facets within the tolerance. With steps of length h, they stray by
    /// at most h²/8 times the sum of the second derivatives, which their own control points bound.
    pub fn steps_for(&self, chord_tolerance: f64) -> f64 {
        let longest = |curves: &mut dyn Iterator<Item = Curve>| {
            curves.flat_map(|curve| curve.points).map(Vec3::length).fold(0.0, f64::max)
        };
        let slopes: Vec<Curve> = self.curves(self.rows(), 1).map(|row| row.derivative()).collect();
        let along_n = longest(&mut slopes.iter().map(Curve::derivative));
        let along_m =
            longest(&mut self.curves(transposed(&self.rows()), 0).map(|column| column.derivative().derivative()));
        let twist = longest(
            &mut self
                .curves(transposed(&slopes.into_iter().map(|curve| curve.points).collect::<Vec<_>>()), 0)
                .map(|curve| curve.derivative()),
        );
        let tolerance = chord_for(chord_tolerance, Aabb::of(&self.points).size().length());
        ((along_m + 2.0 * twist + along_n) / (8.0 * tolerance)).sqrt().ceil().max(2.0)
    }

    pub fn triangles(&self, steps: f64) -> Result<Vec<Triangle>> {
        let spans =
            |way: usize| Curve::new(vec![Vec3::ZERO; self.counts[way]], self.closed[way], self.basis).spans() as f64;
        if 2.0 * spans(0) * spans(1) * steps * steps > MAX_FACETS as f64 {
            return Err(Error::limit(format!(
                "a smooth surface would need more than {MAX_FACETS} facets; choose a larger chord tolerance"
            )));
        }
        let rows: Vec<Vec<Vec3>> =
            self.curves(self.rows(), 1).map(|row| row.sample(steps as usize, self.closed[1])).collect();
        let columns: Vec<Vec<Vec3>> =
            self.curves(transposed(&rows), 0).map(|column| column.sample(steps as usize, self.closed[0])).collect();
        Ok(grid_triangles(&transposed(&columns).concat(), [columns[0].len(), columns.len()], self.closed))
    }
}

/// The facets of M rows of N points, less those that collapse, as at a pole.
pub(super) fn grid_triangles(points: &[Vec3], [m, n]: [usize; 2], closed: [bool; 2]) -> Vec<Triangle> {
    let at = |row: usize, column: usize| points[row % m * n + column % n];
    let cells = (0..m - usize::from(!closed[0]))
        .flat_map(|row| (0..n - usize::from(!closed[1])).map(move |column| (row, column)));
    let triangles = cells.inspect(|_| host::poll()).flat_map(|(row, column)| {
        split_quad([at(row, column), at(row + 1, column), at(row + 1, column + 1), at(row, column + 1)])
    });
    triangles.filter(|[a, b, c]| a != b && b != c && c != a).collect()
}
