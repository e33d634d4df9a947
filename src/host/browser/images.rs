//! The planet maps and gallery images, which are fetched when first needed, and never before the first frame.

use std::borrow::Cow;

use super::site;
use crate::host::LazyImage;

/// Fetches an image's encoded bytes. Returns `None` if the network fails.
pub async fn fetch(image: LazyImage) -> Option<Cow<'static, [u8]>> {
    let name = match image {
        LazyImage::EarthColour => "earth-land.jpg",
        LazyImage::CoastDistanceField => "earth-coast.png",
        LazyImage::Clouds => "earth-clouds.jpg",
        LazyImage::CityLights => "earth-lights.jpg",
        LazyImage::Mars => "mars.jpg",
        LazyImage::Moon => "moon.jpg",
        LazyImage::SurfaceDetail => "grain.jpg",
        LazyImage::Gallery => "gallery.jpg",
    };
    site::fetch_asset(name).await.ok().map(Cow::from)
}
