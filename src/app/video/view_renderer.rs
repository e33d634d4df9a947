//! Chooses between Bevy and the CPU to render a clip's 3D view.

use image::RgbImage;

use super::RecordError;
use crate::app::maps;
use crate::app::picture::Picture;
use crate::app::raster::CpuRenderer;
use crate::app::render::OffscreenRenderer;
use crate::app::render::offscreen::DrawError;
use crate::host::graphics;
use crate::plant::Planet;
use crate::scene::ClipRenderer;

pub enum ViewRenderer {
    Bevy(Box<OffscreenRenderer>),
    /// With the planet whose texture it has.
    Cpu(Box<CpuRenderer>, Option<Planet>),
}

fn to_record_error(error: DrawError) -> RecordError {
    RecordError::Other(format!("Bevy cannot render the clip, but the renderer `cpu` can: {error}"))
}

impl ViewRenderer {
    /// Tries Bevy on the first picture. If that fails and Bevy was not explicitly requested, the CPU renders the whole
    /// clip.
    pub async fn new(wanted: ClipRenderer, first: &Picture) -> Result<Self, RecordError> {
        match wanted {
            ClipRenderer::Bevy => Self::bevy(first).await.map_err(to_record_error),
            ClipRenderer::Auto
                if graphics::has_gpu()
                    && let Ok(bevy) = Self::bevy(first).await =>
            {
                Ok(bevy)
            }
            _ => Ok(Self::Cpu(Box::default(), None)),
        }
    }

    async fn bevy(first: &Picture) -> Result<Self, DrawError> {
        let mut renderer = OffscreenRenderer::open().await?;
        renderer.draw(first.clone()).await?;
        Ok(Self::Bevy(renderer.into()))
    }

    pub async fn draw(&mut self, picture: Picture) -> Result<RgbImage, RecordError> {
        match self {
            Self::Bevy(renderer) => renderer.draw(picture).await.map_err(to_record_error),
            Self::Cpu(renderer, loaded) => {
                let planet = picture.sky.planet;
                if loaded.replace(planet) != Some(planet) {
                    renderer.set_planet_texture(maps::surface_or_placeholder(planet).await);
                }
                Ok(renderer.draw(&picture))
            }
        }
    }
}
