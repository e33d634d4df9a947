//! The Clip card: the recording's format, size and timing, camera keyframes and captions.

use egui::Ui;

use crate::app::clip::{ClipFormat, ClipPlan, ClipSubject};
use crate::app::lab::{Command, Dialog, FilePurpose, FilmCommand, Lab, SceneEdit};
use crate::app::panels::command_button;
use crate::app::panels::setting;
use crate::app::panels::tables::show_keys;
use crate::app::widgets::{self, heading, icon_button};
use crate::quantity::{Choice, Key, KeySegment, Unit};
use crate::scene::{ClipLayout, Scene};

pub const SIZES: [&str; 6] = ["854x480", "1280x720", "1920x1080", "3840x2160", "1080x1080", "1080x1920"];
const RATES: [&str; 7] = ["10", "15", "24", "25", "30", "50", "60"];

pub fn show(ui: &mut Ui, lab: &Lab) {
    let scene = &lab.document.scene;
    ui.horizontal(|ui| formats(ui, lab));
    ui.horizontal_wrapped(|ui| presets(ui, lab, scene));
    show_keys(ui, lab, &scene.setup, &[Key::CLIP_RENDERER, Key::CLIP_TRANSPARENT]);
    ui.horizontal_wrapped(|ui| record_button(ui, lab));
    widgets::collapsing(ui, "Times, speed and turntable", |ui| {
        show_keys(ui, lab, &scene.setup, &[Key::CLIP_FROM, Key::CLIP_TO, Key::CLIP_SPEED, Key::CLIP_TURNTABLE])
    });
    heading(ui, "Camera and captions");
    command_button::checkbox(ui, lab, Command::ToggleClipPreview, lab.view.follows_clip);
    keyframes(ui, lab, scene);
    captions(ui, lab, scene);
    heading(ui, "Several shots");
    command_button::button(ui, lab, Command::Film(FilmCommand::OpenStoryboard));
}

fn formats(ui: &mut Ui, lab: &Lab) {
    let formats = [
        (ClipFormat::Mp4, "MP4", "H.264 video, for slides and browsers."),
        (ClipFormat::Gif, "GIF", "A looping image in 255 colours. Keep it small."),
        (ClipFormat::Frames, "Frames", "A folder of numbered PNG files."),
        (ClipFormat::Still, "Picture", "One PNG file, of the view at the playhead."),
    ];
    let formats: Vec<_> = formats.into_iter().filter(|(format, ..)| Lab::can_record(*format)).collect();
    ui.spacing_mut().item_spacing.x = 0.0;
    if let Some(format) = widgets::tabs(ui, lab.recorded_format(), &formats) {
        lab.send(Command::SetClipFormat(format));
    }
}

/// The Record button, and a summary of the file that it would write.
fn record_button(ui: &mut Ui, lab: &Lab) {
    let format = lab.recorded_format();
    command_button::button(ui, lab, Command::ShowDialog(Dialog::PickFile(FilePurpose::Record(format))));
    match ClipPlan::new(ClipSubject::Scene(Box::new(lab.scene_to_record(format))), 0, format) {
        Ok(plan) => ui.weak(plan.to_string()),
        Err(reason) => ui.colored_label(lab.palette().danger, widgets::capitalised(&reason.to_string())),
    };
}

fn presets(ui: &mut Ui, lab: &Lab, scene: &Scene) {
    let [width, height] = scene.clip.size;
    preset(ui, lab, Key::CLIP_LAYOUT, scene.clip.layout.name(), ClipLayout::NAMES);
    preset(ui, lab, Key::CLIP_SIZE, &format!("{width}x{height}"), &SIZES);
    preset(ui, lab, Key::CLIP_RATE, &scene.clip.fps.to_string(), &RATES);
    ui.label("frames/s");
}

/// A menu of common values, plus the scene's current value if that is not among them.
fn preset(ui: &mut Ui, lab: &Lab, key: &Key, now: &str, usual: &[&str]) {
    let names: Vec<_> = usual.iter().copied().chain((!usual.contains(&now)).then_some(now)).collect();
    let index = names.iter().position(|name| *name == now).unwrap_or_default();
    if let Some(chosen) = setting::choice_menu(ui, &key.to_words(), &names, index) {
        lab.send(Command::Edit(SceneEdit::Assign(key.clone(), names[chosen].to_owned())));
    }
}

/// The start of a line for a keyframe or a caption: a button to remove it, and one to go to its time.
fn entry(ui: &mut Ui, lab: &Lab, table: &Key, name: &str, time: f64) {
    if icon_button(ui, "×", false, &format!("Remove {name}")).clicked() {
        lab.send(Command::Edit(SceneEdit::Remove(table.clone())));
    }
    if widgets::text_button(ui, &Unit::SECOND.show(time)).on_hover_text("Moves the playhead to this time.").clicked() {
        lab.send(Command::PreviewClipAt(time));
    }
}

fn keyframes(ui: &mut Ui, lab: &Lab, scene: &Scene) {
    if ui
        .button("Add a camera keyframe")
        .on_hover_text("Stores the current camera at the playhead. The clip's camera moves between keyframes.")
        .clicked()
    {
        lab.send(Command::Edit(SceneEdit::AddKeyframe));
    }
    for (index, keyframe) in scene.clip.keyframes.iter().enumerate() {
        let table = Key::KEYFRAMES.entry(keyframe.entry);
        ui.horizontal(|ui| {
            entry(ui, lab, &table, &format!("keyframe {}", index + 1), keyframe.at);
            ui.vertical(|ui| show_keys(ui, lab, &scene.setup, &[&table.child(KeySegment::Easing)]));
        });
    }
}

fn captions(ui: &mut Ui, lab: &Lab, scene: &Scene) {
    if ui.button("Add a caption at this time").clicked() {
        lab.send(Command::Edit(SceneEdit::AddCaption));
        ui.scroll_to_cursor(Some(egui::Align::TOP));
    }
    for (index, caption) in scene.clip.captions.iter().enumerate() {
        let table = Key::CAPTIONS.entry(index);
        ui.horizontal(|ui| {
            entry(ui, lab, &table, &format!("caption {}", index + 1), caption.from);
            if let Some(text) = widgets::text_field(ui, &format!("caption {}", index + 1), &caption.text, false) {
                lab.send(Command::Edit(SceneEdit::SetCaption(index, text)));
            }
        });
    }
}
