//! The files of a built copy of Slewlab's website, which go into a SCORM package.

use std::io;
use std::path::Path;

use super::files;

/// Whether the program runs from its website, so that the user need not say where a copy of that is.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub const IS_OWN: bool = false;
const MAX_BYTES: u64 = 64 << 20;

/// Reads a file of the site in `folder`. `name` is its path from there.
pub async fn read(folder: &Path, name: &str) -> io::Result<Vec<u8>> {
    files::read(&folder.join(name), MAX_BYTES)
}

/// Does nothing: only a browser is launched by a course site.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn report_to_course(_suspend_data: &str, _percent: Option<f64>) -> bool {
    false
}
