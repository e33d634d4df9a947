//! Which field the user is typing in. Such a field gives up its value only when it loses the focus.

use egui::{Context, Id, Response};

const TYPING: &str = "field being typed in";

/// Notes a field that holds typed text, or has just given it up.
pub fn track_typing(field: &Response) {
    if field.has_focus() || field.lost_focus() {
        field.ctx.data_mut(|data| data.insert_temp(Id::new(TYPING), Some(field.id)));
    }
}

/// The field that was noted since the last call.
pub fn take_typing_field(context: &Context) -> Option<Id> {
    context.data_mut(|data| data.remove_temp(Id::new(TYPING))).flatten()
}
