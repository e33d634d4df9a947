//! Turns egui's tree, which has a node for every nested layout, into one of dialogs, landmarks, tables and paragraphs.

use std::collections::HashMap;

use egui::accesskit::{self, Action, HasPopup, Node, NodeId, Role, TreeUpdate};
use egui::containers::menu::SubMenu;
use egui::{Context, Id, Order, Rect, WidgetRect};

use super::reading_order;
use crate::app::widgets::PROSE;

pub type Widgets = HashMap<NodeId, WidgetRect>;

pub struct Element {
    pub id: NodeId,
    pub node: Node,
    /// Where it is, for the reading order, in points.
    pub rect: Rect,
    pub children: Vec<Element>,
}

/// The widgets of the frame that has just ended.
pub fn widgets_by_node(context: &Context) -> Widgets {
    context.viewport(|viewport| {
        let all = viewport.prev_pass.widgets.layers().flat_map(|(_, widgets)| widgets);
        all.map(|widget| (widget.id.accesskit_id(), *widget)).collect()
    })
}

/// Takes the nodes out of `update`.
pub fn build(context: &Context, update: &mut TreeUpdate, widgets: &Widgets) -> Option<Element> {
    let root_id = update.tree.as_ref()?.root;
    let mut nodes = update.nodes.drain(..).collect();
    let mut root = Element::take(root_id, &mut nodes, widgets)?;
    let layer_of = |element: &Element| widgets.get(&element.id).map(|widget| widget.layer_id);
    let layers: Vec<_> = context.memory(|memory| memory.layer_ids().collect());
    let mut areas = std::mem::take(&mut root.children);
    areas.sort_by_key(|area| layer_of(area).map(|layer| (layer.order, layers.iter().position(|it| *it == layer))));
    for mut area in areas {
        let Some(layer) = layer_of(&area).filter(|layer| layer.order != Order::Background) else {
            area.simplify_into(&mut root.children);
            continue;
        };
        area.simplify_children();
        let role = if layer.order == Order::Tooltip { Role::Tooltip } else { Role::Dialog };
        let mut overlay = Element::holding(area.id, role, area.children);
        if role == Role::Dialog {
            let opened_name = root.link_to_opener(layer.id, overlay.id, widgets);
            let name = opened_name.or(area.node.label().map(str::to_owned)).or_else(|| overlay.take_dialog_name());
            overlay.node.set_label(name.unwrap_or_else(|| "Dialog".to_owned()));
            if context.memory(|memory| memory.top_modal_layer()) == Some(layer) {
                overlay.node.set_modal();
            }
        }
        root.children.extend((!overlay.children.is_empty()).then_some(overlay));
    }
    root.node.set_label("Slewlab");
    Some(root)
}

impl Element {
    fn take(id: NodeId, nodes: &mut HashMap<NodeId, Node>, widgets: &Widgets) -> Option<Self> {
        let mut node = nodes.remove(&id).filter(|node| !node.is_hidden())?;
        // The label's own node may not survive.
        node.clear_labelled_by();
        let children = node.children().iter().filter_map(|id| Self::take(*id, nodes, widgets)).collect();
        // A scroll area's contents count as being where they are seen.
        let rect = widgets.get(&id).map(|it| if it.interact_rect.is_positive() { it.interact_rect } else { it.rect });
        Some(Self { id, node, rect: rect.unwrap_or(Rect::NOTHING), children })
    }

    /// A new element around `children`.
    pub fn holding(id: NodeId, role: Role, children: Vec<Self>) -> Self {
        let rect = children.iter().fold(Rect::NOTHING, |rect, child| rect.union(child.rect));
        let mut element = Self { id, node: Node::new(role), rect, children };
        element.set_bounds();
        element
    }

    fn set_bounds(&mut self) {
        if self.rect.is_finite() {
            let [x0, y0, x1, y1] =
                [self.rect.left(), self.rect.top(), self.rect.right(), self.rect.bottom()].map(f64::from);
            self.node.set_bounds(accesskit::Rect { x0, y0, x1, y1 });
        }
    }

    fn derived_id(&self, purpose: &str) -> NodeId {
        Id::new((self.id.0, purpose)).accesskit_id()
    }

    fn simplify_children(&mut self) {
        let mut children = std::mem::take(&mut self.children);
        match self.node.role() {
            Role::TextInput | Role::MultilineTextInput | Role::SpinButton => self.children = children,
            Role::Table => self.children = table_rows(children),
            _ if self.node.class_name() == Some(PROSE) => self.children = paragraphs(children),
            _ => {
                reading_order::sort(&mut children);
                children.into_iter().for_each(|child| child.simplify_into(&mut self.children));
            }
        }
    }

    /// Adds this element to `siblings`, or only its children if it means nothing itself.
    fn simplify_into(mut self, siblings: &mut Vec<Self>) {
        self.simplify_children();
        let is_control = self.node.supports_action(Action::Click) && self.node.supports_action(Action::Focus);
        match self.node.role() {
            Role::Unknown if is_control => {}
            Role::GenericContainer | Role::Unknown | Role::ScrollBar => return siblings.append(&mut self.children),
            Role::Label if self.node.value().is_none_or(|text| text.trim().is_empty()) => return,
            Role::Label if is_control => {
                self.node.set_label(self.text());
                self.node.set_role(Role::Button);
                self.node.clear_value();
            }
            Role::Heading => self.node.set_level(2),
            Role::ComboBox => self.node.set_has_popup(HasPopup::Menu),
            Role::Region | Role::Group | Role::RadioGroup | Role::Table => self.set_bounds(),
            _ => {}
        }
        if self.node.has_popup().is_some() {
            self.node.set_expanded(false);
        }
        siblings.push(self);
    }

    fn text(&self) -> String {
        self.node.label().or(self.node.value()).unwrap_or_default().to_owned()
    }

    /// Marks the widget that has opened a pop-up as expanded, and returns its name.
    fn link_to_opener(&mut self, popup: Id, overlay: NodeId, widgets: &Widgets) -> Option<String> {
        let opens = |id: Id| [id.with("popup"), SubMenu::id_from_widget_id(id)].contains(&popup);
        if self.node.has_popup().is_none() || !widgets.get(&self.id).is_some_and(|widget| opens(widget.id)) {
            return self.children.iter_mut().find_map(|child| child.link_to_opener(popup, overlay, widgets));
        }
        self.node.set_expanded(true);
        self.node.set_controls([overlay]);
        Some(self.text())
    }

    /// A dialog's name: that of a dialog that is marked inside it, or else its first text.
    fn take_dialog_name(&mut self) -> Option<String> {
        let name = self.children.iter().map(Self::text).find(|text| !text.is_empty());
        if self.children.len() == 1 && matches!(self.children[0].node.role(), Role::Dialog | Role::Window) {
            self.children = self.children.remove(0).children;
        }
        name
    }

    /// Puts the nodes in `update`, in reading order.
    pub fn write_to(self, update: &mut TreeUpdate) {
        let root = self.id;
        self.flatten_into(&mut update.nodes);
        // An adapter panics if the focus is on a node that it does not have.
        if !update.nodes.iter().any(|(id, _)| *id == update.focus) {
            update.focus = root;
        }
    }

    fn flatten_into(mut self, nodes: &mut Vec<(NodeId, Node)>) {
        self.node.set_children(self.children.iter().map(|child| child.id).collect::<Vec<_>>());
        nodes.push((self.id, self.node));
        self.children.into_iter().for_each(|child| child.flatten_into(nodes));
    }
}

/// Groups a grid's cells into rows. The first row and the first column are the headers.
fn table_rows(cells: Vec<Element>) -> Vec<Element> {
    let mut rows: Vec<Vec<Element>> = Vec::new();
    for cell in cells {
        match rows.last_mut().filter(|row| row.last().is_some_and(|last| last.rect.left() < cell.rect.left())) {
            Some(row) => row.push(cell),
            None => rows.push(vec![cell]),
        }
    }
    let row = |(row, cells): (usize, Vec<Element>)| {
        let id = cells[0].derived_id("row");
        let cell = |(column, cell): (usize, Element)| {
            let (id, mut contents) = (cell.derived_id("cell"), Vec::new());
            cell.simplify_into(&mut contents);
            let role = match (row, column) {
                _ if contents.is_empty() => Role::Cell,
                (0, _) => Role::ColumnHeader,
                (_, 0) => Role::RowHeader,
                _ => Role::Cell,
            };
            Element::holding(id, role, contents)
        };
        Element::holding(id, Role::Row, cells.into_iter().enumerate().map(cell).collect())
    };
    rows.into_iter().enumerate().map(row).collect()
}

/// Joins the pieces of running text into paragraphs, which end at a label that is a line break.
fn paragraphs(contents: Vec<Element>) -> Vec<Element> {
    fn collect_pieces(mut element: Element, pieces: &mut Vec<Element>) {
        match element.node.role() {
            Role::GenericContainer => element.children.into_iter().for_each(|child| collect_pieces(child, pieces)),
            Role::Label | Role::Link => pieces.push(element),
            // A block of code is a text field that cannot be edited.
            Role::MultilineTextInput => {
                let mut text = Node::new(Role::Label);
                text.set_value(element.text());
                element.children.clear();
                pieces.push(Element { node: text, ..element });
            }
            _ => {}
        }
    }
    let mut pieces = Vec::new();
    contents.into_iter().for_each(|element| collect_pieces(element, &mut pieces));
    let mut paragraphs: Vec<Vec<Element>> = vec![Vec::new()];
    for piece in pieces {
        let is_text = |element: &Element| element.node.role() == Role::Label;
        let Some(paragraph) = paragraphs.last_mut().filter(|_| piece.node.value() != Some("\n")) else {
            paragraphs.push(Vec::new());
            continue;
        };
        match paragraph.last_mut().filter(|last| is_text(last) && is_text(&piece)) {
            Some(last) => {
                last.node.set_value(last.text() + piece.text().as_str());
                last.rect = last.rect.union(piece.rect);
                last.set_bounds();
            }
            None => paragraph.push(piece),
        }
    }
    paragraphs.retain(|paragraph| paragraph.iter().any(|piece| !piece.text().trim().is_empty()));
    paragraphs.into_iter().map(|it| Element::holding(it[0].derived_id("paragraph"), Role::Paragraph, it)).collect()
}
