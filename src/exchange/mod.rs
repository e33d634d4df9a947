//! Data that leaves the app.

mod attitudes;
pub mod columns;
mod pending_file;
mod run;
pub mod study_csv;

pub use attitudes::save_ephemeris;
pub use pending_file::{PendingFile, WriteError, file_stem, spare_inputs};
pub use run::Export;
