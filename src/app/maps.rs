//! Planet texture maps, in longitude and latitude. They are decoded in the background, behind a coarse placeholder.

use std::task::Poll;
use std::time::Duration;

use image::{DynamicImage, GrayAlphaImage, GrayImage, Rgba, RgbaImage};

use crate::host::{LazyImage, Task, images, work};
use crate::plant::Planet;

/// Colour of the sea, in sRGB.
const SEA: [u8; 3] = [18, 48, 98];
/// The coastline distance map is at half scale on the coast, and rises inland by this much per texel.
const COAST_SLOPE: i32 = 32;

async fn fetch_and_decode(picture: LazyImage) -> Option<DynamicImage> {
    let image = image::load_from_memory(&images::fetch(picture).await?).ok();
    work::yield_if_due().await;
    image
}

/// A low-resolution or single-colour surface texture, for use until the full one has loaded.
pub fn placeholder_texture(planet: Planet) -> RgbaImage {
    let solid = |[red, green, blue]: [u8; 3]| RgbaImage::from_pixel(1, 1, Rgba([red, green, blue, u8::MAX]));
    match planet {
        Planet::Earth => image::load_from_memory(include_bytes!("../../assets/maps/earth-coarse.jpg"))
            .map_or(solid(SEA), DynamicImage::into_rgba8),
        Planet::Mars => solid([185, 115, 80]),
        Planet::Moon => solid([150; 3]),
    }
}

/// The surface colour, with the distance from the coast in the alpha channel. That keeps coasts sharp at any altitude.
pub async fn surface_and_coast_texture(planet: Planet) -> Option<RgbaImage> {
    Some(match planet {
        Planet::Mars => fetch_and_decode(LazyImage::Mars).await?.into_rgba8(),
        Planet::Moon => fetch_and_decode(LazyImage::Moon).await?.into_rgba8(),
        Planet::Earth => {
            let mut land = fetch_and_decode(LazyImage::EarthColour).await?.into_rgba8();
            let coast = fetch_and_decode(LazyImage::CoastDistanceField).await?.into_luma8();
            for (texel, inland) in land.as_chunks_mut::<4>().0.iter_mut().zip(coast.iter()) {
                texel[3] = *inland;
            }
            land
        }
    })
}

/// The surface map with the seas filled in, for renderers that have no coast shader.
pub async fn surface_texture(planet: Planet) -> Option<RgbaImage> {
    let mut map = surface_and_coast_texture(planet).await?;
    for [colour @ .., inland] in map.as_chunks_mut::<4>().0 {
        let land = (i32::from(*inland) - 128 + COAST_SLOPE / 2).clamp(0, COAST_SLOPE);
        for (level, sea) in colour.iter_mut().zip(SEA) {
            *level = ((i32::from(*level) * land + i32::from(sea) * (COAST_SLOPE - land)) / COAST_SLOPE) as u8;
        }
    }
    Some(map)
}

/// Cloud cover in the first channel, and city lights in the second. Earth only.
pub async fn clouds_and_lights_texture(planet: Planet) -> Option<GrayAlphaImage> {
    if planet != Planet::Earth {
        return None;
    }
    let clouds = fetch_and_decode(LazyImage::Clouds).await?.into_luma8();
    let lights = fetch_and_decode(LazyImage::CityLights).await?.into_luma8();
    let both = clouds.iter().zip(lights.iter()).flat_map(|(cloud, light)| [*cloud, *light]).collect();
    GrayAlphaImage::from_raw(clouds.width(), clouds.height(), both)
}

/// Tiling noise, for detail finer than the maps.
pub async fn detail_noise_texture() -> Option<GrayImage> {
    fetch_and_decode(LazyImage::SurfaceDetail).await.map(DynamicImage::into_luma8)
}

/// Loads the maps for a key, such as a planet, in the background, and reloads them when the key changes.
pub struct MapLoader<Key, Maps> {
    key: Option<Key>,
    task: Option<Task<Maps>>,
}

impl<Key, Maps> Default for MapLoader<Key, Maps> {
    fn default() -> Self {
        Self { key: None, task: None }
    }
}

impl<Key: Copy + PartialEq + Send + 'static, Maps: Send + 'static> MapLoader<Key, Maps> {
    /// Returns the placeholder when the key changes, the loaded maps once they are ready, and otherwise `None`.
    pub fn poll(
        &mut self,
        key: Key,
        placeholder: impl FnOnce(Key) -> Maps,
        load: impl AsyncFnOnce(Key) -> Maps + Send + 'static,
    ) -> Option<Maps> {
        if self.key.replace(key) != Some(key) {
            self.task = Some(Task::start(async move || load(key).await));
            return Some(placeholder(key));
        }
        let Poll::Ready(maps) = self.task.as_mut()?.poll(Duration::ZERO) else { return None };
        self.task = None;
        maps
    }

    pub fn is_loading(&self) -> bool {
        self.task.is_some()
    }
}

/// The planet's surface for the software rasteriser, or its placeholder if that cannot be loaded.
pub async fn surface_or_placeholder(planet: Planet) -> RgbaImage {
    surface_texture(planet).await.unwrap_or_else(|| placeholder_texture(planet))
}
