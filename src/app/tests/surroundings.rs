//! Orbits, modes, sensors and estimators in the window: edited like all else, and drawn as they are.

use super::desk::Desk;
use crate::app::picture::Picture;
use crate::estimation::EstimatorKind;
use crate::quantity::Choice;
use crate::scene::{Overlay, Value};

fn labelled(picture: &Picture, words: &str) -> bool {
    picture.labels.iter().any(|label| label.text.contains(words))
}

#[test]
fn sensors_and_each_estimator_are_added_and_undone_and_the_text_flies_the_same() {
    let mut desk = Desk::open("nadir");
    let first = desk.text();
    desk.clicks(&["Sensors and estimator", "+ Add a sensor", "sun sensor", "+ Add a sensor", "magnetometer"]);
    assert!(desk.says("Knowledge error") && desk.lab().notice.is_none());
    for kind in EstimatorKind::NAMES.iter().rev() {
        desk.clicks(&["estimator", kind]);
        assert!(desk.text().contains(&format!("kind = \"{kind}\"")) && desk.lab().notice.is_none(), "{kind}");
        let flown = crate::Scene::parse(&desk.text()).unwrap().fly();
        assert_eq!(flown[0].score().knowledge_error_deg.unwrap(), desk.scores()[0].knowledge_error_deg.unwrap());
    }
    for (overlay, words) in [(Overlay::Measured, "measured field"), (Overlay::Estimate, "estimate,")] {
        assert!(labelled(&desk.picture(), words));
        desk.lab_mut().view.toggle(overlay);
        assert!(!labelled(&desk.picture(), words));
    }
    desk.clicks(&["Undo"; 2 + EstimatorKind::NAMES.len()]);
    assert_eq!(desk.text(), first);
}

#[test]
fn a_mission_is_built_by_clicking_and_its_target_can_be_renamed() {
    let mut desk = Desk::open("nadir");
    desk.clicks(&["Orbit and Sun", "Add a target on the ground", "Orbit and Sun"]);
    desk.clicks(&["Target and cones", "reference", "modes", "when", "station is visible", "points at", "station"]);
    assert!(desk.lab().notice.is_none() && desk.text().contains("when = { visible = \"station\" }"), "{}", desk.text());
    let name = desk.scene().setup.setting("target.station.name").unwrap().clone();
    desk.lab_mut().set(&name, &Value::Text("Kiruna".to_owned()));
    desk.settle();
    assert!(desk.lab().notice.is_none() && !desk.text().contains("\"station\""), "{}", desk.text());
    desk.slide("Timeline", 0.25);
    assert!(desk.says("Mode: power") && desk.says("Mode: nadir") && labelled(&desk.picture(), "to Kiruna"));
    desk.click("Add a mode");
    assert!(desk.scene().setup.reference.modes().unwrap().0.len() == 3 && desk.scene().warnings.is_empty());
}

#[test]
fn the_timeline_and_the_light_have_the_eclipses_of_the_run() {
    let mut desk = Desk::open("eclipse");
    let flight = &desk.scene().fly()[0];
    let times = flight.column("t").unwrap();
    let sunlit = flight.column("sunlit").unwrap();
    let eclipses = desk.lab().runs.shown.intervals().eclipses.clone();
    assert!(eclipses.len() == 2 && desk.says("time (orbits)"));
    assert!(times.iter().zip(sunlit).all(|(time, lit)| eclipses.iter().any(|it| it.contains(time)) == (lit == 0.0)));
    for (time, is_lit) in [(eclipses[0].start - 10.0, true), (eclipses[0].start + 10.0, false)] {
        desk.lab_mut().seek(time);
        let picture = desk.picture();
        assert_eq!([picture.light.is_sunlit, labelled(&picture, "measured sun")], [is_lit; 2]);
    }
}

#[test]
fn the_orbit_view_has_the_spacecraft_on_its_path_at_its_height() {
    let mut desk = Desk::open("mars");
    desk.lab_mut().seek(500.0);
    let picture = desk.picture();
    let radius = picture.eye.position.norm() / picture.sky.position.norm();
    let spacecraft = picture.solids[0].pose.translation.vector;
    assert!((spacecraft.norm() / radius - 3796.19 / 3396.19).abs() < 1e-9);
    assert!(picture.lines.iter().flat_map(|line| &line.points).any(|point| (point - spacecraft).norm() < 0.02));
    assert!(["shadow", "relay", "altitude 400 km"].iter().all(|words| labelled(&picture, words)));
}
