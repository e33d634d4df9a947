//! The parts of `benches/window.rs` that need the app's private items. Times are in milliseconds.

mod baseline;
mod windowed;

pub use baseline::baseline_frame_times;
pub use windowed::{baseline_window, lab_window, run_soak_test};

pub use super::inspection::timing::slider_times;
use super::inspection::timing::{move_slider, simulated_lab, time_in_ms};
use super::lab::Lab;
use super::panels::Panels;
use super::{picture, theme};
use crate::quantity::Choice;
use crate::scene::{Overlay, Scene};

/// A closure that advances a lab by some seconds and builds one 1280×720 frame: the 3D view's draw list, the
/// panels, the plots and their tessellation.
fn frame_builder() -> impl FnMut(&mut Lab, f64) {
    let mut panels = Panels::default();
    let context = egui::Context::default();
    theme::install(&context);
    move |lab, elapsed| {
        lab.tick(elapsed);
        let picture = picture::compose(lab);
        let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(1280.0, 720.0)));
        let input = egui::RawInput { screen_rect, ..Default::default() };
        let mut output = context.run_ui(input, |ui| {
            let commands = panels.show(ui, lab, &picture, egui::TextureId::User(0));
            lab.apply_all(commands);
        });
        output.textures_delta.clear();
        std::hint::black_box(context.tessellate(output.shapes, 1.0));
    }
}

/// The app's own CPU time in each frame of playback.
pub fn frame_times(scene: Scene, count: usize) -> Vec<f64> {
    let mut lab = simulated_lab(scene);
    let mut frame = frame_builder();
    lab.view.settings.overlays = Overlay::ALL.into();
    lab.preferences.shows_all = true;
    let elapsed = lab.document.scene.timing.duration() / lab.view.settings.speed / count as f64;
    (0..count).map(|_| time_in_ms(|| frame(&mut lab, elapsed))).collect()
}

/// Latency from a slider move to a frame that shows the new run and its linear analysis (Bode plots and poles). The
/// first move also traces the root locus.
pub fn linear_analysis_times(scene: Scene, moves: usize) -> Vec<f64> {
    let mut lab = simulated_lab(scene);
    let mut frame = frame_builder();
    let time = |move_index| {
        time_in_ms(|| {
            move_slider(&mut lab, move_index);
            frame(&mut lab, 0.0);
            while lab.is_computing() {
                frame(&mut lab, 0.0);
            }
        })
    };
    (0..=moves).map(time).collect()
}
