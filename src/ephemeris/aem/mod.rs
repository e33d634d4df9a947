//! The CCSDS Attitude Ephemeris Message (504.0-B-1 and B-2). It is read as text or XML, and written as text.

mod meta;
mod read;
mod write;
mod xml;

pub use read::read;
pub use write::write;

/// A message counts time from its first row, unless a comment that starts so gives another date.
const TIME_ZERO: &str = "Time zero is";
