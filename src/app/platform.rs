//! Finds out what the machine lacks before Bevy does, since Bevy panics.

use std::panic::{self, AssertUnwindSafe};

use bevy::tasks::block_on;

pub fn check_display() -> Result<(), String> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let needs_server = cfg!(all(unix, not(target_os = "macos")));
    if needs_server && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set) {
        return Err("there is no display to open a window on: neither DISPLAY nor WAYLAND_DISPLAY is set.".to_owned());
    }
    Ok(())
}

pub fn check_adapter() -> Result<wgpu::AdapterInfo, String> {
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
pub fn cannot_open(cause: &str) -> String {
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
        ("settings", Ok(super::lab::Storage::folder_of_user().display().to_string())),
    ]
}

/// Runs a library that reports failure by panicking, and gives its message as an error.
pub fn without_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    panic::set_hook(hook);
    result.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        text.unwrap_or("no cause was given").to_owned()
    })
}
