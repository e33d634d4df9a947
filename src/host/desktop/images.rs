//! The planet maps and gallery images, which are embedded in the program.

use std::borrow::Cow;

use crate::host::LazyImage;

/// An image's encoded bytes.
pub async fn fetch(image: LazyImage) -> Option<Cow<'static, [u8]>> {
    Some(Cow::Borrowed(match image {
        LazyImage::EarthColour => include_bytes!("../../../assets/maps/earth-land.jpg"),
        LazyImage::CoastDistanceField => include_bytes!("../../../assets/maps/earth-coast.png"),
        LazyImage::Clouds => include_bytes!("../../../assets/maps/earth-clouds.jpg"),
        LazyImage::CityLights => include_bytes!("../../../assets/maps/earth-lights.jpg"),
        LazyImage::Mars => include_bytes!("../../../assets/maps/mars.jpg"),
        LazyImage::Moon => include_bytes!("../../../assets/maps/moon.jpg"),
        LazyImage::SurfaceDetail => include_bytes!("../../../assets/maps/grain.jpg"),
        LazyImage::Gallery => include_bytes!("../../../assets/gallery.jpg"),
    }))
}
