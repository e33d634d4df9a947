//! WebGL 2, which the page has checked for. It belongs to the canvas, so a recorder borrows the window's device.

use std::cell::RefCell;

use bevy::app::PluginGroupBuilder;
use bevy::prelude::{World, default};
use bevy::render::RenderPlugin;
use bevy::render::render_resource::PollType;
use bevy::render::renderer::{RenderAdapter, RenderAdapterInfo, RenderDevice, RenderInstance, RenderQueue};
use bevy::render::settings::{RenderCreation, RenderResources};
use wgpu::{AdapterInfo, DeviceType};

use super::work;
use crate::host::{NoAdapter, Panicked};

/// Our own rasteriser would hold the page's one thread.
pub const RASTERISES_QUICKLY: bool = false;

thread_local!(static OF_WINDOW: RefCell<Option<RenderResources>> = const { RefCell::new(None) });

pub fn is_taken_for_gpu(adapter: &AdapterInfo) -> bool {
    adapter.device_type != DeviceType::Cpu
}

pub fn has_gpu() -> bool {
    OF_WINDOW.with_borrow(|window| window.as_ref().is_some_and(|RenderResources(_, _, it, ..)| is_taken_for_gpu(it)))
}

pub fn suit(plugins: PluginGroupBuilder) -> Result<PluginGroupBuilder, NoAdapter> {
    let render_creation = OF_WINDOW.with_borrow(Clone::clone).map_or_else(default, RenderCreation::Manual);
    Ok(plugins.set(RenderPlugin { render_creation, ..default() }))
}

/// This is the world that Bevy renders in.
pub fn window_has_opened(world: &World) {
    OF_WINDOW.set(Some(RenderResources(
        world.resource::<RenderDevice>().clone(),
        world.resource::<RenderQueue>().clone(),
        world.resource::<RenderAdapterInfo>().clone(),
        world.resource::<RenderAdapter>().clone(),
        world.resource::<RenderInstance>().clone(),
    )));
}

pub fn least_shadow_maps(_: &AdapterInfo) -> usize {
    1
}

/// Lets the device get on with what it has been given. A failure shows in what is waited for.
pub async fn wait_for(device: &RenderDevice) {
    work::idle().await;
    _ = device.poll(PollType::Poll);
}

/// A browser cannot catch one. The page then says that the lab has stopped.
pub fn without_panic<T>(work: impl FnOnce() -> T) -> Result<T, Panicked> {
    Ok(work())
}
