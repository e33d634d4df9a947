//! Connects the accessibility tree and its requests to the host. bevy_egui passes on neither a screen reader's actions
//! nor, in a browser, the tree.

use bevy::prelude::*;
use bevy_egui::{EguiContext, EguiInput, EguiOutput};

use super::accessibility::Accessibility;
use crate::host::AccessibilityBridge;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, receive).add_systems(Last, publish);
}

fn receive(mut bridge: AccessibilityBridge, egui: Single<(&mut EguiContext, &mut EguiInput)>) {
    let (mut context, mut input) = egui.into_inner();
    input.focused = bridge.has_keyboard().unwrap_or(input.focused);
    if bridge.is_active() {
        context.get_mut().enable_accesskit();
        Accessibility::enqueue(context.get_mut(), bridge.take_requests());
    }
}

fn publish(mut bridge: AccessibilityBridge, egui: Single<(&mut EguiContext, &EguiOutput)>) {
    let (mut context, output) = egui.into_inner();
    if let Some(tree) = output.platform_output.accesskit_update.as_ref().filter(|_| bridge.is_active()) {
        bridge.publish(tree, &Accessibility::layout(context.get_mut()));
    }
}
