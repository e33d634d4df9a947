//! Two corrections to how bevy_egui passes on the modifier keys.

use bevy::input::keyboard::{Key, KeyboardFocusLost, KeyboardInput};
use bevy::prelude::*;
use bevy_egui::input::ModifierKeysState;
use bevy_egui::{EguiInput, EguiInputSet};

pub fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        keep_modifiers_at_key_press.after(EguiInputSet::InitReading).before(EguiInputSet::FocusContext),
    )
    .add_systems(Update, drop_unchanged_modifiers);
}

/// bevy_egui gives each key the modifiers that are held when the frame ends. A Ctrl+S that is over within one slow
/// frame would be a plain S.
fn keep_modifiers_at_key_press(
    mut keys: MessageReader<KeyboardInput>,
    mut focus_lost: MessageReader<KeyboardFocusLost>,
    mut state: ResMut<ModifierKeysState>,
    mut held: Local<ModifierKeysState>,
) {
    let mut chord = None;
    for key in keys.read() {
        let is_down = key.state.is_pressed();
        match key.logical_key {
            Key::Shift => held.shift = is_down,
            Key::Control => held.ctrl = is_down,
            // Windows sends AltGr as Control and then AltGraph, and it types characters such as `{`.
            Key::AltGraph => held.ctrl = false,
            Key::Alt => held.alt = is_down,
            Key::Super | Key::Meta => held.win = is_down,
            _ if is_down => chord = Some(*held),
            _ => {}
        }
    }
    if focus_lost.read().count() > 0 {
        *held = default();
    }
    *state = chord.unwrap_or(*held);
}

/// bevy_egui reports the modifiers in every frame, and egui requests a new frame after any report, so it never idles.
fn drop_unchanged_modifiers(mut input: Single<&mut EguiInput>, mut held: Local<egui::Modifiers>) {
    input.events.retain(|event| match event {
        egui::Event::ModifiersChanged(now) => std::mem::replace(&mut *held, *now) != *now,
        _ => true,
    });
}
