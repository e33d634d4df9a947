//! The widgets that can take the focus, in the order that Tab visits them.

use std::collections::HashMap;

use egui::Rect;
use egui::accesskit::{Action, HasPopup, NodeId, Role, TreeUpdate};

use super::tree::{Element, Widgets};
use crate::host::assistive::{INDENTS, text_runs};

pub struct TabStop {
    pub id: NodeId,
    pub role: Role,
    pub parent: NodeId,
    pub opens_popup: bool,
    /// Whether Tab types in it, and does not leave it.
    pub indents: bool,
    pub is_clipped: bool,
    /// The tooltip that is shown while it has the focus.
    pub help: Option<String>,
}

#[derive(Default)]
pub struct Outline {
    /// Those of the overlay, if there is one.
    pub stops: Vec<TabStop>,
    /// The dialog or menu that is on top.
    pub overlay: Option<NodeId>,
    /// How the overlay was opened, if it is a pop-up.
    pub popup: Option<HasPopup>,
    /// The runs of text in the focused field.
    pub text_runs: Vec<(NodeId, usize)>,
}

impl Outline {
    pub fn of(root: &Element, widgets: &Widgets) -> Self {
        let stops_in = |element: &Element| {
            let mut stops = Vec::new();
            collect_stops(element, widgets, &mut stops);
            stops
        };
        let dialogs = root.children.iter().rev().filter(|child| child.node.role() == Role::Dialog);
        match dialogs.map(|dialog| (dialog.id, stops_in(dialog))).find(|(_, stops)| !stops.is_empty()) {
            Some((id, stops)) => Self { stops, overlay: Some(id), popup: popup_kind(root, id), ..Self::default() },
            None => Self { stops: stops_in(root), ..Self::default() },
        }
    }

    pub fn note_text_runs(&mut self, update: &TreeUpdate) {
        let focused = update.nodes.iter().find(|(id, node)| *id == update.focus && node.text_selection().is_some());
        self.text_runs = focused.map(|(_, field)| text_runs(update, field)).unwrap_or_default();
    }

    pub fn position(&self, id: NodeId) -> Option<usize> {
        self.stops.iter().position(|stop| stop.id == id)
    }

    pub fn stop(&self, id: NodeId) -> Option<&TabStop> {
        self.stops.iter().find(|stop| stop.id == id)
    }

    /// The stop after or before `from`, going round, among those that `is_wanted`.
    pub fn neighbour(
        &self,
        from: Option<NodeId>,
        forwards: bool,
        is_wanted: impl Fn(&TabStop) -> bool,
    ) -> Option<NodeId> {
        let ids: Vec<_> = self.stops.iter().filter(|stop| is_wanted(stop)).map(|stop| stop.id).collect();
        let last = ids.len().checked_sub(1)?;
        let index = match (ids.iter().position(|id| Some(*id) == from), forwards) {
            (None, true) => 0,
            (None, false) => last,
            (Some(index), true) => index + 1,
            (Some(index), false) => index + last,
        };
        Some(ids[index % ids.len()])
    }
}

fn collect_stops(parent: &Element, widgets: &Widgets, stops: &mut Vec<TabStop>) {
    for element in &parent.children {
        let node = &element.node;
        if node.supports_action(Action::Focus) && !node.is_disabled() {
            stops.push(TabStop {
                id: element.id,
                role: node.role(),
                parent: parent.id,
                opens_popup: node.has_popup().is_some(),
                indents: node.class_name() == Some(INDENTS),
                is_clipped: widgets
                    .get(&element.id)
                    .is_some_and(|it| !it.interact_rect.expand(1.0).contains_rect(it.rect)),
                help: node.description().filter(|_| node.role() == Role::Button).map(str::to_owned),
            });
        }
        if node.role() != Role::Tooltip {
            collect_stops(element, widgets, stops);
        }
    }
}

fn popup_kind(element: &Element, overlay: NodeId) -> Option<HasPopup> {
    let own = element.node.has_popup().filter(|_| element.node.controls() == [overlay]);
    own.or_else(|| element.children.iter().find_map(|child| popup_kind(child, overlay)))
}

/// The visible part of each widget that is not wholly in sight.
pub fn clipped_nodes(root: &Element, widgets: &Widgets) -> HashMap<NodeId, Rect> {
    let mut clipped = HashMap::new();
    let mut waiting = vec![root];
    while let Some(element) = waiting.pop() {
        let widget = widgets.get(&element.id).filter(|widget| widget.interact_rect != widget.rect);
        clipped.extend(widget.map(|widget| (element.id, widget.interact_rect)));
        waiting.extend(&element.children);
    }
    clipped
}
