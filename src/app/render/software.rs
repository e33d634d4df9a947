//! With no GPU, the recorder's rasteriser draws the view: it is several times quicker than shaders on the CPU.

use std::sync::Arc;

use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;

use super::{Draw, ViewImage};
use crate::app::lab::Lab;
use crate::app::models::Hull;
use crate::app::picture::Picture;
use crate::app::raster::Renderer;

/// A larger view is drawn at this many pixels and stretched, until it is still.
const MOST_MOVING_PIXELS: f32 = 450_000.0;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, draw.in_set(Draw));
}

#[derive(Default)]
struct Drawing {
    renderer: Option<(Arc<Hull>, Renderer)>,
    is_coarse: bool,
}

fn draw(
    picture: Res<Picture>,
    lab: Res<Lab>,
    view: Res<ViewImage>,
    mut images: ResMut<Assets<Image>>,
    mut drawing: Local<Drawing>,
) -> Result {
    let is_stale = drawing.renderer.take_if(|(hull, _)| !Arc::ptr_eq(hull, &lab.hull)).is_some() || drawing.is_coarse;
    if !picture.is_changed() && !is_stale {
        return Ok(());
    }
    let [width, height] = picture.pixels.map(|side| side as f32);
    let scale = if picture.is_changed() { (MOST_MOVING_PIXELS / (width * height)).sqrt().min(1.0) } else { 1.0 };
    let pixels = [width, height].map(|side| (side * scale).ceil() as u32);
    let scaled = Picture { pixels, line_scale: picture.line_scale * scale, ..picture.clone() };
    let (hull, mut renderer) = match drawing.renderer.take() {
        Some(kept) => kept,
        None => (lab.hull.clone(), Renderer::new(lab.hull.clone())?),
    };
    images
        .insert(&view.handle, Image::from_dynamic(renderer.draw(&scaled).into(), true, RenderAssetUsages::default()))?;
    *drawing = Drawing { renderer: Some((hull, renderer)), is_coarse: scale < 1.0 };
    Ok(())
}
