//! The baseline for the clip benchmark: Bevy's standard material on a cube that casts one shadow on a floor.

use std::error::Error;

use bevy::camera::RenderTarget;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::light::CascadeShadowConfigBuilder;
use bevy::prelude::*;

use crate::app::inspection::timing::time_in_ms;
use crate::app::render::bevy_plugins;
use crate::app::render::offscreen::{OffscreenApp, render_target_image};
use crate::host::work::block_on;

/// Untimed frames, during which the shaders compile.
const WARM_UP_FRAMES: usize = 20;

/// The times of `count` frames, each rendered at 1280×720 and read back, ms.
pub fn baseline_frame_times(count: usize) -> Result<Vec<f64>, Box<dyn Error>> {
    let mut bevy = block_on(OffscreenApp::open(bevy_plugins()?, |_| {}))?;
    let world = bevy.app.world_mut();
    let image = world.add_asset(render_target_image([1280, 720]));
    let material = MeshMaterial3d(world.add_asset::<StandardMaterial>(Color::WHITE));
    let from = |position: Vec3| Transform::from_translation(position).looking_at(Vec3::ZERO, Vec3::Y);
    let target = RenderTarget::Image(image.clone().into());
    world.spawn((Camera3d::default(), target, Tonemapping::KhronosPbrNeutral, from(vec3(3.0, 3.0, 5.0))));
    let one_map = CascadeShadowConfigBuilder { num_cascades: 1, maximum_distance: 10.0, ..default() }.build();
    world.spawn((DirectionalLight { shadow_maps_enabled: true, ..default() }, one_map, from(vec3(-2.0, 4.0, 1.0))));
    for (size, height) in [(Vec3::ONE, 0.5), (vec3(3.0, 0.01, 3.0), 0.0)] {
        let mesh = Mesh3d(world.add_asset(Cuboid::from_size(size)));
        world.spawn((mesh, material.clone(), Transform::from_xyz(0.0, height, 0.0)));
    }
    let mut times = Vec::new();
    for _ in 0..WARM_UP_FRAMES + count {
        let mut outcome = Ok(());
        times.push(time_in_ms(|| outcome = bevy.update().and_then(|_| block_on(bevy.read_back(&image))).map(drop)));
        outcome?;
    }
    Ok(times.split_off(WARM_UP_FRAMES))
}
