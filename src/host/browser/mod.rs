//! The browser host: background work in time slices between frames, files in memory, downloads, WebCodecs and a canvas.

#[cfg(feature = "gui")]
mod accessibility;
#[cfg(feature = "gui")]
mod encoder;
pub mod files;
#[cfg(feature = "gui")]
pub mod graphics;
#[cfg(feature = "gui")]
pub mod images;
mod page;
#[cfg(feature = "gui")]
mod picker;
pub mod site;
#[cfg(feature = "gui")]
mod store;
#[cfg(feature = "gui")]
pub mod window;
pub mod work;

#[cfg(feature = "gui")]
pub use {
    accessibility::AccessibilityBridge, encoder::Encoder, picker::FilePicker, store::ConfigStore, store::DraftSlot,
};
