//! The window's flows, driven through egui_kittest with no renderer.

mod attitude_files;
mod design;
mod displayed_values;
mod editing;
mod environment;
mod files;
mod gallery;
mod hardware;
mod harness;
mod legibility;
mod models;
mod recording;
mod relative_paths;
mod rendering;
mod robustness;
mod sharing;
mod shortcuts;
mod studies;
mod teaching;
mod view;

pub use harness::simulated_lab;
