//! A singular initial condition gives a finite run or a clear message, and never NaN.

use slewlab::{Flight, Scene, Status};

use crate::support::*;

fn scene(spacecraft: &str, controller: &str) -> String {
    format!(
        "time = {{ step = 0.02, duration = 60 }}
        spacecraft = {{ inertia = [[10, 1, -0.5], [1, 14, 0.7], [-0.5, 0.7, 18]], {spacecraft} }}
        controller = [{{ {controller} }}]"
    )
}

#[track_caller]
fn simulate_finite(text: &str) -> Flight {
    let flight = fly(text).remove(0);
    for name in ["q_w", "w_x", "error_deg", "pointing_deg", "u_x", "u_y", "u_z", "lyapunov"] {
        assert!(flight.column(name).iter().flatten().all(|value| value.is_finite()), "{name} in\n{text}");
    }
    flight
}

#[test]
fn every_law_recovers_from_exactly_180_degrees_or_warns_that_it_may_not() {
    // About x and y the boresight is at its antipode. About z, the 2-3-1 angles flip.
    for start in ["[1, 0, 0, 0]", "[0, 1, 0, 0]", "[0, 0, 1, 0]", "[0.6, 0, 0.8, 0]"] {
        // That law has equilibria there, which `modern.rs` tests.
        for law in LAWS[1..].iter().filter(|law| **law != "constrained-geometric") {
            let text = scene(&format!("attitude = {{ xyzw = {start} }}"), &format!("law = '{law}'"));
            let is_warned = || run_on_scene(&text, "run", &[]).stderr.contains("is designed for small roll and yaw");
            assert!(simulate_finite(&text).score().settling_time.is_some() || is_warned(), "{law} from {start}");
        }
    }
}

#[test]
fn the_gibbs_vector_at_180_degrees_is_explained() {
    let flight = simulate_finite(&scene("attitude = { xyzw = [1, 0, 0, 0] }", "law = 'pd', representation = 'gibbs'"));
    assert!(flight.score().cause.as_ref().unwrap().contains("Gibbs vector is infinite"));
}

#[test]
fn laws_on_mrps_run_through_the_switch() {
    for law in ["'pd'", "'dynamic-inversion'", "'adaptive-type1', cross_gain = 0.2", "'adaptive-type2'"] {
        let flight = simulate_finite(&scene(
            "attitude = { axis = [1, 0, 0], angle = '170 deg' }, rate = [1.5, 0, 0]",
            &format!("law = {law}"),
        ));
        assert!(column(&flight, "qe_w").pop().unwrap() < -0.99, "{law} did not go on round");
        assert!(flight.score().settling_time.is_some(), "{:?}", flight.score());
    }
}

#[test]
fn a_zero_assumed_inertia_is_accepted_unless_the_law_inverts_it() {
    for law in LAWS {
        let text = scene("assumed_inertia = 0, attitude = { mrp = [0.1, 0.1, 0.1] }", &format!("law = '{law}'"));
        if law == "bounded-adaptive" {
            assert!(Scene::parse(&text).unwrap_err().to_string().contains("inverts the assumed inertia"));
        } else {
            assert_eq!(simulate_finite(&text).score().status, Status::Ok, "{law}");
        }
    }
}

#[test]
fn yaw_at_90_degrees_stops_the_station_laws_with_that_message() {
    for law in ["model-reference", "mrac"] {
        for start in ["angle = '90 deg' }", "angle = '-90 deg' }", "angle = '80 deg' }, rate = [0, 0, 1]"] {
            let flight =
                simulate_finite(&scene(&format!("attitude = {{ axis = [0, 0, 1], {start}"), &format!("law = '{law}'")));
            assert!(flight.score().cause.as_ref().is_some_and(|cause| cause.contains("yaw reached ±90°")), "{start}");
        }
    }
}

#[test]
fn a_diverged_run_keeps_its_history_and_the_others_continue() {
    let flights =
        fly(&scene("attitude = { mrp = [0.1, 0, 0] }", "name = 'wild', law = 'pd', k2 = 1200 }, { law = 'pd'"));
    let (wild, times) = (flights[0].score(), column(&flights[0], "t"));
    assert!(wild.status == Status::Diverged && wild.cause.as_ref().unwrap().contains("overshot"));
    assert!(times.len() > 5 && (wild.diverged_at.unwrap() - times[times.len() - 1]).abs() < 0.021);
    assert!(flights[1].score().settling_time.is_some());
}
