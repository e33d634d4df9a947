//! Widgets that are independent of the lab: they take plain values, and return what the user did.

mod buttons;
pub mod lists;
mod numbers;
mod slider;

pub use buttons::{form, heading, icon, named, symbol_of, tab, tabs};
pub use numbers::{FieldEdit, NumberFields};
pub use slider::track;

/// Keeps a value until the next frame, or forgets it.
pub fn remember<T: Clone + Send + Sync + 'static>(ui: &egui::Ui, id: egui::Id, value: Option<T>) {
    ui.data_mut(|data| match value {
        Some(value) => _ = data.insert_temp(id, value),
        None => data.remove::<T>(id),
    });
}
