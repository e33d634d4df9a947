//! The arrow, Page, Home and End keys, for the widget that has the focus.

use egui::style::ScrollAnimation;
use egui::{Context, Event, Id, Key, Rect, Response, Sense, Ui, UiBuilder, Vec2, vec2};

use super::semantics::name_container;

const CLAIM: &str = "widget that takes the navigation keys";
const WANTED: &str = "widget that wants the focus";
/// How far an arrow key scrolls, in points.
const LINE: f32 = 40.0;
/// A Page key takes this many of an arrow key's steps.
pub const STEPS_PER_PAGE: i32 = 10;

pub fn is_navigation_key(key: Key) -> bool {
    use Key::{ArrowDown, ArrowLeft, ArrowRight, ArrowUp, End, Home, PageDown, PageUp};
    matches!(key, ArrowLeft | ArrowRight | ArrowUp | ArrowDown | PageUp | PageDown | Home | End)
}

/// Whether the focused widget takes the navigation keys, which are then no shortcuts.
pub fn are_navigation_keys_claimed(context: &Context) -> bool {
    let focused = context.memory(|memory| memory.focused());
    focused.is_some() && context.data(|data| data.get_temp(Id::new(CLAIM))) == focused
}

/// Takes this frame's navigation keys for the focused widget.
fn claim_keys(context: &Context, is_wanted: impl Fn(Key) -> bool) -> Vec<Key> {
    if let Some(focused) = context.memory(|memory| memory.focused()) {
        context.data_mut(|data| data.insert_temp(Id::new(CLAIM), focused));
    }
    let mut keys = Vec::new();
    context.input_mut(|input| {
        input.events.retain(|event| match event {
            Event::Key { key, pressed: true, modifiers, .. } if modifiers.is_none() && is_wanted(*key) => {
                keys.push(*key);
                false
            }
            _ => true,
        });
    });
    keys
}

/// The navigation keys that were pressed while a widget has the focus.
pub fn navigation_keys(response: &Response) -> Vec<Key> {
    if response.has_focus() { claim_keys(&response.ctx, is_navigation_key) } else { Vec::new() }
}

/// An arrow key's direction on the screen.
pub fn arrow_direction(key: Key) -> Vec2 {
    match key {
        Key::ArrowLeft => Vec2::LEFT,
        Key::ArrowRight => Vec2::RIGHT,
        Key::ArrowUp => Vec2::UP,
        Key::ArrowDown => Vec2::DOWN,
        _ => Vec2::ZERO,
    }
}

/// The index of the part of a figure that the keys have chosen, out of `count`, while the figure has the focus.
pub fn keyboard_cursor(response: &Response, count: usize) -> Option<usize> {
    let last = count.checked_sub(1).filter(|_| response.has_focus())?;
    let id = response.id.with("keyboard cursor");
    let start = response.ctx.data(|data| data.get_temp::<usize>(id)).unwrap_or(0).min(last);
    let index = navigation_keys(response).into_iter().fold(start, |index, key| match key {
        Key::ArrowLeft | Key::ArrowUp => index.saturating_sub(1),
        Key::ArrowRight | Key::ArrowDown => last.min(index + 1),
        Key::PageUp => index.saturating_sub(STEPS_PER_PAGE as usize),
        Key::PageDown => last.min(index + STEPS_PER_PAGE as usize),
        Key::Home => 0,
        _ => last,
    });
    response.ctx.data_mut(|data| data.insert_temp(id, index));
    Some(index)
}

/// Whether the widget with the focus is in `area` of `ui`.
pub fn has_focus_in(ui: &Ui, area: Rect) -> bool {
    let focused = ui.memory(|memory| memory.focused()).and_then(|id| ui.ctx().read_response(id));
    focused.is_some_and(|widget| widget.layer_id == ui.layer_id() && area.contains(widget.rect.center()))
}

/// Gives a widget the focus as soon as it can take it, if the user is working by keyboard.
pub fn offer_focus(response: &Response) {
    response.ctx.data_mut(|data| data.insert_temp(Id::new(WANTED), Some(response.id)));
}

pub fn take_focus_offer(context: &Context) -> Option<Id> {
    context.data_mut(|data| data.remove_temp(Id::new(WANTED))).flatten()
}

/// The contents of a scroll area, as a named group that takes the focus. The keys scroll it while the focus is inside.
pub fn keyboard_scrolled<R>(ui: &mut Ui, name: &str, contents: impl FnOnce(&mut Ui) -> R) -> egui::InnerResponse<R> {
    let shown = ui.scope_builder(UiBuilder::new().sense(Sense::FOCUSABLE), |ui| {
        name_container(ui, egui::accesskit::Role::Group, name);
        super::swipe_scrolled(ui, contents)
    });
    let is_inside = shown.response.has_focus()
        || has_focus_in(ui, shown.response.rect.intersect(ui.clip_rect())) && !ui.ctx().text_edit_focused();
    if is_inside {
        scroll_by_keys(ui, claim_keys(ui.ctx(), is_navigation_key));
    }
    shown
}

/// Lets the vertical keys scroll the area that holds `ui` while nothing has the focus.
pub fn scroll_when_unfocused(ui: &Ui) {
    if ui.memory(|memory| memory.focused().is_none() && memory.allows_interaction(ui.layer_id())) {
        let is_vertical = |key| matches!(key, Key::ArrowUp | Key::ArrowDown | Key::PageUp | Key::PageDown);
        scroll_by_keys(ui, claim_keys(ui.ctx(), is_vertical));
    }
}

fn scroll_by_keys(ui: &Ui, keys: Vec<Key>) {
    let page = vec2(0.0, (ui.clip_rect().height() - LINE).max(LINE));
    let whole = vec2(0.0, ui.min_rect().height());
    for key in keys {
        let distance = match key {
            Key::PageUp => -page,
            Key::PageDown => page,
            Key::Home => -whole,
            Key::End => whole,
            _ => LINE * arrow_direction(key),
        };
        ui.scroll_with_delta_animation(-distance, ScrollAnimation::none());
    }
}
