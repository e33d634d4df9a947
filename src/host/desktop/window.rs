//! The native window. A missing display or adapter is detected here first, since Bevy would panic.

use std::collections::HashMap;
use std::path::PathBuf;
use std::time::Duration;

use bevy::app::TerminalCtrlCHandlerPlugin;
use bevy::ecs::system::NonSendMarker;
use bevy::prelude::*;
use bevy::window::{WindowCreated, WindowMode, WindowResizeConstraints};
use bevy::winit::WINIT_WINDOWS;
use winit::window::Icon;

use super::graphics::{self, catch_panic};
use super::{ConfigStore, files, interrupt};
use crate::host::{NoAdapter, OpenRequest, WindowError};

/// Whether Slewlab can close its own window, which a browser does not allow.
pub const CAN_QUIT: bool = true;

/// How often a screen reader's requests are collected from an idle window.
const SCREEN_READER_PERIOD: Duration = Duration::from_millis(100);

/// Bevy's settings for the main window.
pub fn primary_window() -> Window {
    Window {
        name: Some("slewlab".to_owned()),
        resolution: (1280, 720).into(),
        resize_constraints: WindowResizeConstraints { min_width: 960.0, min_height: 540.0, ..default() },
        ..default()
    }
}

/// Adds the Bevy plugin group that `engine` builds. `engine` is called only after a display has been found.
pub fn add_engine<Engine: PluginGroup>(
    app: &mut App,
    engine: impl FnOnce() -> Result<Engine, NoAdapter>,
) -> Result<(), WindowError> {
    check_display()?;
    let engine = engine()?;
    catch_panic(|| _ = app.add_plugins(engine)).map_err(cannot_open)?;
    app.add_systems(Update, (TerminalCtrlCHandlerPlugin::exit_on_flag, set_icon.run_if(on_message::<WindowCreated>)));
    Ok(())
}

fn set_icon(_on_main_thread: NonSendMarker) {
    let Ok(picture) = image::load_from_memory(include_bytes!("../../../assets/icon.png")) else { return };
    let icon = Icon::from_rgba(picture.to_rgba8().into_raw(), picture.width(), picture.height()).ok();
    WINIT_WINDOWS.with_borrow(|all| all.windows.values().for_each(|window| window.set_window_icon(icon.clone())));
}

/// Calls `wake` on Ctrl-C, and when one of the `watched` files changes, which is checked every `period`. `wake`
/// requests a frame, and returns whether the window still exists.
pub fn wake_on_changes(
    wake: impl Fn() -> bool + Clone + Send + 'static,
    watched: impl Fn() -> Vec<PathBuf> + Send + 'static,
    period: Duration,
) {
    let wake_to_exit = wake.clone();
    interrupt::set_handler(move || {
        TerminalCtrlCHandlerPlugin::gracefully_exit();
        wake_to_exit();
    });
    std::thread::spawn(move || {
        let mut stamps = HashMap::new();
        let mut pending_wake_count = 0_u8;
        while pending_wake_count == 0 || wake() {
            std::thread::sleep(period);
            let now: HashMap<_, _> = watched().into_iter().map(|path| (path.clone(), files::stamp(&path))).collect();
            // The app checks its files at most once a period, so it is woken twice in case the first is too soon.
            pending_wake_count = if now == stamps { pending_wake_count.saturating_sub(1) } else { 2 };
            stamps = now;
        }
    });
}

/// Calls `wake` often while a screen reader `is_connected`, since Bevy queues its requests without waking the window.
pub fn wake_for_screen_reader(
    wake: impl Fn() -> bool + Send + 'static,
    is_connected: impl Fn() -> bool + Send + 'static,
) {
    std::thread::spawn(move || {
        while !is_connected() || wake() {
            std::thread::sleep(if is_connected() { SCREEN_READER_PERIOD } else { 5 * SCREEN_READER_PERIOD });
        }
    });
}

/// Always `None`: dropped files come through egui, and there is no address bar.
pub fn next_open_request() -> Option<OpenRequest> {
    None
}

/// Does nothing: the desktop has no address bar.
pub fn set_address_fragment(_fragment: &str, _is_new_entry: bool) {}

/// The URL of the web site that serves Slewlab. The desktop has none.
pub fn site() -> Option<String> {
    None
}

/// Whether the clipboard took this text when it was last written to. Only a browser refuses.
pub fn is_copied(_text: &str) -> bool {
    true
}

/// Always `None`: only a browser refuses to do things.
pub fn take_refusal() -> Option<String> {
    None
}

/// Never so: the window library does not report the system's preference, so the desktop has only Slewlab's own setting.
pub fn prefers_reduced_motion() -> bool {
    false
}

/// Never so: the desktop app has no audio.
pub fn can_play_tone() -> bool {
    false
}

/// Does nothing: the desktop app has no audio.
pub fn play_tone(_levels: &[f32]) {}

/// The desktop's window plays no sound, so a film's voice is never heard in it.
pub fn follow_voice(_name: &str, _time: f64, _is_playing: bool) -> Option<f64> {
    None
}

pub fn set_full_screen(window: &mut Window, is_full: bool) {
    window.mode =
        if is_full { WindowMode::BorderlessFullscreen(MonitorSelection::Current) } else { WindowMode::Windowed };
}

/// Whether a browser has left full screen since the last call, which is never so on the desktop.
pub fn take_full_screen_exit() -> bool {
    false
}

/// Tells a browser's page that the first frame is drawn. On the desktop it does nothing.
pub fn notify_frame_drawn() {}

/// Whether a browser test is inspecting the window, which is never so on the desktop.
pub fn has_test_inspector() -> bool {
    false
}

/// Does nothing: only a browser's tests inspect the app's state in this way.
pub fn exchange_with_inspector(_report: &str) -> Option<String> {
    None
}

fn check_display() -> Result<(), WindowError> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let needs_server = cfg!(all(unix, not(target_os = "macos")));
    if needs_server && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set) {
        return Err(WindowError::NoDisplay);
    }
    Ok(())
}

/// Makes an error from the window library's message, without its prefix and source location.
fn cannot_open(cause: impl ToString) -> WindowError {
    let cause = &*cause.to_string();
    let cause = cause.rsplit("error: ").next().unwrap_or(cause);
    let cause = cause
        .rsplit(".rs:")
        .next()
        .unwrap_or(cause)
        .trim_start_matches(|c: char| c.is_ascii_digit() || ": ".contains(c));
    WindowError::Refused(cause.trim_end_matches([')', '}', ' ']).to_owned())
}

/// The checks of `slewlab doctor`: each requirement of the window, with what was found or how to fix it.
pub fn check_requirements() -> Vec<(&'static str, Result<String, WindowError>)> {
    let connect = || winit::event_loop::EventLoop::new().map(drop).map_err(cannot_open);
    let display = check_display().and_then(|()| catch_panic(connect).map_err(cannot_open)?);
    let adapter = graphics::adapter().map_err(WindowError::from).map(|found| {
        let kind = if graphics::is_gpu(&found) { "a GPU" } else { "software rendering, so about ten frames a second" };
        format!("{}, through {:?}: {kind}", found.name, found.backend)
    });
    vec![
        ("display", display.map(|()| "a window can be opened".to_owned())),
        ("graphics adapter", adapter),
        ("recording", Ok("built in; it needs no display, GPU or ffmpeg".to_owned())),
        ("settings", Ok(ConfigStore::for_user().settings_location())),
    ]
}
