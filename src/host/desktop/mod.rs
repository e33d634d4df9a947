//! The desktop host: threads, the file system, OpenH264 and a native window.

#[cfg(feature = "gui")]
mod accessibility;
#[cfg_attr(windows, path = "console/windows.rs")]
#[cfg_attr(not(windows), path = "console/elsewhere.rs")]
pub mod console;
#[cfg(feature = "gui")]
mod encoder;
pub mod files;
#[cfg(feature = "gui")]
pub mod graphics;
#[cfg(feature = "gui")]
pub mod images;
pub mod interrupt;
#[cfg(feature = "gui")]
mod picker;
pub mod site;
#[cfg(feature = "gui")]
mod store;
pub mod stream;
mod temporary;
#[cfg(feature = "gui")]
pub mod window;
pub mod work;

#[cfg(feature = "gui")]
pub use {
    accessibility::AccessibilityBridge, encoder::Encoder, picker::FilePicker, store::ConfigStore, store::DraftSlot,
};
