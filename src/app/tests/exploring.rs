//! Asking "what if?": sliders, events, controllers, and the rest of a scene.

use egui::{Key, Modifiers, vec2};

use super::desk::Desk;
use crate::attitude::{Vector, angle_between};
use crate::sim::Track;

#[track_caller]
fn assert_parts_at(time: f64, before: &Track, after: &Track) {
    let row = before.samples.partition_point(|sample| sample.time < time);
    assert!(row > 100);
    // Debug prints every digit, and tells −0 from 0.
    let past =
        |track: &Track| format!("{:?}", (0..row).map(|k| (track.samples[k], track.values(k))).collect::<Vec<_>>());
    assert!(past(before) == past(after), "the past changed");
    assert_ne!(before.samples[row + 2], after.samples[row + 2], "the future did not change");
}

fn event_time(desk: &Desk) -> f64 {
    assert_eq!(desk.scene().events.len(), 1);
    desk.scene().timing.time(desk.scene().events[0].step)
}

#[test]
fn a_drag_flies_again_keeps_the_earlier_curve_and_is_one_step_to_undo() {
    let mut desk = Desk::open("retriever");
    let text = desk.text();
    let [rls, fixed] = [0, 1].map(|index| desk.track(index));
    desk.slide("surface slope", 0.7);
    let changed = desk.track(0);
    assert!(changed != rls && desk.track(1) == fixed);
    assert!(desk.lab().runs.earlier.as_ref().unwrap().history.tracks[0] == rls);
    assert!(desk.says("before\u{a0}this\u{a0}change"));
    desk.click("Undo");
    assert!(desk.text() == text && desk.track(0) == rls);
    desk.click("Redo");
    assert!(desk.track(0) == changed);
    desk.click("Reset surface slope");
    assert_eq!(desk.text(), text);
}

#[test]
fn a_typed_value_may_have_a_unit_and_a_bad_one_is_refused() {
    let mut desk = Desk::open("retriever");
    desk.type_into("actuator noise value", "3 ft lbf");
    let text = desk.text();
    assert!(text.contains("noise = \"3 ft lbf\""), "{text}");
    for (typed, reason) in [("-1", "must not be negative"), ("3 kg", "kg"), ("lots", "Not changed")] {
        desk.type_into("actuator noise value", typed);
        assert!(desk.says(reason) && desk.text() == text, "{typed}");
    }
}

#[test]
fn a_change_from_now_leaves_the_past_bit_for_bit_and_can_be_moved_and_deleted() {
    for slider in ["surface slope", "inertia error", "disturbance torque", "actuator noise", "attitude noise"] {
        let mut desk = Desk::open("retriever");
        // The fixed law feels every one of them.
        desk.clicks(&["Select Sliding mode, fixed Ĵ", "Change from now"]);
        let before = desk.track(1);
        desk.slide("Timeline", 0.3);
        desk.slide(slider, 0.8);
        let time = event_time(&desk);
        assert!((time - 24.0).abs() < 0.5);
        assert_parts_at(time, &before, &desk.track(1));

        let mark = desk.place("Event 1");
        desk.drag(mark.center(), vec2(90.0, 0.0));
        assert!(event_time(&desk) > time + 5.0);
        assert_parts_at(event_time(&desk), &before, &desk.track(1));

        desk.clicks(&["Event 1", "Delete this event"]);
        assert!(desk.track(1) == before, "{slider}");
    }
}

#[test]
fn the_spacecraft_can_be_kicked_and_can_capture_a_load_in_mid_flight() {
    for clicks in [&["Kick"][..], &["Capture a load…", "Capture it now"]] {
        let mut desk = Desk::open("eigenaxis");
        let before = desk.track(0);
        desk.slide("Timeline", 0.2);
        desk.clicks(clicks);
        assert_parts_at(event_time(&desk), &before, &desk.track(0));
    }
}

#[test]
fn the_target_follows_the_pointer_over_the_sphere() {
    let mut desk = Desk::open("chatter");
    let handle = desk.place("Target").center();
    desk.drag(handle, vec2(70.0, 60.0));
    assert!(desk.place("Target").center().distance(handle + vec2(70.0, 60.0)) < 1.5);
    let target = desk.picture().target.unwrap().direction;
    let end = *desk.track(0).samples.last().unwrap();
    assert!(angle_between(&target, &Vector::z()) > 0.3);
    assert!(angle_between(&(end.state.attitude * Vector::z()), &target) < 0.01);
}

#[test]
fn controllers_are_added_copied_renamed_switched_and_removed() {
    let mut desk = Desk::open("retriever");
    let first = desk.track(0);
    let names = |desk: &Desk| desk.scores().into_iter().map(|it| it.name).collect::<Vec<_>>();
    for law in ["Law: PD", "Law: Two-sphere", "Law: Velocity-free"] {
        desk.clicks(&["+  Add a law to compare", law]);
    }
    desk.clicks(&["More for PD", "Duplicate"]);
    assert_eq!(names(&desk), ["rls", "fixed", "pd", "two-sphere", "velocity-free", "pd-2"]);
    assert!(desk.track(5) == desk.track(2));

    desk.clicks(&["Show ▾", "In a row"]);
    desk.press(Modifiers::NONE, Key::Escape);
    let captions = desk.picture().labels;
    assert!(
        desk.scene().setup.controllers.iter().all(|it| captions.iter().any(|label| label.text.ends_with(&it.title)))
    );

    desk.clicks(&["More for PD 2", "Rename"]);
    desk.write("Mine");
    desk.clicks(&["More for Mine", "Switch law ⏵", "Law: Dynamic inversion"]);
    desk.clicks(&["More for Two-sphere", "Remove"]);
    assert_eq!(names(&desk), ["rls", "fixed", "pd", "velocity-free", "Mine"]);
    assert!(desk.scores()[4].law == "dynamic-inversion" && desk.track(0) == first);
}

#[test]
fn a_whole_experiment_is_built_without_a_file() {
    let mut desk = Desk::open("retriever");
    desk.clicks(&["File", "New", "Spacecraft"]);
    desk.type_into("true inertia 12", "2");
    desk.type_into("true inertia 11", "-5");
    assert!(desk.says("must be positive definite") && desk.says("Principal moments and axes"));
    desk.clicks(&["Spacecraft", "Initial conditions"]);
    desk.type_into("initial rate y", "5");
    desk.clicks(&["Initial conditions", "Orbit and Sun", "Add an orbit", "Orbit and Sun"]);
    desk.clicks(&["Target and cones", "reference", "lvlh", "Add a keep-out cone"]);
    desk.type_into("pointing cone value", "1.5");
    desk.clicks(&[
        "Target and cones",
        "All disturbances",
        "+ Add a disturbance",
        "gravity-gradient",
        "All disturbances",
    ]);
    desk.clicks(&[
        "Devices",
        "actuator",
        "momentum",
        "Set the torque limit",
        "+ Add a part",
        "payload",
        "Devices",
        "Sensors and estimator",
    ]);
    desk.type_into("gyro noise value", "0.01");
    desk.clicks(&["Sensors and estimator", "Time and title"]);
    desk.type_into("duration value", "2 min");

    let setup = &desk.lab().runs.shown.scene.setup;
    assert_eq!((setup.body.inertia.m11, setup.body.inertia.m21), (10.0, 2.0));
    assert_eq!((setup.start.rate.y, setup.cone), (5f64.to_radians(), 1.5f64.to_radians()));
    assert!(matches!(setup.reference, crate::guidance::Reference::Lvlh { .. }) && setup.payload().is_some());
    assert_eq!((setup.keep_outs.len(), setup.disturbances.len()), (1, 1));
    assert!(setup.stores_momentum() && setup.controllers[0].actuator.device.max_torque().is_some());
    assert!(setup.sensors.rate_noise > 0.0 && desk.lab().runs.shown.simulated_until() == 120.0);
}

#[test]
fn a_long_run_fills_in_and_a_newer_edit_cancels_it() {
    let mut desk = Desk::open("flip");
    desk.lab_mut().edit(|editor, _| editor.set("time.duration", 9e5));
    while desk.lab().runs.shown.scene.timing.duration() < 9e5 {
        desk.harness.step();
    }
    assert!(!desk.lab().runs.shown.is_complete && desk.lab().runs.is_running());
    desk.lab_mut().edit(|editor, _| editor.set("time.duration", 5));
    desk.settle();
    assert_eq!(desk.lab().runs.shown.simulated_until(), 5.0);
}

#[test]
fn a_divergence_says_who_when_and_why() {
    let mut desk = Desk::open("retriever");
    desk.type_into("reaching rate value", "500");
    assert!(desk.says("Indirect adaptive (RLS) diverged at") && desk.says("lower the gains"));
    assert!(desk.scores()[1].settling_time.is_some());
}

#[test]
fn the_guarantee_follows_the_sliders_and_gains_are_found_for_a_requirement() {
    let mut desk = Desk::open("guaranteed");
    let cone = |desk: &Desk| desk.lab().runs.shown.guarantee(0).unwrap().bound.as_ref().map(|bound| bound.cone());
    let first = cone(&desk).unwrap();
    desk.slide("feedback gain", 0.6);
    assert!(cone(&desk).unwrap() < first && desk.says("Guaranteed: the error ends within"));
    desk.slide("feedback gain", 0.0);
    assert!(cone(&desk).is_none() && desk.says("No guarantee: the feedback is too weak"));
    desk.type_into("requirement value", "0.8");
    desk.click("Find gains");
    assert!(cone(&desk).unwrap() <= 0.8f64.to_radians());
}

#[test]
fn a_law_that_inverts_the_inertia_can_join_a_scene_that_assumes_none() {
    let mut desk = Desk::open("unknown-inertia");
    desk.clicks(&["+  Add a law to compare", "Law: Bounded adaptive"]);
    assert!(desk.scores()[1].final_error_deg < 0.5 * desk.scores()[1].first_error_deg, "{:?}", desk.scores());
}

#[test]
fn an_event_is_edited_from_its_mark_and_its_loss_is_told() {
    let mut desk = Desk::open("no-gyro");
    desk.click("Event 1");
    desk.type_into("gyro bias z", "3");
    assert_eq!(event_time(&desk), 20.0);
    assert_eq!(desk.scene().events[0].setup.sensors.rate_bias.z, 3f64.to_radians());
    desk.click("Delete this event");
    assert!(desk.says("took an event off the timeline"));
}

#[test]
fn a_captured_load_adds_to_whatever_inertia_the_spacecraft_then_has() {
    let mut desk = Desk::open("chatter");
    desk.clicks(&["Timeline", "Capture a load…", "Capture it now", "Spacecraft"]);
    let added = |desk: &Desk| desk.scene().last_setup().body.inertia - desk.scene().setup.body.inertia;
    let before = added(&desk);
    desk.type_into("true inertia value", "92");
    assert!(before.trace() > 10.0 && (added(&desk) - before).norm() < 1e-9 && desk.scene().setup.sizing.inertia > 90.0);
}

#[test]
fn a_long_name_does_not_push_the_controls_out_of_their_panel() {
    let mut desk = Desk::open("retriever");
    let before = desk.place("Kick");
    desk.clicks(&["More for Sliding mode, fixed Ĵ", "Rename"]);
    desk.write("The law with a very long name, for the third week of term");
    assert!(desk.says("Select The law with") && desk.place("Kick") == before);
}
