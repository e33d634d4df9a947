//! Keeps the focus where a keyboard user was, and shows it. egui drops the focus when a field is entered, a menu closes
//! or the focused widget goes away.

use egui::accesskit::{HasPopup, NodeId, Role};
use egui::{Context, LayerId, Order, Popup, PopupAnchor, Rect, StrokeKind, Tooltip};

use super::Accessibility;
use super::outline::Outline;
use crate::app::theme::Palette;
use crate::app::widgets::navigation::take_focus_offer;

/// A field needs this many frames without the focus to give up its value, and to release the commands that wait for it.
const FRAMES_TO_COMMIT: u8 = 3;
/// An offer of the focus waits this many frames for a dialog to close.
const FRAMES_OF_OFFER: u8 = 4;

#[derive(Default)]
pub struct FocusKeeper {
    /// Whether the focus was last moved by a key or a screen reader, and not by a pointer.
    is_by_keyboard: bool,
    /// The widget that was last focused or clicked. Tab goes on from it.
    pub last: Option<NodeId>,
    /// Whether the user has put the focus away, with Esc or by leaving the lab.
    is_dismissed: bool,
    frames_without_focus: u8,
    /// Each open dialog or menu, from the bottom, with the widget that had the focus before it.
    overlays: Vec<(NodeId, Option<NodeId>)>,
    offer: Option<(NodeId, u8)>,
    /// The widget that was offered the focus while the pointer was in use. The next Tab goes to it.
    pub entry: Option<NodeId>,
}

impl FocusKeeper {
    pub fn note_keyboard(&mut self) {
        (self.is_by_keyboard, self.is_dismissed) = (true, false);
    }

    pub fn note_pointer(&mut self) {
        self.is_by_keyboard = false;
    }

    pub fn dismiss(&mut self) {
        self.is_dismissed = true;
    }

    /// Whether the focus is about to be given to a widget.
    pub fn is_waiting(&self) -> bool {
        self.frames_without_focus > 0 || self.offer.is_some()
    }

    /// Takes in a frame's result. Returns the widget that is to get the focus, if it must move.
    pub fn follow(&mut self, context: &Context, before: &Outline, now: &Outline, focused: NodeId) -> Option<NodeId> {
        let focused = now.stop(focused).map(|stop| stop.id);
        let clicked = context.interaction_snapshot(|snapshot| snapshot.clicked).map(|id| id.accesskit_id());
        self.last = clicked.filter(|id| before.stop(*id).is_some()).or(self.last);
        self.entry = self.entry.filter(|_| clicked.is_none() && focused.is_none());
        let offered = self.take_offer(context, now);
        let frames_without_focus = std::mem::take(&mut self.frames_without_focus);
        let wanted = if now.overlay != before.overlay {
            self.enter_overlay(now, focused)
        } else if focused.is_some() {
            focused
        } else if self.last.is_some_and(|last| now.stop(last).is_none()) {
            self.last.and_then(|last| successor(before, now, last))
        } else if self.is_by_keyboard && !self.is_dismissed && self.last.is_some() {
            self.frames_without_focus = (frames_without_focus + 1) % FRAMES_TO_COMMIT;
            return offered.or(self.last.filter(|_| self.frames_without_focus == 0));
        } else {
            self.last
        };
        self.last = offered.or(wanted);
        self.last.filter(|_| self.is_by_keyboard && !self.is_dismissed && self.last != focused)
    }

    fn take_offer(&mut self, context: &Context, now: &Outline) -> Option<NodeId> {
        let new = take_focus_offer(context).map(|id| (id.accesskit_id(), FRAMES_OF_OFFER));
        self.entry = new.map(|(id, _)| id).filter(|_| !self.is_by_keyboard).or(self.entry);
        let (id, frames) = new.or(self.offer.take()).filter(|_| self.is_by_keyboard)?;
        self.offer = (frames > 0 && now.stop(id).is_none()).then(|| (id, frames - 1));
        now.stop(id).map(|stop| stop.id)
    }

    /// The widget for the focus when a dialog or a menu has opened or closed.
    fn enter_overlay(&mut self, now: &Outline, focused: Option<NodeId>) -> Option<NodeId> {
        self.is_dismissed = false;
        let depth = now.overlay.map_or(Some(0), |id| self.overlays.iter().position(|it| it.0 == id).map(|at| at + 1));
        let opener = match depth {
            Some(depth) => self.overlays.drain(depth..).next().and_then(|(_, opener)| opener),
            None => {
                self.overlays.extend(now.overlay.map(|id| (id, self.last)));
                None
            }
        };
        let first = now.stops.first().map(|stop| stop.id).filter(|_| self.is_by_keyboard);
        focused.or(opener.filter(|id| now.stop(*id).is_some())).or(first)
    }
}

/// The stop that has taken the place of one that is gone.
fn successor(before: &Outline, now: &Outline, gone: NodeId) -> Option<NodeId> {
    let earlier = &before.stops[..before.position(gone)?];
    let index = earlier.iter().rev().find_map(|stop| now.position(stop.id)).map_or(0, |index| index + 1);
    now.stops.get(index).or(now.stops.last()).map(|stop| stop.id)
}

/// Closes the menu whose item a key or a screen reader has chosen. egui closes one only for a pointer's click.
pub fn close_menu_after(context: &Context, outline: &Outline, chosen: NodeId) {
    let is_item = outline.stop(chosen).is_some_and(|stop| stop.role == Role::Button && !stop.opens_popup);
    if is_item && outline.popup == Some(HasPopup::Menu) {
        Popup::close_all(context);
    }
}

/// Draws a ring round the focused widget, with a button's tooltip. Call it after a frame's last widget.
pub fn paint_focus(context: &Context, palette: &Palette) {
    let Some(widget) = context.memory(|memory| memory.focused()).and_then(|id| context.read_response(id)) else {
        return;
    };
    let help = context.with_plugin(|it: &mut Accessibility| {
        let stop = it.outline.stop(widget.id.accesskit_id());
        it.focus
            .is_by_keyboard
            .then(|| stop.and_then(|stop| stop.help.clone()).filter(|_| it.outline.overlay.is_none()))
    });
    let (Some(help), rect) = (help.flatten(), widget.interact_rect) else { return };
    if !rect.is_positive() {
        return;
    }
    let is_large = rect.size().min_elem() > 60.0;
    let ring: Rect = if is_large { rect.shrink(3.0) } else { rect.expand(1.0) };
    let painter = context.layer_painter(LayerId::new(Order::Tooltip, "focus ring".into()));
    // Two colours, so that one of them stands out on any background.
    painter.rect_stroke(ring, 5.0, (4.0, palette.panel), StrokeKind::Middle);
    painter.rect_stroke(ring, 5.0, (2.0, palette.text), StrokeKind::Outside);
    if let Some(help) = help.filter(|_| !is_large) {
        let tooltip = Tooltip::always_open(
            context.clone(),
            widget.layer_id,
            widget.id.with("focus"),
            PopupAnchor::ParentRect(ring),
        );
        tooltip.gap(6.0).show(|ui| {
            crate::app::widgets::annotate_container(ui, |node| node.set_hidden());
            ui.label(help);
        });
    }
}
