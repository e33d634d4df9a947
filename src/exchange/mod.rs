//! Data that leaves the app.

mod attitudes;
pub mod columns;
mod extra;
pub mod grades_csv;
pub mod linear_model;
pub mod links_csv;
mod pending_file;
mod run;
pub mod study_csv;
mod text_csv;

pub use attitudes::save_ephemeris;
pub use extra::Extra;
pub use pending_file::{PendingFile, WriteError, distinct_stems, file_stem, spare_inputs, spare_links};
pub use run::{Export, files_in};
