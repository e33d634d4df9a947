//! The platform layer: all that differs between the desktop and a browser. Both implementations have the same modules
//! with the same items, and no other code depends on the platform.

#[cfg(feature = "gui")]
pub mod assistive;
pub mod attached;
#[cfg(target_arch = "wasm32")]
mod browser;
#[cfg(not(target_arch = "wasm32"))]
mod desktop;
#[cfg(feature = "gui")]
mod task;

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(target_arch = "wasm32")]
pub use browser::*;
#[cfg(not(target_arch = "wasm32"))]
pub use desktop::*;
#[cfg(feature = "gui")]
pub use task::Task;
pub use web_time::{Instant, SystemTime};

/// A file's version and length, which together show whether it has changed.
#[derive(Clone, Copy, PartialEq)]
pub struct FileStamp {
    /// The modification time in nanoseconds on the desktop, or a counter in a browser.
    version: u128,
    pub length: u64,
}

/// Locks a mutex, ignoring any poisoning by a panic on another thread.
pub fn lock_ignoring_poison<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the path is a regular file or, in a browser, a file that the user has opened.
pub fn is_file(path: &Path) -> bool {
    files::stamp(path).is_some()
}

/// Whether the path has one of these extensions, in any letter case.
pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}

/// A request to open something, which reaches the window from the browser's page.
#[cfg_attr(not(target_arch = "wasm32"), expect(dead_code, reason = "on the desktop, nothing arrives this way"))]
pub enum OpenRequest {
    /// A file that was dropped on the page.
    File(std::path::PathBuf),
    /// A link from the address bar.
    Url(String),
    /// The lesson of a SCORM package, as JSON. `web/src/host/scorm.js` describes it.
    CourseLaunch(String),
}

/// One frame of H.264 video, in the Annex B byte-stream format.
#[cfg(feature = "gui")]
pub struct EncodedFrame {
    pub bytes: Vec<u8>,
    /// Whether the frame can be decoded without any earlier frame.
    pub is_keyframe: bool,
}

/// The settings of a video encoder.
#[cfg(feature = "gui")]
pub struct EncoderSettings {
    /// The width and height, in pixels.
    pub size: [u32; 2],
    pub fps: f64,
    /// The lowest H.264 level that allows this size and frame rate, times ten.
    pub level: u8,
    /// The number of frames from one keyframe to the next.
    pub keyframe_interval: u32,
}

/// The images that are loaded on demand, since they are too large for a browser's first frame to wait for.
#[cfg(feature = "gui")]
#[derive(Clone, Copy)]
pub enum LazyImage {
    /// The Earth's surface colours.
    EarthColour,
    /// The distance from the Earth's coastlines, which keeps them sharp at any altitude.
    CoastDistanceField,
    Clouds,
    /// The Earth's city lights at night.
    CityLights,
    Mars,
    Moon,
    /// Fine detail for a planet's surface.
    SurfaceDetail,
    /// The thumbnails of the built-in scenes, in one image.
    Gallery,
}

#[cfg(feature = "gui")]
#[derive(Debug, thiserror::Error)]
#[error(
    "there is no graphics adapter (Vulkan, Metal, DirectX 12 or OpenGL). {}",
    if cfg!(target_os = "linux") {
        "On Debian and Ubuntu, the packages mesa-vulkan-drivers and libvulkan1 give one that needs no GPU"
    } else {
        "A newer graphics driver may give one"
    }
)]
/// The error when no graphics adapter is available.
pub struct NoAdapter;

/// Why the window cannot open, or why it stopped.
#[derive(Debug, thiserror::Error)]
pub enum WindowError {
    #[cfg(not(feature = "gui"))]
    #[error("this build of Slewlab has no window: it was made without the `gui` feature.")]
    NotBuilt,
    #[cfg(feature = "gui")]
    #[error("{0}.")]
    Adapter(#[from] NoAdapter),
    #[cfg(all(feature = "gui", not(target_arch = "wasm32")))]
    #[error("there is no display to open a window on: neither DISPLAY nor WAYLAND_DISPLAY is set.")]
    NoDisplay,
    /// The display refused a window. The text is the window library's message.
    #[cfg(all(feature = "gui", not(target_arch = "wasm32")))]
    #[error("a window cannot be opened on this display ({0}).{LIBRARIES_HINT}")]
    Refused(String),
    #[cfg(feature = "gui")]
    #[error("the window stopped with an error.")]
    Stopped,
}

#[cfg(all(feature = "gui", not(target_arch = "wasm32")))]
const LIBRARIES_HINT: &str = if cfg!(target_os = "linux") {
    " Check that the X or Wayland server is running, and that libxkbcommon-x11, libXcursor and libXi are installed."
} else {
    ""
};

/// A panic that was caught, with its message.
#[cfg(feature = "gui")]
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct CaughtPanic(pub String);
