//! The camera, and the Sun as the light that casts shadows.

use bevy::camera::RenderTarget;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::{ClusterConfig, GlobalClusterSettings};
use bevy::light::{CascadeShadowConfig, DirectionalLightShadowMap};
use bevy::prelude::*;
use bevy::render::renderer::RenderAdapterInfo;
use bevy::render::view::NoIndirectDrawing;

use super::offscreen::render_target_image;
use super::{NeedsRedraw, Quality, RenderTargetImage, SyncFromPicture};
use crate::app::picture::{Paint, Picture, colour_from, quat_from, vec3_from};
use crate::host::graphics;

/// The radius round a spacecraft within which shadows are cast. It bounds every model.
const SHADOW_RADIUS: f32 = 1.05;

#[derive(Component)]
pub struct ViewCamera;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn)
        .add_systems(Update, (fit_render_target, fit_shadow_map, aim_camera, aim_sun).in_set(SyncFromPicture));
}

fn spawn(mut commands: Commands, target: Res<RenderTargetImage>, mut clusters: ResMut<GlobalClusterSettings>) {
    clusters.gpu_clustering = None;
    commands.spawn((
        ViewCamera,
        Camera3d::default(),
        Camera { order: -1, ..default() },
        RenderTarget::Image(target.0.clone().into()),
        // Only the spacecraft's shader applies tone mapping, so an axis keeps the colour of its label and curve.
        Tonemapping::KhronosPbrNeutral,
        DebandDither::Disabled,
        ClusterConfig::Single,
        NoIndirectDrawing,
        Msaa::Sample4,
    ));
    commands.spawn(DirectionalLight { shadow_depth_bias: 0.004, shadow_normal_bias: 1.6, ..default() });
}

fn fit_render_target(
    picture: Res<Picture>,
    target: Res<RenderTargetImage>,
    mut images: ResMut<Assets<Image>>,
    mut needs_redraw: ResMut<NeedsRedraw>,
) -> Result {
    // The CPU renderer leaves an image with pixel data there, which must be replaced too.
    let fits = |image: &Image| image.size() == picture.pixels.into() && image.data.is_none();
    if !images.get(&target.0).is_some_and(fits) {
        images.insert(&target.0, render_target_image(picture.pixels))?;
        needs_redraw.0 = true;
    }
    Ok(())
}

/// Sizes the shadow map so that a texel is no larger than about a pixel.
fn fit_shadow_map(picture: Res<Picture>, mut map: ResMut<DirectionalLightShadowMap>) {
    let size = (picture.pixels[1] as usize * 7 / 5).next_power_of_two().clamp(2048, 4096);
    if map.size != size {
        map.size = size;
    }
}

fn aim_camera(picture: Res<Picture>, camera: Single<(&mut Camera, &mut Transform, &mut Projection), With<ViewCamera>>) {
    let (mut camera, mut transform, mut projection) = camera.into_inner();
    camera.clear_color = colour_from(picture.sky.colour).into();
    let [width, height] = picture.pixels.map(|side| side as f32);
    let eye = &picture.eye;
    *transform = Transform::from_translation(vec3_from(&eye.position)).with_rotation(quat_from(&eye.attitude));
    *projection = Projection::Perspective(PerspectiveProjection {
        fov: eye.field_of_view as f32,
        aspect_ratio: width / height,
        ..default()
    });
}

/// Aims the sunlight. Its single shadow cascade covers only the depths at which there are spacecraft.
fn aim_sun(
    picture: Res<Picture>,
    quality: Res<Quality>,
    adapter: Res<RenderAdapterInfo>,
    sun: Single<(&mut DirectionalLight, &mut Transform, &mut CascadeShadowConfig)>,
    mut needs_redraw: ResMut<NeedsRedraw>,
) {
    let (mut light, mut transform, mut cascades) = sun.into_inner();
    let spacecraft = picture.solids.iter().filter(|solid| solid.paint == Paint::OwnMaterial);
    let depths: Vec<_> = spacecraft.map(|solid| picture.eye.depth(&solid.pose.translation.vector) as f32).collect();
    let has_shadows = *quality == Quality::Full && picture.light.is_sunlit && !depths.is_empty();
    if light.shadow_maps_enabled != has_shadows {
        light.shadow_maps_enabled = has_shadows;
        needs_redraw.0 = true;
    }
    *transform = Transform::default().looking_to(-vec3_from(&picture.sky.sun), Vec3::Z);
    if has_shadows {
        // Quantised, or shadow edges would shimmer as the cascade changed size.
        let nearest = (2.0 * depths.iter().copied().fold(f32::MAX, f32::min)).floor() / 2.0;
        let farthest = (2.0 * depths.iter().copied().fold(0.0, f32::max)).ceil() / 2.0;
        *cascades = CascadeShadowConfig {
            minimum_distance: (nearest - SHADOW_RADIUS).max(0.1),
            bounds: (0..graphics::min_shadow_map_layers(&adapter))
                .map(|map| farthest + SHADOW_RADIUS + map as f32)
                .collect(),
            overlap_proportion: 0.0,
        };
    }
}
