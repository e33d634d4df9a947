//! The material of the planet, the Sun and the stars. The planet is ray-traced, so it is round from any altitude.

use bevy::asset::uuid_handle;
use bevy::camera::visibility::NoFrustumCulling;
use bevy::image::ImageAddressMode::{ClampToEdge, Repeat};
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::TextureFormat::{R8Unorm, Rg8Unorm, Rgba8UnormSrgb};
use bevy::render::render_resource::{AsBindGroup, RenderPipelineDescriptor, ShaderType, SpecializedMeshPipelineError};
use bevy::shader::ShaderRef;
use image::RgbaImage;

use super::backdrop::Backdrop;
use super::textures::texture;
use super::{NeedsRedraw, Quality, SyncFromPicture};
use crate::app::maps;
use crate::app::picture::{Picture, colour_from, quat_from, vec3_from};
use crate::host::work;
use crate::plant::Planet;

const SHADER: Handle<Shader> = uuid_handle!("5e1a7b0c-3d52-4c8e-9f16-2b7a90c4d1e3");
/// Beyond this distance, in planet radii, the finest detail noise is compiled out. The shader has faded it by then.
const DETAIL_NOISE_DISTANCE: f32 = 1.19;

/// Newly loaded planet textures. `upload_planet_textures` moves them into the sky's material and removes this resource.
#[derive(Resource)]
pub struct PendingPlanetTextures {
    ground: Image,
    /// Clouds and city lights.
    weather: Option<Image>,
    /// Detail noise.
    grain: Option<Image>,
}

impl PendingPlanetTextures {
    fn of_ground(ground: RgbaImage) -> Self {
        let ground = texture::<4>(ground.dimensions(), ground.into_raw(), Rgba8UnormSrgb, ClampToEdge);
        Self { ground, weather: None, grain: None }
    }

    /// The low-resolution surface texture that is embedded in the program.
    pub fn fallback(planet: Planet) -> Self {
        Self::of_ground(maps::placeholder_texture(planet))
    }

    pub async fn load(planet: Planet, quality: Quality) -> Self {
        let Some(mut loaded) = maps::surface_and_coast_texture(planet).await.map(Self::of_ground) else {
            return Self::fallback(planet);
        };
        work::yield_if_due().await;
        if quality == Quality::Full {
            let weather = maps::clouds_and_lights_texture(planet).await;
            loaded.weather = weather.map(|map| texture::<2>(map.dimensions(), map.into_raw(), Rg8Unorm, ClampToEdge));
            loaded.grain = maps::detail_noise_texture()
                .await
                .map(|map| texture::<1>(map.dimensions(), map.into_raw(), R8Unorm, Repeat));
        }
        loaded
    }
}

#[derive(Asset, TypePath, AsBindGroup, Clone, Default)]
#[bind_group_data(SkyPipelineKey)]
struct SkyMaterial {
    #[uniform(0)]
    sky: SkyUniform,
    #[texture(1)]
    #[sampler(2)]
    ground: Option<Handle<Image>>,
    #[texture(3)]
    weather: Option<Handle<Image>>,
    #[texture(4)]
    #[sampler(5)]
    grain: Option<Handle<Image>>,
}

/// Must match `Sky` in `assets/sky.wgsl`.
#[derive(ShaderType, Clone, Default)]
struct SkyUniform {
    planet_from_inertial: Mat3,
    position: Vec3,
    point_angle: f32,
    sun: Vec3,
    pixel_angle: f32,
    colour: Vec3,
    has_stars: u32,
    air: Vec3,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SkyPipelineKey {
    has_weather: bool,
    has_grain: bool,
    is_near: bool,
}

impl From<&SkyMaterial> for SkyPipelineKey {
    fn from(sky: &SkyMaterial) -> Self {
        Self {
            has_weather: sky.weather.is_some(),
            has_grain: sky.grain.is_some(),
            is_near: sky.sky.position.length() < DETAIL_NOISE_DISTANCE,
        }
    }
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

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        super::add_shader_def_if(descriptor, "WEATHER", key.bind_group_data.has_weather);
        super::add_shader_def_if(descriptor, "GRAIN", key.bind_group_data.has_grain);
        super::add_shader_def_if(descriptor, "NEAR", key.bind_group_data.is_near);
        Ok(())
    }
}

pub fn plugin(app: &mut App) {
    super::add_shader(app, &SHADER, "sky.wgsl", include_str!("../../../assets/sky.wgsl"));
    app.add_plugins(MaterialPlugin::<SkyMaterial>::default())
        .add_systems(Startup, spawn)
        .add_systems(Update, (upload_planet_textures, update_sky).chain().in_set(SyncFromPicture));
}

fn spawn(mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>, mut skies: ResMut<Assets<SkyMaterial>>) {
    let material = MeshMaterial3d(skies.add(SkyMaterial::default()));
    for backdrop in Backdrop::ALL {
        commands.spawn((backdrop, Mesh3d(meshes.add(backdrop.mesh())), material.clone(), NoFrustumCulling));
    }
}

fn upload_planet_textures(world: &mut World) {
    let Some(PendingPlanetTextures { ground, weather, grain }) = world.remove_resource() else { return };
    let mut images = world.resource_mut::<Assets<Image>>();
    let [ground, weather, grain] = [Some(ground), weather, grain].map(|image| image.map(|image| images.add(image)));
    if let Some((_, material)) = world.resource_mut::<Assets<SkyMaterial>>().iter_mut().next() {
        *material = SkyMaterial { ground, weather, grain, ..default() };
    }
    world.resource_mut::<Picture>().set_changed();
    world.resource_mut::<NeedsRedraw>().0 = true;
}

fn update_sky(
    picture: Res<Picture>,
    mut materials: ResMut<Assets<SkyMaterial>>,
    backdrops: Query<(&Backdrop, &mut Transform)>,
) {
    let Some((_, material)) = picture.is_changed().then(|| materials.iter_mut().next()).flatten() else { return };
    for (backdrop, mut pose) in backdrops {
        *pose = backdrop.pose(&picture);
    }
    let sky = &picture.sky;
    material.sky = SkyUniform {
        planet_from_inertial: Mat3::from_quat(quat_from(&sky.inertial_from_planet.inverse())),
        position: vec3_from(&sky.position),
        point_angle: sky.point_angle as f32,
        sun: vec3_from(&sky.sun),
        pixel_angle: picture.pixel_angle() as f32,
        colour: colour_from(sky.colour).to_linear().to_vec3(),
        has_stars: sky.has_stars.into(),
        air: vec3_from(&sky.atmosphere_scattering()),
    };
}
