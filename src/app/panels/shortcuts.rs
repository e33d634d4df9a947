//! Keyboard shortcuts. One table drives both the bindings and the help.

use egui::{Context, Key, Modifiers, Ui};

use super::dialogs::Dialogs;
use crate::app::lab::{EditMode, Lab};
use crate::app::plots::Plots;
use crate::app::theme;
use crate::host::window;
use crate::quantity::Choice;
use crate::scene::{CameraFrame, builtin};

#[derive(Clone, Copy)]
enum Action {
    Play,
    Restart,
    Step(i64),
    Skip(f64),
    Speed(f64),
    HideFuture,
    NextController,
    NextCamera,
    NextScene(isize),
    Kick,
    SwitchMode,
    Present,
    Theme,
    Scale(f32),
    Undo,
    Redo,
    Open,
    Save,
    SaveAs,
    Help,
    Back,
    Quit,
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;

type Binding = (Modifiers, Key, Action);

/// For each shortcut: its keys as the help shows them, its effect, and its bindings.
const SHORTCUTS: &[(&str, &str, &[Binding])] = &[
    ("Space", "Play or pause", &[(PLAIN, Key::Space, Action::Play)]),
    ("R", "Restart", &[(PLAIN, Key::R, Action::Restart), (PLAIN, Key::Home, Action::Restart)]),
    (
        "←  →",
        "Step back or forward",
        &[(PLAIN, Key::ArrowLeft, Action::Step(-1)), (PLAIN, Key::ArrowRight, Action::Step(1))],
    ),
    (
        "Shift+←  →",
        "Skip back or forward",
        &[(SHIFT, Key::ArrowLeft, Action::Skip(-0.05)), (SHIFT, Key::ArrowRight, Action::Skip(0.05))],
    ),
    (
        "[  ]",
        "Slower or faster",
        &[(PLAIN, Key::OpenBracket, Action::Speed(0.5)), (PLAIN, Key::CloseBracket, Action::Speed(2.0))],
    ),
    ("H", "Hide the future", &[(PLAIN, Key::H, Action::HideFuture)]),
    ("L", "Next controller", &[(PLAIN, Key::L, Action::NextController)]),
    ("C", "Next camera", &[(PLAIN, Key::C, Action::NextCamera)]),
    ("K", "Kick the spacecraft", &[(PLAIN, Key::K, Action::Kick)]),
    ("N", "Switch the edit mode", &[(PLAIN, Key::N, Action::SwitchMode)]),
    (
        "Page Up, Down",
        "Other built-in scenes",
        &[(PLAIN, Key::PageUp, Action::NextScene(-1)), (PLAIN, Key::PageDown, Action::NextScene(1))],
    ),
    ("P", "Present", &[(PLAIN, Key::P, Action::Present), (PLAIN, Key::F5, Action::Present)]),
    ("T", "Light or dark", &[(PLAIN, Key::T, Action::Theme)]),
    (
        "Ctrl++  −",
        "Larger or smaller",
        &[
            (CTRL, Key::Plus, Action::Scale(0.1)),
            (CTRL, Key::Equals, Action::Scale(0.1)),
            (CTRL, Key::Minus, Action::Scale(-0.1)),
        ],
    ),
    ("Ctrl+Z", "Undo", &[(CTRL, Key::Z, Action::Undo)]),
    ("Ctrl+Y", "Redo", &[(CTRL, Key::Y, Action::Redo), (CTRL.plus(SHIFT), Key::Z, Action::Redo)]),
    ("Ctrl+O", "Open", &[(CTRL, Key::O, Action::Open)]),
    (
        "Ctrl+S",
        "Save; with Shift, save as",
        &[(CTRL, Key::S, Action::Save), (CTRL.plus(SHIFT), Key::S, Action::SaveAs)],
    ),
    ("Ctrl+Q", "Quit", &[(CTRL, Key::Q, Action::Quit)]),
    (
        "F1",
        "This help",
        &[(PLAIN, Key::F1, Action::Help), (PLAIN, Key::Questionmark, Action::Help), (SHIFT, Key::Slash, Action::Help)],
    ),
    ("Esc", "Back", &[(PLAIN, Key::Escape, Action::Back)]),
];

pub fn handle(context: &Context, lab: &mut Lab, dialogs: &mut Dialogs, plots: &mut Plots) {
    let is_typing = context.text_edit_focused() || egui::Popup::is_any_open(context);
    let mut bindings: Vec<_> = SHORTCUTS.iter().flat_map(|(_, _, bindings)| bindings.iter()).collect();
    bindings.retain(|(.., action)| {
        !is_typing || matches!(action, Action::Open | Action::Save | Action::SaveAs | Action::Quit)
    });
    // egui ignores an extra Shift, so bindings that require Shift are tried first.
    bindings.sort_by_key(|(modifiers, ..)| !modifiers.shift);
    for (modifiers, key, action) in bindings {
        for _ in 0..context.input_mut(|input| input.count_and_consume_key(*modifiers, *key)) {
            perform(*action, lab, dialogs, plots);
            lab.end_gesture();
        }
    }
}

fn perform(action: Action, lab: &mut Lab, dialogs: &mut Dialogs, plots: &mut Plots) {
    let scene = lab.document.scene.clone();
    let timing = scene.timing;
    let view = &mut lab.view.settings;
    match action {
        Action::Play => lab.playback.toggle(timing.duration()),
        Action::Restart => lab.playback.restart(),
        Action::Step(steps) => {
            lab.playback.playing = false;
            lab.seek(timing.time(lab.step_at_playhead().saturating_add_signed(steps)));
        }
        Action::Skip(fraction) => lab.seek(lab.playback.time + fraction * timing.duration()),
        Action::Speed(factor) => view.speed = (view.speed * factor).clamp(1e-4, 1e7),
        Action::HideFuture => lab.playback.future_hidden ^= true,
        Action::NextController => lab.select((lab.selected_in(&scene.setup) + 1) % scene.setup.controllers.len()),
        Action::NextCamera => {
            let camera_pose = lab.take_camera_control();
            let later = CameraFrame::ALL.iter().copied().skip(camera_pose.frame.index() + 1);
            let mut usable =
                later.filter(|frame| !frame.needs_orbit() || scene.setup.environment_model.orbit.is_some());
            camera_pose.frame = usable.next().unwrap_or(CameraFrame::Inertial);
        }
        Action::NextScene(direction) => {
            let all: Vec<_> = builtin::all().collect();
            let next = all
                .iter()
                .position(|file| file.name == scene.file.name)
                .map_or(0, |at| (at + all.len()).saturating_add_signed(direction));
            lab.open(all[next % all.len()].clone());
        }
        Action::Kick => lab.kick(),
        Action::SwitchMode => {
            lab.mode = if lab.mode == EditMode::FromNow { EditMode::FromStart } else { EditMode::FromNow }
        }
        Action::Present => lab.presenting ^= true,
        Action::Theme => lab.preferences.light_theme ^= true,
        Action::Scale(change) => lab.preferences.set_ui_scale(lab.preferences.ui_scale() + change),
        Action::Undo => lab.undo(),
        Action::Redo => lab.redo(),
        Action::Open => dialogs.pick_file_to_open(lab),
        Action::Save => lab.save(None),
        Action::SaveAs => lab.save_as(),
        Action::Help => dialogs.is_help_open = true,
        Action::Back if plots.enlarged.is_some() => plots.enlarged = None,
        Action::Back => lab.presenting = false,
        Action::Quit => lab.request_switch_to(crate::app::lab::NextDocument::Exit),
    }
}

pub fn help(ui: &mut Ui) {
    ui.heading("Keyboard");
    egui::Grid::new("keys").spacing([18.0, 3.0]).show(ui, |ui| {
        let half = SHORTCUTS.len().div_ceil(2);
        for row in 0..half {
            for (keys, effect, _) in SHORTCUTS.iter().skip(row).step_by(half) {
                ui.label(egui::RichText::new(*keys).font(theme::bold(theme::TEXT_SIZE)));
                ui.label(*effect);
            }
            ui.end_row();
        }
    });
    ui.add_space(8.0);
    ui.heading("Pointer");
    for line in [
        "In the view: drag to orbit, scroll to zoom, and drag the pointing cone's centre to move the target.",
        "On a plot: click to go to that time, and scroll with Ctrl to zoom.",
        "On a slider: click its number to type one, with a unit if you like. ⚑ keeps it in Present mode.",
        "Drop a scene, a lesson, a script or a 3D model on the window to open it.",
    ] {
        ui.label(line);
    }
    if let Some(site) = window::site() {
        let folder = site.rsplit_once('/').map_or(&*site, |(folder, _)| folder);
        ui.add_space(8.0);
        ui.add(
            egui::Hyperlink::from_label_and_url("The manual", format!("{folder}/manual/docs/index.html"))
                .open_in_new_tab(true),
        );
    }
}
