//! Work that could be lost between tabs, saves, resets, studies and lessons is kept.

use std::fs;
use std::sync::Arc;

use egui::{Key, Modifiers};

use super::harness::TestWindow;
use crate::app::clip::ClipFormat;
use crate::app::lab::{Command, EditTime, Lab, PromptAnswer, SceneEdit, Storage};
use crate::lesson::builtin;
use crate::scene::{Card, Scene, ShareLink, Value};

const SCENE: &str = include_str!("properties/scene.toml");

fn open_short_scene() -> TestWindow {
    let mut window = TestWindow::open("unwinding");
    fs::write(window.path("short.toml"), SCENE).unwrap();
    window.drop_file(&window.path("short.toml"));
    window
}

fn set(window: &mut TestWindow, key: &str, number: f64) {
    let setting = window.scene().setup.setting(key).unwrap().clone();
    let value = window.lab().slider(&setting).unwrap().value_of(number);
    window.send(Command::Set { setting, value, at: EditTime::Start });
}

fn number(scene: &Scene, key: &str) -> f64 {
    scene.setup.setting(key).unwrap().scalar_value().unwrap()
}

fn reload(window: &mut TestWindow) {
    let storage = Storage::at(&window.path("settings"));
    *window.lab_mut() = Lab::new(Scene::parse(SCENE).unwrap(), Storage::default());
    *window.lab_mut() = Lab::new(Scene::parse(SCENE).unwrap(), storage);
    window.settle();
}

fn lesson(name: &str) -> Command {
    Command::BeginLesson(Arc::new(builtin::find(name.as_ref()).unwrap().read().unwrap()))
}

#[test]
fn two_windows_keep_each_others_progress_and_settings() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Lab::new(Scene::parse(SCENE).unwrap(), Storage::at(folder.path()));
    let (mut first, mut second) = (open(), open());
    first.apply_all(vec![lesson("lesson-1"), Command::GoToStep(1), Command::Predict(0), Command::Larger]);
    second.apply_all(vec![Command::ToggleTheme]);
    second.apply_all(vec![lesson("lesson-2")]);
    let stored = open().preferences;
    assert!(stored.lessons["quaternions"].done.contains("One axis, one angle"));
    assert_eq!((stored.lessons.len(), stored.light_theme, stored.ui_scale()), (2, true, 1.1));
    assert!(!first.preferences.light_theme, "a window's look is its own while it is open");
}

#[test]
fn saving_before_the_same_file_is_opened_again_keeps_the_edits() {
    let mut window = open_short_scene();
    set(&mut window, "controller.pd.k1", 23.0);
    window.drop_file(&window.path("short.toml"));
    window.harness.run_steps(10);
    window.click("Save them");
    assert_eq!(number(&Scene::open(window.path("short.toml")).unwrap(), "controller.pd.k1"), 23.0);
    assert_eq!(number(window.scene(), "controller.pd.k1"), 23.0);
}

#[test]
fn reset_returns_to_what_was_saved_and_undo_returns_the_view_too() {
    let mut window = open_short_scene();
    set(&mut window, "controller.pd.k1", 23.0);
    window.send(Command::ShowCard(Card::About));
    window.send(Command::Save);
    let saved = window.text();
    window.send(Command::Kick);
    window.send(Command::ShowCard(Card::Attitude));
    window.click("Reset");
    assert_eq!((window.text(), window.lab().view.settings.card), (saved, Card::About));
    window.click("Undo");
    assert_eq!((window.scene().events.len(), window.lab().view.settings.card), (1, Card::Attitude));
}

#[test]
fn a_study_outlives_a_reload_and_takes_the_changes_made_to_its_open_run() {
    let mut window = open_short_scene();
    window.send(Command::OpenStudyRun(2));
    assert!(window.scene().varied.is_empty());
    set(&mut window, "controller.pd.k1", 23.0);
    window.send(Command::Edit(SceneEdit::RemoveController(1)));
    reload(&mut window);
    window.click_all(&["Restore them", "Back to the study"]);
    let scene = window.scene();
    assert_eq!((scene.varied.len(), scene.setup.controllers.len(), number(scene, "controller.pd.k1")), (1, 1, 23.0));
    let attitude = |scene: &Scene| scene.setup.setting("spacecraft.attitude").unwrap().value.clone();
    assert_eq!(attitude(scene), attitude(&Scene::parse(SCENE).unwrap()), "the run's draw stays behind");
    window.click("Undo");
    assert_eq!(window.lab().study.open_study_run.as_ref().map(|run| run.number), Some(2));
}

#[test]
fn a_steps_sliders_are_as_they_were_left_after_another_step_and_after_a_reload() {
    let mut window = open_short_scene();
    window.send(lesson("lesson-1"));
    let setting = window.scene().setup.setting("spacecraft.attitude").unwrap().clone();
    window.send(Command::Set { setting, value: Value::Attitude(Default::default()), at: EditTime::Start });
    let edited = window.text();
    window.send(Command::NextStep);
    window.send(Command::GoToStep(0));
    assert_eq!(window.text(), edited);
    reload(&mut window);
    window.send(lesson("lesson-1"));
    assert_eq!(window.text(), edited);
    window.press(Modifiers::NONE, Key::PageDown);
    assert!(window.lab().shows_lesson(), "Page Down is for scrolling here");
    window.click("Start over");
    assert_ne!(window.text(), edited);
}

#[test]
fn undo_reaches_a_scene_whose_script_has_gone_and_recovery_waits_for_a_missing_file() {
    let mut window = open_short_scene();
    let (path, source) = (window.path("law.rhai"), "fn torque(m, p) { -m.mrp }");
    fs::write(&path, source).unwrap();
    window.drop_file(&path);
    window.send(Command::Edit(SceneEdit::RemoveController(2)));
    fs::remove_file(&path).unwrap();
    window.click("Undo");
    assert_eq!(window.scores().len(), 3);
    reload(&mut window);
    window.send(Command::Answer(PromptAnswer::Yes));
    assert!(window.shows_text("drop that on the window"));
    fs::write(&path, source).unwrap();
    window.drop_file(&path);
    assert_eq!(window.scores().len(), 3);
}

#[test]
fn a_key_with_no_first_value_has_no_reset_button() {
    let mut window = open_short_scene();
    set(&mut window, "controller.pd.k1", 23.0);
    assert!(window.shows_text("Reset stiffness"));
    window.send(Command::Edit(SceneEdit::RenameController(0, "other".to_owned())));
    assert!(!window.shows_text("Reset stiffness") && !window.shows_text("Reset damping"));
}

#[test]
fn a_link_has_the_selected_controller_and_hide_future() {
    let mut window = TestWindow::open("unwinding");
    window.send(Command::SelectController(1));
    window.send(Command::ToggleHideFuture);
    let link = window.lab().share_link().unwrap().to_string();
    assert_eq!(link, "scene=unwinding&controller=2&hide-future");
    assert_eq!(ShareLink::parse("scene=unwinding&controller=0").unwrap().selected, 0);
    let mut other = TestWindow::open("flip");
    other.send(Command::OpenLink(link));
    assert!(other.lab().selected_controller().name == "short" && other.lab().playback.future_hidden);
}

#[test]
fn a_value_that_is_refused_stops_the_save_that_waited_for_it() {
    let mut window = open_short_scene();
    window.send(Command::Kick);
    window.click("stiffness value");
    window.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
    window.harness.event(egui::Event::Text("plenty".to_owned()));
    window.press(Modifiers::COMMAND, Key::S);
    assert!(window.shows_text("Not changed") && window.lab().document.has_unsaved_work());
}

#[test]
fn record_makes_the_format_that_the_clip_card_shows() {
    let mut window = open_short_scene();
    window.click_all(&["Clip", "GIF"]);
    window.lab_mut().apply(Command::Record);
    let request = window.lab_mut().requested_clip.take().unwrap();
    assert_eq!((request.format, request.path), (ClipFormat::Gif, window.path("short.gif")));
}

#[test]
fn a_model_and_an_attitude_file_that_are_dropped_together_are_both_opened() {
    let mut window = open_short_scene();
    let paths = [window.path("mine.obj"), window.path("flown.csv")];
    fs::write(&paths[0], "v 0 0 0\nv 1 0 0\nv 1 1 0\nf 1 2 3\n").unwrap();
    fs::write(&paths[1], "t,q_x,q_y,q_z,q_w\n0,0,0,0,1\n2,0,0,0.6,0.8\n").unwrap();
    window.send(Command::OpenPaths(paths.into()));
    assert!(window.scene().setup.only_replays() && window.text().contains("mine.obj"));
}
