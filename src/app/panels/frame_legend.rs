//! A legend that names the coordinate frames in the view by the line pattern of their axes.

use egui::{Align, Layout, Rect, Sense, Shape, Stroke, Ui, UiBuilder, pos2, vec2};

use super::floating::floating_panel_style;
use crate::app::lab::Lab;
use crate::scene::{CameraFrame, Overlay};

/// With fewer frames than this, their axes' labels tell them apart.
const MIN_FRAMES: usize = 3;
const SAMPLE_LENGTH: f32 = 20.0;

struct FrameEntry {
    overlay: Overlay,
    name: &'static str,
    /// The width of the sample line, and the length of each of its dashes, in points.
    width: f32,
    dash: f32,
}

const ENTRIES: [FrameEntry; 4] = [
    FrameEntry { overlay: Overlay::Body, name: "body frame", width: 3.5, dash: SAMPLE_LENGTH },
    FrameEntry { overlay: Overlay::Reference, name: "reference frame", width: 2.0, dash: 8.0 },
    FrameEntry { overlay: Overlay::Lvlh, name: "LVLH frame", width: 2.0, dash: 2.0 },
    FrameEntry { overlay: Overlay::Inertial, name: "inertial frame", width: 1.0, dash: SAMPLE_LENGTH },
];

/// Draws the legend at the left of `view`, under `widget_above`. Returns the area that it covers.
pub fn show_over_view(ui: &mut Ui, lab: &Lab, view: Rect, widget_above: Rect) -> Option<Rect> {
    let has_orbit = lab.document.scene.setup.environment_model.orbit.is_some();
    let is_drawn = |entry: &&FrameEntry| lab.view.shows(entry.overlay) && (has_orbit || entry.overlay != Overlay::Lvlh);
    let entries: Vec<_> = ENTRIES.iter().filter(is_drawn).collect();
    if entries.len() < MIN_FRAMES || matches!(lab.camera_pose().frame, CameraFrame::Boresight | CameraFrame::Orbit) {
        return None;
    }
    let room = view.shrink(8.0).with_min_y(widget_above.bottom() + 8.0);
    let mut ui = ui.new_child(UiBuilder::new().id_salt("frames").max_rect(room).layout(Layout::top_down(Align::Min)));
    let legend = floating_panel_style(lab).show(&mut ui, |ui| {
        ui.spacing_mut().item_spacing = vec2(5.0, 0.0);
        ui.spacing_mut().interact_size.y = 18.0;
        for FrameEntry { name, width, dash, .. } in entries {
            ui.horizontal(|ui| {
                let (bounds, _) = ui.allocate_exact_size(vec2(SAMPLE_LENGTH + 4.0, 18.0), Sense::hover());
                let ends = [pos2(bounds.left() + 4.0, bounds.center().y), bounds.right_center()];
                ui.painter().extend(Shape::dashed_line(&ends, Stroke::new(*width, lab.palette().text), *dash, 4.0));
                ui.add(egui::Label::new(*name).selectable(false));
            });
        }
    });
    Some(legend.response.rect)
}
