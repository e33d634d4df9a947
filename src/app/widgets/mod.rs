//! Widgets that are independent of the lab: they take plain values, and return what the user did.

mod buttons;
pub mod code_editor;
pub mod lists;
pub mod navigation;
mod numbers;
mod semantics;
mod slider;
mod touch;
mod typing;

pub use buttons::{
    checkbox, collapsing, controller_symbol, form_popup, heading, icon_button, menu, options_menu, tabs, text_button,
    title, toggle_button,
};
pub use numbers::{FieldEdit, NumberFields};
pub use semantics::{
    PROSE, annotate, annotate_container, announce, has_accessibility_tree, name_container, painted_text,
    take_announcements, with_accessible_name, with_help, with_role, with_state,
};
pub use slider::RangeValue;
pub use touch::swipe_scrolled;
pub use typing::{take_typing_field, text_field, text_field_until, track_typing};

/// Stores `value` in egui's temporary memory under `id`, for later frames. `None` removes it.
pub fn store_temp<T: Clone + Send + Sync + 'static>(ui: &egui::Ui, id: egui::Id, value: Option<T>) {
    ui.data_mut(|data| match value {
        Some(value) => _ = data.insert_temp(id, value),
        None => data.remove::<T>(id),
    });
}

pub fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}
