//! The window's flows, driven through egui_kittest with no renderer.

mod assignments;
mod attitude_files;
mod baselines;
mod contrast;
mod design;
mod displayed_values;
mod editing;
mod environment;
mod faults;
mod files;
mod films;
mod formulas;
mod gallery;
mod hardware;
mod harness;
mod kept_work;
mod keyboard;
mod legibility;
mod measuring;
mod models;
mod palette;
mod phone;
mod progress_file;
mod properties;
mod recording;
mod relative_paths;
mod rendering;
mod robustness;
mod screen_reader;
mod sharing;
mod shortcuts;
mod studies;
mod teaching;
mod view;
mod workspace;

pub use harness::simulated_lab;
