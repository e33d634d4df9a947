//! The planet maps and gallery images, which are embedded in the program.

use std::borrow::Cow;

use crate::host::Pictured;

/// An image's encoded bytes.
pub async fn fetch(picture: Pictured) -> Option<Cow<'static, [u8]>> {
    Some(Cow::Borrowed(match picture {
        Pictured::Land => include_bytes!("../../../assets/maps/earth-land.jpg"),
        Pictured::Coast => include_bytes!("../../../assets/maps/earth-coast.png"),
        Pictured::Clouds => include_bytes!("../../../assets/maps/earth-clouds.jpg"),
        Pictured::Lights => include_bytes!("../../../assets/maps/earth-lights.jpg"),
        Pictured::Mars => include_bytes!("../../../assets/maps/mars.jpg"),
        Pictured::Moon => include_bytes!("../../../assets/maps/moon.jpg"),
        Pictured::Grain => include_bytes!("../../../assets/maps/grain.jpg"),
        Pictured::Gallery => include_bytes!("../../../assets/gallery.jpg"),
    }))
}
