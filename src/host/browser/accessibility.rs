//! The bridge to the page's mirror of the accessibility tree, `web/src/mirror/`. AccessKit has no adapter for the web.
//! The mirror's elements have the focus, so the keyboard also arrives this way.

use std::collections::HashMap;

use bevy::ecs::system::SystemParam;
use bevy::prelude::Local;
use egui::accesskit::{Action, ActionData, Node, NodeId, Role, TextPosition, Toggled, TreeUpdate};
use egui::{Event, Key, Modifiers, Rect, pos2};
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::page;
use crate::host::assistive::{InputRequest, TreeLayout, text_runs};

#[derive(SystemParam)]
pub struct AccessibilityBridge<'s> {
    /// Each node as the page last had it, with its visible part.
    published: Local<'s, HashMap<NodeId, (Node, Option<Rect>)>>,
}

/// `Request` in `web/src/host/requests.js`. Node ids are decimal text, since they do not fit a JavaScript number.
#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum PageRequest {
    Key { key: String, command: bool, shift: bool },
    Text { text: String },
    Zoom { factor: f32 },
    Focus { node: String },
    Tap { node: String },
    Blur,
    Click { node: String },
    SetNumber { node: String, number: f64 },
    SetText { node: String, text: String, caret: usize },
    Select { node: String, anchor: usize, focus: usize },
}

impl PageRequest {
    fn into_input(self) -> Option<InputRequest> {
        let id = |node: String| node.parse().ok().map(NodeId);
        Some(match self {
            Self::Key { key, command, shift } => {
                let modifiers = Modifiers { shift, ctrl: command, command, ..Modifiers::NONE };
                let key = Key::from_name(&key)?;
                InputRequest::Event(Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers })
            }
            Self::Text { text } => InputRequest::Event(Event::Text(text)),
            Self::Zoom { factor } => InputRequest::Event(Event::Zoom(factor)),
            Self::Focus { node } => InputRequest::action(Action::Focus, id(node)?, None),
            Self::Tap { node } => InputRequest::FocusByTap(id(node)?),
            Self::Blur => InputRequest::Blur,
            Self::Click { node } => InputRequest::action(Action::Click, id(node)?, None),
            Self::SetNumber { node, number } => {
                InputRequest::action(Action::SetValue, id(node)?, Some(ActionData::NumericValue(number)))
            }
            Self::SetText { node, text, caret } => InputRequest::SetText { node: id(node)?, text, caret },
            Self::Select { node, anchor, focus } => InputRequest::SelectText { node: id(node)?, anchor, focus },
        })
    }
}

impl AccessibilityBridge<'_> {
    /// Always so: a page cannot tell whether a screen reader is running.
    pub fn is_active(&self) -> bool {
        true
    }

    /// Whether the window has the keyboard. The window library cannot tell, since the canvas never has the focus.
    pub fn has_keyboard(&self) -> Option<bool> {
        Some(true)
    }

    pub fn take_requests(&mut self) -> Vec<InputRequest> {
        let requests = std::iter::from_fn(page::take_request);
        requests.filter_map(|json| serde_json::from_str::<PageRequest>(&json).ok()?.into_input()).collect()
    }

    /// Sends the nodes that have changed, as `Update` in `web/src/mirror/tree.js`.
    pub fn publish(&mut self, tree: &TreeUpdate, layout: &TreeLayout) {
        let mut before = std::mem::take(&mut *self.published);
        let mut changed = Map::new();
        for (id, node) in tree.nodes.iter().filter(|(_, node)| node.role() != Role::TextRun) {
            let visible = layout.visible.get(id).copied();
            let known = before.remove(id).filter(|known| known.0 == *node && known.1 == visible);
            let entry = known.unwrap_or_else(|| {
                changed.insert(id.0.to_string(), to_json(tree, node, visible));
                (node.clone(), visible)
            });
            self.published.insert(*id, entry);
        }
        let update = json!({
            "root": tree.tree.as_ref().map(|tree| tree.root.0.to_string()),
            "changed": changed,
            "removed": before.keys().map(|id| id.0.to_string()).collect::<Vec<_>>(),
            "focus": tree.focus.0.to_string(),
            "overlay": layout.overlay.map(|id| id.0.to_string()),
            "caretBottom": layout.caret.map(|caret| caret.bottom()),
            "zoom": layout.zoom,
            "isSettled": layout.is_settled,
        });
        page::show_tree(&update.to_string());
    }
}

fn to_json(tree: &TreeUpdate, node: &Node, visible: Option<Rect>) -> Value {
    let whole = node.bounds().map(|it| Rect::from_min_max(pos2(it.x0 as _, it.y0 as _), pos2(it.x1 as _, it.y1 as _)));
    let rect = visible.filter(Rect::is_positive).or(whole);
    let is_field = matches!(node.role(), Role::TextInput | Role::MultilineTextInput | Role::SpinButton);
    let children = if is_field { &[] } else { node.children() };
    let selection = node.text_selection().map(|selection| {
        let runs = text_runs(tree, node);
        let offset = |at: TextPosition| {
            runs.iter().take_while(|run| run.0 != at.node).map(|run| run.1).sum::<usize>() + at.character_index
        };
        [offset(selection.anchor), offset(selection.focus)]
    });
    let mut json = json!({
        "role": format!("{:?}", node.role()),
        "name": node.label(),
        "value": node.value(),
        "description": node.description(),
        "placeholder": node.placeholder(),
        "className": node.class_name(),
        "number": node.numeric_value(),
        "min": node.min_numeric_value(),
        "max": node.max_numeric_value(),
        "isToggled": node.toggled().map(|toggled| toggled == Toggled::True),
        "isExpanded": node.is_expanded(),
        "controls": node.controls().first().map(|id| id.0.to_string()),
        "hasPopup": node.has_popup().is_some(),
        "isDisabled": node.is_disabled(),
        "isReadOnly": node.is_read_only(),
        "isModal": node.is_modal(),
        "isFocusable": node.supports_action(Action::Focus),
        "isOutOfSight": visible.is_some_and(|rect| !rect.is_positive()),
        "box": rect.map(|rect| [rect.left(), rect.top(), rect.width(), rect.height()]),
        "selection": selection,
        "children": children.iter().map(|id| id.0.to_string()).collect::<Vec<_>>(),
    });
    if let Value::Object(fields) = &mut json {
        fields.retain(|_, value| !value.is_null());
    }
    json
}
