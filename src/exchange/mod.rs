//! Data that leaves the app.

pub mod columns;
mod csv;
mod pending_file;
pub mod study_csv;

pub use csv::RunWriter;
pub use pending_file::{PendingFile, WriteError, file_stem};
