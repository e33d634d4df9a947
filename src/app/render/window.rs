//! The window's 3D view: the choice of renderer and quality, and when to redraw.

use bevy::asset::RenderAssetUsages;
use bevy::prelude::*;
use bevy::render::renderer::RenderAdapterInfo;
use bevy::render::{RenderApp, RenderStartup};
use bevy::window::RequestRedraw;
use bevy_egui::{EguiTextureHandle, EguiUserTextures};
use image::RgbaImage;

use super::camera::ViewCamera;
use super::sky::PendingPlanetTextures;
use super::{NeedsRedraw, Quality, RenderTargetImage, SyncFromPicture};
use crate::app::lab::{Graphics, Lab};
use crate::app::maps::{self, MapLoader};
use crate::app::picture::Picture;
use crate::app::raster::CpuRenderer;
use crate::host::graphics;
use crate::plant::Planet;

/// Frames for which the view is drawn again after a change, while new meshes and pipelines arrive.
const REDRAWS: u32 = 4;
/// While the view moves, the CPU renders at most this many pixels and upscales them.
const MAX_MOVING_PIXELS: f32 = 450_000.0;

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct DrawView;

/// The texture that egui paints to show the 3D view.
#[derive(Resource)]
pub struct ViewTexture(pub egui::TextureId);

#[derive(Resource, Clone, Copy, PartialEq)]
enum ViewBackend {
    Bevy,
    Cpu,
}

#[derive(Resource)]
struct HasGpu(bool);

pub fn plugin(app: &mut App) {
    let backend_is = resource_equals::<ViewBackend>;
    app.add_plugins(super::plugin)
        .insert_resource(ViewBackend::Bevy)
        .configure_sets(
            Update,
            SyncFromPicture.in_set(DrawView).after(load_planet_textures).run_if(backend_is(ViewBackend::Bevy)),
        )
        .add_systems(PreStartup, start)
        .add_systems(
            Update,
            (
                choose_backend,
                load_planet_textures.run_if(backend_is(ViewBackend::Bevy)),
                draw_on_cpu.run_if(backend_is(ViewBackend::Cpu)),
                wake_camera.after(SyncFromPicture),
            )
                .chain()
                .in_set(DrawView),
        );
    app.sub_app_mut(RenderApp).add_systems(RenderStartup, graphics::save_window_device);
}

fn start(
    mut commands: Commands,
    target: Res<RenderTargetImage>,
    adapter: Res<RenderAdapterInfo>,
    mut textures: ResMut<EguiUserTextures>,
) {
    commands.insert_resource(ViewTexture(textures.add_image(EguiTextureHandle::Strong(target.0.clone()))));
    commands.insert_resource(HasGpu(graphics::is_treated_as_gpu(&adapter)));
}

fn choose_backend(
    lab: Res<Lab>,
    has_gpu: Res<HasGpu>,
    mut backend: ResMut<ViewBackend>,
    mut quality: ResMut<Quality>,
    mut picture: ResMut<Picture>,
) {
    let (new_backend, new_quality) = match (lab.preferences.graphics, has_gpu.0) {
        (Graphics::Full, _) | (Graphics::Automatic, true) => (ViewBackend::Bevy, Quality::Full),
        (_, false) if graphics::USES_CPU_RASTERISER_WITHOUT_GPU => (ViewBackend::Cpu, Quality::Quick),
        _ => (ViewBackend::Bevy, Quality::Quick),
    };
    if backend.set_if_neq(new_backend) | quality.set_if_neq(new_quality) {
        picture.set_changed();
    }
}

fn load_planet_textures(
    mut commands: Commands,
    picture: Res<Picture>,
    quality: Res<Quality>,
    mut map_loader: Local<MapLoader<(Planet, Quality), PendingPlanetTextures>>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    let load = async |(planet, quality)| PendingPlanetTextures::load(planet, quality).await;
    if let Some(maps) =
        map_loader.poll((picture.sky.planet, *quality), |(planet, _)| PendingPlanetTextures::fallback(planet), load)
    {
        commands.insert_resource(maps);
    }
    if map_loader.is_loading() {
        redraw.write(RequestRedraw);
    }
}

/// Keeps the camera active only for a few frames after each change.
fn wake_camera(
    picture: Res<Picture>,
    backend: Res<ViewBackend>,
    mut needs_redraw: ResMut<NeedsRedraw>,
    mut camera: Single<&mut Camera, With<ViewCamera>>,
    mut redraws: Local<u32>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    let is_new = std::mem::take(&mut needs_redraw.0) || picture.is_changed();
    *redraws = if is_new { REDRAWS } else { redraws.saturating_sub(1) };
    camera.is_active = *redraws > 0 && *backend == ViewBackend::Bevy;
    if camera.is_active {
        redraw.write(RequestRedraw);
    }
}

#[derive(Default)]
struct CpuView {
    renderer: CpuRenderer,
    map_loader: MapLoader<Planet, RgbaImage>,
    is_stale: bool,
}

fn draw_on_cpu(
    picture: Res<Picture>,
    target: Res<RenderTargetImage>,
    mut images: ResMut<Assets<Image>>,
    mut cpu_view: Local<CpuView>,
    mut redraw: MessageWriter<RequestRedraw>,
) -> Result {
    let load = maps::surface_or_placeholder;
    if let Some(map) = cpu_view.map_loader.poll(picture.sky.planet, maps::placeholder_texture, load) {
        cpu_view.renderer.set_planet_texture(map);
        cpu_view.is_stale = true;
    }
    if cpu_view.map_loader.is_loading() || cpu_view.is_stale {
        redraw.write(RequestRedraw);
    }
    if !picture.is_changed() && !cpu_view.is_stale {
        return Ok(());
    }
    let reduced = picture.with_at_most(if picture.is_changed() { MAX_MOVING_PIXELS } else { f32::INFINITY });
    let drawn = cpu_view.renderer.draw(&reduced);
    images.insert(&target.0, Image::from_dynamic(drawn.into(), true, RenderAssetUsages::default()))?;
    cpu_view.is_stale = reduced.pixels != picture.pixels;
    Ok(())
}
