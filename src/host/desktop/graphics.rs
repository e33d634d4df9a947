//! Selection of a graphics adapter. A missing capability is detected here first, since Bevy would panic.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

use bevy::app::{PluginGroupBuilder, TerminalCtrlCHandlerPlugin};
use bevy::prelude::{App, World, default};
use bevy::render::RenderPlugin;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_resource::PollType;
use bevy::render::renderer::{
    RenderAdapter, RenderAdapterInfo, RenderDevice, RenderInstance, RenderQueue, WgpuWrapper,
};
use bevy::render::settings::{RenderCreation, WgpuSettings};
use bevy::tasks::block_on;
use bevy::winit::DisplayHandleWrapper;
use wgpu::{AdapterInfo, Backend, Backends, DeviceType, InstanceDescriptor};

use crate::host::{CaughtPanic, NoAdapter};

/// Whether a machine with no GPU draws the 3D view with Slewlab's own CPU rasteriser instead of Bevy. It does on the
/// desktop, where that rasteriser is several times faster than shaders that run on the CPU.
pub const USES_CPU_RASTERISER_WITHOUT_GPU: bool = true;

/// Whether the window should draw as it does on a GPU. `SLEWLAB_VIEW` may be `gpu` or `cpu`, to override the adapter.
pub fn is_treated_as_gpu(adapter: &AdapterInfo) -> bool {
    match std::env::var("SLEWLAB_VIEW").as_deref() {
        Ok("gpu") => true,
        Ok("cpu") => false,
        _ => is_gpu(adapter),
    }
}

/// Whether the adapter is hardware, as opposed to a software renderer.
pub fn is_gpu(adapter: &AdapterInfo) -> bool {
    adapter.device_type != DeviceType::Cpu
}

/// A quick test that does not load the drivers, which on a server are slow to load and print warnings.
fn may_have_gpu() -> bool {
    !cfg!(target_os = "linux") || ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"].iter().any(|path| Path::new(path).exists())
}

pub fn has_gpu() -> bool {
    may_have_gpu() && adapter().is_ok_and(|adapter| is_gpu(&adapter))
}

/// The best working adapter that any of these backends offers.
fn adapter_among(backends: Backends) -> Option<AdapterInfo> {
    let descriptor = InstanceDescriptor { backends, ..InstanceDescriptor::new_without_display_handle() };
    let options = wgpu::RequestAdapterOptions { power_preference: wgpu::PowerPreference::HighPerformance, ..default() };
    let request = || block_on(wgpu::Instance::new(descriptor).request_adapter(&options));
    let adapter = catch_panic(request).ok()?.ok()?;
    // DirectX 12 may offer an adapter on which no shader can be compiled.
    let opens = || catch_panic(|| block_on(adapter.request_device(&default())).is_ok()).unwrap_or(false);
    if adapter.get_info().backend == Backend::Dx12 && !opens() {
        return adapter_among(backends - Backends::DX12);
    }
    Some(adapter.get_info())
}

/// Chooses the best adapter: a GPU through OpenGL is preferred to software through Vulkan. `WGPU_BACKEND` may name the
/// backend to use.
pub fn adapter() -> Result<AdapterInfo, NoAdapter> {
    if let Some(backends) = Backends::from_env() {
        return adapter_among(backends).ok_or(NoAdapter);
    }
    let primary = adapter_among(Backends::PRIMARY);
    if let Some(best) = primary.clone().filter(|adapter| is_gpu(adapter) || !may_have_gpu()) {
        return Ok(best);
    }
    let opengl = adapter_among(Backends::GL);
    opengl.clone().filter(is_gpu).or(primary).or(opengl).ok_or(NoAdapter)
}

/// Configures Bevy's renderer for the window or a recorder. Each has its own device, so that neither waits for the
/// other.
pub fn configure_renderer(plugins: PluginGroupBuilder) -> Result<PluginGroupBuilder, NoAdapter> {
    // Pipelined rendering would delay a slider's effect by a frame. Bevy's Ctrl-C handler waits for a frame that an
    // idle window never draws.
    let plugins = plugins.disable::<PipelinedRenderingPlugin>().disable::<TerminalCtrlCHandlerPlugin>();
    Ok(match adapter()?.backend {
        Backend::Gl => plugins.disable::<RenderPlugin>().add_after::<RenderPlugin>(opengl_renderer),
        other => plugins.set(renderer(WgpuSettings { backends: Some(other.into()), ..default() }.into())),
    })
}

fn renderer(render_creation: RenderCreation) -> RenderPlugin {
    RenderPlugin { render_creation, synchronous_pipeline_compilation: true, ..default() }
}

/// Starts the renderer on OpenGL, which needs the display handle that Bevy does not pass. On failure it panics, as Bevy
/// would.
fn opengl_renderer(app: &mut App) {
    let mut descriptor =
        InstanceDescriptor { backends: Backends::GL, ..InstanceDescriptor::new_without_display_handle() };
    if let Some(DisplayHandleWrapper(display)) = app.world().get_resource() {
        descriptor = descriptor.with_display_handle(Box::new(display.clone()));
    }
    let instance = wgpu::Instance::new(descriptor);
    let adapter = block_on(instance.request_adapter(&default())).expect("OpenGL does not work on this display");
    // Not all of Bevy's compute shaders translate to OpenGL, so the limits are those of WebGL 2.
    let required_limits = wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits());
    let (device, queue) = block_on(adapter.request_device(&wgpu::DeviceDescriptor { required_limits, ..default() }))
        .expect("the version of OpenGL is too old");
    app.add_plugins(renderer(RenderCreation::manual(
        device.into(),
        RenderQueue(WgpuWrapper::new(queue).into()),
        RenderAdapterInfo(WgpuWrapper::new(adapter.get_info())),
        RenderAdapter(WgpuWrapper::new(adapter).into()),
        RenderInstance(WgpuWrapper::new(instance).into()),
    )));
}

/// Does nothing on the desktop, where the video recorder creates its own device.
pub fn save_window_device(_: &World) {}

/// The fewest layers that the shadow-map texture may have. Bevy needs an array texture, and OpenGL treats a one-layer
/// texture as a different type.
pub fn min_shadow_map_layers(adapter: &AdapterInfo) -> usize {
    if adapter.backend == Backend::Gl { 2 } else { 1 }
}

/// Blocks until the device has finished its queued work. Errors are ignored here, since they also reach the caller
/// through the result that it is awaiting.
pub async fn poll_device(device: &RenderDevice) {
    _ = device.poll(PollType::wait_indefinitely());
}

/// Runs a library that reports failure by panicking, and gives its message as an error.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, CaughtPanic> {
    thread_local!(static IS_EXPECTED: Cell<bool> = const { Cell::new(false) });
    static HOOKED: Once = Once::new();
    HOOKED.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_EXPECTED.get() {
                report(panic);
            }
        }));
    });
    let was_expected = IS_EXPECTED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_EXPECTED.set(was_expected);
    result.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        CaughtPanic(text.unwrap_or("no cause was given").to_owned())
    })
}
