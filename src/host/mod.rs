//! All that differs between the desktop and a browser. Each side has the same modules with the same items, and
//! nothing else knows where it runs.

#[cfg(target_arch = "wasm32")]
mod browser;
#[cfg(not(target_arch = "wasm32"))]
mod desktop;
mod task;

use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

#[cfg(target_arch = "wasm32")]
pub use browser::*;
#[cfg(not(target_arch = "wasm32"))]
pub use desktop::*;
pub use task::Task;
pub use web_time::{Instant, SystemTime};

/// Enough to tell that a file has changed.
#[derive(Clone, Copy, PartialEq)]
pub struct Stamp {
    version: u128,
    pub length: u64,
}

/// A panic on another thread does not spoil what is shared here.
pub fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn is_file(path: &Path) -> bool {
    files::stamp(path).is_some()
}

/// What comes to the window from outside.
#[cfg_attr(not(target_arch = "wasm32"), expect(dead_code, reason = "on the desktop, nothing arrives this way"))]
pub enum Arrival {
    File(std::path::PathBuf),
    /// From the address bar.
    Address(String),
}

/// One frame of H.264, in Annex B form.
pub struct Coded {
    pub bytes: Vec<u8>,
    pub is_key: bool,
}

/// What a video encoder is asked for.
pub struct Encoding {
    pub size: [u32; 2],
    pub fps: f64,
    /// The least that the size and the frame rate allow, times ten.
    pub level: u8,
    /// Frames from one key frame to the next.
    pub key_period: u32,
}

/// The pictures that are too large for a browser's first frame to wait for.
#[cfg(feature = "gui")]
#[derive(Clone, Copy)]
pub enum Pictured {
    Land,
    Coast,
    Clouds,
    Lights,
    Mars,
    Moon,
    Grain,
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
pub struct NoAdapter;

/// What the window needs, and does not have.
#[derive(Debug, thiserror::Error)]
pub enum NoWindow {
    #[cfg(not(feature = "gui"))]
    #[error("this build of Slewlab has no window: it was made without the `gui` feature.")]
    NotBuilt,
    #[cfg(feature = "gui")]
    #[error("{0}.")]
    Adapter(#[from] NoAdapter),
    #[cfg(all(feature = "gui", not(target_arch = "wasm32")))]
    #[error("there is no display to open a window on: neither DISPLAY nor WAYLAND_DISPLAY is set.")]
    NoDisplay,
    /// With the window library's own words.
    #[cfg(all(feature = "gui", not(target_arch = "wasm32")))]
    #[error("a window cannot be opened on this display ({0}).{LIBRARIES}")]
    Refused(String),
    #[cfg(feature = "gui")]
    #[error("the window stopped with an error.")]
    Stopped,
}

#[cfg(all(feature = "gui", not(target_arch = "wasm32")))]
const LIBRARIES: &str = if cfg!(target_os = "linux") {
    " Check that it is running, and that libxkbcommon-x11, libXcursor and libXi are installed."
} else {
    ""
};

/// A panic that was caught, with its message.
#[cfg(feature = "gui")]
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Panicked(pub String);
