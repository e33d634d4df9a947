//! The space station results of Boussalis, Bayard and Wang (1992).

use slewlab::Scene;

use crate::support::*;

const CMG_TORQUE: f64 = 203.0;
const CMG_MOMENTUM: f64 = 27_116.0;

#[test]
fn the_torque_equilibrium_is_at_a_pitch_of_minus_13_5_degrees() {
    // The spacecraft starts level, so the first error is the target's pitch, reversed.
    let error = attitudes(&fly_built_in("station", &[])[0], "qe")[0];
    let target = error.inverse().scaled_axis().map(f64::to_degrees);
    println!("the equilibrium: {:.3}°", target.y);
    assert!((target - Vector::new(0.0, -13.51, 0.0)).norm() < 0.01, "{target}");
}

/// The limits are lifted, so that the actuator cannot enforce them.
#[test]
fn mrac_needs_less_than_the_cmgs_have_in_both_cases() {
    for case in ["station", "station-payload"] {
        let flights = fly_built_in(case, &["actuator.max_torque=1e9", "actuator.max_momentum=1e12"]);
        let [mrac, fixed, free] = [0, 1, 2].map(|index| flights[index].score());
        let errors = column(&flights[0], "error_deg");
        let last_orbit = max_of(errors[errors.len() * 2 / 3..].iter().copied());
        println!(
            "{case}: MRAC needs {:.1} N m and {:.0} N m s, and holds the last orbit within {last_orbit:.3}°; fixed gains need {:.0} N m s",
            mrac.peak_torque, mrac.peak_momentum, fixed.peak_momentum
        );
        assert!(mrac.peak_torque < CMG_TORQUE && mrac.peak_momentum < CMG_MOMENTUM && last_orbit < 0.1);
        assert!(fixed.peak_momentum > CMG_MOMENTUM);
        assert!(free.path_deg > 360.0);
    }
}

#[test]
fn gains_that_know_the_drag_make_the_station_follow_its_model() {
    let aero = "controller.fixed.assumed_aero={ value = [[1, 1, 0.5], [4, 2, 0.5], [1, 1, 0.5]], unit = 'ft lbf' }";
    let small =
        ["reference.kind=lvlh", "reference.attitude={ mrp = [0.001, -0.002, 0.001] }", "actuator.max_momentum=1e12"];
    let model_error = |changes: &[&str]| {
        let flight = &Scene::open("station").unwrap().with(&[&small, changes].concat()).unwrap().fly()[1];
        let errors_by_axis = ["roll", "pitch", "yaw"].map(|angle| {
            max_of(
                column(flight, angle).iter().zip(column(flight, &format!("{angle}_model"))).map(|(a, b)| (a - b).abs()),
            )
        });
        max_of(errors_by_axis).to_degrees()
    };
    assert!(
        model_error(&[aero]) < 0.02 && model_error(&[]) > 5.0,
        "{}° and {}°",
        model_error(&[aero]),
        model_error(&[])
    );
}
