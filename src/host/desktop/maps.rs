//! The maps are in the program.

use std::borrow::Cow;

pub fn have_arrived() -> bool {
    true
}

/// A JPEG.
pub fn earth() -> Cow<'static, [u8]> {
    include_bytes!("../../../assets/earth.jpg").into()
}
