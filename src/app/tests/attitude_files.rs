//! Playing, comparing with, tracking and exporting attitude files.

use std::fs;

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::desk::Desk;
use crate::attitude::Vector;
use crate::scene::Scene;

const ANGLES: &str = "t,roll,pitch,yaw\n0,0,0,0\n1,0,0,30\n2,0,0,60\n3,0,0,90\n";

#[test]
fn an_unclear_file_is_asked_about_with_a_preview_and_then_plays_saves_and_reloads() {
    let mut desk = Desk::open("flip");
    let path = desk.path("turn.csv");
    fs::write(&path, ANGLES).unwrap();
    desk.drop_file(&path);
    assert!(desk.says("have no unit") && desk.says("to 0.0°, 0.0°, 90.0°"));
    desk.click("Degrees");
    let last_x = |desk: &Desk| desk.track(0).samples.last().unwrap().state.attitude * Vector::x();
    assert!(desk.scene().timing.duration() == 3.0 && (last_x(&desk) - Vector::y()).norm() < 1e-12);

    let home = desk.path("played.toml");
    desk.lab_mut().save_to(home.clone());
    assert!(fs::read_to_string(&home).unwrap().contains("path = \"turn.csv\"") && Scene::open(&home).is_ok());
    fs::write(&path, ANGLES.replace(",90", ",180")).unwrap();
    (0..3).for_each(|_| desk.settle());
    assert!((last_x(&desk) + Vector::x()).norm() < 1e-12);
}

#[test]
fn a_run_is_exported_laid_over_itself_and_tracked() {
    let (mut desk, _) = Desk::with_file();
    desk.clicks(&["File", "Export the selected run ⏵", "CCSDS AEM, version 2…"]);
    desk.write("run");
    desk.clicks(&["File", "Compare with an attitude file…", "🗋 run.aem", "🗀  Open"]);
    let flown = desk.track(0);
    let replayed = desk.track(2);
    // An AEM's 16 digits can change a number's last bit.
    let misses =
        flown.samples.iter().zip(&replayed.samples).map(|(a, b)| a.state.attitude.coords - b.state.attitude.coords);
    assert!(flown.samples.len() == 801 && misses.fold(0.0, |most, miss| miss.amax().max(most)) <= f64::EPSILON / 2.0);
    assert!(desk.says("Angle from the file"));

    desk.clicks(&["File", "Track an attitude file…", "🗋 run.aem", "🗀  Open"]);
    assert!(desk.scores()[2].path_deg < 1e-9 && desk.scores()[0].first_error_deg < 1e-9);
}

#[test]
fn a_damaged_file_leaves_the_scene_and_names_its_line() {
    let mut desk = Desk::open("flip");
    let path = desk.path("bad.csv");
    let before = desk.text();
    fs::write(&path, "t,qx,qy,qz,qw\n0,0,0,0,1\n1,0,0,O,1\n").unwrap();
    desk.drop_file(&path);
    assert!(desk.text() == before && desk.says("bad.csv:3"));
}

#[test]
fn the_difference_plot_is_the_angle_from_the_file() {
    let (mut desk, _) = Desk::with_file();
    // The retriever starts 161.7° from no turn at all.
    fs::write(desk.path("still.csv"), "t,qx,qy,qz,qw\n0,0,0,0,1\n1,0,0,0,1\n").unwrap();
    desk.clicks(&["File", "Compare with an attitude file…", "🗋 still.csv", "🗀  Open"]);
    desk.clicks(&["More for Angle from the file", "Export as CSV…"]);
    desk.write("angles");
    let text = fs::read_to_string(desk.path("angles.csv")).unwrap();
    let first: f64 = text.lines().nth(1).unwrap().split(',').nth(1).unwrap().parse().unwrap();
    assert!((first.to_degrees() - 161.7).abs() < 0.01);
}

#[test]
fn a_file_with_no_times_is_asked_about_and_its_period_can_be_typed() {
    let mut desk = Desk::open("flip");
    let path = desk.path("42.txt");
    fs::write(&path, include_str!("../../../tests/logs/no-time.txt")).unwrap();
    desk.drop_file(&path);
    desk.clicks(&["Scalar last", "0.1 s"]);
    assert!((desk.scene().timing.duration() - 1.1).abs() < 1e-3);
    desk.type_into("sample period value", "0.25");
    assert!((desk.scene().timing.duration() - 2.75).abs() < 1e-3);
}

/// A yaw of 30°/s for 3 s, whose columns name neither the time nor the attitude. The row on line 4 is bad.
const RAW: &str = "packet,a (deg),b (deg),c (deg),obc,spare\n7,0,0,0,0,0\n9,0,0,30,1,2\n11,0,0,?,1.5,3\n13,0,0,60,2,4\n15,0,0,90,3,6\n";

fn with_raw_file() -> Desk {
    let mut desk = Desk::open("flip");
    let path = desk.path("raw.csv");
    fs::write(&path, RAW).unwrap();
    desk.drop_file(&path);
    assert!(desk.says("names no attitude"));
    desk
}

#[track_caller]
fn assert_yaws_a_quarter_turn_in(desk: &Desk, duration: f64) {
    let last_x = desk.track(0).samples.last().unwrap().state.attitude * Vector::x();
    assert!((desk.scene().timing.duration() - duration).abs() < 1e-9 && (last_x - Vector::y()).norm() < 1e-9);
}

#[track_caller]
fn tab_to(desk: &mut Desk, name: &str) {
    for _ in 0..60 {
        if desk.harness.query_all_by_label(name).any(|node| node.is_focused()) {
            return;
        }
        desk.press(Modifiers::NONE, Key::Tab);
    }
    panic!("Tab does not reach “{name}”");
}

#[test]
fn columns_are_chosen_and_bad_rows_skipped_and_the_scene_keeps_the_choice() {
    let mut desk = with_raw_file();
    desk.clicks(&["a (deg) as attitude", "b (deg) as attitude", "c (deg) as attitude", "obc as time", "Read the file"]);
    assert!(desk.says("raw.csv:4"));
    desk.click("Skip the bad rows");
    assert_yaws_a_quarter_turn_in(&desk, 3.0);
    let keys = ["time_column = \"obc\"", "attitude_columns = \"a (deg), b (deg), c (deg)\"", "skip_bad_rows = true"];
    assert!(keys.iter().all(|key| desk.text().contains(key)), "{}", desk.text());

    desk.type_into("time column text", "spare");
    assert_yaws_a_quarter_turn_in(&desk, 6.0);
}

#[test]
fn columns_are_chosen_and_bad_rows_skipped_by_keyboard_alone() {
    let mut desk = with_raw_file();
    tab_to(&mut desk, "Attitude columns");
    desk.write("2-4");
    for name in ["obc as time", "Skip bad rows"] {
        tab_to(&mut desk, name);
        desk.press(Modifiers::NONE, Key::Space);
    }
    assert!(desk.says("4 rows over 3 s"));
    tab_to(&mut desk, "Read the file");
    desk.press(Modifiers::NONE, Key::Enter);
    assert_yaws_a_quarter_turn_in(&desk, 3.0);
}
