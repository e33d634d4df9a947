//! What users saved in an earlier format opens whole, and flies as it did.

use crate::support::*;

#[test]
fn a_format_1_scene_flies_as_it_did() {
    let answer = ask(&in_project("tests/format-1"), &["run", "scene.toml", "--json"]);
    let recorded = std::fs::read_to_string(in_project("tests/format-1/scores.json")).unwrap();
    let recorded = Answer { results: recorded, status: Some(0), messages: String::new() };
    assert_eq!((answer.status, answer.controllers().len()), (Some(0), 4), "{answer:?}");
    for (now, then) in answer.controllers().iter().zip(recorded.controllers()) {
        for key in ["final_error_deg", "peak_torque", "peak_momentum", "control_effort", "path_deg"] {
            let [now, then] = [now, &then].map(|score| score[key].as_f64().unwrap());
            assert!((now - then).abs() <= 1e-9 * then, "{key}: {now} for {then}");
        }
    }
}
