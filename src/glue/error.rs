use pgbody_geometry::{Error, ErrorKind};
use pgrx::{PgLogLevel, PgSqlErrorCode, pg_sys};

/// Unwinds to the entry of the SQL function, which reports the error.
#[cold]
pub(crate) fn raise(error: Error) -> ! {
    let code = match error.kind {
        ErrorKind::MalformedText => PgSqlErrorCode::ERRCODE_INVALID_TEXT_REPRESENTATION,
        ErrorKind::MalformedBinary => PgSqlErrorCode::ERRCODE_INVALID_BINARY_REPRESENTATION,
        ErrorKind::InvalidValue => PgSqlErrorCode::ERRCODE_INVALID_PARAMETER_VALUE,
        ErrorKind::LimitExceeded => PgSqlErrorCode::ERRCODE_PROGRAM_LIMIT_EXCEEDED,
        ErrorKind::OutOfMemory => PgSqlErrorCode::ERRCODE_OUT_OF_MEMORY,
        ErrorKind::Unsupported => PgSqlErrorCode::ERRCODE_FEATURE_NOT_SUPPORTED,
        ErrorKind::Damaged => PgSqlErrorCode::ERRCODE_DATA_CORRUPTED,
    };
    pgrx::ereport!(ERROR, code, printable(&error.message));
}

pub(crate) fn warn(message: &str) {
    pgrx::ereport!(PgLogLevel::WARNING, PgSqlErrorCode::ERRCODE_WARNING, printable(message));
}

/// Messages quote their input, and pgrx passes them on unconverted.
fn printable(message: &str) -> String {
    // SAFETY: only reads a setting.
    let is_utf8 = unsafe { pg_sys::GetDatabaseEncoding() } == super::values::UTF8;
    message.replace(|letter: char| letter == '\0' || !is_utf8 && !letter.is_ascii(), "?")
}
