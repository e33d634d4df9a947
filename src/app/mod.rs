//! The window. [`lab`] holds its state, [`panels`] show and edit that with egui, [`picture`] turns
//! it into a 3D picture as plain data, and [`render`] draws that with Bevy. For [`video`], [`raster`] draws it all
//! on the CPU instead.

#[cfg(feature = "benchmarks")]
pub mod benchmarks;
mod keyboard;
mod lab;
mod maths;
mod models;
mod panels;
mod picture;
mod platform;
pub mod plots;
mod raster;
mod render;
mod shell;
#[cfg(test)]
mod tests;
mod theme;
pub mod video;
mod wake;
mod widgets;

pub use maths::check_formula;
pub use platform::examine;
pub use shell::{Ending, open};
