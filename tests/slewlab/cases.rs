//! Runs against states that were computed elsewhere: by Basilisk 2.12.1, and by an independent prototype.

use nalgebra::{DVector, Quaternion};
use serde_json::Value;
use slewlab::Scene;

use crate::support::*;

const BASILISK: f64 = 1e-7;
const PROTOTYPE: f64 = 0.05f64.to_radians();
const SHARE: f64 = 0.005;

fn expected(case: &str) -> Value {
    serde_json::from_slice(&std::fs::read(in_project(&format!("tests/cases/{case}.json"))).unwrap()).unwrap()
}

fn numbers(list: &Value) -> DVector<f64> {
    serde_json::from_value::<Vec<f64>>(list.clone()).unwrap().into()
}

fn check(case: &str, tolerance: f64) {
    let flights = Scene::open(in_project(&format!("tests/cases/{case}.toml"))).unwrap().fly();
    let expected = expected(case);
    assert_eq!(expected["controllers"].as_object().unwrap().len(), flights.len());
    for flight in &flights {
        let (name, times, flown) = (&flight.score().name, column(flight, "t"), attitudes(flight, "q"));
        let miss = |state: &Value| {
            let row = times.partition_point(|time| *time < state["t"].as_f64().unwrap() - 1e-9);
            let sized = [("h", &["h_x", "h_y", "h_z"][..]), ("J", &["J11", "J22", "J33", "J12", "J13", "J23"])];
            for (key, columns) in sized.into_iter().filter(|(key, _)| state.get(key).is_some()) {
                let ours = DVector::from_iterator(columns.len(), columns.iter().map(|it| column(flight, it)[row]));
                let theirs = numbers(&state[key]);
                assert!((&ours - &theirs).norm() <= SHARE * theirs.norm(), "{name}: {key} is {ours}, not {theirs}");
            }
            let q = numbers(&state["q"]);
            angle_between(&flown[row], &Rotation::from_quaternion(Quaternion::new(q[3], q[0], q[1], q[2])))
        };
        let worst = greatest(expected["controllers"][name].as_array().unwrap().iter().map(miss));
        println!("{case}, {name}: {worst:.1e} rad");
        assert!(worst < tolerance, "{name} is {worst} rad off");
    }
}

macro_rules! cases {
    ($($name:ident: $tolerance:ident),+) => {$(
        #[test]
        fn $name() {
            check(&stringify!($name).replace('_', "-"), $tolerance);
        }
    )+};
}

cases!(basilisk_tumble: BASILISK, basilisk_gravity_gradient: BASILISK, basilisk_mrp_feedback: BASILISK);
cases!(cristi: PROTOTYPE, tanygin: PROTOTYPE, offset: PROTOTYPE, de_ruiter: PROTOTYPE);
cases!(station: PROTOTYPE, ramp: PROTOTYPE);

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
            assert!(miss < SHARE, "{name}: {key} is {ours}, not {theirs}");
        }
    }
}
