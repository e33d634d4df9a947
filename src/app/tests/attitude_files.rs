//! Playing, comparing with, tracking and exporting attitude files.

use std::fs;

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::harness::TestWindow;
use crate::attitude::Vector;
use crate::scene::Scene;

const ANGLES: &str = "t,roll,pitch,yaw\n0,0,0,0\n1,0,0,30\n2,0,0,60\n3,0,0,90\n";

#[test]
fn an_ambiguous_file_is_asked_about_with_a_preview_and_then_plays_saves_and_reloads() {
    let mut window = TestWindow::open("flip");
    let path = window.path("turn.csv");
    fs::write(&path, ANGLES).unwrap();
    window.drop_file(&path);
    assert!(window.shows_text("have no unit") && window.shows_text("to 0.0°, 0.0°, 90.0°"));
    window.click("Degrees");
    let last_x = |window: &TestWindow| window.track(0).samples.last().unwrap().state.attitude * Vector::x();
    assert!(window.scene().timing.duration() == 3.0 && (last_x(&window) - Vector::y()).norm() < 1e-12);

    let home = window.path("played.toml");
    window.lab_mut().save_to(home.clone());
    assert!(fs::read_to_string(&home).unwrap().contains("path = \"turn.csv\"") && Scene::open(&home).is_ok());
    fs::write(&path, ANGLES.replace(",90", ",180")).unwrap();
    (0..3).for_each(|_| window.settle());
    assert!((last_x(&window) + Vector::x()).norm() < 1e-12);
}

#[test]
fn a_run_is_exported_laid_over_itself_and_tracked() {
    let (mut window, _) = TestWindow::with_file();
    window.click_all(&["File", "Export the selected run", "CCSDS AEM, version 2…"]);
    window.enter_text("run");
    window.click_all(&["File", "Compare with an attitude file…", "🗋 run.aem", "🗀  Open"]);
    let simulated = window.track(0);
    let replayed = window.track(2);
    // An AEM's 16 digits can change a number's last bit.
    let errors =
        simulated.samples.iter().zip(&replayed.samples).map(|(a, b)| a.state.attitude.coords - b.state.attitude.coords);
    assert!(
        simulated.samples.len() == 801
            && errors.fold(0.0, |largest, error| error.amax().max(largest)) <= f64::EPSILON / 2.0
    );
    assert!(window.shows_text("Angle from the file"));

    window.click_all(&["File", "Track an attitude file…", "🗋 run.aem", "🗀  Open"]);
    assert!(window.scores()[2].path_deg < 1e-9 && window.scores()[0].first_error_deg < 1e-9);
}

#[test]
fn a_damaged_file_leaves_the_scene_and_names_its_line() {
    let mut window = TestWindow::open("flip");
    let path = window.path("bad.csv");
    let before = window.text();
    fs::write(&path, "t,qx,qy,qz,qw\n0,0,0,0,1\n1,0,0,O,1\n").unwrap();
    window.drop_file(&path);
    assert!(window.text() == before && window.shows_text("bad.csv:3"));
}

#[test]
fn the_difference_plot_is_the_angle_from_the_file() {
    let (mut window, _) = TestWindow::with_file();
    // The retriever starts 161.7° from no turn at all.
    fs::write(window.path("still.csv"), "t,qx,qy,qz,qw\n0,0,0,0,1\n1,0,0,0,1\n").unwrap();
    window.click_all(&["File", "Compare with an attitude file…", "🗋 still.csv", "🗀  Open"]);
    window.click_all(&["More for Angle from the file", "Export as CSV…"]);
    window.enter_text("angles");
    let text = fs::read_to_string(window.path("angles.csv")).unwrap();
    let first: f64 = text.lines().nth(1).unwrap().split(',').nth(1).unwrap().parse().unwrap();
    assert!((first.to_degrees() - 161.7).abs() < 0.01);
}

#[test]
fn a_file_with_no_times_is_asked_about_and_its_period_can_be_typed() {
    let mut window = TestWindow::open("flip");
    let path = window.path("42.txt");
    fs::write(&path, include_str!("../../../tests/logs/no-time.txt")).unwrap();
    window.drop_file(&path);
    window.click_all(&["Scalar last", "0.1 s"]);
    assert!((window.scene().timing.duration() - 1.1).abs() < 1e-3);
    window.type_into("sample period value", "0.25");
    assert!((window.scene().timing.duration() - 2.75).abs() < 1e-3);
}

/// A yaw of 30°/s for 3 s, whose columns name neither the time nor the attitude. The row on line 4 is bad.
const RAW: &str = "packet,a (deg),b (deg),c (deg),obc,spare\n7,0,0,0,0,0\n9,0,0,30,1,2\n11,0,0,?,1.5,3\n13,0,0,60,2,4\n15,0,0,90,3,6\n";

fn with_raw_file() -> TestWindow {
    let mut window = TestWindow::open("flip");
    let path = window.path("raw.csv");
    fs::write(&path, RAW).unwrap();
    window.drop_file(&path);
    assert!(window.shows_text("names no attitude"));
    window
}

#[track_caller]
fn assert_yaws_a_quarter_turn_in(window: &TestWindow, duration: f64) {
    let last_x = window.track(0).samples.last().unwrap().state.attitude * Vector::x();
    assert!((window.scene().timing.duration() - duration).abs() < 1e-9 && (last_x - Vector::y()).norm() < 1e-9);
}

#[track_caller]
fn tab_to(window: &mut TestWindow, name: &str) {
    for _ in 0..60 {
        if window.harness.query_all_by_label(name).any(|node| node.is_focused()) {
            return;
        }
        window.press(Modifiers::NONE, Key::Tab);
    }
    panic!("Tab does not reach “{name}”");
}

#[test]
fn columns_are_chosen_and_bad_rows_skipped_and_the_scene_keeps_the_choice() {
    let mut window = with_raw_file();
    window.click_all(&[
        "a (deg) as attitude",
        "b (deg) as attitude",
        "c (deg) as attitude",
        "obc as time",
        "Read the file",
    ]);
    assert!(window.shows_text("raw.csv:4"));
    window.click("Skip the bad rows");
    assert_yaws_a_quarter_turn_in(&window, 3.0);
    let keys = ["time_column = \"obc\"", "attitude_columns = \"a (deg), b (deg), c (deg)\"", "skip_bad_rows = true"];
    assert!(keys.iter().all(|key| window.text().contains(key)), "{}", window.text());

    window.type_into("time column text", "spare");
    assert_yaws_a_quarter_turn_in(&window, 6.0);
}

#[test]
fn columns_are_chosen_and_bad_rows_skipped_by_keyboard_alone() {
    let mut window = with_raw_file();
    tab_to(&mut window, "Attitude columns");
    window.enter_text("2-4");
    for name in ["obc as time", "Skip bad rows"] {
        tab_to(&mut window, name);
        window.press(Modifiers::NONE, Key::Space);
    }
    assert!(window.shows_text("4 rows over 3 s"));
    tab_to(&mut window, "Read the file");
    window.press(Modifiers::NONE, Key::Enter);
    assert_yaws_a_quarter_turn_in(&window, 3.0);
}
