//! Saving a scene keeps its relative paths to other files valid.

use std::fs;

use super::harness::TestWindow;
use crate::scene::Scene;

const SCENE: &str = "spacecraft.inertia = 10\n[[controller]]\nlaw = 'script'\nscript = 'laws\\mine.rhai'\n";

fn window_with_project() -> TestWindow {
    let window = TestWindow::open("flip");
    for folder in ["project/laws", "project/weeks", "other"] {
        fs::create_dir_all(window.path(folder)).unwrap();
    }
    fs::write(window.path("project/scene.toml"), SCENE).unwrap();
    fs::write(window.path("project/laws/mine.rhai"), "fn torque(m, p) { -m.mrp }").unwrap();
    window
}

/// How the scene names its script once it is saved there.
fn link_when_saved(window: &mut TestWindow, home: &str) -> String {
    let home = window.path(home);
    window.lab_mut().save_to(home.clone());
    let saved = Scene::open(home).unwrap().file.editor().unwrap();
    saved.get("controller.0.script").unwrap().as_str().unwrap().to_owned()
}

#[test]
fn a_relative_link_stays_relative_and_is_written_with_slashes() {
    let mut window = window_with_project();
    window.drop_file(&window.path("other/../project/scene.toml"));
    assert_eq!(link_when_saved(&mut window, "project/copy.toml"), "laws/mine.rhai");
    assert_eq!(link_when_saved(&mut window, "project/weeks/one.toml"), "../laws/mine.rhai");
    assert_eq!(link_when_saved(&mut window, "other/two.toml"), "../project/laws/mine.rhai");
}

#[test]
#[cfg(unix)]
fn a_scene_that_is_reached_through_a_symbolic_link_keeps_its_links() {
    let mut window = window_with_project();
    std::os::unix::fs::symlink(window.path("project"), window.path("other/shortcut")).unwrap();
    window.drop_file(&window.path("other/shortcut/scene.toml"));
    assert_eq!(link_when_saved(&mut window, "project/copy.toml"), "laws/mine.rhai");
    assert_eq!(link_when_saved(&mut window, "other/shortcut/weeks/one.toml"), "../laws/mine.rhai");
}
