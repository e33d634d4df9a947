//! Playing, cameras, overlays, plots and Present mode. None of them is an edit.

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;

use super::desk::Desk;
use crate::app::theme;
use crate::attitude::Vector;
use crate::quantity::Choice;
use crate::scene::{Overlay, Scene, builtin};

#[test]
fn the_clock_runs_while_the_camera_is_dragged_and_stops_on_pause() {
    let mut desk = Desk::open("retriever");
    desk.click("Play");
    let view = desk.place("3D view");
    let time = desk.lab().playback.time;
    let eye = desk.picture().eye;
    desk.drag(view.left_center() + vec2(20.0, 0.0), vec2(120.0, 30.0));
    // Nine frames of 0.1 s, at a speed of 3.
    assert!((desk.lab().playback.time - time - 2.7).abs() < 1e-9 && desk.picture().eye != eye);
    desk.click("Pause");
    let time = desk.lab().playback.time;
    desk.settle();
    assert!(desk.lab().playback.time == time && !desk.lab().document.has_unsaved_work());
}

#[test]
fn each_camera_is_still_in_its_own_frame() {
    let mut desk = Desk::open("nadir");
    let orbit = desk.scene().setup.world.orbit.unwrap();
    let track = desk.track(0);
    for camera in ["Inertial", "LVLH", "Body", "Boresight"] {
        desk.click(camera);
        let [early, late] = [20.0, 2000.0].map(|time| {
            desk.lab_mut().seek(time);
            let frame = match camera {
                "Inertial" => Default::default(),
                "LVLH" => orbit.lvlh(time).attitude,
                _ => track.at(time).unwrap().state.attitude,
            };
            frame.inverse() * desk.picture().eye.attitude
        });
        assert!(early.angle_to(&late) < 1e-6, "{camera}");
        assert!(camera != "Boresight" || (late * -Vector::z() - desk.scene().setup.boresight).norm() < 1e-9);
    }
}

#[test]
fn every_overlay_draws_something() {
    let mut desk = Desk::open("guaranteed");
    desk.lab_mut().edit(|editor, _| editor.set("orbit.altitude", "400 km"));
    desk.lab_mut().edit(|editor, _| editor.assign("actuator={kind='momentum', max_momentum=1e4}"));
    desk.clicks(&["Target and cones", "Add a keep-out cone"]);
    desk.slide("Timeline", 0.05);
    // The gauges are drawn over the picture, not in it. A device to cut away to, or an estimator, would spoil the bound.
    let apart = [Overlay::Gauges, Overlay::Cutaway, Overlay::Measured, Overlay::Estimate];
    for overlay in Overlay::ALL.iter().filter(|overlay| !apart.contains(overlay)) {
        let before = desk.picture();
        desk.lab_mut().view.toggle(*overlay);
        assert!(desk.picture() != before, "{overlay:?}");
    }
    let gauged = desk.lab().view.shows(Overlay::Gauges);
    desk.clicks(&["Show ▾", "Gauges"]);
    assert_ne!(desk.lab().view.shows(Overlay::Gauges), gauged);
}

#[test]
fn entering_a_keep_out_cone_marks_the_timeline() {
    assert!(Desk::open("survey").says("PD, feedback alone is in the keep-out cone Sun"));
}

#[test]
fn plots_are_added_made_log_enlarged_exported_and_removed_and_a_click_seeks() {
    let (mut desk, _) = Desk::with_file();
    desk.clicks(&["+ Add a plot", "Body rate ω", "Log axis for Body rate ω", "Enlarge Body rate ω"]);
    assert_eq!(desk.lab().view.shown.plots.as_ref().unwrap()[0].name(), "log rate");
    assert!(desk.place("Plot of Body rate ω (°/s)").width() > 450.0);
    desk.click("Plot of Body rate ω (°/s)");
    assert!((desk.lab().playback.time - 40.0).abs() < 0.5);

    desk.press(Modifiers::NONE, Key::Escape);
    desk.clicks(&["More for Body rate ω", "Export as CSV…"]);
    desk.write("rates.csv");
    let csv = std::fs::read_to_string(desk.path("rates.csv")).unwrap();
    let [x, y, z] = desk.track(0).samples[800].state.rate.into();
    let last: Vec<f64> = csv.lines().last().unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
    assert_eq!((csv.lines().count(), last), (802, vec![80.0, x, y, z]));

    desk.clicks(&["More for Body rate ω", "Remove this plot"]);
    assert!(!desk.says("Body rate"));
}

#[test]
fn the_attitude_is_given_in_five_forms_each_with_its_convention() {
    let mut desk = Desk::open("retriever");
    desk.click("Attitude");
    for words in
        ["x, y, z, w (Hamilton)", "MRPs", "Euler 3-2-1", "Axis x, y, z", "Direction cosine matrix", "0.5700", "161.70"]
    {
        assert!(desk.says(words), "{words}");
    }
}

#[test]
fn hiding_the_future_hides_the_scores() {
    let mut desk = Desk::open("retriever");
    let settling = desk.scores()[0].settling_text(desk.scene().time_unit());
    assert!(desk.says(&settling));
    desk.click("Hide future");
    assert!(!desk.says(&settling));
}

#[test]
fn present_mode_keeps_only_the_pinned_sliders() {
    let mut desk = Desk::open("retriever");
    desk.click("Present");
    assert!(desk.says("switching torque") && !desk.says("reaching rate") && desk.harness.ctx.zoom_factor() > 1.1);
    desk.press(Modifiers::NONE, Key::Escape);
    assert!(desk.says("reaching rate"));
}

#[test]
fn the_picker_opens_every_built_in_scene() {
    let mut desk = Desk::open("retriever");
    for scene in builtin::contents().iter().flat_map(|(_, scenes)| scenes) {
        desk.clicks(&["Choose a scene", &scene.title]);
        assert_eq!(desk.lab().runs.shown.scene.file, scene.file);
        assert!(desk.lab().notice.is_none() && !desk.says("No\u{a0}law\u{a0}in"), "{}", scene.title);
    }
}

#[test]
fn a_controller_keeps_its_colour_when_another_is_removed_and_when_saved() {
    let (mut desk, path) = Desk::with_file();
    let colours =
        |scene: &Scene| scene.setup.controllers.iter().map(|it| theme::DARK.controller(it)).collect::<Vec<_>>();
    let [first, second] = colours(desk.scene())[..] else { panic!() };
    let title = desk.scene().setup.controllers[0].title.clone();
    desk.clicks(&[&format!("More for {title}"), "Remove"]);
    assert_eq!(colours(desk.scene()), [second]);
    desk.clicks(&["More for Sliding mode, fixed Ĵ", "Duplicate", "File", "Save"]);
    assert_eq!(colours(&Scene::open(path).unwrap()), [second, first]);
}

#[test]
fn a_slider_of_white_noise_says_that_it_is_for_each_sample() {
    assert!(Desk::open("retriever").says("Per sample") && !Desk::open("guaranteed").says("Per sample"));
}

#[test]
fn in_present_mode_at_720p_no_card_that_a_class_must_read_is_cut_off() {
    for (scene, card, last_words) in [
        ("robustness", crate::scene::Card::MonteCarlo, "meet the goals"),
        ("retriever", crate::scene::Card::Equations, "Switching"),
        ("station", crate::scene::Card::About, "Chosen here"),
    ] {
        let mut desk = Desk::open(scene);
        desk.lab_mut().view.shown.card = card;
        desk.click("Present");
        desk.settle();
        let place = |words| desk.harness.query_all_by_label_contains(words).last().unwrap().rect();
        let words = place(last_words);
        let timeline = place("Hide future");
        let plots = desk.harness.query_all_by_label_contains("Plot of").map(|plot| plot.rect());
        let below =
            plots.filter(|plot| plot.right() > words.left()).map(|plot| plot.top()).fold(timeline.top(), f32::min);
        assert!(words.bottom() < below && desk.says("Plot of"), "{scene}: {words:?} reaches below {below}");
    }
}
