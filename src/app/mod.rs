//! The window. [`lab`] holds its state, [`panels`] show and edit that with egui, [`picture`] turns
//! it into a 3D picture as plain data, and [`render`] draws that with Bevy.

mod lab;
mod models;
mod panels;
mod picture;
mod platform;
mod plots;
mod render;
mod shell;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;

pub use shell::open;
