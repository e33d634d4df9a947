//! The flight software knows the spacecraft only through its sensors.

use crate::support::{LAWS, Vector, attitudes, fly, vectors};

/// Every sensor is dead: the gyro reads zero, the estimator has nothing else, and the magnetometer has failed. The
/// reference moves, so the laws have something to do.
const BLIND: &str = "
    time = { step = 0.1, duration = 3 }
    orbit = { altitude = '500 km', inclination = '50 deg' }
    reference = { kind = 'spin', rate = [0.01, 0.02, -0.01] }
    keep_out = [{ direction = [0, 1, 0], half_angle = '20 deg' }]
    estimator.kind = 'gyro'
    sensors = { gyro_working = false, vector = [{ at = 'field', working = false }] }";

/// Two spacecraft that start at one attitude, and then move apart.
const TRUTHS: [&str; 2] = [
    "spacecraft = { inertia = [10, 12, 14], attitude = { mrp = [0.1, 0.05, -0.1] } }",
    "spacecraft = { inertia = [10, 12, 14], attitude = { mrp = [0.1, 0.05, -0.1] }, rate = [0.2, -0.1, 0.1] }
     disturbance = [{ kind = 'constant', torque = [0.3, 0, -0.2] }]
     event = [{ at = 1, kick = [0, 1, 0] }]",
];

/// The column `name` in each of the two truths, whose attitudes must end far apart.
fn in_both_truths(controller: &str, name: &str) -> [Vec<Vector>; 2] {
    let flights = TRUTHS.map(|truth| fly(&format!("controller = [{{ {controller} }}]\n{truth}\n{BLIND}")).remove(0));
    let [a, b] = flights.each_ref().map(|flight| attitudes(flight, "q"));
    assert_eq!([a.len(), b.len()], [31; 2], "{controller}: {:?}", flights[0].score().cause);
    assert!(a[30].angle_to(&b[30]) > 0.3, "{controller}");
    flights.each_ref().map(|flight| vectors(flight, name))
}

#[test]
fn with_sensors_that_lie_no_laws_command_depends_on_the_truth() {
    for law in LAWS.into_iter().chain(["b-dot"]) {
        let [first, second] = in_both_truths(&format!("law = '{law}'"), "u");
        assert_eq!(first, second, "{law}");
        let is_idle = ["none", "b-dot"].contains(&law);
        assert_eq!(first.iter().all(|torque| *torque == Vector::zeros()), is_idle, "{law}");
    }
}

#[test]
fn with_sensors_that_lie_nothing_that_a_script_sees_depends_on_the_truth() {
    let seen = "m.rate + m.rate_error + m.mrp + m.error_vector + m.reference_rate + m.reference_acceleration \
        + m.quaternion.vector + m.dcm * m.boresight + 1e4 * m.field + m.sun + m.nadir + m.momentum \
        + m.keep_outs[0].direction + 0.5 * m.last_torque";
    let script = format!("law = 'script', source = 'fn torque(m, p) {{ 0.01 * ({seen}) }}'");
    let [first, second] = in_both_truths(&script, "u");
    assert_eq!(first, second);
    assert_ne!(first[1], first[30]);
}
