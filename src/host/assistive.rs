//! What passes between the window and assistive technology: AccessKit's adapters on the desktop, and the DOM in a browser.

use std::collections::HashMap;

use egui::Rect;
use egui::accesskit::{Action, ActionData, ActionRequest, Node, NodeId, TextPosition, TreeId, TreeUpdate};

/// The class of a code editor in which Tab indents, and does not move the focus.
pub const INDENTS: &str = "indents";
/// The class of a button that copies its node's value. Safari allows that only while it handles the click.
pub const COPIES: &str = "copies";
/// The class of a button that plays a sound. Safari allows that only if the click has started the audio.
pub const SOUNDS: &str = "sounds";

/// Input from a screen reader, or from a browser's keyboard. Text offsets count characters.
#[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "only a browser edits text outside egui"))]
pub enum InputRequest {
    Event(egui::Event),
    /// A tap has given a text field the page's focus.
    FocusByTap(NodeId),
    /// The focus has left the lab.
    Blur,
    SetText {
        node: NodeId,
        text: String,
        caret: usize,
    },
    SelectText {
        node: NodeId,
        anchor: usize,
        focus: usize,
    },
}

impl InputRequest {
    pub fn action(action: Action, node: NodeId, data: Option<ActionData>) -> Self {
        let request = ActionRequest { action, target_tree: TreeId::ROOT, target_node: node, data };
        Self::Event(egui::Event::AccessKitActionRequest(request))
    }
}

/// What a page needs beside the accessibility tree to lay its elements over the canvas. Lengths are in points.
#[derive(Clone, Default)]
#[cfg_attr(not(target_arch = "wasm32"), allow(dead_code, reason = "the desktop's adapters take only the tree"))]
pub struct TreeLayout {
    /// The part of each clipped node that is in sight. It is not positive if the node is scrolled away.
    pub visible: HashMap<NodeId, Rect>,
    /// The dialog or menu that is on top.
    pub overlay: Option<NodeId>,
    pub caret: Option<Rect>,
    /// CSS pixels per point.
    pub zoom: f32,
    /// Whether the tree shows the effect of every request so far.
    pub is_settled: bool,
}

/// A text field's runs of text, each with its length in characters.
pub fn text_runs(tree: &TreeUpdate, field: &Node) -> Vec<(NodeId, usize)> {
    let lengths: HashMap<_, _> = tree.nodes.iter().map(|(id, node)| (*id, node.character_lengths().len())).collect();
    field.children().iter().filter_map(|run| Some((*run, *lengths.get(run)?))).collect()
}

/// The position of the character at `offset`, or the end of the text.
pub fn text_position(runs: &[(NodeId, usize)], mut offset: usize) -> Option<TextPosition> {
    for (node, length) in runs {
        if offset < *length {
            return Some(TextPosition { node: *node, character_index: offset });
        }
        offset -= length;
    }
    runs.last().map(|(node, length)| TextPosition { node: *node, character_index: *length })
}
