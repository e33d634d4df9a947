//! The node whose changes a screen reader speaks.

use egui::accesskit::{Live, Role};
use egui::{Context, Id};

use super::tree::Element;
use crate::app::widgets::take_announcements;

#[derive(Default)]
pub struct LiveRegion {
    /// Everything that the last frame announced.
    known: Vec<String>,
    /// The part of it that appeared last.
    newest: Vec<String>,
}

impl LiveRegion {
    pub fn element(&mut self, context: &Context) -> Element {
        let current = take_announcements(context);
        let new: Vec<_> = current.iter().filter(|text| !self.known.contains(text)).cloned().collect();
        // What is left of an old announcement must not be said again.
        if !new.is_empty() || self.newest.iter().any(|text| !current.contains(text)) {
            self.newest = new;
        }
        self.known = current;
        let mut element = Element::holding(Id::new("live region").accesskit_id(), Role::Status, Vec::new());
        element.node.set_live(Live::Polite);
        element.node.set_label(self.newest.join(" "));
        element
    }
}
