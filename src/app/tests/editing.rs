//! Editing a scene in the window: sliders, events, controllers and the other settings.

use egui::{Key, Modifiers, vec2};

use super::harness::TestWindow;
use crate::attitude::{Vector, angle_between};
use crate::sim::Track;

#[track_caller]
fn assert_differs_from(time: f64, before: &Track, after: &Track) {
    let row = before.samples.partition_point(|sample| sample.time < time);
    assert!(row > 100);
    // Debug prints every digit, and tells −0 from 0.
    let past =
        |track: &Track| format!("{:?}", (0..row).map(|k| (track.samples[k], track.law_values(k))).collect::<Vec<_>>());
    assert!(past(before) == past(after), "the past changed");
    assert_ne!(before.samples[row + 2], after.samples[row + 2], "the future did not change");
}

fn event_time(window: &TestWindow) -> f64 {
    assert_eq!(window.scene().events.len(), 1);
    window.scene().timing.time(window.scene().events[0].step)
}

#[test]
fn a_drag_reruns_keeps_the_earlier_curve_and_is_one_step_to_undo() {
    let mut window = TestWindow::open("retriever");
    let text = window.text();
    let [rls, fixed] = [0, 1].map(|index| window.track(index));
    window.slide("surface slope", 0.7);
    let changed = window.track(0);
    assert!(changed != rls && window.track(1) == fixed);
    assert!(window.lab().runs.previous.as_ref().unwrap().history.tracks[0] == rls);
    assert!(window.shows_text("before\u{a0}this\u{a0}change"));
    window.click("Undo");
    assert!(window.text() == text && window.track(0) == rls);
    window.click("Redo");
    assert!(window.track(0) == changed);
    window.click("Reset surface slope");
    assert_eq!(window.text(), text);
}

#[test]
fn a_typed_value_may_have_a_unit_and_a_bad_one_is_refused() {
    let mut window = TestWindow::open("retriever");
    window.type_into("actuator noise value", "3 ft lbf");
    let text = window.text();
    assert!(text.contains("noise = \"3 ft lbf\""), "{text}");
    for (typed, reason) in [("-1", "must not be negative"), ("3 kg", "kg"), ("lots", "Not changed")] {
        window.type_into("actuator noise value", typed);
        assert!(window.shows_text(reason) && window.text() == text, "{typed}");
    }
}

#[test]
fn a_change_from_now_leaves_the_past_bit_for_bit_and_can_be_moved_and_deleted() {
    for slider in ["surface slope", "inertia error", "disturbance torque", "actuator noise", "attitude noise"] {
        let mut window = TestWindow::open("retriever");
        // The fixed law feels every one of them.
        window.click_all(&["Select Sliding mode, fixed Ĵ", "Change from now"]);
        let before = window.track(1);
        window.slide("Timeline", 0.3);
        window.slide(slider, 0.8);
        let time = event_time(&window);
        assert!((time - 24.0).abs() < 0.5);
        assert_differs_from(time, &before, &window.track(1));

        let mark = window.rect_of("Event 1");
        window.drag(mark.center(), vec2(90.0, 0.0));
        assert!(event_time(&window) > time + 5.0);
        assert_differs_from(event_time(&window), &before, &window.track(1));

        window.click_all(&["Event 1", "Delete this event"]);
        assert!(window.track(1) == before, "{slider}");
    }
}

#[test]
fn the_spacecraft_can_be_kicked_and_can_capture_a_load_during_a_run() {
    for clicks in [&["Kick"][..], &["Capture a load…", "Capture it now"]] {
        let mut window = TestWindow::open("eigenaxis");
        let before = window.track(0);
        window.slide("Timeline", 0.2);
        window.click_all(clicks);
        assert_differs_from(event_time(&window), &before, &window.track(0));
    }
}

#[test]
fn the_target_follows_the_pointer_over_the_sphere() {
    let mut window = TestWindow::open("chatter");
    let handle = window.rect_of("Target").center();
    window.drag(handle, vec2(70.0, 60.0));
    assert!(window.rect_of("Target").center().distance(handle + vec2(70.0, 60.0)) < 1.5);
    let target = window.picture().reference_boresight.unwrap().direction;
    let end = *window.track(0).samples.last().unwrap();
    assert!(angle_between(&target, &Vector::z()) > 0.3);
    assert!(angle_between(&(end.state.attitude * Vector::z()), &target) < 0.01);
}

#[test]
fn controllers_are_added_copied_renamed_switched_and_removed() {
    let mut window = TestWindow::open("retriever");
    let first = window.track(0);
    let names = |window: &TestWindow| window.scores().into_iter().map(|it| it.name).collect::<Vec<_>>();
    for law in ["Law: PD", "Law: Two-sphere", "Law: Velocity-free"] {
        window.click_all(&["+  Add a law to compare", law]);
    }
    window.click_all(&["More for PD", "Duplicate"]);
    assert_eq!(names(&window), ["rls", "fixed", "pd", "two-sphere", "velocity-free", "pd-2"]);
    assert!(window.track(5) == window.track(2));

    window.click_all(&["Show ▾", "In a row"]);
    window.press(Modifiers::NONE, Key::Escape);
    let captions = window.picture().labels;
    assert!(
        window.scene().setup.controllers.iter().all(|it| captions.iter().any(|label| label.text.ends_with(&it.title)))
    );

    window.click_all(&["More for PD 2", "Rename"]);
    window.enter_text("Mine");
    window.click_all(&["More for Mine", "Switch law", "Law: Dynamic inversion"]);
    window.click_all(&["More for Two-sphere", "Remove"]);
    assert_eq!(names(&window), ["rls", "fixed", "pd", "velocity-free", "Mine"]);
    assert!(window.scores()[4].law == "dynamic-inversion" && window.track(0) == first);
}

#[test]
fn a_whole_experiment_is_built_without_a_file() {
    let mut window = TestWindow::open("retriever");
    window.click_all(&["File", "New", "Spacecraft"]);
    window.type_into("true inertia 12", "2");
    window.type_into("true inertia 11", "-5");
    assert!(window.shows_text("must be positive definite") && window.shows_text("Principal moments and axes"));
    window.click_all(&["Spacecraft", "Initial conditions"]);
    window.type_into("initial rate y", "5");
    window.click_all(&["Initial conditions", "Orbit and Sun", "Add an orbit", "Orbit and Sun"]);
    window.click_all(&["Target and cones", "reference", "lvlh", "Add a keep-out cone"]);
    window.type_into("pointing cone value", "1.5");
    window.click_all(&[
        "Target and cones",
        "All disturbances",
        "+ Add a disturbance",
        "gravity-gradient",
        "All disturbances",
    ]);
    window.click_all(&[
        "Devices",
        "actuator",
        "momentum",
        "Set the torque limit",
        "+ Add a part",
        "payload",
        "Devices",
        "Sensors and estimator",
    ]);
    window.type_into("gyro noise value", "0.01");
    window.click_all(&["Sensors and estimator", "Time and title"]);
    window.type_into("duration value", "2 min");

    let setup = &window.lab().runs.shown.scene.setup;
    assert_eq!((setup.body.inertia.m11, setup.body.inertia.m21), (10.0, 2.0));
    assert_eq!((setup.initial.rate.y, setup.pointing_cone), (5f64.to_radians(), 1.5f64.to_radians()));
    assert!(matches!(setup.reference, crate::guidance::Reference::Lvlh { .. }) && setup.payload().is_some());
    assert_eq!((setup.keep_outs.len(), setup.disturbances.len()), (1, 1));
    assert!(setup.stores_momentum() && setup.controllers[0].actuator.device.max_torque().is_some());
    assert!(setup.sensors.rate_noise > 0.0 && window.lab().runs.shown.simulated_until() == 120.0);
}

#[test]
fn a_long_run_fills_in_and_a_newer_edit_cancels_it() {
    let mut window = TestWindow::open("flip");
    window.lab_mut().edit(|editor, _| editor.set("time.duration", 9e5));
    while window.lab().runs.shown.scene.timing.duration() < 9e5 {
        window.harness.step();
    }
    assert!(!window.lab().runs.shown.is_complete && window.lab().runs.is_running());
    window.lab_mut().edit(|editor, _| editor.set("time.duration", 5));
    window.settle();
    assert_eq!(window.lab().runs.shown.simulated_until(), 5.0);
}

#[test]
fn a_divergence_names_the_controller_the_time_and_the_cause() {
    let mut window = TestWindow::open("retriever");
    window.type_into("reaching rate value", "500");
    assert!(window.shows_text("Indirect adaptive (RLS) diverged at") && window.shows_text("lower the gains"));
    assert!(window.scores()[1].settling_time.is_some());
}

#[test]
fn the_guarantee_follows_the_sliders_and_gains_are_found_for_a_requirement() {
    let mut window = TestWindow::open("guaranteed");
    let cone = |window: &TestWindow| {
        window.lab().runs.shown.guarantee(0).unwrap().bound.as_ref().map(|bound| bound.error_angle())
    };
    let first = cone(&window).unwrap();
    window.slide("feedback gain", 0.6);
    assert!(cone(&window).unwrap() < first && window.shows_text("Guaranteed: the error ends within"));
    window.slide("feedback gain", 0.0);
    assert!(cone(&window).is_none() && window.shows_text("No guarantee: the feedback is too weak"));
    window.type_into("requirement value", "0.8");
    window.click("Find gains");
    assert!(cone(&window).unwrap() <= 0.8f64.to_radians());
}

#[test]
fn a_law_that_inverts_the_inertia_can_join_a_scene_that_assumes_none() {
    let mut window = TestWindow::open("unknown-inertia");
    window.click_all(&["+  Add a law to compare", "Law: Bounded adaptive"]);
    assert!(window.scores()[1].final_error_deg < 0.5 * window.scores()[1].first_error_deg, "{:?}", window.scores());
}

#[test]
fn an_event_is_edited_from_its_mark_and_its_deletion_is_reported() {
    let mut window = TestWindow::open("no-gyro");
    window.click("Event 1");
    window.type_into("gyro bias z", "3");
    assert_eq!(event_time(&window), 20.0);
    assert_eq!(window.scene().events[0].setup.sensors.rate_bias.z, 3f64.to_radians());
    window.click("Delete this event");
    assert!(window.shows_text("took an event off the timeline"));
}

#[test]
fn a_captured_load_adds_to_whatever_inertia_the_spacecraft_then_has() {
    let mut window = TestWindow::open("chatter");
    window.click_all(&["Timeline", "Capture a load…", "Capture it now", "Spacecraft"]);
    let added = |window: &TestWindow| window.scene().last_setup().body.inertia - window.scene().setup.body.inertia;
    let before = added(&window);
    window.type_into("true inertia value", "92");
    assert!(
        before.trace() > 10.0 && (added(&window) - before).norm() < 1e-9 && window.scene().setup.scales.inertia > 90.0
    );
}

#[test]
fn a_long_name_does_not_push_the_controls_out_of_their_panel() {
    let mut window = TestWindow::open("retriever");
    let before = window.rect_of("Kick");
    window.click_all(&["More for Sliding mode, fixed Ĵ", "Rename"]);
    window.enter_text("The law with a very long name, for the third week of term");
    assert!(window.shows_text("Select The law with") && window.rect_of("Kick") == before);
}
