//! A curve as a run of smooth pieces, with the parameter that IFC gives it.

use super::piece::{Basis, Piece};
use pgbody_geometry::{Affine, Vec3, host};
use std::f64::consts::TAU;

#[derive(Clone)]
pub(crate) struct Curve {
    /// Never empty. Each with the parameters at which it begins and ends.
    pieces: Vec<(Piece, [f64; 2])>,
    /// Whether it is a line that goes on for ever.
    pub is_endless: bool,
}

impl Curve {
    pub fn of(piece: Piece, range: [f64; 2]) -> Self {
        Self { pieces: vec![(piece, range)], is_endless: false }
    }

    /// Pieces one after the other, each with the span of parameter that it takes. `None` if there are none.
    pub fn joined(start: f64, pieces: impl IntoIterator<Item = (Piece, f64)>) -> Option<Self> {
        let mut end = start;
        let ranged = |(piece, span): (Piece, f64)| {
            (
                piece,
                [end, {
                    end += span;
                    end
                }],
            )
        };
        let pieces: Vec<_> = pieces.into_iter().filter(|(_, span)| *span > 0.0).map(ranged).collect();
        (!pieces.is_empty()).then_some(Self { pieces, is_endless: false })
    }

    pub fn endless(point: Vec3, pace: Vec3) -> Self {
        Self { is_endless: true, ..Self::of(Piece::line(point, point + pace), [0.0, 1.0]) }
    }

    pub fn through(points: &[Vec3]) -> Option<Self> {
        Self::joined(0.0, points.windows(2).map(|leg| (Piece::line(leg[0], leg[1]), 1.0)))
    }

    pub fn pieces(&self) -> &[(Piece, [f64; 2])] {
        &self.pieces
    }

    pub fn into_spans(self) -> impl DoubleEndedIterator<Item = (Piece, f64)> {
        self.pieces.into_iter().map(|(piece, [start, end])| (piece, end - start))
    }

    pub fn start(&self) -> f64 {
        self.pieces[0].1[0]
    }

    pub fn end(&self) -> f64 {
        self.pieces[self.pieces.len() - 1].1[1]
    }

    pub fn span(&self) -> f64 {
        self.end() - self.start()
    }

    pub fn ends(&self) -> [Vec3; 2] {
        [self.pieces[0].0.at(0.0), self.pieces[self.pieces.len() - 1].0.at(1.0)]
    }

    pub fn length(&self) -> f64 {
        self.pieces.iter().map(|(piece, _)| piece.length()).sum()
    }

    pub fn is_closed(&self) -> bool {
        let [first, last] = self.ends();
        first.distance(last)
            <= 1e-6 * first.distance(self.at(self.start() + 0.437 * self.span())) + 1e-14 * first.length()
    }

    /// The piece at a parameter, and how far along it that is. The first and the last go on past the ends.
    fn locate(&self, parameter: f64) -> (&Piece, f64) {
        let index = self.pieces.partition_point(|(_, [_, end])| *end <= parameter).min(self.pieces.len() - 1);
        let (piece, [start, end]) = &self.pieces[index];
        (piece, (parameter - start) / (end - start))
    }

    pub fn at(&self, parameter: f64) -> Vec3 {
        let (piece, share) = self.locate(parameter);
        piece.at(share)
    }

    pub fn tangent(&self, parameter: f64) -> Vec3 {
        let (piece, share) = self.locate(parameter);
        piece.tangent(share)
    }

    /// Ahead, to the left and up, with any cant. At a corner it is that of the piece which ends there.
    pub fn frame(&self, parameter: f64) -> Affine {
        let before = self.pieces.partition_point(|(_, [start, end])| end + 1e-9 * (end - start) < parameter);
        let ends_here = self.pieces.get(before).filter(|(piece, [_, end])| *end <= parameter && piece.length() > 0.0);
        let (piece, share) = match ends_here {
            Some((piece, _)) => (piece, 1.0),
            None => self.locate(parameter),
        };
        upright_frame(piece.at(share), piece.tangent(share), piece.roll(share))
    }

    /// The parameter at a distance from the start. An alignment is measured in plan.
    pub fn parameter_at_length(&self, mut length: f64) -> f64 {
        for (index, (piece, [start, end])) in self.pieces.iter().enumerate() {
            host::poll();
            let own = piece.length();
            if length <= own && own > 0.0 || index + 1 == self.pieces.len() {
                return start + (end - start) * piece.share_at_length(length);
            }
            length -= own;
        }
        self.end()
    }

    /// The parameter of the nearest point.
    pub fn nearest(&self, point: Vec3) -> f64 {
        let on_piece = |(piece, [start, end]): &(Piece, [f64; 2])| {
            host::poll();
            let share = piece.nearest(point, self.is_endless);
            (piece.at(share).distance_squared(point), start + (end - start) * share)
        };
        self.pieces
            .iter()
            .map(on_piece)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(self.start(), |(_, parameter)| parameter)
    }

    #[must_use]
    pub fn reversed(self) -> Self {
        let (start, end) = (self.start(), self.end());
        let turned = |(piece, range): (Piece, [f64; 2])| {
            (piece.part(1.0, 0.0), [start + (end - range[1]), start + (end - range[0])])
        };
        Self { pieces: self.pieces.into_iter().rev().map(turned).collect(), ..self }
    }

    #[must_use]
    pub fn mapped(self, map: &Affine) -> Self {
        Self { pieces: self.pieces.into_iter().map(|(piece, range)| (piece.mapped(map), range)).collect(), ..self }
    }

    /// The part from one parameter to another, counted from 0. A closed curve is followed in the given sense,
    /// and all the way round if the two are the same. `None` if nothing is left.
    pub fn between(&self, from: f64, to: f64, is_forward: bool) -> Option<Self> {
        if !self.is_closed() {
            let part = Self::joined(0.0, self.slice(from.min(to), from.max(to)))?;
            return Some(if from > to { part.reversed() } else { part });
        }
        let (low, high) = if is_forward { (from, to) } else { (to, from) };
        let (period, rest) = (self.span(), (high - low).rem_euclid(self.span()));
        // A whole turn is often written to a few digits only.
        let is_whole =
            rest < period * if high - low > period / 2.0 { 1e-3 } else { 1e-9 } || rest > period * (1.0 - 1e-7);
        let low = self.start() + (low - self.start()).rem_euclid(period);
        let high = low + if is_whole { period } else { rest };
        let is_conic = matches!(&self.pieces[..], [(Piece { basis: Basis::Conic { .. }, own }, _)] if (own[1] - own[0]).abs() >= TAU * 0.999);
        let pieces = match high <= self.end() || is_conic {
            true => self.slice(low, high),
            false => [self.slice(low, self.end()), self.slice(self.start(), high - period)].concat(),
        };
        Self::joined(0.0, pieces).map(|part| if is_forward { part } else { part.reversed() })
    }

    fn slice(&self, low: f64, high: f64) -> Vec<(Piece, f64)> {
        let last = self.pieces.len() - 1;
        let first = self.pieces.partition_point(|(_, [_, end])| *end <= low).min(last);
        let met = self
            .pieces
            .iter()
            .enumerate()
            .skip(first)
            .take_while(|&(index, (_, [start, _]))| index == first || *start < high);
        let part = |(index, (piece, [start, end])): (usize, &(Piece, [f64; 2]))| {
            let (from, to) =
                (if index == first { low } else { *start }, if index == last { high } else { high.min(*end) });
            (piece.part((from - start) / (end - start), (to - start) / (end - start)), to - from)
        };
        met.map(part).collect()
    }
}

/// Ahead, to the left and up. `roll` raises the left side.
pub(crate) fn upright_frame(origin: Vec3, ahead: Vec3, roll: f64) -> Affine {
    let left = Vec3::Z.cross(ahead).normalize_or(Vec3::Y);
    let left = left * roll.cos() + ahead.cross(left) * roll.sin();
    Affine::from_cols(ahead, left, ahead.cross(left), origin)
}
