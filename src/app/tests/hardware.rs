//! Editing devices in the window, and how the 3D view draws them.

use super::harness::TestWindow;
use crate::app::picture::{MeshKind, Paint, Picture};
use crate::attitude::Vector;
use crate::devices::{ActuatorKind, UnloadingKind};
use crate::quantity::Choice;
use crate::scene::Overlay;

fn count(picture: &Picture, form: MeshKind) -> usize {
    picture.solids.iter().filter(|solid| solid.mesh_kind == form).count()
}

fn has_label(picture: &Picture, words: &str) -> bool {
    picture.labels.iter().any(|label| label.text.contains(words))
}

#[test]
fn wheels_are_chosen_laid_out_and_undone_and_the_text_runs_the_same() {
    let mut window = TestWindow::open("chatter");
    let first = window.text();
    window.click_all(&["Devices", "actuator", "wheels", "wheel axes", "pyramid"]);
    window.type_into("initial speeds 4", "1200");
    window.click_all(&["wheel axes", "your own", "Add an axis"]);
    window.type_into("wheel axes 5 y", "-2");
    assert!(
        window.text().contains("{ value = [0, 0, 0, 1200, 0], unit = \"rpm\" }")
            && window.text().contains("[1, -2, 1]")
    );
    assert_eq!(count(&window.picture(), MeshKind::Wheel), 5);
    assert_eq!(
        crate::Scene::parse(&window.text()).unwrap().fly()[0].score().control_effort,
        window.scores()[0].control_effort
    );
    window.click("Remove wheel axes 5");
    assert_eq!(count(&window.picture(), MeshKind::Wheel), 4);
    window.click_all(&["Undo"; 7]);
    assert_eq!(window.text(), first);
}

#[test]
fn every_kind_of_device_can_be_added_with_its_defaults() {
    let mut window = TestWindow::open("nadir");
    window.click("Devices");
    let is_clean = |window: &TestWindow| window.lab().notice.is_none() && window.scores()[0].diverged_at.is_none();
    for kind in ActuatorKind::NAMES.iter().rev().take(4) {
        window.click_all(&["actuator", kind]);
        assert!(is_clean(&window) && window.text().contains(&format!("kind = \"{kind}\"")), "{kind}");
    }
    for kind in UnloadingKind::NAMES {
        window.click_all(&["+ Add momentum desaturation", kind]);
        assert!(is_clean(&window) && window.scene().setup.controllers[0].unloading.is_some(), "{kind}");
        window.click("Remove momentum desaturation");
    }
    for kind in ["rotor", "flexible mode", "damper", "payload", "scanner"] {
        window.click_all(&["+ Add a part", kind]);
        assert!(is_clean(&window), "{kind}");
    }
    assert_eq!(window.scene().setup.body.parts.len(), 5);
}

#[test]
fn a_wheel_is_failed_during_a_run_but_not_rebuilt() {
    let mut window = TestWindow::open("wheel-failure");
    window.click_all(&["Devices", "Change from now"]);
    window.slide("Timeline", 0.1);
    assert!(
        !has_label(&window.picture(), "failed")
            && !window
                .lab()
                .can_change(&"actuator.wheel_inertia".into(), window.lab().edit_time(&"actuator.wheel_inertia".into()))
    );
    window.click("working 3");
    window.slide("Timeline", 0.2);
    assert!(window.scene().events.len() == 2 && has_label(&window.picture(), "3 failed"));
}

#[test]
fn a_wheel_is_drawn_on_its_axis_and_turns_the_way_that_it_spins() {
    let mut window = TestWindow::open("wheel-failure");
    let track = window.track(0);
    let [early, late] = [10.0, 10.05].map(|time| {
        window.lab_mut().seek(time);
        let wheels = window.picture().solids.into_iter().filter(|solid| solid.mesh_kind == MeshKind::Wheel);
        wheels.map(|wheel| track.at(time).unwrap().state.attitude.inverse() * wheel.pose.rotation).collect::<Vec<_>>()
    });
    // The spacecraft turns about (1, 2, 1), so the second wheel spins against that, and the fourth with it.
    let root = 2f64.sqrt();
    for (wheel, axis, sign) in [(1, Vector::new(0.0, root, 1.0), -1.0), (3, Vector::new(0.0, -root, 1.0), 1.0)] {
        assert!((late[wheel] * early[wheel].inverse()).scaled_axis().angle(&(axis * sign)) < 1e-6);
    }
    window.lab_mut().view.toggle(Overlay::Cutaway);
    assert_eq!(count(&window.picture(), MeshKind::Wheel), 0);
}

#[test]
fn the_plumes_push_the_way_that_the_torque_acts() {
    let mut window = TestWindow::open("limit-cycle");
    window.lab_mut().view.toggle(Overlay::Cone);
    window.lab_mut().seek(0.0);
    let plumes = window.picture().solids.into_iter().filter(|solid| solid.mesh_kind == MeshKind::Cone);
    let torque: Vector =
        plumes.map(|plume| plume.pose.translation.vector.cross(&(plume.pose.rotation * -Vector::z()))).sum();
    assert!(torque.norm() > 0.1 && torque.angle(&window.track(0).samples[0].torque) < 1e-6);
}

#[test]
fn the_arrays_bend_further_with_the_slider_which_is_no_edit() {
    let mut window = TestWindow::open("flexible");
    window.lab_mut().seek(0.4);
    let bend = |window: &TestWindow| {
        let hull = window
            .picture()
            .solids
            .into_iter()
            .filter(|solid| matches!(solid.mesh_kind, MeshKind::Hull(_)) && solid.paint == Paint::OwnMaterial);
        let turns: Vec<_> = hull.take(window.lab().hull.parts.len()).map(|part| part.pose.rotation).collect();
        turns.iter().map(|turn| turn.angle_to(&turns[0])).fold(0.0, f64::max)
    };
    let text = window.text();
    let larger = bend(&window);
    window.slide("deflection exaggeration", 0.0);
    assert!(larger > 0.1 && (larger / bend(&window) - 3.0).abs() < 1e-6 && window.text() == text);
    assert_eq!(window.lab().view.settings.exaggeration, 1.0);
}

#[test]
fn the_envelope_marks_a_singularity_and_the_polhode_keeps_its_energy() {
    let mut window = TestWindow::open("cmg-singularity");
    window.lab_mut().seek(4.0);
    assert!(has_label(&window.picture(), "h 1200 N m s, singular"));

    let mut window = TestWindow::open("flip");
    window.lab_mut().view.settings.overlays = vec![Overlay::Polhode];
    window.lab_mut().seek(0.0);
    let picture = window.picture();
    let attitude = window.track(0).samples[0].state.attitude;
    let curve = picture.lines.iter().max_by_key(|line| line.points.len()).unwrap();
    let energies: Vec<_> = curve
        .points
        .iter()
        .map(|point| (attitude.inverse() * point).map(|h| h * h).dot(&Vector::new(1.0 / 2.0, 1.0 / 5.0, 1.0 / 6.6)))
        .collect();
    assert!(energies.len() > 100 && energies.iter().all(|energy| (energy / energies[0] - 1.0).abs() < 1e-3));
}

#[test]
fn a_key_that_is_not_simulated_is_changed_from_the_start_in_either_mode() {
    let mut window = TestWindow::open("wheel-failure");
    window.click_all(&["Devices", "Change from now"]);
    for key in ["bounds.disturbance", "view.exaggeration", "clip.fps"] {
        assert!(window.lab().edit_time(&key.into()) == crate::app::lab::EditTime::Start, "{key}");
    }
}
