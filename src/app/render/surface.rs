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
    pub is_full_quality: bool,
    #[uniform(0)]
    pub uniforms: SurfaceUniform,
    #[texture(1)]
    #[sampler(2)]
    colour_map: Option<Handle<Image>>,
    #[texture(3)]
    #[sampler(4)]
    metallic_roughness_map: Option<Handle<Image>>,
    #[texture(5)]
    #[sampler(6)]
    normal_map: Option<Handle<Image>>,
    #[texture(7)]
    #[sampler(8)]
    emissive_map: Option<Handle<Image>>,
}

/// Must match `Surface` in `assets/surface.wgsl`.
#[derive(ShaderType, Clone, Default)]
pub struct SurfaceUniform {
    pub colour: LinearRgba,
    emissive: Vec3,
    metallic: f32,
    roughness: f32,
    alpha_cutoff: f32,
    has_normal_map: u32,
    pub lighting: Lighting,
    /// 1 if an overlay is shaded to look round, and 0 if it is flat.
    roundness: f32,
}

/// Must match `Lighting` in `assets/surface.wgsl`.
#[derive(ShaderType, Clone, Default, PartialEq)]
pub struct Lighting {
    to_planet: Vec3,
    cos_planet_radius: f32,
    albedo: Vec3,
    sunlight: f32,
    ambient: f32,
    has_neighbours: u32,
}

impl Lighting {
    pub fn of(light: &Light) -> Self {
        Self {
            to_planet: vec3_from(&light.to_planet),
            cos_planet_radius: light.cos_planet_radius as f32,
            albedo: vec3_from(&light.albedo),
            sunlight: light.is_sunlit.into(),
            ambient: light.has_ambient.into(),
            has_neighbours: light.has_neighbours.into(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SurfacePipelineKey {
    is_full_quality: bool,
    has_maps: bool,
}

impl From<&Surface> for SurfacePipelineKey {
    fn from(surface: &Surface) -> Self {
        let maps = [&surface.colour_map, &surface.metallic_roughness_map, &surface.emissive_map];
        Self { is_full_quality: surface.is_full_quality, has_maps: maps.iter().any(|map| map.is_some()) }
    }
}

/// The colour space of a texture's values.
#[derive(Clone, Copy, PartialEq)]
pub enum ColourSpace {
    Srgb,
    Linear,
}

impl Surface {
    /// The material of an overlay.
    pub fn for_overlay(paint: Paint) -> Self {
        let roundness = matches!(paint, Paint::Shaded(_) | Paint::Translucent { .. }).into();
        Self { uniforms: SurfaceUniform { colour: paint.colour(), roundness, ..default() }, ..default() }
    }

    /// The material of a part of a spacecraft. `upload` gives the handle of a texture's image.
    pub fn from_material(
        material: &PbrMaterial,
        mut upload: impl FnMut(&Texture, ColourSpace) -> Handle<Image>,
    ) -> Self {
        let mut map = |map: &Option<Texture>, colour_space| map.as_ref().map(|texture| upload(texture, colour_space));
        Self {
            uniforms: SurfaceUniform {
                colour: LinearRgba::WHITE,
                emissive: material.emissive,
                metallic: material.metallic,
                roughness: material.roughness,
                alpha_cutoff: material.alpha_cutoff,
                has_normal_map: material.normal_map.is_some().into(),
                ..default()
            },
            is_full_quality: false,
            colour_map: map(&material.colour_map, ColourSpace::Srgb),
            metallic_roughness_map: map(&material.metallic_roughness_map, ColourSpace::Linear),
            normal_map: map(&material.normal_map, ColourSpace::Linear),
            emissive_map: map(&material.emissive_map, ColourSpace::Srgb),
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
        super::add_shader_def_if(descriptor, "FULL_QUALITY", key.bind_group_data.is_full_quality);
        super::add_shader_def_if(descriptor, "MAPS", key.bind_group_data.has_maps);
        Ok(())
    }
}

pub fn plugin(app: &mut App) {
    super::add_shader(app, &SHADER, "surface.wgsl", include_str!("../../../assets/surface.wgsl"));
    app.add_plugins(MaterialPlugin::<Surface>::default());
}
