//! Opening and saving, and all the ways in which work could be lost.

use std::fs;

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::desk::Desk;
use crate::app::lab::{Lab, Storage};
use crate::scene::Scene;
use crate::sim;

/// A new start of the app, with the same settings folder. The old one has no chance to tidy up.
fn crash_and_start_again(desk: Desk) -> Desk {
    let Desk { harness, folder } = desk;
    drop(harness);
    Desk::around(Lab::new(Scene::open("flip").unwrap(), Storage::at(&folder.path().join("settings"))), folder)
}

#[test]
fn saving_keeps_comments_and_units_and_flies_identically() {
    let (mut desk, path) = Desk::with_file();
    let before = desk.text();
    desk.type_into("switching torque value", "2 ft lbf");
    desk.clicks(&["File", "Save"]);
    assert_eq!(fs::read_to_string(&path).unwrap(), before.replacen("gain = \"1 ft lbf\"", "gain = \"2 ft lbf\"", 1));

    desk.slide("Timeline", 0.4);
    desk.slide("inertia error", 0.7);
    desk.clicks(&["Kick", "Body"]);
    desk.press(Modifiers::COMMAND, Key::S);
    let saved = Scene::open(&path).unwrap();
    assert!(sim::simulate(&saved, 1) == desk.lab().runs.shown.history);
    assert_eq!(saved.view, desk.lab().view.shown);
    assert!(!desk.lab().document.has_unsaved_work());
}

#[test]
fn save_as_open_and_recent_files_go_through_their_dialogs() {
    let (mut desk, path) = Desk::with_file();
    desk.clicks(&["Kick", "File", "Save as…"]);
    desk.write("copy");
    assert_eq!(Scene::open(desk.path("copy.toml")).unwrap().events.len(), 1);

    desk.clicks(&["File", "Open…", "🗋 mine.toml", "🗀  Open"]);
    assert_eq!(desk.scene().file.path.as_ref(), Some(&path));

    let mut desk = crash_and_start_again(desk);
    desk.clicks(&["File", "copy.toml"]);
    assert_eq!(desk.scene().events.len(), 1);
}

#[test]
fn a_file_is_reloaded_and_a_broken_edit_leaves_the_last_good_run() {
    let (mut desk, path) = Desk::with_file();
    let shorter = desk.text().replace("\"80 s\"", "\"9 s\"");
    fs::write(&path, &shorter).unwrap();
    desk.settle();
    desk.settle();
    assert_eq!(desk.lab().runs.shown.simulated_until(), 9.0);

    let broken = shorter.replace("forgetting =", "forgeting =");
    fs::write(&path, &broken).unwrap();
    desk.settle();
    assert!(desk.says("forgeting") && desk.says("last good run") && desk.text() == shorter);
    desk.clicks(&["File", "Save", "Cancel"]);
    assert_eq!(fs::read_to_string(&path).unwrap(), broken);
}

#[test]
fn a_bad_file_or_a_failed_save_loses_nothing() {
    let mut desk = Desk::open("retriever");
    desk.click("Kick");
    let text = desk.text();
    let path = desk.path("bad.toml");
    fs::write(&path, [0xff, 0x00, 0xfe]).unwrap();
    desk.drop_file(&path);
    assert!(desk.says("bad.toml"));
    let nowhere = desk.path("missing/scene.toml");
    desk.lab_mut().save_to(nowhere);
    desk.settle();
    assert!(desk.says("Not saved") && desk.text() == text && desk.lab().document.has_unsaved_work());
}

#[test]
fn closing_or_leaving_asks_first() {
    let (mut desk, path) = Desk::with_file();
    desk.clicks(&["Kick", "Choose a scene", "Eigenaxis slew: the shortest rotation", "Cancel"]);
    desk.press(Modifiers::COMMAND, Key::Q);
    assert!(!desk.lab().files.exited && desk.scene().events.len() == 1);
    desk.click("Save them");
    assert!(desk.lab().files.exited && Scene::open(path).unwrap().events.len() == 1);
}

#[test]
fn unsaved_work_and_settings_survive_a_crash() {
    let mut desk = Desk::open("retriever");
    desk.slide("surface slope", 0.7);
    desk.press(Modifiers::NONE, Key::T);
    let text = desk.text();

    // Twice, since restoring must not use up the copy.
    for _ in 0..2 {
        desk = crash_and_start_again(desk);
        desk.click("Restore them");
        assert!(desk.text() == text && desk.lab().document.has_unsaved_work() && desk.lab().preferences.light_theme);
    }
    desk = crash_and_start_again(desk);
    desk.click("Discard them");
    assert!(crash_and_start_again(desk).lab().files.prompt.is_none());
}

#[test]
fn typed_text_with_a_mistake_is_never_lost_and_good_text_saves_from_the_keyboard() {
    let (mut desk, path) = Desk::with_file();
    let first = desk.text();
    desk.click("Text");
    desk.harness.get_by_role(egui::accesskit::Role::MultilineTextInput).focus();
    desk.settle();
    desk.write(&format!("{first}# A note"));
    desk.press(Modifiers::COMMAND, Key::S);
    let noted = fs::read_to_string(&path).unwrap();
    assert!(noted.contains("# A note"));

    desk.write(&format!("{noted}half a thought"));
    desk.slide("surface slope", 0.7);
    desk.clicks(&["File", "New", "Save them"]);
    assert!(desk.says("fix it or discard it") && desk.text() == noted);
    assert!(desk.lab().document.draft.as_ref().unwrap().text.contains("half a thought"));
    desk.click("Discard this edit");
    assert!(!desk.lab().document.has_unsaved_work());
}

#[test]
fn format_1_settings_open_whole() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("settings.toml"), include_str!("../../../tests/format-1/settings.toml")).unwrap();
    let lab = Lab::new(Scene::open("flip").unwrap(), Storage::at(folder.path()));
    let settings = &lab.preferences;
    let progress = &lab.preferences.lessons["own-law"];
    assert!(lab.notice.is_none() && settings.light_theme && settings.ui_scale() == 1.2);
    assert_eq!(settings.recent, [std::path::Path::new("/scenes/mine.toml")]);
    assert!(
        progress.at == "A step" && progress.done.contains("A step") && progress.scripts["A step"].contains("m.mrp")
    );
}

#[test]
fn a_format_1_draft_is_restored() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("unsaved")).unwrap();
    fs::write(folder.path().join("unsaved/1-1.json"), include_str!("../../../tests/format-1/draft.json")).unwrap();
    let mut desk = Desk::around(Lab::new(Scene::open("flip").unwrap(), Storage::at(folder.path())), folder);
    desk.click("Restore them");
    assert!(desk.scene().timing.duration() == 70.0 && desk.lab().document.has_unsaved_work());
}

#[test]
fn text_or_a_script_with_a_mistake_survives_a_crash() {
    let mut desk = Desk::open("own-law");
    let good = desk.text();
    let scene = desk.lab().document.scene.clone();
    let broken = format!("{good}half a thought");
    desk.lab_mut().type_text(broken.clone());
    // It is kept by the end of the frame in which it was typed.
    desk.lab_mut().end_gesture();
    for _ in 0..2 {
        desk = crash_and_start_again(desk);
        desk.click("Restore them");
        assert!(desk.text() == good && desk.lab().document.draft.as_ref().unwrap().text == broken);
        assert!(desk.says("not valid TOML"));
    }
    desk.click("Discard this edit");
    desk.lab_mut().type_script(&scene.setup.controllers[1], "fn torque(m, p) { half".to_owned());
    desk.settle();
    desk = crash_and_start_again(desk);
    desk.click("Restore them");
    assert_eq!(desk.harness.get_by_label("Script text").value().as_deref(), Some("fn torque(m, p) { half"));
}

#[test]
fn a_long_drag_is_kept_before_it_ends() {
    let (mut lab, folder) = super::flown_lab("retriever");
    lab.kick();
    let kicked = lab.document.file().text.clone();
    lab.tick(1.5);
    drop(lab);
    let mut desk =
        Desk::around(Lab::new(Scene::open("flip").unwrap(), Storage::at(&folder.path().join("settings"))), folder);
    desk.click("Restore them");
    assert_eq!(desk.text(), kicked);
}

#[test]
fn dialogs_take_endings_in_any_case_and_names_with_points() {
    let (mut desk, _) = Desk::with_file();
    desk.clicks(&["File", "Save as…"]);
    desk.write("gain-0.5");
    let first = fs::read_to_string(desk.path("gain-0.5.toml")).unwrap();
    desk.clicks(&["Kick", "File", "Save as…"]);
    desk.write("gain-0.5");
    assert!(desk.says("gain-0.5.toml already exists") && !desk.path("gain-0.5").exists());
    assert_eq!(fs::read_to_string(desk.path("gain-0.5.toml")).unwrap(), first);
    desk.press(Modifiers::NONE, Key::Escape);

    let (mut desk, _) = Desk::with_file();
    fs::write(desk.path("ATT.CSV"), "t,qx,qy,qz,qw\n0,0,0,0,1\n1,0,0,0,1\n").unwrap();
    desk.clicks(&["File", "Open…", "🗋 ATT.CSV", "🗀  Open"]);
    assert_eq!(desk.scene().title, "ATT.CSV");
    desk.drop_file(&desk.path("craft.FBX"));
    assert!(desk.says("export it as glTF 2.0 (.glb)"));
}
