//! A mutation that keeps the syntax of a text, and so reaches the geometry behind its reader.

use fastrand::Rng;
use std::ops::Range;

const AWKWARD: [&str; 16] = [
    "0",
    "1",
    "2",
    "3",
    "-1",
    "0.5",
    "360",
    "1.0000001",
    "1E-7",
    "1E-300",
    "1E9",
    "1E15",
    "1E308",
    "65535",
    "4294967295",
    "18446744073709551615",
];

fn number_near(text: &[u8], at: usize) -> Option<Range<usize>> {
    let is_in_number = |byte: &&u8| byte.is_ascii_digit() || **byte == b'.';
    let digit = (at..text.len()).find(|&index| text[index].is_ascii_digit())?;
    let start = digit - text[..digit].iter().rev().take_while(is_in_number).count();
    Some(start..digit + text[digit..].iter().take_while(is_in_number).count())
}

/// Replaces one number by an awkward one, or by another of the text, which redirects a reference.
pub fn with_another_number(text: &[u8], random: &mut Rng) -> Option<Vec<u8>> {
    let old = number_near(text, random.usize(..=text.len()))?;
    let new = match random.bool() {
        true => AWKWARD[random.usize(..AWKWARD.len())].as_bytes(),
        false => &text[number_near(text, random.usize(..text.len()))?],
    };
    Some([&text[..old.start], new, &text[old.end..]].concat())
}
