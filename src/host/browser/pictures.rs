//! The planet maps and gallery images, which are fetched when first needed, and never before the first frame.

use std::borrow::Cow;

use super::{page, work};
use crate::host::Pictured;

/// Fetches an image's encoded bytes. Returns `None` if the network fails.
pub async fn fetch(picture: Pictured) -> Option<Cow<'static, [u8]>> {
    let name = match picture {
        Pictured::Land => "earth-land.jpg",
        Pictured::Coast => "earth-coast.png",
        Pictured::Clouds => "earth-clouds.jpg",
        Pictured::Lights => "earth-lights.jpg",
        Pictured::Mars => "mars.jpg",
        Pictured::Moon => "moon.jpg",
        Pictured::Grain => "grain.jpg",
        Pictured::Gallery => "gallery.jpg",
    };
    loop {
        match page::picture(name).ok()? {
            Some(bytes) => return Some(bytes.into()),
            None => work::idle().await,
        }
    }
}
