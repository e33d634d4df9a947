//! The material of every solid.

use bevy::asset::uuid_handle;
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{AsBindGroup, RenderPipelineDescriptor, SpecializedMeshPipelineError};
use bevy::shader::ShaderRef;

use crate::app::picture::Paint;

const SHADER: Handle<Shader> = uuid_handle!("b3c9e4d7-61af-4e02-8a5b-7d10f2c6a948");

/// As in `assets/surface.wgsl`.
#[derive(Asset, TypePath, AsBindGroup, Clone)]
pub struct Surface {
    #[uniform(0)]
    pub(super) colour: LinearRgba,
    #[uniform(0)]
    sun: Vec3,
    #[uniform(0)]
    lit: f32,
    #[texture(1)]
    #[sampler(2)]
    texture: Option<Handle<Image>>,
}

impl Surface {
    pub fn new(paint: Paint, sun: Vec3, texture: Option<Handle<Image>>) -> Self {
        Self { colour: paint.colour(), sun, lit: paint.lit(), texture }
    }
}

impl Material for Surface {
    fn fragment_shader() -> ShaderRef {
        SHADER.into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        if self.colour.is_fully_opaque() { AlphaMode::Opaque } else { AlphaMode::Blend }
    }

    fn enable_prepass() -> bool {
        false
    }

    fn enable_shadows() -> bool {
        false
    }

    /// Cones are open, and users' models may be.
    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        _: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        descriptor.primitive.cull_mode = None;
        Ok(())
    }
}

pub fn plugin(app: &mut App) {
    app.add_plugins(MaterialPlugin::<Surface>::default()).add_systems(
        Startup,
        |mut shaders: ResMut<Assets<Shader>>| -> Result {
            Ok(shaders
                .insert(&SHADER, Shader::from_wgsl(include_str!("../../../assets/surface.wgsl"), "surface.wgsl"))?)
        },
    );
}
