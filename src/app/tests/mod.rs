//! The window's flows, driven through egui_kittest with no renderer.

mod attitude_files;
mod designing;
mod desk;
mod exploring;
mod files;
mod gallery;
mod hardware;
mod keys;
mod links;
mod looking;
mod models;
mod numbers;
mod reading;
mod recording;
mod rendering;
mod robustness;
mod sharing;
mod studies;
mod surroundings;
mod teaching;

pub use desk::flown_lab;
