//! Draws a [`Picture`] with Bevy, into an image that egui shows. Bevy's axes are the inertial ones.

mod lines;
mod sky;
mod software;
mod solids;
mod surface;

use bevy::camera::RenderTarget;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::light::cluster::ClusterConfig;
use bevy::prelude::*;
use bevy::render::render_resource::{Extent3d, TextureFormat};
use bevy_egui::{EguiTextureHandle, EguiUserTextures};

use super::picture::{Picture, quat_from, vec3_from};

/// Frames for which the view is drawn again after a change, while new meshes and pipelines arrive.
const REDRAWS: u32 = 4;

#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct Draw;

#[derive(Resource)]
pub struct ViewImage {
    pub texture: egui::TextureId,
    handle: Handle<Image>,
}

#[derive(Component)]
struct ViewCamera;

pub fn install(app: &mut App, is_drawn_on_cpu: bool) {
    app.init_resource::<Picture>().add_systems(PreStartup, add_image);
    if is_drawn_on_cpu {
        app.add_plugins(software::plugin);
    } else {
        app.add_plugins((lines::plugin, sky::plugin, solids::plugin, surface::plugin))
            .add_systems(Startup, spawn_camera)
            .add_systems(Update, aim_camera.in_set(Draw));
    }
}

fn add_image(mut commands: Commands, mut images: ResMut<Assets<Image>>, mut textures: ResMut<EguiUserTextures>) {
    let handle = images.add(Image::new_target_texture(16, 16, TextureFormat::Rgba8UnormSrgb, None));
    commands
        .insert_resource(ViewImage { texture: textures.add_image(EguiTextureHandle::Strong(handle.clone())), handle });
}

fn spawn_camera(mut commands: Commands, image: Res<ViewImage>) {
    commands.spawn((
        ViewCamera,
        Camera3d::default(),
        Camera { order: -1, ..default() },
        RenderTarget::Image(image.handle.clone().into()),
        // With no tone mapping, an axis is exactly the colour of its label and its curve.
        Tonemapping::None,
        DebandDither::Disabled,
        ClusterConfig::Single,
        Msaa::Sample4,
    ));
}

fn aim_camera(
    picture: Res<Picture>,
    image: Res<ViewImage>,
    mut images: ResMut<Assets<Image>>,
    camera: Single<(&mut Camera, &mut Transform, &mut Projection), With<ViewCamera>>,
    mut redraws: Local<u32>,
) {
    let (mut camera, mut transform, mut projection) = camera.into_inner();
    *redraws = if picture.is_changed() { REDRAWS } else { redraws.saturating_sub(1) };
    camera.is_active = *redraws > 0;
    let ([width, height], eye) = (picture.pixels, &picture.eye);
    if images.get(&image.handle).is_some_and(|image| image.size() != uvec2(width, height))
        && let Some(mut image) = images.get_mut(&image.handle)
    {
        image.resize(Extent3d { width, height, depth_or_array_layers: 1 });
    }
    *transform = Transform::from_translation(vec3_from(&eye.position)).with_rotation(quat_from(&eye.attitude));
    let (fov, aspect_ratio) = (eye.field_of_view as f32, width as f32 / height as f32);
    *projection = Projection::Perspective(PerspectiveProjection { fov, aspect_ratio, ..default() });
}
