//! Why a pair is meant to meet.

use serde::Deserialize;

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    Connected,
    Hosted,
    SameAssembly,
    SameSystem,
    SameTrade,
}

impl Reason {
    pub fn name(self) -> &'static str {
        ["connected", "hosted", "same_assembly", "same_system", "same_trade"][self as usize]
    }
}
