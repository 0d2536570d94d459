use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

/// The class of a failure, from which the extension picks a SQLSTATE.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    MalformedText,
    MalformedBinary,
    InvalidValue,
    LimitExceeded,
    OutOfMemory,
    Unsupported,
    Damaged,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    pub message: String,
}

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidValue, message)
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::LimitExceeded, message)
    }

    /// Names the place in the input where the error arose.
    #[must_use]
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self::new(self.kind, format!("{} at {place}", self.message))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Passes a distance to compare with. Infinity, for no limit, becomes the greatest finite one.
#[inline]
pub fn distance_limit(value: f64) -> Result<f64> {
    if value >= 0.0 {
        Ok(value.min(f64::MAX))
    } else {
        Err(Error::invalid(format!("distance must be a number and not negative, but is {value}")))
    }
}

/// Passes a finite value of zero or more, such as a tolerance.
#[inline]
pub fn non_negative(name: &str, value: f64) -> Result<f64> {
    if value >= 0.0 && value.is_finite() {
        Ok(value)
    } else {
        Err(Error::invalid(format!("{name} must be finite and not negative, but is {value}")))
    }
}
