//! The parts of `benches/window.rs` that need the window's insides. Times are in milliseconds.

mod windows;

use std::time::Instant;

pub use windows::{bare_window, lab_window, soak};

use super::lab::{Lab, Storage};
use super::panels::Panels;
use super::{picture, theme};
use crate::quantity::Choice;
use crate::scene::{Overlay, Scene, builtin};

fn flown(scene: Scene) -> Lab {
    let mut lab = Lab::new(scene, Storage::default());
    finish(&mut lab);
    lab
}

fn finish(lab: &mut Lab) {
    while lab.flights.is_flying() {
        lab.flights.wait();
    }
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    1e3 * started.elapsed().as_secs_f64()
}

/// A place on the scene's first pinned slider, near its middle.
fn move_slider(lab: &mut Lab, turn: usize) {
    let scene = lab.document.opened.clone();
    let pinned = scene.view.pinned.iter().filter_map(|key| scene.setup.setting(key));
    if let Some((setting, slider)) = pinned.filter_map(|setting| Some((setting, lab.slider(setting)?))).next() {
        lab.set(setting, &slider.value_at(0.46 + 0.02 * (turn % 5) as f64));
    }
}

/// For each built-in scene, from a slider's move to the whole run with its scores and guarantees.
pub fn slider_times(moves: usize) -> Vec<(String, Vec<f64>)> {
    let times = |scene: &Scene| {
        let mut lab = flown(scene.clone());
        let time = |turn| {
            milliseconds(|| {
                move_slider(&mut lab, turn);
                finish(&mut lab);
            })
        };
        (scene.file.name.clone(), (0..moves).map(time).collect())
    };
    builtin::contents().iter().flat_map(|(_, scenes)| scenes).map(times).collect()
}

/// The app's own work in each frame of playing at 1280×720: the picture, the panels, the plots and their triangles.
pub fn frame_times(scene: Scene, frames: usize) -> Vec<f64> {
    let (mut lab, mut panels, context) = (flown(scene), Panels::default(), egui::Context::default());
    lab.view.shown.overlays = Overlay::ALL.into();
    theme::install(&context);
    let elapsed = lab.document.scene.timing.duration() / lab.view.shown.speed / frames as f64;
    let mut frame = || {
        lab.tick(elapsed);
        let picture = picture::compose(&lab);
        let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1280.0, 720.0)));
        let input = egui::RawInput { screen_rect, ..Default::default() };
        let mut output = context.run_ui(input, |ui| panels.show(ui, &mut lab, &picture, egui::TextureId::User(0)));
        output.textures_delta.clear();
        std::hint::black_box(context.tessellate(output.shapes, 1.0));
    };
    (0..frames).map(|_| milliseconds(&mut frame)).collect()
}
