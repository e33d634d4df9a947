//! Devices in the window: edited like all else, and drawn as they fly.

use super::desk::Desk;
use crate::app::picture::{MeshKind, Paint, Picture};
use crate::attitude::Vector;
use crate::devices::{ActuatorKind, UnloadingKind};
use crate::quantity::Choice;
use crate::scene::Overlay;

fn count(picture: &Picture, form: MeshKind) -> usize {
    picture.solids.iter().filter(|solid| solid.mesh_kind == form).count()
}

fn labelled(picture: &Picture, words: &str) -> bool {
    picture.labels.iter().any(|label| label.text.contains(words))
}

#[test]
fn wheels_are_chosen_laid_out_and_undone_and_the_text_flies_the_same() {
    let mut desk = Desk::open("chatter");
    let first = desk.text();
    desk.clicks(&["Devices", "actuator", "wheels", "wheel axes", "pyramid"]);
    desk.type_into("initial speeds 4", "1200");
    desk.clicks(&["wheel axes", "your own", "Add an axis"]);
    desk.type_into("wheel axes 5 y", "-2");
    assert!(
        desk.text().contains("{ value = [0, 0, 0, 1200, 0], unit = \"rpm\" }") && desk.text().contains("[1, -2, 1]")
    );
    assert_eq!(count(&desk.picture(), MeshKind::Wheel), 5);
    assert_eq!(
        crate::Scene::parse(&desk.text()).unwrap().fly()[0].score().control_effort,
        desk.scores()[0].control_effort
    );
    desk.click("Remove wheel axes 5");
    assert_eq!(count(&desk.picture(), MeshKind::Wheel), 4);
    desk.clicks(&["Undo"; 7]);
    assert_eq!(desk.text(), first);
}

#[test]
fn every_kind_of_device_can_be_added_with_its_defaults() {
    let mut desk = Desk::open("nadir");
    desk.click("Devices");
    let is_clean = |desk: &Desk| desk.lab().notice.is_none() && desk.scores()[0].diverged_at.is_none();
    for kind in ActuatorKind::NAMES.iter().rev().take(4) {
        desk.clicks(&["actuator", kind]);
        assert!(is_clean(&desk) && desk.text().contains(&format!("kind = \"{kind}\"")), "{kind}");
    }
    for kind in UnloadingKind::NAMES {
        desk.clicks(&["+ Add momentum desaturation", kind]);
        assert!(is_clean(&desk) && desk.scene().setup.controllers[0].unloading.is_some(), "{kind}");
        desk.click("Remove momentum desaturation");
    }
    for kind in ["rotor", "flexible mode", "damper", "payload", "scanner"] {
        desk.clicks(&["+ Add a part", kind]);
        assert!(is_clean(&desk), "{kind}");
    }
    assert_eq!(desk.scene().setup.body.parts.len(), 5);
}

#[test]
fn a_wheel_is_failed_in_flight_but_not_rebuilt() {
    let mut desk = Desk::open("wheel-failure");
    desk.clicks(&["Devices", "Change from now"]);
    desk.slide("Timeline", 0.1);
    assert!(!labelled(&desk.picture(), "failed") && !desk.lab().can_change(&"actuator.wheel_inertia".into()));
    desk.click("working 3");
    desk.slide("Timeline", 0.2);
    assert!(desk.scene().events.len() == 2 && labelled(&desk.picture(), "3 failed"));
}

#[test]
fn a_wheel_is_drawn_on_its_axis_and_turns_the_way_that_it_spins() {
    let mut desk = Desk::open("wheel-failure");
    let track = desk.track(0);
    let [early, late] = [10.0, 10.05].map(|time| {
        desk.lab_mut().seek(time);
        let wheels = desk.picture().solids.into_iter().filter(|solid| solid.mesh_kind == MeshKind::Wheel);
        wheels.map(|wheel| track.at(time).unwrap().state.attitude.inverse() * wheel.pose.rotation).collect::<Vec<_>>()
    });
    // The craft turns about (1, 2, 1), so the second wheel spins against that, and the fourth with it.
    let root = 2f64.sqrt();
    for (wheel, axis, way) in [(1, Vector::new(0.0, root, 1.0), -1.0), (3, Vector::new(0.0, -root, 1.0), 1.0)] {
        assert!((late[wheel] * early[wheel].inverse()).scaled_axis().angle(&(axis * way)) < 1e-6);
    }
    desk.lab_mut().view.toggle(Overlay::Cutaway);
    assert_eq!(count(&desk.picture(), MeshKind::Wheel), 0);
}

#[test]
fn the_plumes_push_the_way_that_the_torque_acts() {
    let mut desk = Desk::open("limit-cycle");
    desk.lab_mut().view.toggle(Overlay::Cone);
    desk.lab_mut().seek(0.0);
    let plumes = desk.picture().solids.into_iter().filter(|solid| solid.mesh_kind == MeshKind::Cone);
    let torque: Vector =
        plumes.map(|plume| plume.pose.translation.vector.cross(&(plume.pose.rotation * -Vector::z()))).sum();
    assert!(torque.norm() > 0.1 && torque.angle(&desk.track(0).samples[0].torque) < 1e-6);
}

#[test]
fn the_arrays_bend_further_with_the_slider_which_is_no_edit() {
    let mut desk = Desk::open("flexible");
    desk.lab_mut().seek(0.4);
    let bend = |desk: &Desk| {
        let hull = desk
            .picture()
            .solids
            .into_iter()
            .filter(|solid| matches!(solid.mesh_kind, MeshKind::Hull(_)) && solid.paint == Paint::Natural);
        let turns: Vec<_> = hull.take(desk.lab().hull.parts.len()).map(|part| part.pose.rotation).collect();
        turns.iter().map(|turn| turn.angle_to(&turns[0])).fold(0.0, f64::max)
    };
    let text = desk.text();
    let larger = bend(&desk);
    desk.slide("deflection exaggeration", 0.0);
    assert!(larger > 0.1 && (larger / bend(&desk) - 3.0).abs() < 1e-6 && desk.text() == text);
    assert_eq!(desk.lab().view.shown.exaggeration, 1.0);
}

#[test]
fn the_envelope_marks_a_singularity_and_the_polhode_keeps_its_energy() {
    let mut desk = Desk::open("cmg-singularity");
    desk.lab_mut().seek(4.0);
    assert!(labelled(&desk.picture(), "h 1200 N m s, singular"));

    let mut desk = Desk::open("flip");
    desk.lab_mut().view.shown.overlays = vec![Overlay::Polhode];
    desk.lab_mut().seek(0.0);
    let picture = desk.picture();
    let attitude = desk.track(0).samples[0].state.attitude;
    let curve = picture.lines.iter().max_by_key(|line| line.points.len()).unwrap();
    let energies: Vec<_> = curve
        .points
        .iter()
        .map(|point| (attitude.inverse() * point).map(|h| h * h).dot(&Vector::new(1.0 / 2.0, 1.0 / 5.0, 1.0 / 6.6)))
        .collect();
    assert!(energies.len() > 100 && energies.iter().all(|energy| (energy / energies[0] - 1.0).abs() < 1e-3));
}
