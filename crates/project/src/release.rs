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
    pub const LATEST: Self = Self::Faces;

    pub fn version(self) -> &'static str {
        ["0.1.0", "0.2.0", "0.3.0"][self as usize]
    }

    /// A later one has all that this program knows of.
    pub(crate) fn of(version: &str) -> Self {
        [Self::First, Self::Booleans].into_iter().find(|known| known.version() == version).unwrap_or(Self::LATEST)
    }
}
