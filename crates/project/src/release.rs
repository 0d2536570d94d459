//! The releases of the extension that a database may be at.

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Release {
    First,
    /// It brought Booleans, derived bodies, `clash_detail` and the search of the air.
    Booleans,
    /// It brought faces.
    Faces,
}

impl Release {
    const ALL: [(Self, &str); 3] = [(Self::First, "0.1.0"), (Self::Booleans, "0.2.0"), (Self::Faces, "0.3.0")];
    pub const LATEST: Self = Self::ALL[Self::ALL.len() - 1].0;

    pub fn version(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// A later one has all that this program knows of.
    pub(crate) fn of(version: &str) -> Self {
        Self::ALL.into_iter().find(|&(_, own)| own == version).map_or(Self::LATEST, |(release, _)| release)
    }
}
