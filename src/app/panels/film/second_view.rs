//! The second 3D view of a shot in the player. The window's renderer has one view, so the CPU draws this one.

use egui::{ColorImage, Context, TextureHandle, TextureId};
use image::RgbaImage;

use crate::app::maps::{self, MapLoader};
use crate::app::picture::Picture;
use crate::app::raster::CpuRenderer;
use crate::plant::Planet;

/// While the view moves, it has at most this many pixels, which are then enlarged.
const MAX_MOVING_PIXELS: f32 = 200_000.0;

#[derive(Default)]
pub struct SecondView {
    renderer: CpuRenderer,
    map_loader: MapLoader<Planet, RgbaImage>,
    /// The picture that the texture has, and whether it has all its pixels.
    drawn: Option<(Picture, bool)>,
    texture: Option<TextureHandle>,
}

impl SecondView {
    pub fn texture(&mut self, context: &Context, picture: &Picture) -> TextureId {
        if let Some(map) =
            self.map_loader.poll(picture.sky.planet, maps::placeholder_texture, maps::surface_or_placeholder)
        {
            self.renderer.set_planet_texture(map);
            self.drawn = None;
        }
        let is_sharp = self.drawn.as_ref().filter(|(drawn, _)| drawn == picture).map(|(_, is_sharp)| *is_sharp);
        if is_sharp != Some(true) {
            let reduced = picture.with_at_most(if is_sharp.is_some() { f32::INFINITY } else { MAX_MOVING_PIXELS });
            let image = ColorImage::from_rgb(reduced.pixels.map(|side| side as usize), &self.renderer.draw(&reduced));
            match &mut self.texture {
                Some(texture) => texture.set(image, Default::default()),
                None => self.texture = Some(context.load_texture("second view", image, Default::default())),
            }
            self.drawn = Some((picture.clone(), reduced.pixels == picture.pixels));
        }
        if is_sharp != Some(true) || self.map_loader.is_loading() {
            context.request_repaint();
        }
        self.texture.as_ref().map(TextureHandle::id).unwrap_or_default()
    }
}
