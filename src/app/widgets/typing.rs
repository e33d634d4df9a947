//! Which field the user is typing in. Such a field gives up its value only when it loses the focus.

use egui::{Context, Id, Response, TextEdit, Ui};

use super::store_temp;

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

/// A text field. Returns the new text when the field loses focus.
pub fn text_field(ui: &mut Ui, name: &str, text: &str, is_long: bool) -> Option<String> {
    text_field_until(ui, name, text, is_long, |_| false)
}

/// As [`text_field`], but also returns the text as soon as an edit makes it complete.
pub fn text_field_until(
    ui: &mut Ui,
    name: &str,
    text: &str,
    is_long: bool,
    is_complete: impl Fn(&str) -> bool,
) -> Option<String> {
    let id = ui.id().with(name);
    let mut draft = ui.data(|data| data.get_temp(id)).unwrap_or(text.to_owned());
    // A long field keeps its id, and so the focus, when its own edit moves it.
    let field =
        if is_long { TextEdit::multiline(&mut draft).id(id.with("field")) } else { TextEdit::singleline(&mut draft) };
    let response = ui.add(field.desired_width(f32::INFINITY));
    super::annotate(&response, |node| node.set_label(format!("{name} text")));
    track_typing(&response);
    store_temp(ui, id, response.has_focus().then(|| draft.clone()));
    let is_entered = response.lost_focus() || response.changed() && is_complete(&draft);
    (is_entered && draft != text).then_some(draft)
}
