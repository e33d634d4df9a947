//! Renders a [`Picture`] to an image for a clip, off screen, once all its assets and pipelines are ready.

use image::RgbImage;

use super::offscreen::{DRIVER_TIMEOUT, DrawError, OffscreenApp};
use super::sky::PendingPlanetTextures;
use super::{NeedsRedraw, Quality, RenderTargetImage};
use crate::app::picture::Picture;
use crate::host::{Instant, graphics};
use crate::plant::Planet;

/// The fewest frames to try before timing out, since a slow machine may take long over the first few.
const MIN_TRIES: u32 = 30;

pub struct OffscreenRenderer {
    bevy: OffscreenApp,
    /// The planet whose textures are loaded.
    planet: Option<Planet>,
}

impl OffscreenRenderer {
    pub async fn open() -> Result<Self, DrawError> {
        Ok(Self { bevy: OffscreenApp::open(super::bevy_plugins()?, super::plugin).await?, planet: None })
    }

    pub async fn draw(&mut self, picture: Picture) -> Result<RgbImage, DrawError> {
        let planet = picture.sky.planet;
        if self.planet.replace(planet) != Some(planet) {
            self.bevy.app.insert_resource(PendingPlanetTextures::load(planet, Quality::Full).await);
        }
        self.bevy.app.insert_resource(picture);
        self.render_until_stable().await?;
        self.bevy.read_back(&self.bevy.app.world().resource::<RenderTargetImage>().0).await
    }

    /// Renders until nothing is loading. After any change, two frames in a row must change nothing, since a new asset
    /// may need a shader, and that shader may need another.
    async fn render_until_stable(&mut self) -> Result<(), DrawError> {
        let started = Instant::now();
        let mut quiet_frames_needed = 1;
        for _ in (0..).take_while(|tries| *tries < MIN_TRIES || started.elapsed() < DRIVER_TIMEOUT) {
            let were_shaders_ready = self.bevy.update()?;
            let had_changes = std::mem::take(&mut self.bevy.app.world_mut().resource_mut::<NeedsRedraw>().0);
            quiet_frames_needed = if were_shaders_ready && !had_changes { quiet_frames_needed - 1 } else { 2 };
            if quiet_frames_needed == 0 {
                return Ok(());
            }
            graphics::poll_device(self.bevy.app.world().resource()).await;
        }
        Err(DrawError::driver("its shaders did not compile in time"))
    }
}
