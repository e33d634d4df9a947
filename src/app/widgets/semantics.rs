//! Roles, names and states for assistive technology, where egui's own are missing or wrong.

use egui::accesskit::{Node, Role};
use egui::{Context, Id, Rect, Response, Sense, Ui, WidgetInfo, WidgetType};

const ANNOUNCEMENTS: &str = "announcements";
/// The class of a container whose labels are the pieces of running text.
pub const PROSE: &str = "prose";

/// Whether the accessibility tree is being built, so that descriptions are worth computing.
pub fn has_accessibility_tree(context: &Context) -> bool {
    context.accesskit_node_builder(egui::accesskit_root_id(), |_| ()).is_some()
}

/// Changes a widget's node in the accessibility tree.
pub fn annotate(response: &Response, change: impl FnOnce(&mut Node)) {
    response.ctx.accesskit_node_builder(response.id, change);
}

/// Changes the node that holds the widgets of `ui`.
pub fn annotate_container(ui: &Ui, change: impl FnOnce(&mut Node)) {
    ui.ctx().accesskit_node_builder(ui.unique_id(), change);
}

/// Names a widget. It keeps its role, and one with none becomes a button if it can be clicked, and otherwise text.
pub fn with_accessible_name(response: Response, name: &str) -> Response {
    let role = response.ctx.accesskit_node_builder(response.id, |node| node.role());
    match role {
        None => {}
        Some(Role::Unknown | Role::Label) => {
            let kind = if response.sense.senses_click() { WidgetType::Button } else { WidgetType::Label };
            response.widget_info(|| WidgetInfo::labeled(kind, response.enabled(), name));
        }
        Some(_) => annotate(&response, |node| node.set_label(name)),
    }
    response
}

pub fn with_role(response: Response, role: Role, name: &str) -> Response {
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, response.enabled(), name));
    annotate(&response, |node| {
        node.set_role(role);
        node.clear_value();
    });
    response
}

/// Gives a widget a tooltip, which is also its description for the keyboard and for screen readers.
pub fn with_help(response: Response, help: &str) -> Response {
    annotate(&response, |node| node.set_description(help));
    response.on_hover_text(help)
}

/// Makes a button a toggle button.
pub fn with_state(response: Response, is_on: bool) -> Response {
    annotate(&response, |node| node.set_toggled(is_on.into()));
    response
}

/// Makes the widgets of `ui` a named group, such as a landmark or a table.
pub fn name_container(ui: &Ui, role: Role, name: &str) {
    annotate_container(ui, |node| {
        node.set_role(role);
        node.set_label(name);
    });
}

/// Puts text that was painted at `bounds` in the tree.
pub fn painted_text(ui: &Ui, bounds: Rect, salt: impl egui::AsIdSalt, text: impl FnOnce() -> String) {
    if has_accessibility_tree(ui.ctx()) {
        with_accessible_name(ui.interact(bounds, ui.id().with(salt), Sense::hover()), &text());
    }
}

/// Has a screen reader say `text` when it first appears. Call it in every frame in which the text holds.
pub fn announce(context: &Context, text: impl Into<String>) {
    if has_accessibility_tree(context) {
        context.data_mut(|data| data.get_temp_mut_or_default::<Vec<String>>(Id::new(ANNOUNCEMENTS)).push(text.into()));
    }
}

/// The texts that were announced since the last call.
pub fn take_announcements(context: &Context) -> Vec<String> {
    context.data_mut(|data| data.remove_temp(Id::new(ANNOUNCEMENTS))).unwrap_or_default()
}
