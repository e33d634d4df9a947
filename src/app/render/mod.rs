//! Draws a [`Picture`] with Bevy, into an image: for the window to show, or in a [`Studio`] for a clip. Bevy's axes
//! are the inertial ones.

mod backdrop;
mod camera;
mod lines;
pub mod offscreen;
mod sky;
mod solids;
mod studio;
mod surface;
mod textures;
pub mod window;

use bevy::app::PluginGroupBuilder;
use bevy::prelude::*;
use bevy::render::render_resource::RenderPipelineDescriptor;
pub use studio::Studio;

use super::picture::Picture;
use crate::host::{NoAdapter, graphics};

/// All that follows the picture. It does not run while the CPU draws instead.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct Draw;

#[derive(Resource, Clone, Copy, PartialEq)]
enum Quality {
    Full,
    /// With no shadows, and a plain planet.
    Quick,
}

/// What the picture is drawn into.
#[derive(Resource)]
struct Canvas(Handle<Image>);

/// Something new has been given to Bevy, which may take a frame or two to show it.
#[derive(Resource, Default)]
struct Unsettled(bool);

/// Bevy's plugins, on the best adapter that there is.
pub fn engine() -> Result<PluginGroupBuilder, NoAdapter> {
    graphics::suit(DefaultPlugins.build())
}

fn plugin(app: &mut App) {
    let canvas = app.world_mut().resource_mut::<Assets<Image>>().add(offscreen::canvas([16, 16]));
    app.init_resource::<Picture>()
        .init_resource::<Unsettled>()
        .insert_resource(Quality::Full)
        .insert_resource(Canvas(canvas))
        .add_plugins((camera::plugin, lines::plugin, sky::plugin, solids::plugin, surface::plugin));
}

/// What is not wanted is left out of a shader, since software renderers pay for a branch that they do not take.
fn define(descriptor: &mut RenderPipelineDescriptor, name: &str, is_wanted: bool) {
    if let Some(fragment) = descriptor.fragment.as_mut().filter(|_| is_wanted) {
        fragment.shader_defs.push(name.into());
    }
}

fn add_shader(app: &mut App, handle: &Handle<Shader>, name: &'static str, source: &'static str) {
    // It fails only for a handle that has been dropped, and these are constants.
    _ = app.world_mut().resource_mut::<Assets<Shader>>().insert(handle, Shader::from_wgsl(source, name));
}
