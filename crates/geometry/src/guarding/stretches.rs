//! Joins the steps along a rim that have the same fault.

use super::lookout::{STEP, Step};
use super::{Guarding, UnguardedEdge};
use crate::{Mesh, Result, Vec3, host};

/// In metres: what is lower by less is high enough, and stretches that are parted by less, as by a post, are one.
const ROUNDING: f64 = 0.001;
const POST: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
enum State {
    NoFall,
    Guarded,
    Bare,
    Low,
    Gap,
}

#[derive(Clone, Copy)]
struct Stretch {
    state: State,
    /// Along the rim, in plan. One that passes the start of a closed rim begins below 0.
    from: f64,
    to: f64,
    fall: f64,
    height: f64,
    gap: f64,
    /// Where its barrier stands at its first and at its last step.
    ends: [Option<Vec3>; 2],
}

impl Stretch {
    fn extend(&mut self, next: &Self) {
        (self.to, self.ends[1]) = (next.to, next.ends[1]);
        (self.fall, self.height, self.gap) =
            (self.fall.max(next.fall), self.height.min(next.height), self.gap.max(next.gap));
    }
}

pub struct Stretches<'a> {
    guarding: &'a Guarding<'a>,
    all: Vec<Stretch>,
    /// For each height, in steps: the side of the largest free square that ends there at the last step.
    squares: Vec<u16>,
}

impl<'a> Stretches<'a> {
    pub fn new(guarding: &'a Guarding<'a>) -> Self {
        Self { guarding, all: Vec::new(), squares: Vec::new() }
    }

    pub fn walk(&mut self, steps: &[Step]) {
        for step in steps {
            host::poll();
            let height = step.filled.iter().fold(0.0, |height: f64, [_, high]| height.max(*high));
            let mut state = match height {
                _ if step.fall <= self.guarding.max_drop + ROUNDING => State::NoFall,
                _ if step.filled.is_empty() => State::Bare,
                height if height < self.guarding.min_height - ROUNDING => State::Low,
                _ => State::Guarded,
            };
            let mut gap = 0.0;
            if state == State::Guarded {
                gap = self.largest_square(step);
                state = if gap > self.guarding.max_gap + STEP { State::Gap } else { state };
            } else {
                self.squares.clear();
            }
            let from = self.all.last().map_or(0.0, |last| last.to);
            let own =
                Stretch { state, from, to: from + step.length, fall: step.fall, height, gap, ends: [step.barrier; 2] };
            match self.all.last_mut() {
                Some(last) if last.state == state => last.extend(&own),
                _ => self.all.push(own),
            }
        }
    }

    /// Of those that end at this step.
    fn largest_square(&mut self, step: &Step) -> f64 {
        let mut filled = step.filled.clone();
        filled.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let solid_up_to =
            filled.iter().fold(0.0, |top: f64, &[low, high]| if low <= top + STEP { top.max(high) } else { top });
        if solid_up_to >= self.guarding.min_height {
            self.squares.clear();
            return 0.0;
        }
        let rows = (self.guarding.min_height / STEP) as usize;
        let mut is_free = vec![true; rows];
        for [low, high] in filled {
            // A wire or the edge of a sheet fills one row.
            let first = ((low / STEP).round() as usize).min(rows);
            is_free[first..((high / STEP).round() as usize).max(first + 1).min(rows)].fill(false);
        }
        self.squares.resize(rows, 0);
        let (mut below, mut below_before, mut largest) = (0, 0, 0);
        for (square, is_free) in self.squares.iter_mut().zip(is_free) {
            let before = *square;
            *square = if is_free { before.min(below).min(below_before) + 1 } else { 0 };
            (below, below_before, largest) = (*square, before, largest.max(*square));
        }
        f64::from(largest) * STEP
    }

    pub fn finish(mut self, rim: &[Vec3]) -> Result<Vec<UnguardedEdge>> {
        let (length, is_closed) = (self.all.last().map_or(0.0, |last| last.to), rim.first() == rim.last());
        if is_closed {
            join_round(&mut self.all, length, 0.0);
        }
        let mut faults: Vec<Stretch> = Vec::new();
        for number in (0..self.all.len()).filter(|&number| self.is_fault(number, is_closed)) {
            let own = &self.all[number];
            match faults.last_mut() {
                Some(last) if last.state == own.state && own.from - last.to <= POST => last.extend(own),
                _ => faults.push(*own),
            }
        }
        if is_closed {
            join_round(&mut faults, length, POST);
        }
        let edge = |own: Stretch| {
            // A gap is known only at its far side.
            let from = if own.state == State::Gap { own.from - self.guarding.max_gap } else { own.from };
            let gap = if own.state == State::Gap { own.gap } else { 0.0 };
            let edge = part_of(rim, from.max(own.to - length), own.to, length)?.build()?;
            Ok(UnguardedEdge { edge, fall: own.fall, height: own.height, gap })
        };
        faults.into_iter().map(edge).collect()
    }

    fn is_fault(&self, number: usize, is_closed: bool) -> bool {
        let (own, count) = (&self.all[number], self.all.len());
        if !matches!(own.state, State::Bare | State::Low) {
            return own.state == State::Gap;
        }
        let has_neighbours = count > 1 && (is_closed || number > 0 && number + 1 < count);
        let (before, after) = (self.all[(number + count - 1) % count].ends[1], self.all[(number + 1) % count].ends[0]);
        let length = own.to - own.from;
        // A barrier that stands back from a corner leaves some of the rim in front of it.
        let width = match before.zip(after).filter(|_| has_neighbours && length < 2.0) {
            Some((before, after)) => length.min(before.distance(after) - STEP),
            None => length,
        };
        width > self.guarding.max_gap + STEP
    }
}

/// Makes one of the last and the first of a closed rim, if they are alike and near.
fn join_round(stretches: &mut Vec<Stretch>, length: f64, reach: f64) {
    if let [first, .., last] = stretches.as_mut_slice()
        && first.state == last.state
        && first.from + length - last.to <= reach
    {
        let mut joined = Stretch { from: last.from - length, ..*last };
        joined.extend(first);
        *first = joined;
        stretches.pop();
    }
}

/// A start below 0 is counted back from the end.
fn part_of(rim: &[Vec3], from: f64, to: f64, length: f64) -> Result<Mesh> {
    let (mut mesh, mut passed) = (Mesh::new(), -length);
    for ends in rim.windows(2).chain(rim.windows(2)) {
        let own = (ends[1] - ends[0]).truncate().length();
        let [start, end] = [from, to].map(|at| ((at - passed) / own).clamp(0.0, 1.0));
        if (end - start) * own > STEP / 10.0 {
            let at = |share: f64| if share > 1.0 - 1e-9 { ends[1] } else { ends[0].lerp(ends[1], share) };
            mesh.push_segment(at(start), at(end))?;
        }
        passed += own;
    }
    Ok(mesh)
}
