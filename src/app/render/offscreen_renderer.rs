//! Renders pictures off screen for a clip, returning each only when all its assets and pipelines are ready.

use image::RgbImage;

use super::offscreen::{DRIVER_TIMEOUT, DrawError, OffscreenApp};
use super::sky::NewMaps;
use super::{Canvas, NeedsRedraw, Quality};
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
        Ok(Self { bevy: OffscreenApp::open(super::engine()?, super::plugin).await?, planet: None })
    }

    pub async fn draw(&mut self, picture: Picture) -> Result<RgbImage, DrawError> {
        let planet = picture.sky.planet;
        if self.planet.replace(planet) != Some(planet) {
            self.bevy.app.insert_resource(NewMaps::load(planet, Quality::Full).await);
        }
        self.bevy.app.insert_resource(picture);
        self.settle().await?;
        self.bevy.read_back(&self.bevy.app.world().resource::<Canvas>().0).await
    }

    /// Renders until nothing is loading. A new asset may need a shader, and that shader another, so any change must be
    /// followed by two frames without one.
    async fn settle(&mut self) -> Result<(), DrawError> {
        let started = Instant::now();
        let mut frames_due = 1;
        for _ in (0..).take_while(|tries| *tries < MIN_TRIES || started.elapsed() < DRIVER_TIMEOUT) {
            let were_shaders_ready = self.bevy.update()?;
            let had_changes = std::mem::take(&mut self.bevy.app.world_mut().resource_mut::<NeedsRedraw>().0);
            frames_due = if were_shaders_ready && !had_changes { frames_due - 1 } else { 2 };
            if frames_due == 0 {
                return Ok(());
            }
            graphics::wait_for(self.bevy.app.world().resource()).await;
        }
        Err(DrawError::driver("its shaders did not compile in time"))
    }
}
