//! The storyboard, a captured demonstration, and the film player.

use std::fs;

use egui::{Key, Modifiers, vec2};

use super::harness::TestWindow;
use super::recording::finish_recording;
use crate::app::lab::{Command, FilmCommand, Lab, Player, Storage};
use crate::film::{Film, FilmFile};
use crate::scene::{Scene, ShareLink, builtin};

const FILM: &str = r#"# My film.
[film]
size = "160x90"
fps = 10

[[shot]]
scene = "retriever"
to = 40
length = 8
caption = "The estimates converge."

[[shot]]
from = 20
length = 10
sweep = { key = "controller.rls.alpha", from = 0.1, to = 0.5 }
caption = "The slope sets the pace."
"#;

fn film(window: &TestWindow) -> Film {
    window.lab().films.file().unwrap().read().unwrap()
}

fn player(window: &TestWindow) -> &Player {
    window.lab().films.player.as_ref().unwrap()
}

fn alpha(scene: &Scene) -> f64 {
    scene.setup.setting_or_stand_in("controller.rls.alpha").unwrap().scalar_value().unwrap()
}

/// A window that has opened [`FILM`] from a file, and is paused at its start.
fn watching() -> TestWindow {
    let mut window = TestWindow::open("flip");
    fs::write(window.path("film.toml"), FILM).unwrap();
    window.drop_file(&window.path("film.toml"));
    window.keys(&[Key::Space]);
    window.send(Command::Restart);
    assert!(!player(&window).is_playing);
    window
}

#[test]
fn shots_are_added_from_the_view_reordered_trimmed_and_undone() {
    let mut window = TestWindow::open("retriever");
    window.click_all(&["Clip", "Make a film", "Add a shot"]);
    window.slide("surface slope", 0.8);
    window.lab_mut().seek(20.0);
    window.click("Add a hold");
    window.type_into("caption text", "Held <here>");
    let made = film(&window);
    assert_eq!(made.shots.iter().map(|shot| shot.speed()).collect::<Vec<_>>(), [Some(3.0), Some(0.0)]);
    assert_eq!(made.moment(7.0).panes[0].0, 20.0);
    assert_eq!(alpha(&made.shots[0].panes[0].scene), alpha(&Scene::open("retriever").unwrap()));
    assert_eq!(alpha(&made.shots[1].panes[0].scene), alpha(window.scene()));

    let [first, second] = ["Shot 1", "Shot 2"].map(|name| window.rect_of(name).center());
    window.drag(second, first - second);
    assert_eq!(film(&window).moment(0.0).caption, "Held <here>");
    window.click_all(&["Shot 2", "Trim the start"]);
    let trimmed = film(&window);
    assert_eq!((trimmed.length(), trimmed.moment(4.0).panes[0].0), (9.5, 1.5));

    let text = window.text();
    (0..2).for_each(|_| window.press(Modifiers::COMMAND, Key::Z));
    assert_eq!((film(&window).file.text, window.text()), (made.file.text, text));
    window.click("Preview");
    assert!(player(&window).is_playing);
    window.click("Back to the storyboard");
    assert!(window.shows_text("Add a hold"));
}

#[test]
fn a_captured_demonstration_ends_on_the_same_scene_and_scores() {
    let mut window = TestWindow::open("flip");
    window.click_all(&["Clip", "Make a film", "Record my demonstration"]);
    window.keys(&[Key::Space]);
    window.send(Command::OpenScene(builtin::find("retriever").unwrap()));
    window.slide("surface slope", 0.7);
    let view = window.rect_of("3D view");
    window.drag(view.left_center() + vec2(20.0, 0.0), vec2(200.0, 20.0));
    window.click("Kick");
    window.slide("disturbance torque", 0.6);
    window.lab_mut().playback.playing = false;
    window.slide("Timeline", 0.4);
    let clock = window.lab().films.demonstration.as_ref().unwrap().clock;
    window.click("Stop the demonstration");

    // The film is read from its text alone, as another machine would read it.
    let film = FilmFile::unsaved("copy", &film(&window).file.text).read().unwrap();
    let (last, end) = (&film.shots.last().unwrap().panes[0], film.moment(film.last_time()).panes[0]);
    let scores: Vec<_> = last.scene.fly().iter().map(|flight| flight.score().clone()).collect();
    assert_eq!(format!("{scores:?}"), format!("{:?}", window.scores()));
    assert_eq!((alpha(&last.scene), last.scene.events.len()), (alpha(window.scene()), 1));
    assert!((end.0 - window.lab().playback.time).abs() < 1e-3);
    assert!((end.1.azimuth - window.lab().camera_pose().azimuth).abs() < 1e-3);
    assert_eq!(film.shots[0].panes[0].scene.title, Scene::open("flip").unwrap().title);
    assert_eq!(film.shots.iter().filter(|shot| shot.sweep.is_some()).count(), 2, "{}", film.file.text);
    assert!((clock + 1.0..clock + 3.0).contains(&film.length()), "{} s for {clock} s", film.length());
}

#[test]
fn a_viewer_interrupts_explores_and_resumes_by_keyboard_and_their_own_scene_is_untouched() {
    let mut window = watching();
    assert_eq!(window.announcement(), "The estimates converge.");
    window.keys(&[Key::ArrowRight, Key::ArrowRight]);
    let staged = |window: &TestWindow| alpha(&player(window).stage.labs[0].document.scene);
    // The sweep's 100 frames go from 0.1 to 0.5, and this is the 21st.
    let of_film = 0.1 + 0.4 * 20.0 / 99.0;
    assert!(player(&window).time == 10.0 && (staged(&window) - of_film).abs() < 1e-9);

    window.tab_to("surface slope");
    window.keys(&[Key::ArrowRight; 3]);
    assert!(staged(&window) > of_film + 1e-3 && player(&window).time == 10.0);
    window.tab_to("Resume");
    window.keys(&[Key::Enter]);
    window.send(Command::TogglePlayback);
    let time = player(&window).time;
    assert!(time > 10.0 && (staged(&window) - (0.1 + 0.4 * (time - 8.0) / 9.9)).abs() < 1e-9);

    window.click_all(&["Transcript", "The estimates converge."]);
    assert_eq!(player(&window).time, 0.0);
    window.click("Leave the film");
    assert!(window.lab().document.file().name == "flip" && !window.lab().document.is_edited());
}

#[test]
fn a_films_link_plays_what_was_shared_with_the_scene_files_that_it_names() {
    let mut window = TestWindow::open("flip");
    fs::write(window.path("own.toml"), builtin::find("retriever").unwrap().text.replace("Retriever", "Tug")).unwrap();
    fs::write(window.path("film.toml"), FILM.replace("\"retriever\"", "\"own.toml\"")).unwrap();
    window.drop_file(&window.path("film.toml"));
    let link = window.lab().share_link().unwrap().to_string();
    drop(window);

    let mut other = TestWindow::open("flip");
    assert!(ShareLink::is_film_in(&format!("#{}", link.trim_start_matches('#'))));
    other.send(Command::OpenLink(format!("#{}", link.trim_start_matches('#'))));
    assert!(other.shows_text("Tug") && !player(&other).is_playing && player(&other).film.length() == 18.0);
}

#[test]
fn the_window_records_a_film_and_names_a_missing_voice() {
    let mut window = watching();
    window.click_all(&["Edit", "Shot 2", "Remove the shot", "Record the film"]);
    finish_recording(&mut window);
    assert!(window.shows_text("film.mp4: 160×90, 80 frames"));
    assert!(fs::read_to_string(window.path("film.vtt")).unwrap().contains("The estimates converge."));

    let with_voice = film(&window).file.text.replace("fps = 10", "fps = 10\nvoice = 'gone.m4a'");
    window.send(Command::Film(FilmCommand::Type(with_voice.clone())));
    window.click("Record the film");
    finish_recording(&mut window);
    assert!(window.shows_text("gone.m4a cannot be used: there is no such file"));
    window.click_all(&["Film menu", "Save the film"]);
    assert_eq!(fs::read_to_string(window.path("film.toml")).unwrap(), with_voice);
    assert!(with_voice.starts_with("# My film."));
}

#[test]
fn a_film_with_an_error_opens_as_text_that_names_it() {
    let mut window = TestWindow::open("flip");
    fs::write(window.path("film.toml"), FILM.replace("rls.alpha", "rls.alpah")).unwrap();
    window.drop_file(&window.path("film.toml"));
    assert!(window.shows_text("controller.rls.alpah") && window.shows_text("The film's text"));
}

#[test]
fn the_gallery_has_a_film_for_each_paper() {
    let mut window = TestWindow::open("flip");
    window.click_all(&["Choose a scene", "Films"]);
    window.type_into("Search", "Tanygin");
    assert!(player(&window).is_playing && player(&window).film.file.name == "film-tanygin");
}

#[test]
fn the_forms_work_by_mouse_and_a_deleted_film_that_is_chosen_again_is_kept() {
    let mut window = TestWindow::open("retriever");
    window.click_all(&[
        "Clip",
        "Make a film",
        "Add a hold",
        "More of this shot",
        "dissolve",
        "switching",
        "Add a label",
    ]);
    assert!(window.rect_of("Put the present view beside it").height() < 40.0);
    window.keys(&[Key::Escape]);
    window.click_all(&["Title, size and voice", "1080x1920"]);
    window.keys(&[Key::Escape]);
    let made = film(&window);
    assert!(made.shots[0].dissolve > 0.0 && made.shots[0].term.is_some() && made.shots[0].callouts.len() == 1);
    assert_eq!(made.size, [1080, 1920]);
    window.press(Modifiers::COMMAND, Key::S);
    assert!(window.shows_text("Save the film"));
    window.send(Command::CloseDialog);

    window.send(Command::Film(FilmCommand::Delete));
    window.send(Command::Film(FilmCommand::ChooseDraft(0)));
    let folder = window.into_folder();
    let lab = Lab::new(Scene::open("flip").unwrap(), Storage::at(&folder.path().join("settings")));
    let mut window = TestWindow::from_lab(lab, folder);
    window.send(Command::Film(FilmCommand::OpenStoryboard));
    assert_eq!(film(&window).file.text, made.file.text);
}
