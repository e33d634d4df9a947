//! Element sets, dates, modes, metrics and the design review, in the window.

use egui::Event;
use egui::accesskit::Role;

use super::harness::TestWindow;
use super::simulated_lab;
use crate::app::lab::{Command, EditTime, FilePurpose, Lab, SceneEdit, Storage};
use crate::attitude::Vector;
use crate::scene::{Card, Overlay, Scene, Setting, Statistic, Value};

const ELEMENT_SET: &str = "\u{feff}TESTSAT\r\n1 99001U 25999A   26069.04166667  .00000000  00000-0  20000-3 0  9997\r\n\
    2 99001  97.4000  40.0000 0012000  80.0000 200.0000 15.22000000123453\r\n";

#[test]
fn a_dropped_element_set_replaces_the_orbit_and_dates_the_scene_until_it_is_undone() {
    let (mut window, folder) = (TestWindow::open("nadir"), tempfile::tempdir().unwrap());
    let original = window.text();
    let mut drop_file = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        window.send(Command::UsePath(FilePurpose::Open, folder.path().join(name)));
        (window.text(), window.shows_text("bad checksum in line 2"))
    };
    assert_eq!(drop_file("bad.tle", &ELEMENT_SET.replace("97.4", "97.5")), (original.clone(), true));
    drop_file("sat.txt", ELEMENT_SET);
    window.send(Command::Seek(60.0));
    assert!(window.shows_text("2026-03-10 01:01:00 UTC") && !window.text().contains("altitude"));
    window.send(Command::Undo);
    assert_eq!(window.text(), original);
}

#[test]
fn a_metric_is_added_and_shows_in_the_scoreboard_and_in_a_study() {
    let mut window = TestWindow::open("robustness");
    window.click_all(&["Metrics", "Add a metric"]);
    let rms = window.scores()[0].metrics[0].1.unwrap();
    let table = window.lab().score_table();
    assert_eq!(table.columns[1].heading(), "pointing");
    assert_eq!(table.rows[0].cells.as_ref().unwrap()[1], crate::quantity::Unit::ANGLE.show(rms.to_radians()));
    window.send(Command::ShowCard(Card::MonteCarlo));
    assert!(
        window.shows_text("Median: ")
            && window.lab().study_results().unwrap().outcomes[0].scores[0].metrics[0].1.is_some()
    );
}

#[test]
fn the_window_writes_a_design_review_of_the_scene_on_screen() {
    let (mut lab, folder) = simulated_lab("design");
    let path = folder.path().join("review.html");
    lab.apply(Command::UsePath(FilePurpose::ExportReview, path.clone()));
    while lab.files.export_job.is_some() {
        lab.tick(0.0);
    }
    let page = std::fs::read_to_string(path).unwrap();
    assert!(page.contains("Spread over 100 runs") && page.contains(&lab.runs.shown.scores[0].goals[0].found));
}

fn lab_of(tables: &str) -> Lab {
    let text = format!("time.duration = 20\nspacecraft.inertia = 10\ncontroller = [{{ law = 'pd' }}]\n{tables}");
    Lab::new(Scene::parse(&text).unwrap(), Storage::default())
}

fn window_of(tables: &str) -> TestWindow {
    TestWindow::from_lab(lab_of(tables), tempfile::tempdir().unwrap())
}

fn setting(lab: &Lab, key: &str) -> Setting {
    lab.document.scene.setup.setting(key).unwrap().clone()
}

#[test]
fn a_pasted_element_set_applies_at_once_and_says_what_it_removes() {
    let mut window =
        window_of("orbit.altitude = '500 km'\nvary = [{ key = 'orbit.altitude', kind = 'normal', sigma = 1 }]");
    window.click_all(&["Orbit and Sun", "element set (TLE) text"]);
    window.harness.event(Event::Paste(ELEMENT_SET.replace('\r', "")));
    window.settle();
    assert!(window.scene().setup.environment_model.date().is_some());
    assert!(window.shows_text("That took a varied key out of the study"));
    assert!(window.focused().contains("element set"), "{}", window.focused());
    window.click("Reset element set (TLE)");
    assert!(window.text().contains("500 km") && !window.text().contains("tle"), "{}", window.text());
}

#[test]
fn the_local_time_of_the_node_is_shown_typed_and_saved_as_a_clock_time() {
    let mut window = window_of("time.epoch = '2026-03-10'\norbit.ltan = '10:30'");
    window.click("Orbit and Sun");
    for (typed, saved) in [("22:15", "\"22:15\""), ("6.5", "\"06:30\""), ("25:00", "\"06:30\"")] {
        window.type_into("local time of the node value", typed);
        assert!(window.text().contains(saved), "{}", window.text());
    }
    assert!(window.shows_text("is not a time of day"));
    window.slide("local time of the node", 0.75);
    assert!(window.text().contains("\"18:00\""), "{}", window.text());
}

#[test]
fn a_metric_is_defined_from_menus_and_keeps_only_the_numbers_that_fit_it() {
    let mut window = window_of(
        "reference = { kind = 'modes', mode = [{ name = 'busy', until.after = 5 }, { name = 'idle' }] }
        metric = [{ name = 'mine', of = 'pointing_deg', statistic = 'rms', at_most = '2 deg' }]",
    );
    window.click_all(&["Metrics", "statistic", "peak", "in the mode", "idle"]);
    assert!(window.scene().goals.len() == 1 && window.shows_text("At most (deg)") && !window.shows_text("Below"));
    window.click_all(&["statistic", "settles"]);
    assert!(window.scene().goals.is_empty() && window.shows_text("That took a goal"));
    window.click_all(&["column", "w"]);
    let metric = window.scene().metrics[0].clone();
    assert_eq!((&*metric.of, metric.mode.as_deref()), ("w", Some("idle")));
    assert!(matches!(metric.statistic, Statistic::Settles(below) if (below.to_degrees() - 0.1).abs() < 1e-12));
    assert!(window.shows_text("Below (rad/s)") && window.shows_text("At most (s)"));
    window.type_into("below text", "0.3 deg/s");
    window.click_all(&["statistic", "mean", "statistic", "settles", "in the mode", "any"]);
    assert!(window.text().contains("0.3 deg/s"));
    assert_eq!(window.scene().metrics[0].mode, None);
}

#[test]
fn a_mode_keeps_its_law_and_its_metrics_when_it_is_renamed_or_its_reference_is_switched() {
    let mut lab = lab_of(
        "reference = { kind = 'modes', mode = [{ name = 'safe', until.after = 5, control.law = 'pid' }, { name = 'idle' }] }
        metric = [{ name = 'mine', of = 'w', mode = 'safe' }]",
    );
    let original = lab.document.file().text.clone();
    let (kind, name) = (setting(&lab, "reference.mode.safe.kind"), setting(&lab, "reference.mode.safe.name"));
    let Value::Choice { names, .. } = kind.value else { panic!() };
    let spin = names.iter().position(|name| *name == "spin").unwrap();
    lab.apply(Command::Edit(SceneEdit::SwitchKind(kind.clone(), spin, EditTime::Step(10))));
    lab.set(&name, &Value::Text("idle".to_owned()), EditTime::Start);
    assert_eq!(lab.document.file().text, original);
    lab.apply(Command::Edit(SceneEdit::SwitchKind(kind, spin, EditTime::Start)));
    lab.set(&name, &Value::Text("survival".to_owned()), EditTime::Start);
    let scene = &lab.document.scene;
    assert!(scene.file.text.contains("spin") && scene.setup.mode_laws.len() == 1);
    assert_eq!(scene.metrics[0].mode.as_deref(), Some("survival"));
}

#[test]
fn an_event_can_lift_a_limit_and_cannot_remove_any_other_key() {
    let mut lab = lab_of("actuator = { kind = 'wheels', max_torque = 1, stiction = 0.01 }");
    for (key, events) in [("actuator.stiction", 0), ("actuator.max_torque", 1)] {
        lab.set(&setting(&lab, key), &Value::Optional(None), EditTime::Step(10));
        assert_eq!(lab.document.scene.events.len(), events, "{key}");
    }
}

#[test]
fn a_thruster_is_added_and_removed_in_every_list_that_has_it() {
    let working = "[true, false, true, true, true, true]";
    let mut window = window_of(&format!(
        "actuator = {{ kind = 'placed-thrusters', working = {working} }}\nevent = [{{ at = 5, set.'actuator.working' = {working} }}]"
    ));
    window.click_all(&["Devices", "thruster positions", "your own", "Add an axis", "Remove thruster positions 1"]);
    for setup in window.scene().setups() {
        let value = |key: &str| &setup.setting(key).unwrap().value;
        assert_eq!(*value("actuator.working"), Value::Flags(vec![false, true, true, true, true, true]));
        assert!(
            matches!(value("actuator.directions"), Value::Axes { axes, .. } if axes.len() == 6 && axes[0] == -Vector::z())
        );
    }
}

#[test]
fn a_boxs_faces_are_drawn_in_proportion_and_the_one_that_faces_the_sun_is_lit() {
    let mut window =
        window_of("sun.direction = [0, 0, 1]\nsurface.box = [1, 2, 3]\ndisturbance = [{ kind = 'solar-pressure' }]");
    window.send(Command::Seek(0.0));
    let before = window.picture().lines;
    window.send(Command::ToggleOverlay(Overlay::Faces));
    let mut outlines = window.picture().lines;
    outlines.retain(|line| line.points.len() == 5 && !before.contains(line));
    let lit: Vec<_> = outlines.iter().filter(|line| line.colour == window.lab().palette().sun).collect();
    assert_eq!([outlines.len(), lit.len()], [6, 1]);
    assert!(lit[0].points[0].angle(&Vector::new(1.0, 2.0, 3.0)) < 1e-6);
}

#[test]
fn on_a_phone_the_goals_take_one_line_until_the_view_has_room() {
    let mut window = TestWindow::open("design-review");
    window.resize(390.0, 664.0);
    assert!(window.shows_text("Goals: 2"));
    window.resize(1280.0, 720.0);
    assert!(!window.shows_text("Goals: 2") && window.shows_text("Detumble time ≤"));
}

#[test]
fn a_new_sensor_is_scrolled_into_view() {
    let mut window = TestWindow::open("design-review");
    window.resize(1280.0, 720.0);
    window.click_all(&["Sensors and estimator", "+ Add a sensor", "star tracker"]);
    window.harness.run_steps(30);
    let heading = window.by_role(Role::Button, "Remove star tracker").1.bounds().unwrap();
    assert!((40.0..700.0).contains(&heading.y0), "{heading:?}");
}
