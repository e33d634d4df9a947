//! Each shortcut that the help lists does what it says.

use egui::{Key, Modifiers};

use super::desk::Desk;
use crate::app::lab::EditMode;
use crate::scene::CameraFrame;

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;

/// The retriever's run is 80 s long, in steps of 0.1 s, and plays at three times its speed.
#[test]
fn keys_move_the_playhead() {
    let mut desk = Desk::open("retriever");
    for (modifiers, key, time) in [
        (SHIFT, Key::ArrowRight, 4.0),
        (SHIFT, Key::ArrowRight, 8.0),
        (PLAIN, Key::ArrowRight, 8.1),
        (SHIFT, Key::ArrowLeft, 4.1),
        (PLAIN, Key::ArrowLeft, 4.0),
    ] {
        desk.press(modifiers, key);
        assert!((desk.lab().playback.time - time).abs() < 1e-9, "{key:?}");
    }
    for (key, speed) in [(Key::CloseBracket, 6.0), (Key::OpenBracket, 3.0), (Key::OpenBracket, 1.5)] {
        desk.press(PLAIN, key);
        assert_eq!(desk.lab().view.shown.speed, speed);
    }
    for key in [Key::R, Key::Home] {
        desk.lab_mut().seek(40.0);
        desk.press(PLAIN, key);
        assert!(desk.lab().playback.playing && desk.lab().playback.time < 2.0);
        desk.press(PLAIN, Key::Space);
        assert!(!desk.lab().playback.playing);
    }
}

#[test]
fn keys_switch_what_is_shown_and_back() {
    let mut desk = Desk::open("retriever");
    type IsOn = fn(&Desk) -> bool;
    let switches: [(Key, IsOn); 7] = [
        (Key::H, |desk| desk.lab().playback.future_hidden),
        (Key::L, |desk| desk.lab().selected_controller().name == "fixed"),
        (Key::N, |desk| desk.lab().mode == EditMode::FromNow),
        (Key::P, |desk| desk.lab().presenting),
        (Key::F5, |desk| desk.lab().presenting),
        (Key::T, |desk| desk.lab().preferences.light_theme),
        (Key::F1, |desk| desk.says("Play or pause")),
    ];
    for (key, is_on) in switches {
        for expected in [true, false] {
            assert_ne!(is_on(&desk), expected, "{key:?}");
            desk.press(PLAIN, key);
            assert_eq!(is_on(&desk), expected, "{key:?}");
        }
    }
    for frame in
        [CameraFrame::Lvlh, CameraFrame::Body, CameraFrame::Boresight, CameraFrame::Orbit, CameraFrame::Inertial]
    {
        desk.press(PLAIN, Key::C);
        assert_eq!(desk.lab().camera_pose().frame, frame);
    }
    for (key, scale) in [(Key::Plus, 1.1), (Key::Equals, 1.2), (Key::Minus, 1.1)] {
        desk.press(CTRL, key);
        assert_eq!(desk.lab().preferences.ui_scale(), scale);
    }
    for (key, name) in [(Key::PageDown, "unknown-inertia"), (Key::PageUp, "retriever"), (Key::PageUp, "cubesat")] {
        desk.press(PLAIN, key);
        assert_eq!(desk.scene().file.name, name);
    }
}

#[test]
fn keys_edit_undo_open_and_save() {
    let (mut desk, _) = Desk::with_file();
    for (modifiers, key, events) in
        [(PLAIN, Key::K, 1), (CTRL, Key::Z, 0), (CTRL, Key::Y, 1), (CTRL, Key::Z, 0), (CTRL | SHIFT, Key::Z, 1)]
    {
        desk.press(modifiers, key);
        assert_eq!(desk.scene().events.len(), events, "{key:?}");
    }
    desk.press(CTRL | SHIFT, Key::S);
    desk.write("kicked");
    assert_eq!(desk.scene().file.path, Some(desk.path("kicked.toml")));
    desk.press(CTRL, Key::O);
    desk.clicks(&["🗋 mine.toml", "🗀  Open"]);
    assert!(desk.scene().events.is_empty());
}
