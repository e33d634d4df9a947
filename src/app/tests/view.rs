//! Playing, cameras, overlays, plots and Present mode. None of them is an edit.

use egui::{Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;

use super::harness::TestWindow;
use crate::app::theme;
use crate::attitude::Vector;
use crate::quantity::Choice;
use crate::scene::{Overlay, Scene, builtin};

#[test]
fn the_clock_runs_while_the_camera_is_dragged_and_stops_on_pause() {
    let mut window = TestWindow::open("retriever");
    window.click("Play");
    let view = window.rect_of("3D view");
    let time = window.lab().playback.time;
    let eye = window.picture().eye;
    window.drag(view.left_center() + vec2(20.0, 0.0), vec2(120.0, 30.0));
    // Eleven frames of 0.1 s, at a speed of 3.
    assert!((window.lab().playback.time - time - 3.3).abs() < 1e-9 && window.picture().eye != eye);
    window.click("Pause");
    let time = window.lab().playback.time;
    window.settle();
    assert!(window.lab().playback.time == time && !window.lab().document.has_unsaved_work());
}

#[test]
fn each_camera_is_still_in_its_own_frame() {
    let mut window = TestWindow::open("nadir");
    let orbit = window.scene().setup.environment_model.orbit.unwrap();
    let track = window.track(0);
    for camera in ["Inertial", "LVLH", "Body", "Boresight"] {
        window.click(camera);
        let [early, late] = [20.0, 2000.0].map(|time| {
            window.lab_mut().seek(time);
            let frame = match camera {
                "Inertial" => Default::default(),
                "LVLH" => orbit.at(time).lvlh().attitude,
                _ => track.at(time).unwrap().state.attitude,
            };
            frame.inverse() * window.picture().eye.attitude
        });
        assert!(early.angle_to(&late) < 1e-6, "{camera}");
        assert!(camera != "Boresight" || (late * -Vector::z() - window.scene().setup.boresight).norm() < 1e-9);
    }
}

#[test]
fn every_overlay_draws_something() {
    let mut window = TestWindow::open("guaranteed");
    window.lab_mut().edit(|editor, _| editor.set("orbit.altitude", "400 km"));
    window.lab_mut().edit(|editor, _| editor.assign("actuator={kind='momentum', max_momentum=1e4}"));
    window.click_all(&["Target and cones", "Add a keep-out cone"]);
    window.slide("Timeline", 0.05);
    // The gauges are drawn over the picture, not in it. A device to cut away to, an estimator or faces would spoil
    // the bound.
    let excluded = [Overlay::Gauges, Overlay::Cutaway, Overlay::Measured, Overlay::Estimate, Overlay::Faces];
    for overlay in Overlay::ALL.iter().filter(|overlay| !excluded.contains(overlay)) {
        let before = window.picture();
        window.lab_mut().view.toggle(*overlay);
        assert!(window.picture() != before, "{overlay:?}");
    }
    let shows_gauges = window.lab().view.shows(Overlay::Gauges);
    window.click_all(&["Show ▾", "Gauges"]);
    assert_ne!(window.lab().view.shows(Overlay::Gauges), shows_gauges);
}

#[test]
fn entering_a_keep_out_cone_marks_the_timeline() {
    assert!(TestWindow::open("survey").shows_text("PD, feedback alone is in the keep-out cone Sun"));
}

#[test]
fn plots_are_added_made_log_enlarged_exported_and_removed_and_a_click_seeks() {
    let (mut window, _) = TestWindow::with_file();
    window.click_all(&["+ Add a plot", "Body rate ω", "Log axis for Body rate ω", "Enlarge Body rate ω"]);
    assert_eq!(window.lab().view.settings.plots.as_ref().unwrap()[0].name(), "log rate");
    assert!(window.by_role(egui::accesskit::Role::Region, "Enlarged").1.bounds().unwrap().width() > 450.0);
    window.click("Plot of Body rate ω (°/s)");
    assert!((window.lab().playback.time - 40.0).abs() < 0.5);

    window.press(Modifiers::NONE, Key::Escape);
    window.click_all(&["More for Body rate ω", "Export as CSV…"]);
    window.enter_text("rates.csv");
    let csv = std::fs::read_to_string(window.path("rates.csv")).unwrap();
    let [x, y, z] = window.track(0).samples[800].state.rate.into();
    let last: Vec<f64> = csv.lines().last().unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
    assert_eq!((csv.lines().count(), last), (802, vec![80.0, x, y, z]));

    window.click_all(&["More for Body rate ω", "Remove this plot"]);
    assert!(!window.shows_text("Body rate"));
}

#[test]
fn the_attitude_is_given_in_five_forms_each_with_its_convention() {
    let mut window = TestWindow::open("retriever");
    window.click("Attitude");
    for words in
        ["x, y, z, w (Hamilton)", "MRPs", "Euler 3-2-1", "Axis x, y, z", "Direction cosine matrix", "0.5700", "161.70"]
    {
        assert!(window.shows_text(words), "{words}");
    }
}

#[test]
fn hiding_the_future_hides_the_scores() {
    let mut window = TestWindow::open("retriever");
    let settling = window.scores()[0].settling_text(window.scene().time_unit());
    assert!(window.shows_text(&settling));
    window.click("Hide future");
    assert!(!window.shows_text(&settling));
}

#[test]
fn present_mode_keeps_only_the_pinned_sliders() {
    let mut window = TestWindow::open("retriever");
    window.click("Present");
    assert!(
        window.shows_text("switching torque")
            && !window.shows_text("reaching rate")
            && window.harness.ctx.zoom_factor() > 1.1
    );
    window.press(Modifiers::NONE, Key::Escape);
    assert!(window.shows_text("reaching rate"));
}

#[test]
fn the_picker_opens_every_built_in_scene() {
    let mut window = TestWindow::open("retriever");
    for scene in builtin::by_topic().iter().flat_map(|(_, scenes)| scenes) {
        window.click_all(&["Choose a scene", &scene.title]);
        assert_eq!(window.lab().runs.shown.scene.file, scene.file);
        assert!(window.lab().notice.is_none() && !window.shows_text("No\u{a0}law\u{a0}in"), "{}", scene.title);
    }
}

#[test]
fn a_controller_keeps_its_colour_when_another_is_removed_and_when_saved() {
    let (mut window, path) = TestWindow::with_file();
    let colours =
        |scene: &Scene| scene.setup.controllers.iter().map(|it| theme::DARK.controller(it)).collect::<Vec<_>>();
    let [first, second] = colours(window.scene())[..] else { panic!() };
    let title = window.scene().setup.controllers[0].title.clone();
    window.click_all(&[&format!("More for {title}"), "Remove"]);
    assert_eq!(colours(window.scene()), [second]);
    window.click_all(&["More for Sliding mode, fixed Ĵ", "Duplicate", "File", "Save"]);
    assert_eq!(colours(&Scene::open(path).unwrap()), [second, first]);
}

#[test]
fn a_slider_of_white_noise_says_that_it_is_for_each_sample() {
    assert!(
        TestWindow::open("retriever").shows_text("Per sample")
            && !TestWindow::open("guaranteed").shows_text("Per sample")
    );
}

#[test]
fn in_present_mode_at_720p_no_card_that_a_class_must_read_is_cut_off() {
    for (scene, card, last_words) in [
        ("robustness", crate::scene::Card::MonteCarlo, "meet the goals"),
        ("retriever", crate::scene::Card::Equations, "Switching"),
        ("station", crate::scene::Card::About, "Chosen here"),
    ] {
        let mut window = TestWindow::open(scene);
        window.lab_mut().view.settings.card = card;
        window.click("Present");
        window.settle();
        let place = |words| window.harness.query_all_by_label_contains(words).last().unwrap().rect();
        let words = place(last_words);
        let timeline = place("Hide future");
        let plots = window.harness.query_all_by_label_contains("Plot of").map(|plot| plot.rect());
        let below =
            plots.filter(|plot| plot.right() > words.left()).map(|plot| plot.top()).fold(timeline.top(), f32::min);
        assert!(words.bottom() < below && window.shows_text("Plot of"), "{scene}: {words:?} reaches below {below}");
    }
}
