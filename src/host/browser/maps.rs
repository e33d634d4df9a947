//! The maps load after the first frame. Until then a coarse one stands in.

use std::borrow::Cow;

use super::page;

pub fn have_arrived() -> bool {
    page::has_maps()
}

/// A JPEG.
pub fn earth() -> Cow<'static, [u8]> {
    page::earth_map().map_or(include_bytes!("../../../assets/earth-coarse.jpg").into(), Cow::Owned)
}
