//! Tells a swipe that scrolls from a drag that changes a value.

use egui::style::ScrollAnimation;
use egui::{Id, Response, Ui, vec2};

/// How far a finger must move before its direction counts, in points.
const SLOP: f32 = 8.0;
const SWIPED: &str = "distance swiped";

/// The touch that is in progress, by the time at which it began, and whether it moves sideways.
#[derive(Clone, Copy)]
struct Swipe {
    start_time: f64,
    is_sideways: bool,
}

/// Whether a drag on this widget may change its value. A finger must set off sideways: one that sets off up or down
/// scrolls the panel instead.
pub fn drag_changes_value(ui: &Ui, response: &Response) -> bool {
    if !response.is_pointer_button_down_on() || !ui.input(|input| input.any_touches()) {
        return true;
    }
    let id = Id::new("swipe");
    let start_time = ui.input(|input| input.pointer.press_start_time()).unwrap_or_default();
    let known = ui.data(|data| data.get_temp::<Swipe>(id)).filter(|swipe| swipe.start_time == start_time);
    let moved = ui.input(|input| input.pointer.total_drag_delta()).unwrap_or_default();
    if known.is_none() && moved.length() < SLOP {
        return false;
    }
    let swipe = known.unwrap_or(Swipe { start_time, is_sideways: moved.x.abs() > 2.0 * moved.y.abs() });
    ui.data_mut(|data| data.insert_temp(id, swipe));
    if !swipe.is_sideways {
        let delta = if known.is_some() { ui.input(|input| input.pointer.delta()) } else { moved };
        ui.data_mut(|data| data.insert_temp(Id::new(SWIPED), delta.y));
    }
    swipe.is_sideways
}

/// Shows the contents of a scroll area, and scrolls it by a swipe that began on one of their sliders or numbers. That
/// waits until they are done, or a scroll area among them would take it.
pub fn swipe_scrolled<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let take = |ui: &Ui| ui.data_mut(|data| data.remove_temp::<f32>(Id::new(SWIPED)));
    let outer = take(ui);
    let result = contents(ui);
    if let Some(distance) = take(ui) {
        ui.scroll_with_delta_animation(vec2(0.0, distance), ScrollAnimation::none());
    }
    super::store_temp(ui, Id::new(SWIPED), outer);
    result
}
