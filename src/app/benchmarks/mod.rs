//! The parts of `benches/window.rs` that need the window's insides. Times are in milliseconds.

mod windows;

pub use windows::{bare_window, lab_window, soak};

pub use super::inspection::timing::slider_times;
use super::inspection::timing::{flown, milliseconds, move_slider};
use super::panels::Panels;
use super::{picture, theme};
use crate::quantity::Choice;
use crate::scene::{Overlay, Scene};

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
