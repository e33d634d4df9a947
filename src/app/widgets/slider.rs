//! A slider's track.

use egui::{Color32, Rect, Response, Sense, Ui, WidgetInfo, pos2, vec2};

use crate::app::theme::Palette;

const KNOB_RADIUS: f32 = 7.0;

/// A slider track that fills the available width. Returns the position, from 0 to 1, while the pointer holds it.
pub fn slider_track(ui: &mut Ui, name: &str, position: f64, colour: Color32) -> (Response, Option<f64>) {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), 2.0 * KNOB_RADIUS + 2.0), Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::slider(ui.is_enabled(), position, name));
    let travel = rect.x_range().shrink(KNOB_RADIUS);
    let held = response
        .interact_pointer_pos()
        .filter(|_| ui.input(|input| input.pointer.primary_down()) || response.clicked());
    let held = held.map(|pointer| f64::from((pointer.x - travel.min) / travel.span().max(1.0)).clamp(0.0, 1.0));

    let palette = Palette::of(ui);
    let painter = ui.painter();
    let knob = pos2(egui::lerp(travel, held.unwrap_or(position) as f32), rect.center().y);
    let rail = Rect::from_center_size(rect.center(), vec2(rect.width(), 4.0));
    painter.rect_filled(rail, 2.0, palette.button_fill);
    painter.rect_filled(rail.with_max_x(knob.x), 2.0, colour);
    painter.circle_filled(
        knob,
        if response.hovered() || held.is_some() { KNOB_RADIUS + 1.0 } else { KNOB_RADIUS },
        palette.text,
    );
    (response, held)
}
