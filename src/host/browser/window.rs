//! The window in a browser: the page's canvas and address bar.

use std::cell::RefCell;
use std::path::PathBuf;
use std::time::Duration;

use bevy::prelude::*;
use wasm_bindgen::prelude::wasm_bindgen;

use super::page;
pub use super::page::{
    can_play_tone, exchange_with_inspector, follow_voice, has_test_inspector, is_copied, notify_frame_drawn, play_tone,
    prefers_reduced_motion, set_address_fragment, take_full_screen_exit, take_refusal,
};
use crate::host::{NoAdapter, OpenRequest, WindowError};

/// Whether Slewlab can close its own window, which a browser does not allow.
pub const CAN_QUIT: bool = false;

type Wake = Box<dyn Fn() -> bool>;

thread_local!(static WAKE: RefCell<Option<Wake>> = RefCell::default());

/// Bevy's settings for the main window.
pub fn primary_window() -> Window {
    // The page decides which keys and gestures are left to the browser.
    Window {
        canvas: Some("#lab".to_owned()),
        fit_canvas_to_parent: true,
        prevent_default_event_handling: false,
        ..default()
    }
}

/// Adds Bevy's plugins to the app, and has the page report any panic.
pub fn add_engine<Engine: PluginGroup>(
    app: &mut App,
    engine: impl FnOnce() -> Result<Engine, NoAdapter>,
) -> Result<(), WindowError> {
    app.add_plugins(engine()?);
    // This must follow Bevy's own hook, which would replace it.
    std::panic::set_hook(Box::new(|panic| page::fail(&panic.to_string())));
    Ok(())
}

/// Registers `wake`, which the page calls when a file is dropped or the address changes.
pub fn wake_on_changes(
    wake: impl Fn() -> bool + Clone + Send + 'static,
    _watched: impl Fn() -> Vec<PathBuf> + Send + 'static,
    _period: Duration,
) {
    WAKE.set(Some(Box::new(wake)));
}

/// Does nothing: the page wakes the window with each of a screen reader's requests.
pub fn wake_for_screen_reader(_wake: impl Fn() -> bool + Send, _is_connected: impl Fn() -> bool + Send) {}

/// The page does this itself. Bevy would give the screen to the canvas alone, without the elements that take the input.
pub fn set_full_screen(_window: &mut Window, is_full: bool) {
    page::set_full_screen(is_full);
}

/// Requests a frame. JavaScript calls this.
#[wasm_bindgen]
pub fn wake() {
    WAKE.with_borrow(|wake| wake.as_ref().map(|wake| wake()));
}

/// The next link or dropped file that the user has asked to open.
pub fn next_open_request() -> Option<OpenRequest> {
    page::take_address()
        .map(OpenRequest::Url)
        .or_else(|| page::take_course_launch().map(OpenRequest::CourseLaunch))
        .or_else(|| page::take_dropped().map(|name| OpenRequest::File(name.into())))
}

/// The URL of the web site that serves Slewlab.
pub fn site() -> Option<String> {
    Some(page::site())
}
