//! Opening and saving scenes, and recovering unsaved work.

use std::fs;

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::harness::TestWindow;
use crate::app::lab::Command;
use crate::app::lab::{Lab, Storage};
use crate::scene::Scene;
use crate::sim;

/// A new start of the app, with the same settings folder. The old one has no chance to tidy up.
fn crash_and_start_again(window: TestWindow) -> TestWindow {
    let TestWindow { harness, folder, .. } = window;
    drop(harness);
    TestWindow::from_lab(Lab::new(Scene::open("flip").unwrap(), Storage::at(&folder.path().join("settings"))), folder)
}

#[test]
fn saving_keeps_comments_and_units_and_runs_identically() {
    let (mut window, path) = TestWindow::with_file();
    let before = window.text();
    window.type_into("switching torque value", "2 ft lbf");
    window.click_all(&["File", "Save"]);
    assert_eq!(fs::read_to_string(&path).unwrap(), before.replacen("gain = \"1 ft lbf\"", "gain = \"2 ft lbf\"", 1));

    window.slide("Timeline", 0.4);
    window.slide("inertia error", 0.7);
    window.click_all(&["Kick", "Body"]);
    window.press(Modifiers::COMMAND, Key::S);
    let saved = Scene::open(&path).unwrap();
    assert!(sim::simulate(&saved, 1) == window.lab().runs.shown.history);
    assert_eq!(saved.view, window.lab().view.settings);
    assert!(!window.lab().document.has_unsaved_work());
}

#[test]
fn save_as_open_and_recent_files_go_through_their_dialogs() {
    let (mut window, path) = TestWindow::with_file();
    window.click_all(&["Kick", "File", "Save as…"]);
    window.enter_text("copy");
    assert_eq!(Scene::open(window.path("copy.toml")).unwrap().events.len(), 1);

    window.click_all(&["File", "Open…", "🗋 mine.toml", "🗀  Open"]);
    assert_eq!(window.scene().file.path.as_ref(), Some(&path));

    let mut window = crash_and_start_again(window);
    window.click_all(&["File", "copy.toml"]);
    assert_eq!(window.scene().events.len(), 1);
}

#[test]
fn a_file_is_reloaded_and_a_broken_edit_leaves_the_last_good_run() {
    let (mut window, path) = TestWindow::with_file();
    let shorter = window.text().replace("\"80 s\"", "\"9 s\"");
    fs::write(&path, &shorter).unwrap();
    window.settle();
    window.settle();
    assert_eq!(window.lab().runs.shown.simulated_until(), 9.0);

    let broken = shorter.replace("forgetting =", "forgeting =");
    fs::write(&path, &broken).unwrap();
    window.settle();
    assert!(window.shows_text("forgeting") && window.shows_text("last good run") && window.text() == shorter);
    window.click_all(&["File", "Save", "Cancel"]);
    assert_eq!(fs::read_to_string(&path).unwrap(), broken);
}

#[test]
fn a_bad_file_or_a_failed_save_loses_nothing() {
    let mut window = TestWindow::open("retriever");
    window.click("Kick");
    let text = window.text();
    let path = window.path("bad.toml");
    fs::write(&path, [0xff, 0x00, 0xfe]).unwrap();
    window.drop_file(&path);
    assert!(window.shows_text("bad.toml"));
    let nowhere = window.path("missing/scene.toml");
    window.lab_mut().save_to(nowhere);
    window.settle();
    assert!(window.shows_text("Not saved") && window.text() == text && window.lab().document.has_unsaved_work());
}

#[test]
fn closing_or_leaving_asks_first() {
    let (mut window, path) = TestWindow::with_file();
    window.click_all(&["Kick", "Choose a scene", "Eigenaxis slew: the shortest rotation", "Cancel"]);
    window.press(Modifiers::COMMAND, Key::Q);
    assert!(!window.lab().files.should_exit && window.scene().events.len() == 1);
    window.click("Save them");
    assert!(window.lab().files.should_exit && Scene::open(path).unwrap().events.len() == 1);
}

#[test]
fn unsaved_work_and_settings_survive_a_crash() {
    let mut window = TestWindow::open("retriever");
    window.slide("surface slope", 0.7);
    window.press(Modifiers::NONE, Key::T);
    let text = window.text();

    // Twice, since restoring must not use up the copy.
    for _ in 0..2 {
        window = crash_and_start_again(window);
        window.click("Restore them");
        assert!(
            window.text() == text && window.lab().document.has_unsaved_work() && window.lab().preferences.light_theme
        );
    }
    window = crash_and_start_again(window);
    window.click("Discard them");
    assert!(crash_and_start_again(window).lab().files.prompt.is_none());
}

#[test]
fn typed_text_with_an_error_is_never_lost_and_good_text_saves_from_the_keyboard() {
    let (mut window, path) = TestWindow::with_file();
    let first = window.text();
    window.click("Text");
    window.harness.get_by_role(egui::accesskit::Role::MultilineTextInput).focus();
    window.settle();
    window.enter_text(&format!("{first}# A note"));
    window.press(Modifiers::COMMAND, Key::S);
    let noted = fs::read_to_string(&path).unwrap();
    assert!(noted.contains("# A note"));

    window.enter_text(&format!("{noted}half a thought"));
    window.slide("surface slope", 0.7);
    window.click_all(&["File", "New", "Save them"]);
    assert!(window.shows_text("fix it or discard it") && window.text() == noted);
    assert!(window.lab().document.draft.as_ref().unwrap().text.contains("half a thought"));
    window.click("Discard this edit");
    assert!(!window.lab().document.has_unsaved_work());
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
    let mut window = TestWindow::from_lab(Lab::new(Scene::open("flip").unwrap(), Storage::at(folder.path())), folder);
    window.click("Restore them");
    assert!(window.scene().timing.duration() == 70.0 && window.lab().document.has_unsaved_work());
}

#[test]
fn text_or_a_script_with_an_error_survives_a_crash() {
    let mut window = TestWindow::open("own-law");
    let good = window.text();
    let broken = format!("{good}half a thought");
    // The text is stored by the end of the frame in which it was typed.
    window.lab_mut().apply_all(vec![Command::TypeSceneText(broken.clone())]);
    for _ in 0..2 {
        window = crash_and_start_again(window);
        window.click("Restore them");
        assert!(window.text() == good && window.lab().document.draft.as_ref().unwrap().text == broken);
        assert!(window.shows_text("not valid TOML"));
    }
    window.click("Discard this edit");
    window.send(Command::SelectController(1));
    window.send(Command::TypeScript("fn torque(m, p) { half".to_owned()));
    window = crash_and_start_again(window);
    window.click("Restore them");
    assert_eq!(window.harness.get_by_label("Script text").value().as_deref(), Some("fn torque(m, p) { half"));
}

#[test]
fn a_long_drag_is_kept_before_it_ends() {
    let (mut lab, folder) = super::simulated_lab("retriever");
    lab.kick();
    let kicked = lab.document.file().text.clone();
    lab.tick(1.5);
    drop(lab);
    let mut window = TestWindow::from_lab(
        Lab::new(Scene::open("flip").unwrap(), Storage::at(&folder.path().join("settings"))),
        folder,
    );
    window.click("Restore them");
    assert_eq!(window.text(), kicked);
}

#[test]
fn dialogs_take_endings_in_any_case_and_names_with_points() {
    let (mut window, _) = TestWindow::with_file();
    window.click_all(&["File", "Save as…"]);
    window.enter_text("gain-0.5");
    let first = fs::read_to_string(window.path("gain-0.5.toml")).unwrap();
    window.click_all(&["Kick", "File", "Save as…"]);
    window.enter_text("gain-0.5");
    assert!(window.shows_text("gain-0.5.toml already exists") && !window.path("gain-0.5").exists());
    assert_eq!(fs::read_to_string(window.path("gain-0.5.toml")).unwrap(), first);
    window.press(Modifiers::NONE, Key::Escape);

    let (mut window, _) = TestWindow::with_file();
    fs::write(window.path("ATT.CSV"), "t,qx,qy,qz,qw\n0,0,0,0,1\n1,0,0,0,1\n").unwrap();
    window.click_all(&["File", "Open…", "🗋 ATT.CSV", "🗀  Open"]);
    assert_eq!(window.scene().title, "ATT.CSV");
    window.drop_file(&window.path("craft.FBX"));
    assert!(window.shows_text("export it as glTF 2.0 (.glb)"));
}
