//! The website that serves Slewlab: its files, and the course site that may have launched it from a SCORM package.

use std::io;
use std::path::Path;

pub use super::page::report_to_course;
use super::{page, work};

/// Whether the program runs from its website, so that the user need not say where a copy of that is.
pub const IS_OWN: bool = true;

/// Fetches a file of the site. `name` is its path from the site's root.
pub async fn read(_folder: &Path, name: &str) -> io::Result<Vec<u8>> {
    fetch_asset(&format!("../{name}")).await
}

/// Fetches a file from the folder of the program's own files.
pub(super) async fn fetch_asset(name: &str) -> io::Result<Vec<u8>> {
    loop {
        match page::asset(name).map_err(page::to_io_error)? {
            Some(bytes) => return Ok(bytes),
            None => work::yield_now().await,
        }
    }
}
