//! Runs against states that were computed elsewhere: by Basilisk 2.12.1, and by an independent prototype.

use nalgebra::{DVector, Quaternion};
use serde_json::Value;
use slewlab::{Flight, Scene};

use crate::support::*;

/// The stored states have 12 digits.
const ROUNDING: f64 = 3e-12;
const BOUNDS: f64 = 3e-10;

/// For the attitude in radians, and for the rest as a share of the largest stored value.
fn tolerances(case: &str, law: &str) -> [f64; 2] {
    match law {
        // It is a whole orbit of an ellipse.
        _ if case == "unloading" => [1e-10; 2],
        // It is 6500 steps, through five slews.
        _ if case == "mars" => [1e-9; 2],
        "bounded-adaptive" => [4e-7, 6e-7],
        "mrac" => [1.5e-5, 2e-4],
        _ => [ROUNDING, 3.0 * ROUNDING],
    }
}

fn expected(case: &str) -> Value {
    serde_json::from_slice(&std::fs::read(in_project(&format!("tests/cases/{case}.json"))).unwrap()).unwrap()
}

fn numbers(list: &Value) -> DVector<f64> {
    serde_json::from_value::<Vec<f64>>(list.clone()).unwrap().into()
}

fn attitude_miss(flight: &Flight, states: &[(usize, &Value)]) -> f64 {
    let flown = attitudes(flight, "q");
    greatest(states.iter().map(|(row, state)| {
        let q = numbers(&state["q"]);
        angle_between(&flown[*row], &Rotation::from_quaternion(Quaternion::new(q[3], q[0], q[1], q[2])))
    }))
}

/// In the rate, and in the stored momentum, the devices and the estimates where the case has them.
fn other_miss(flight: &Flight, states: &[(usize, &Value)]) -> f64 {
    let sized = [
        ("w", &["w_x", "w_y", "w_z"][..]),
        ("wheel", &["wheel_1", "wheel_2", "wheel_3", "wheel_4"]),
        ("gimbal", &["gimbal_1", "gimbal_2", "gimbal_3", "gimbal_4"]),
        ("mode", &["mode_1", "mode_2"]),
        ("h", &["h_x", "h_y", "h_z"]),
        ("J", &["J11", "J22", "J33", "J12", "J13", "J23"]),
    ];
    greatest(sized.into_iter().filter(|(key, _)| states[0].1.get(key).is_some()).map(|(key, names)| {
        let columns: Vec<_> = names.iter().map(|name| column(flight, name)).collect();
        let ours = |row: usize| DVector::from_iterator(columns.len(), columns.iter().map(|values| values[row]));
        let miss = greatest(states.iter().map(|(row, state)| (ours(*row) - numbers(&state[key])).norm()));
        miss / greatest(states.iter().map(|(_, state)| numbers(&state[key]).norm()))
    }))
}

fn flown(case: &str) -> Vec<Flight> {
    Scene::open(in_project(&format!("tests/cases/{case}.toml"))).unwrap().fly()
}

fn check(case: &str) {
    let flights = flown(case);
    let expected = expected(case);
    assert_eq!(expected["controllers"].as_object().unwrap().len(), flights.len());
    for flight in &flights {
        let (name, times) = (&flight.score().name, column(flight, "t"));
        assert_eq!(flight.score().diverged_at, None, "{name}");
        let row = |state: &Value| times.partition_point(|time| *time < state["t"].as_f64().unwrap() - 1e-9);
        let states: Vec<_> = expected["controllers"][name].as_array().unwrap().iter().map(|it| (row(it), it)).collect();
        let (angle, share) = (attitude_miss(flight, &states), other_miss(flight, &states));
        println!("{case}, {name}: {angle:.1e} rad, and {share:.1e} of the rest");
        let [most_angle, most_share] = tolerances(case, flight.score().law);
        assert!(angle < most_angle && share < most_share, "{name} is off by {angle} rad, and {share} of the rest");
    }
}

macro_rules! cases {
    ($($name:ident),+) => {$(
        #[test]
        fn $name() {
            check(&stringify!($name).replace('_', "-"));
        }
    )+};
}

cases!(basilisk_tumble, basilisk_gravity_gradient, basilisk_mrp_feedback);
cases!(cristi, tanygin, offset, de_ruiter, station, ramp);
cases!(basilisk_wheels, basilisk_gyrostat, wheel_limits, cmgs, flexible, unloading);
cases!(basilisk_ellipse, b_dot, mars);

/// The answers of the capstone project of Schaub's course, which the prototype meets to 3e-6 rad.
#[test]
fn mars_as_published() {
    let published = [
        (300, [-0.04422057, -0.73855063, -0.63065311]),
        (2100, [-0.74576509, 0.11392308, 0.15812376]),
        (3400, [0.01317270, 0.03980021, 0.39069521]),
        (4400, [-0.43314962, -0.73234508, -0.18772870]),
        (5600, [-0.00115033, -0.82595563, -0.50443636]),
    ];
    for flight in [&flown("mars")[0], &fly_built_in("mars", &[])[0]] {
        let ours = attitudes(flight, "q");
        let miss = greatest(published.map(|(second, mrp)| {
            let mrp = Vector::from(mrp);
            let theirs = Quaternion::from_parts(1.0 - mrp.norm_squared(), 2.0 * mrp);
            angle_between(&ours[second], &Rotation::from_quaternion(theirs))
        }));
        println!("{miss:.1e} rad");
        assert!(miss < 4e-6);
    }
}

#[test]
fn mekf() {
    let (scene, theirs) = (Scene::open(in_project("tests/cases/mekf.toml")).unwrap(), expected("mekf"));
    let flight = &scene.with(&["time.output_period=0.5"]).unwrap().fly()[0];
    let (sigmas, errors) = (vectors(flight, "knowledge_sigma"), vectors(flight, "knowledge"));
    // Fixes come every fourth row, and the variance grows evenly between them.
    let [.., earlier, late, after] = sigmas[..] else { panic!() };
    let before = late.zip_map(&earlier, |late, earlier| (2.0 * late * late - earlier * earlier).sqrt());
    let settled: Vec<_> = errors.iter().step_by(4).skip(1000).map(Vector::norm_squared).collect();
    let actual = (settled.iter().sum::<f64>() / settled.len() as f64 / 3.0).sqrt();
    for (key, ours) in [("sigma_before_a_fix", before), ("sigma_after_a_fix", after)] {
        let miss = (ours / theirs[key].as_f64().unwrap()).add_scalar(-1.0).amax();
        println!("{key}: off by {miss:.1e} of its size");
        assert!(miss < 0.02);
    }
    // An error lasts about 11 fixes, so these are some 2400 independent ones, and their deviation is good to 1.5 %.
    println!("the errors are {:.3} of it", actual / after.x);
    assert!((actual / after.x - 1.0).abs() < 0.05);
}

/// The path through a singularity is sensitive to rounding, so only its peak is compared.
#[test]
fn cmg_singularity() {
    let [robust, escape] = [0, 1].map(|law| flown("cmg-singularity")[law].score().peak_momentum / 1000.0);
    println!("peaks of {robust:.4} and {escape:.4} times a rotor's momentum");
    assert!((robust - 1.2).abs() < 0.006 && escape > 2.0);
}

#[test]
fn station_managed() {
    let (flight, theirs) = (&flown("station-managed")[0], expected("station-managed"));
    let (times, stored) = (column(flight, "t"), vectors(flight, "h"));
    let last_orbit = times.partition_point(|time| *time < 114_240.0 - 5712.0);
    // From the inertial frame, LVLH turns about −y. Its own turn is taken from the first row.
    let attitudes = attitudes(flight, "q");
    let pitch = |row: usize| {
        let lvlh = attitudes[0] * Rotation::from_scaled_axis(Vector::y() * -0.0011 * times[row]);
        let forward = lvlh.inverse() * attitudes[row] * Vector::x();
        (-forward.z).atan2(forward.x).to_degrees()
    };
    let figures = [
        (&theirs["peak_momentum"], flight.score().peak_momentum),
        (&theirs["peak_axis_torque"], greatest(vectors(flight, "u").iter().map(Vector::amax))),
        (&theirs["last_orbit"]["peak_momentum"], greatest(stored[last_orbit..].iter().map(Vector::norm))),
        (
            &theirs["last_orbit"]["mean_pitch_deg"],
            (last_orbit..times.len()).map(pitch).sum::<f64>() / (times.len() - last_orbit) as f64,
        ),
    ];
    for (theirs, ours) in figures {
        println!("{ours:.2} for {theirs}");
        assert!((ours / theirs.as_f64().unwrap() - 1.0).abs() < 0.1);
    }
}

#[test]
fn bounds() {
    let found = ask(&in_project("tests/cases"), &["bounds", "bounds.toml", "--json"]).controllers();
    for (name, figures) in expected("bounds")["bounds"].as_object().unwrap() {
        let ours = found.iter().find(|controller| controller["name"] == *name).unwrap();
        assert_eq!(ours["holds"], true);
        for (key, theirs) in figures.as_object().unwrap() {
            let ours = if key == "first" { &ours["q_bounds"][0] } else { &ours[key] };
            let miss = (ours.as_f64().unwrap() / theirs.as_f64().unwrap() - 1.0).abs();
            println!("bounds, {name}, {key}: off by {miss:.1e} of its size");
            assert!(miss < BOUNDS, "{name}: {key} is {ours}, not {theirs}");
        }
    }
}
