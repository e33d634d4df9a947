//! Saving a scene that names other files.

use std::fs;

use super::desk::Desk;
use crate::scene::Scene;

const SCENE: &str = "spacecraft.inertia = 10\n[[controller]]\nlaw = 'script'\nscript = 'laws\\mine.rhai'\n";

fn desk_with_project() -> Desk {
    let desk = Desk::open("flip");
    for folder in ["project/laws", "project/weeks", "other"] {
        fs::create_dir_all(desk.path(folder)).unwrap();
    }
    fs::write(desk.path("project/scene.toml"), SCENE).unwrap();
    fs::write(desk.path("project/laws/mine.rhai"), "fn torque(m, p) { -m.mrp }").unwrap();
    desk
}

/// How the scene names its script once it is saved there.
fn link_when_saved(desk: &mut Desk, home: &str) -> String {
    let home = desk.path(home);
    desk.lab_mut().save_to(home.clone());
    let saved = Scene::open(home).unwrap().file.editor().unwrap();
    saved.get("controller.0.script").unwrap().as_str().unwrap().to_owned()
}

#[test]
fn a_relative_link_stays_relative_and_is_written_with_slashes() {
    let mut desk = desk_with_project();
    desk.drop_file(&desk.path("other/../project/scene.toml"));
    assert_eq!(link_when_saved(&mut desk, "project/copy.toml"), "laws/mine.rhai");
    assert_eq!(link_when_saved(&mut desk, "project/weeks/one.toml"), "../laws/mine.rhai");
    assert_eq!(link_when_saved(&mut desk, "other/two.toml"), "../project/laws/mine.rhai");
}

#[test]
#[cfg(unix)]
fn a_scene_that_is_reached_through_a_symbolic_link_keeps_its_links() {
    let mut desk = desk_with_project();
    std::os::unix::fs::symlink(desk.path("project"), desk.path("other/shortcut")).unwrap();
    desk.drop_file(&desk.path("other/shortcut/scene.toml"));
    assert_eq!(link_when_saved(&mut desk, "project/copy.toml"), "laws/mine.rhai");
    assert_eq!(link_when_saved(&mut desk, "other/shortcut/weeks/one.toml"), "../laws/mine.rhai");
}
