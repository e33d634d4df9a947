//! The CCSDS Attitude Ephemeris Message (504.0-B-1 and B-2). It is read as keyword-value notation (KVN) or XML, and
//! written as KVN.

mod metadata;
mod read;
mod write;
mod xml;

pub use read::read;
pub use write::write;

/// Time counts from a message's first row, unless a comment with this prefix gives another date.
const TIME_ZERO_COMMENT: &str = "Time zero is";
