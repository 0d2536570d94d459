//! Tests a facet against all eight children of a cell at once. Bit `x + 2y + 4z` stands for a child.
//! Cells are open here: a facet that only grazes a cell's wall does not enter it.

use pgbody_geometry::{Triangle, Vec3};

/// The children on the low and on the high side of each axis.
const SIDES: [[u8; 2]; 3] = [[0x55, 0xaa], [0x33, 0xcc], [0x0f, 0xf0]];

#[inline(always)]
fn only_if(condition: bool, mask: u8) -> u8 {
    mask * u8::from(condition)
}

/// The children, each `side` wide, that a facet enters, and those whose centers are in front of it.
/// The facet is relative to the center of the cell.
#[inline]
pub(crate) fn entered_and_in_front(&[a, b, c]: &Triangle, normal: Vec3, side: f64) -> (u8, u8) {
    let (low, high) = (a.min(b).min(c), a.max(b).max(c));
    let mut entered = u8::MAX;
    for axis in 0..3 {
        entered &= only_if(low[axis] < 0.0 && high[axis] > -side, SIDES[axis][0])
            | only_if(high[axis] > 0.0 && low[axis] < side, SIDES[axis][1]);
    }

    let (step, level) = (normal * (side / 2.0), normal.dot(a));
    let reach = step.abs().element_sum();
    let (mut in_front, mut on_plane) = (0, 0);
    for child in 0..8 {
        let signed = |axis: usize| if child >> axis & 1 == 1 { step[axis] } else { -step[axis] };
        let height = signed(0) + signed(1) + signed(2) - level;
        in_front |= only_if(height > 0.0, 1 << child);
        on_plane |= only_if(height.abs() < reach, 1 << child);
    }
    if normal != Vec3::ZERO {
        entered &= on_plane;
    }

    for (u, v) in [(0, 1), (1, 2), (2, 0)] {
        for (from, to, apex) in [(a, b, c), (b, c, a), (c, a, b)] {
            // The normal of this side, seen along the third axis.
            let (across_u, across_v) = (to[v] - from[v], from[u] - to[u]);
            let reach = (across_u.abs() + across_v.abs()) * side / 2.0;
            let [at_side, at_apex] = [from, apex].map(|corner| across_u * corner[u] + across_v * corner[v]);
            let (least, most) =
                if at_side < at_apex { (at_side - reach, at_apex + reach) } else { (at_apex - reach, at_side + reach) };
            let (both, opposed) = ((across_u + across_v) * side / 2.0, (across_u - across_v) * side / 2.0);
            let column = |height: f64, along_u: usize, along_v: usize| {
                only_if((least < height) & (height < most), SIDES[u][along_u] & SIDES[v][along_v])
            };
            entered &= only_if(reach == 0.0, u8::MAX)
                | column(-both, 0, 0)
                | column(opposed, 1, 0)
                | column(-opposed, 0, 1)
                | column(both, 1, 1);
        }
    }
    (entered, in_front)
}
