//! The window. [`lab`] holds its state, [`panels`] show and edit that with egui, [`picture`] turns
//! it into a 3D picture as plain data, and [`render`] draws that with Bevy, for the window and for [`video`].
//! With no GPU, [`raster`] draws it instead. `docs/architecture.md` gives the order in which they may use each other.

mod accessibility;
mod assistive;
#[cfg(feature = "benchmarks")]
pub mod benchmarks;
pub mod clip;
mod inspection;
mod keyboard;
pub mod lab;
mod maps;
mod maths;
mod models;
mod panels;
mod picture;
pub mod plots;
mod raster;
mod render;
mod results;
mod shell;
#[cfg(test)]
mod tests;
mod theme;
mod update;
pub mod video;
mod wake;
mod widgets;

#[allow(unused_imports, reason = "a browser has no commands to use these")]
pub use {maths::typeset_error, shell::ExitReason, shell::open};

/// The site URL that the user has entered under **Share**. It may be empty.
#[cfg(feature = "bindings")]
pub fn configured_site_url() -> String {
    lab::Storage::new(crate::host::ConfigStore::for_user()).load_preferences().0.site
}

/// The browser's entry point. Opens the window on whatever the page's URL names.
#[allow(dead_code, reason = "the desktop starts from its command line")]
pub fn main() -> std::process::ExitCode {
    let scene = crate::Scene::open(crate::scene::builtin::default_name()).expect("the built-in scenes are tested");
    open(scene, |_| {}).map_or(std::process::ExitCode::FAILURE, |_| std::process::ExitCode::SUCCESS)
}
