//! A window of its own. What the machine lacks is found out before Bevy does, since Bevy panics.

use std::collections::HashMap;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::time::Duration;

use bevy::app::{PluginGroupBuilder, TerminalCtrlCHandlerPlugin};
use bevy::prelude::*;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::tasks::block_on;
use bevy::window::WindowResizeConstraints;

use super::{Store, files};
use crate::host::Arrival;

pub const CAN_QUIT: bool = true;

pub fn window() -> Window {
    Window {
        name: Some("slewlab".to_owned()),
        resolution: (1280, 720).into(),
        resize_constraints: WindowResizeConstraints { min_width: 960.0, min_height: 540.0, ..default() },
        ..default()
    }
}

pub fn suit(plugins: PluginGroupBuilder) -> PluginGroupBuilder {
    // The first would put a frame between a slider and its answer. The second waits for a frame that an idle window
    // never draws.
    plugins.disable::<PipelinedRenderingPlugin>().disable::<TerminalCtrlCHandlerPlugin>()
}

/// Says whether the 3D view is better drawn on the CPU. `SLEWLAB_VIEW` may be `gpu` or `cpu`, to choose.
pub fn start(app: &mut App, engine: impl PluginGroup) -> Result<bool, String> {
    check_display()?;
    let is_software = check_adapter()?.device_type == wgpu::DeviceType::Cpu;
    without_panic(|| _ = app.add_plugins(engine)).map_err(|cause| cannot_open(&cause))?;
    app.add_systems(Update, TerminalCtrlCHandlerPlugin::exit_on_flag);
    let chosen = std::env::var("SLEWLAB_VIEW").unwrap_or_default();
    Ok(chosen == "cpu" || is_software && chosen != "gpu")
}

/// Wakes the window on Ctrl-C, and when a watched file changes. `wake` says whether the window is still there.
pub fn listen(
    wake: impl Fn() -> bool + Clone + Send + 'static,
    watched: impl Fn() -> Vec<PathBuf> + Send + 'static,
    period: Duration,
) {
    let wake_to_end = wake.clone();
    // With no handler, Ctrl-C still ends the program.
    _ = ctrlc::set_handler(move || {
        TerminalCtrlCHandlerPlugin::gracefully_exit();
        wake_to_end();
    });
    std::thread::spawn(move || {
        let (mut stamps, mut wakes_due) = (HashMap::new(), 0_u8);
        while wakes_due == 0 || wake() {
            std::thread::sleep(period);
            let now: HashMap<_, _> = watched().into_iter().map(|path| (path.clone(), files::stamp(&path))).collect();
            // The lab looks at most once a period, so one wake might come too soon.
            wakes_due = if now == stamps { wakes_due.saturating_sub(1) } else { 2 };
            stamps = now;
        }
    });
}

/// Dropped files come through egui, and there is no address bar.
pub fn next_arrival() -> Option<Arrival> {
    None
}

pub fn show_address(_fragment: &str) {}

/// The address of the site that it runs on.
pub fn site() -> Option<String> {
    None
}

pub fn frame_is_drawn() {}

pub fn is_inspected() -> bool {
    false
}

pub fn inspect(_report: &str) -> Option<String> {
    None
}

fn check_display() -> Result<(), String> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let needs_server = cfg!(all(unix, not(target_os = "macos")));
    if needs_server && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set) {
        return Err("there is no display to open a window on: neither DISPLAY nor WAYLAND_DISPLAY is set.".to_owned());
    }
    Ok(())
}

fn check_adapter() -> Result<wgpu::AdapterInfo, String> {
    let backends = wgpu::Backends::from_env().unwrap_or(wgpu::Backends::PRIMARY);
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends,
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    });
    block_on(instance.request_adapter(&wgpu::RequestAdapterOptions::default()))
        .map(|adapter| adapter.get_info())
        .map_err(|_| {
            "there is no graphics adapter (Vulkan, Metal or DirectX 12). On Debian and Ubuntu, the packages \
         mesa-vulkan-drivers and libvulkan1 give one that needs no GPU."
                .to_owned()
        })
}

/// `cause` is from the window library.
fn cannot_open(cause: &str) -> String {
    let cause = cause.rsplit("error: ").next().unwrap_or(cause);
    let cause = cause
        .rsplit(".rs:")
        .next()
        .unwrap_or(cause)
        .trim_start_matches(|c: char| c.is_ascii_digit() || ": ".contains(c));
    let libraries = if cfg!(target_os = "linux") {
        " Check that it is running, and that libxkbcommon-x11, libXcursor and libXi are installed."
    } else {
        ""
    };
    format!("a window cannot be opened on this display ({}).{libraries}", cause.trim_end_matches([')', '}', ' ']))
}

/// What the window needs, each with what was found or with its cure.
pub fn examine() -> Vec<(&'static str, Result<String, String>)> {
    let connect = || winit::event_loop::EventLoop::new().map(drop).map_err(|error| error.to_string());
    let display = check_display().and_then(|()| without_panic(connect).flatten().map_err(|cause| cannot_open(&cause)));
    let adapter = check_adapter().map(|found| {
        let kind = if found.device_type == wgpu::DeviceType::Cpu {
            "software rendering, so about ten frames a second"
        } else {
            "a GPU"
        };
        format!("{}, through {:?}: {kind}", found.name, found.backend)
    });
    vec![
        ("display", display.map(|()| "a window can be opened".to_owned())),
        ("graphics adapter", adapter),
        ("recording", Ok("built in; it needs no display, GPU or ffmpeg".to_owned())),
        ("settings", Ok(Store::of_user().place_of_settings())),
    ]
}

/// Runs a library that reports failure by panicking, and gives its message as an error.
fn without_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    panic::set_hook(hook);
    result.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        text.unwrap_or("no cause was given").to_owned()
    })
}
