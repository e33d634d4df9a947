//! The bridge to the system's accessibility API: AT-SPI, UI Automation or NSAccessibility.

use bevy::a11y::{AccessibilityRequested, ActionRequest, ManageAccessibilityUpdates};
use bevy::ecs::system::{NonSendMarker, SystemParam};
use bevy::prelude::*;
use bevy::winit::accessibility::ACCESS_KIT_ADAPTERS;
use egui::accesskit::TreeUpdate;

use crate::host::assistive::{InputRequest, TreeLayout};

#[derive(SystemParam)]
pub struct AccessibilityBridge<'w, 's> {
    requested: Res<'w, AccessibilityRequested>,
    is_managed_by_bevy: ResMut<'w, ManageAccessibilityUpdates>,
    actions: MessageReader<'w, 's, ActionRequest>,
    _on_main_thread: NonSendMarker,
}

impl AccessibilityBridge<'_, '_> {
    /// Whether assistive technology has asked for the tree.
    pub fn is_active(&self) -> bool {
        self.requested.get()
    }

    /// Whether the window has the keyboard, if the window library cannot tell. On the desktop it can.
    pub fn has_keyboard(&self) -> Option<bool> {
        None
    }

    pub fn take_requests(&mut self) -> Vec<InputRequest> {
        let event = |action: &ActionRequest| egui::Event::AccessKitActionRequest(action.0.clone());
        self.actions.read().map(event).map(InputRequest::Event).collect()
    }

    pub fn publish(&mut self, tree: &TreeUpdate, _layout: &TreeLayout) {
        // Bevy would replace the tree with its own, which is empty.
        self.is_managed_by_bevy.set(false);
        ACCESS_KIT_ADAPTERS.with_borrow_mut(|adapters| {
            adapters.values_mut().for_each(|adapter| adapter.update_if_active(|| tree.clone()));
        });
    }
}
