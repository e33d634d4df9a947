//! The planet and the stars, ray-traced on the inside of a box round the camera.

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::camera::visibility::NoFrustumCulling;
use bevy::image::{ImageAddressMode, ImageSampler, ImageSamplerDescriptor};
use bevy::prelude::*;
use bevy::render::render_resource::{AsBindGroup, ShaderType};
use bevy::shader::ShaderRef;

use super::Draw;
use crate::app::picture::{Picture, colour_from, earth_map, quat_from, vec3_from};
use crate::host;

const SHADER: Handle<Shader> = uuid_handle!("5e1a7b0c-3d52-4c8e-9f16-2b7a90c4d1e3");
const BOX_SIZE: f32 = 800.0;

#[derive(Asset, TypePath, AsBindGroup, Clone)]
struct SkyMaterial {
    #[uniform(0)]
    sky: SkyUniform,
    #[texture(1)]
    #[sampler(2)]
    earth: Handle<Image>,
    has_fine_map: bool,
}

/// As in `assets/sky.wgsl`.
#[derive(ShaderType, Clone, Default)]
struct SkyUniform {
    planet_from_inertial: Mat3,
    position: Vec3,
    point_angle: f32,
    sun: Vec3,
    star_brightness: f32,
    colour: Vec3,
    soil: Vec3,
    air: Vec3,
}

impl Material for SkyMaterial {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }

    fn enable_prepass() -> bool {
        false
    }

    fn enable_shadows() -> bool {
        false
    }
}

pub fn plugin(app: &mut App) {
    app.add_plugins(MaterialPlugin::<SkyMaterial>::default())
        .add_systems(Startup, spawn)
        .add_systems(Update, follow.in_set(Draw));
}

fn spawn(
    mut commands: Commands,
    mut shaders: ResMut<Assets<Shader>>,
    mut images: ResMut<Assets<Image>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<SkyMaterial>>,
) -> Result {
    shaders.insert(&SHADER, Shader::from_wgsl(include_str!("../../../assets/sky.wgsl"), "sky.wgsl"))?;
    let inside = Mesh::from(Cuboid::from_length(BOX_SIZE)).with_inverted_winding()?;
    let has_fine_map = host::maps::have_arrived();
    let material = materials.add(SkyMaterial { sky: SkyUniform::default(), earth: images.add(earth()?), has_fine_map });

    commands.spawn((Mesh3d(meshes.add(inside)), MeshMaterial3d(material), NoFrustumCulling));
    Ok(())
}

fn earth() -> image::ImageResult<Image> {
    let mut earth = Image::from_dynamic(earth_map()?.into(), true, RenderAssetUsages::RENDER_WORLD);
    earth.sampler = ImageSampler::Descriptor(ImageSamplerDescriptor {
        address_mode_u: ImageAddressMode::Repeat,
        ..ImageSamplerDescriptor::linear()
    });
    Ok(earth)
}

fn follow(
    picture: Res<Picture>,
    mut materials: ResMut<Assets<SkyMaterial>>,
    mut images: ResMut<Assets<Image>>,
    sky_box: Single<(&MeshMaterial3d<SkyMaterial>, &mut Transform)>,
) {
    let (material, mut transform) = sky_box.into_inner();
    if !picture.is_changed() {
        return;
    }
    transform.translation = vec3_from(&picture.eye.position);
    let (Some(mut material), sky) = (materials.get_mut(material), &picture.sky) else { return };
    if std::mem::replace(&mut material.has_fine_map, sky.has_fine_map) != sky.has_fine_map
        && let Ok(earth) = earth()
    {
        material.earth = images.add(earth);
    }
    material.sky = SkyUniform {
        planet_from_inertial: Mat3::from_quat(quat_from(&sky.inertial_from_planet.inverse())),
        position: vec3_from(&sky.position),
        point_angle: sky.point_angle as f32,
        sun: vec3_from(&sky.sun),
        star_brightness: f32::from(sky.has_stars),
        colour: colour_from(sky.colour).to_linear().to_vec3(),
        soil: vec3_from(&sky.soil),
        air: vec3_from(&sky.air),
    };
}
