//! Renders a [`Picture`] to an image with Bevy, for the window or for a clip. Bevy's world axes are the inertial axes.

mod backdrop;
mod camera;
mod lines;
pub mod offscreen;
mod offscreen_renderer;
mod sky;
mod solids;
mod surface;
mod textures;
pub mod window;

use bevy::app::PluginGroupBuilder;
use bevy::prelude::*;
use bevy::render::render_resource::RenderPipelineDescriptor;
pub use offscreen_renderer::OffscreenRenderer;

use super::picture::Picture;
use crate::host::{NoAdapter, graphics};

/// The systems that update Bevy's world from the picture. They do not run while the CPU renderer is in use.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct SyncFromPicture;

#[derive(Resource, Clone, Copy, PartialEq)]
enum Quality {
    Full,
    /// No shadows, and no clouds, city lights or detail noise on the planet.
    Quick,
}

/// The texture to which the 3D view is rendered.
#[derive(Resource)]
struct RenderTargetImage(Handle<Image>);

/// Set when Bevy gets a new asset or entity, which may take a frame or two to appear.
#[derive(Resource, Default)]
struct NeedsRedraw(bool);

/// Bevy's plugins, configured for the best available graphics adapter.
pub fn bevy_plugins() -> Result<PluginGroupBuilder, NoAdapter> {
    graphics::configure_renderer(DefaultPlugins.build())
}

fn plugin(app: &mut App) {
    let target = app.world_mut().resource_mut::<Assets<Image>>().add(offscreen::render_target_image([16, 16]));
    app.init_resource::<Picture>()
        .init_resource::<NeedsRedraw>()
        .insert_resource(Quality::Full)
        .insert_resource(RenderTargetImage(target))
        .add_plugins((camera::plugin, lines::plugin, sky::plugin, solids::plugin, surface::plugin));
}

/// Adds a shader definition if `is_wanted`. Unused features are compiled out, since software renderers pay for untaken
/// branches.
fn add_shader_def_if(descriptor: &mut RenderPipelineDescriptor, name: &str, is_wanted: bool) {
    if let Some(fragment) = descriptor.fragment.as_mut().filter(|_| is_wanted) {
        fragment.shader_defs.push(name.into());
    }
}

fn add_shader(app: &mut App, handle: &Handle<Shader>, name: &'static str, source: &'static str) {
    // It fails only for a handle that has been dropped, and these are constants.
    _ = app.world_mut().resource_mut::<Assets<Shader>>().insert(handle, Shader::from_wgsl(source, name));
}
