//! Ramp and Papadopoulos (2015).

use crate::dice::{Dice, list};
use crate::support::*;

#[test]
fn with_an_exact_model_s_decays_at_the_rate_gamma() {
    for mut dice in (0..20).map(Dice::new) {
        let (inertia, gamma, boresight) = (dice.inertia(), dice.within(0.3..1.5), list(&dice.vector(1.0..2.0)));
        let rest = format!(
            "boresight = {boresight}
            [[disturbance]]
            kind = 'friction'
            coefficient = 0.3
            [[controller]]
            law = 'two-sphere'
            gamma = {gamma}
            assumed_friction = 0.3"
        );
        let flight = &fly(&dice.fine_scene(&inertia, &rest))[0];
        let sizes: Vec<_> = vectors(flight, "s").iter().map(Vector::norm).collect();
        let times = column(flight, "t");
        let miss =
            greatest(times.iter().zip(&sizes).map(|(time, size)| (size / sizes[0] - (-gamma * time).exp()).abs()));
        assert!(miss < 3e-3, "‖s‖ is off by {miss} of its first size");
    }
}

#[test]
fn it_points_and_leaves_the_roll_alone_and_is_scored_so() {
    let flight = &fly_built_in("spinning", &[])[0];
    assert!(flight.score().scored_by_pointing && flight.score().settling_time.is_some());
    assert!(column(flight, "pointing_deg").pop().unwrap() < 1.0 && column(flight, "error_deg").pop().unwrap() > 20.0);
}

#[test]
fn the_late_error_is_inside_the_envelope() {
    let guarantee = &ask(&std::env::temp_dir(), &["bounds", "spinning", "--json"]).controllers()[0];
    let late = greatest(last_quarter(&column(&fly_built_in("spinning", &[])[0], "pointing_deg")).iter().copied());
    assert!(late < guarantee["cone_deg"].as_f64().unwrap(), "{guarantee}");
    let weak = ["bounds", "spinning", "--json", "--set", "controller.two-sphere.gamma=0.05"];
    assert_eq!(ask(&std::env::temp_dir(), &weak).controllers()[0]["holds"], false);
}
