//! The material of every solid.

use bevy::asset::uuid_handle;
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{AsBindGroup, RenderPipelineDescriptor, ShaderType, SpecializedMeshPipelineError};
use bevy::shader::ShaderRef;

use crate::app::models::{PbrMaterial, Texture};
use crate::app::picture::{Light, Paint, vec3_from};

const SHADER: Handle<Shader> = uuid_handle!("b3c9e4d7-61af-4e02-8a5b-7d10f2c6a948");

#[derive(Asset, TypePath, AsBindGroup, Clone, Default)]
#[bind_group_data(SurfacePipelineKey)]
pub struct Surface {
    pub is_of_full_quality: bool,
    #[uniform(0)]
    pub uniforms: SurfaceUniform,
    #[texture(1)]
    #[sampler(2)]
    colour_map: Option<Handle<Image>>,
    #[texture(3)]
    #[sampler(4)]
    metal_map: Option<Handle<Image>>,
    #[texture(5)]
    #[sampler(6)]
    normal_map: Option<Handle<Image>>,
    #[texture(7)]
    #[sampler(8)]
    glow_map: Option<Handle<Image>>,
}

/// Must match `Surface` in `assets/surface.wgsl`.
#[derive(ShaderType, Clone, Default)]
pub struct SurfaceUniform {
    pub colour: LinearRgba,
    glow: Vec3,
    metallic: f32,
    roughness: f32,
    cutoff: f32,
    has_normal_map: u32,
    pub lighting: Lighting,
    roundness: f32,
}

#[derive(ShaderType, Clone, Default, PartialEq)]
pub struct Lighting {
    to_planet: Vec3,
    horizon: f32,
    shine: Vec3,
    sunlight: f32,
    room: f32,
    has_neighbours: u32,
}

impl Lighting {
    pub fn of(light: &Light) -> Self {
        Self {
            to_planet: vec3_from(&light.to_planet),
            horizon: light.horizon as f32,
            shine: vec3_from(&light.shine),
            sunlight: light.is_sunlit.into(),
            room: light.is_in_bright_room.into(),
            has_neighbours: light.has_neighbours.into(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SurfacePipelineKey {
    is_of_full_quality: bool,
    has_maps: bool,
}

impl From<&Surface> for SurfacePipelineKey {
    fn from(surface: &Surface) -> Self {
        let maps = [&surface.colour_map, &surface.metal_map, &surface.glow_map];
        Self { is_of_full_quality: surface.is_of_full_quality, has_maps: maps.iter().any(|map| map.is_some()) }
    }
}

/// The colour space of a texture's values.
#[derive(Clone, Copy, PartialEq)]
pub enum ColourSpace {
    Srgb,
    Linear,
}

impl Surface {
    pub fn painted(paint: Paint) -> Self {
        let roundness = matches!(paint, Paint::Solid(_) | Paint::Glass { .. }).into();
        Self { uniforms: SurfaceUniform { colour: paint.colour(), roundness, ..default() }, ..default() }
    }

    pub fn natural(finish: &PbrMaterial, mut upload: impl FnMut(&Texture, ColourSpace) -> Handle<Image>) -> Self {
        let mut map = |map: &Option<Texture>, colour_space| map.as_ref().map(|texture| upload(texture, colour_space));
        Self {
            uniforms: SurfaceUniform {
                colour: LinearRgba::WHITE,
                glow: finish.glow,
                metallic: finish.metallic,
                roughness: finish.roughness,
                cutoff: finish.cutoff,
                has_normal_map: finish.normal_map.is_some().into(),
                ..default()
            },
            is_of_full_quality: false,
            colour_map: map(&finish.colour_map, ColourSpace::Srgb),
            metal_map: map(&finish.metal_map, ColourSpace::Linear),
            normal_map: map(&finish.normal_map, ColourSpace::Linear),
            glow_map: map(&finish.glow_map, ColourSpace::Srgb),
        }
    }
}

impl Material for Surface {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        if self.uniforms.colour.is_fully_opaque() { AlphaMode::Opaque } else { AlphaMode::Blend }
    }

    fn enable_prepass() -> bool {
        false
    }

    /// Disables back-face culling, since cones are open and users' models may be.
    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        descriptor.primitive.cull_mode = None;
        super::define(descriptor, "FULL_QUALITY", key.bind_group_data.is_of_full_quality);
        super::define(descriptor, "MAPS", key.bind_group_data.has_maps);
        Ok(())
    }
}

pub fn plugin(app: &mut App) {
    super::add_shader(app, &SHADER, "surface.wgsl", include_str!("../../../assets/surface.wgsl"));
    app.add_plugins(MaterialPlugin::<Surface>::default());
}
