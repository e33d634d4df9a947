//! The WebGL 2 backend; the HTML page checks for support before it starts Slewlab. A WebGL context is tied to its
//! canvas, so the video recorder shares the window's wgpu device.

use std::cell::RefCell;

use bevy::app::PluginGroupBuilder;
use bevy::prelude::{World, default};
use bevy::render::RenderPlugin;
use bevy::render::render_resource::PollType;
use bevy::render::renderer::{RenderAdapter, RenderAdapterInfo, RenderDevice, RenderInstance, RenderQueue};
use bevy::render::settings::{RenderCreation, RenderResources};
use wgpu::{AdapterInfo, DeviceType};

use super::work;
use crate::host::{CaughtPanic, NoAdapter};

/// Whether a machine with no GPU draws the 3D view with Slewlab's own CPU rasteriser instead of Bevy. It does not in a
/// browser, where that rasteriser would block the page's only thread.
pub const USES_CPU_RASTERISER_WITHOUT_GPU: bool = false;

thread_local!(static WINDOW_RESOURCES: RefCell<Option<RenderResources>> = const { RefCell::new(None) });

/// Whether the window should draw as it does on a GPU.
pub fn is_treated_as_gpu(adapter: &AdapterInfo) -> bool {
    adapter.device_type != DeviceType::Cpu
}

pub fn has_gpu() -> bool {
    WINDOW_RESOURCES.with_borrow(|window| {
        window.as_ref().is_some_and(|RenderResources(_, _, adapter, ..)| is_treated_as_gpu(adapter))
    })
}

/// Configures Bevy's renderer, reusing the window's device once there is one.
pub fn configure_renderer(plugins: PluginGroupBuilder) -> Result<PluginGroupBuilder, NoAdapter> {
    let render_creation = WINDOW_RESOURCES.with_borrow(Clone::clone).map_or_else(default, RenderCreation::Manual);
    Ok(plugins.set(RenderPlugin { render_creation, ..default() }))
}

/// Saves the window's device for a recorder to use. `world` is Bevy's render world.
pub fn save_window_device(world: &World) {
    WINDOW_RESOURCES.set(Some(RenderResources(
        world.resource::<RenderDevice>().clone(),
        world.resource::<RenderQueue>().clone(),
        world.resource::<RenderAdapterInfo>().clone(),
        world.resource::<RenderAdapter>().clone(),
        world.resource::<RenderInstance>().clone(),
    )));
}

/// The fewest layers that the shadow-map texture may have. Only OpenGL on the desktop needs more than one.
pub fn min_shadow_map_layers(_: &AdapterInfo) -> usize {
    1
}

/// Yields to the browser, and then polls the device once without blocking, so the caller must repeat it until its
/// result arrives. Errors are ignored here, since they also reach the caller through that result.
pub async fn poll_device(device: &RenderDevice) {
    work::yield_now().await;
    _ = device.poll(PollType::Poll);
}

/// Runs `work`. A browser cannot catch a panic, so the page then reports that Slewlab has stopped.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, CaughtPanic> {
    Ok(work())
}
