//! Each control law's Lyapunov function V never rises, over random inertias, initial tumbles and references.

use crate::sampler::{Sampler, toml_matrix, toml_vector};
use crate::support::*;

/// The theorems are for continuous control. Holding the torque for 2 ms may let V rise by this fraction of its fall.
const HOLD_TOLERANCE: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
enum Unknown {
    Nothing,
    Inertia,
    InertiaAndTorque,
}

#[track_caller]
fn assert_never_rises(scene: &str) {
    let lyapunov = column(&fly(scene)[0], "lyapunov");
    let rise: f64 = lyapunov.windows(2).map(|pair| (pair[1] - pair[0]).max(0.0)).sum();
    let fall = lyapunov[0] - lyapunov[lyapunov.len() - 1];
    assert!(rise < HOLD_TOLERANCE * fall, "V fell by {fall}, and rose by {rise} on the way, in\n{scene}");
}

fn check(unknown: Unknown, controller: &str) {
    for mut sampler in (0..20).map(Sampler::new) {
        let inertia = sampler.inertia();
        let assumed =
            toml_matrix(&if unknown == Unknown::Nothing { inertia } else { sampler.assumed_inertia(&inertia, 0.6) });
        let torque =
            toml_vector(&if unknown == Unknown::InertiaAndTorque { sampler.vector(0.1..0.4) } else { Vector::zeros() });
        let rest = format!(
            "assumed_inertia = {assumed}\n[[disturbance]]\nkind = 'constant'\ntorque = {torque}\n[[controller]]\n{}",
            controller.replace(", ", "\n")
        );
        assert_never_rises(&sampler.fine_step_scene(&inertia, &rest));
    }
}

macro_rules! laws {
    ($($name:ident: $unknown:ident, $controller:literal;)+) => {$(
        #[test]
        fn $name() {
            check(Unknown::$unknown, $controller);
        }
    )+};
}

laws! {
    quaternion_feedback: Nothing, "law = 'quaternion-feedback'";
    sliding_mode: Nothing, "law = 'sliding-mode', boundary_layer = 0.01";
    direct_adaptive: Inertia, "law = 'direct-adaptive', adaptation_gain = 100, switching_gain = 0";
    pd_with_mrps: Nothing, "law = 'pd'";
    pd_with_the_quaternion: Nothing, "law = 'pd', representation = 'quaternion'";
    pd_with_the_gibbs_vector: Nothing, "law = 'pd', representation = 'gibbs'";
    pd_with_the_rotation_vector: Nothing, "law = 'pd', representation = 'rotation-vector'";
    velocity_free: Nothing, "law = 'velocity-free'";
    dynamic_inversion: Nothing, "law = 'dynamic-inversion'";
    type_1: InertiaAndTorque, "law = 'adaptive-type1', inertia_gain = 50, torque_gain = 2";
    type_1_with_a_cross_gain: InertiaAndTorque, "law = 'adaptive-type1', k2 = 12, inertia_gain = 50, torque_gain = 2, cross_gain = 0.3";
    type_2: InertiaAndTorque, "law = 'adaptive-type2', matrix_gain = 50, torque_gain = 3";
    bounded_tracking: Nothing, "law = 'bounded-tracking'";
    two_sphere: Nothing, "law = 'two-sphere'";
    geometric: Nothing, "law = 'geometric'";
    mrp_feedback: Nothing, "law = 'mrp-feedback', ki = 0.05";
    hybrid: Nothing, "law = 'hybrid', shortest_path = false";
    composite_adaptive: Inertia, "law = 'composite-adaptive', adaptation_gain = 100, memory_gain = 2";
    constrained_geometric: Nothing, "law = 'constrained-geometric', c = 0.05";
}

/// The assumed inertia is near enough for the truth to lie in both balls.
#[test]
fn bounded_adaptive() {
    for mut sampler in (0..20).map(Sampler::new) {
        let inertia = sampler.inertia();
        let rest = format!(
            "assumed_inertia = {}\n[[controller]]\nlaw = 'bounded-adaptive'\ndead_zone = 0\ntheta_gain = 10\np_gain = 0.002",
            toml_matrix(&sampler.assumed_inertia(&inertia, 0.04))
        );
        assert_never_rises(&sampler.fine_step_scene(&inertia, &rest));
    }
}

/// MRAC's V is exact for the linear plant, so the angles are small.
#[test]
fn mrac() {
    for mut sampler in (0..20).map(Sampler::new) {
        let inertia = sampler.inertia();
        let (assumed, inertia) = (toml_matrix(&sampler.assumed_inertia(&inertia, 0.6)), toml_matrix(&inertia));
        let (start, target, torque) =
            (sampler.attitude(0.005..0.01), sampler.attitude(0.005..0.01), toml_vector(&sampler.vector(1e-4..2e-4)));
        assert_never_rises(&format!(
            "time = {{ step = 0.0005, duration = 10, output_period = 0.01 }}
            spacecraft = {{ inertia = {inertia}, assumed_inertia = {assumed}, attitude = {start} }}
            reference = {{ attitude = {target} }}
            disturbance = [{{ kind = 'constant', torque = {torque} }}]
            controller = [{{ law = 'mrac', angle_gain = 1e7, rate_gain = 1e8, command_gain = 1e7 }}]"
        ));
    }
}
