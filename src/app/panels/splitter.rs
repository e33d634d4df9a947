//! Resizing and collapsing the side panels.

use egui::{CursorIcon, Id, Panel, Rangef, Rect, Sense, Stroke, Ui};

use super::command_button;
use crate::app::lab::{Command, Lab, SidePanel};
use crate::app::widgets::{self, RangeValue};
use crate::quantity::Unit;

/// The thickness of a collapsed panel, in points.
const STRIP: f32 = 26.0;

/// A panel's width: `usual` until the user resizes it, and within `limits`, of which the upper one prevails.
pub fn width(lab: &Lab, panel: SidePanel, window: Rect, usual: f32, limits: Rangef) -> f32 {
    let wanted = lab.preferences.workspace.share(panel).map_or(usual, |share| share * window.width());
    wanted.max(limits.min).min(limits.max).max(STRIP)
}

/// The handle on a panel's inner edge. Call it after the large area, which it overlaps.
pub fn handle(ui: &Ui, lab: &Lab, panel: SidePanel, bounds: Rect, window: Rect) {
    let (name, edge) = match panel {
        SidePanel::Controls => ("Resize the controls", bounds.right()),
        SidePanel::Plots => ("Resize the plots", bounds.left()),
    };
    let grip = Rect::from_x_y_ranges(Rangef::point(edge).expand(3.0), bounds.y_range());
    let response =
        ui.interact(grip, Id::new(name), Sense::drag()).on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    let share = f64::from(bounds.width() / window.width());
    let unit = Unit::FRACTION.display_unit();
    let range = RangeValue { name, value: share, position: share, value_at: &|position| position, unit };
    if let Some(share) = range.operate(&response) {
        lab.send(Command::ResizePanel(panel, share as f32));
    }
    if response.hovered() || response.dragged() {
        ui.painter().vline(edge, bounds.y_range(), Stroke::new(2.0, lab.palette().accent));
    }
    if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.drag_delta().x != 0.0) {
        let width = match panel {
            SidePanel::Controls => pointer.x - bounds.left(),
            SidePanel::Plots => bounds.right() - pointer.x,
        };
        lab.send(Command::ResizePanel(panel, width / window.width()));
    }
}

/// What is left of a collapsed panel: a strip at `place`, with the button that expands it.
pub fn strip(ui: &mut Ui, lab: &Lab, panel: SidePanel, place: Panel, arrow: &str) {
    place.frame(lab.palette().frame(3, 3)).resizable(false).exact_size(STRIP).show(ui, |ui| {
        let name = match panel {
            SidePanel::Controls => "Expand the controls",
            SidePanel::Plots => "Expand the plots",
        };
        command_button::custom(ui, lab, Command::TogglePanel(panel), |ui, _| {
            widgets::icon_button(ui, arrow, true, name)
        });
    });
}
