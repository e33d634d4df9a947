//! Wheel friction and imbalance, shared control, placed thrusters and flat faces.

use slewlab::Flight;

use crate::sampler::{Sampler, toml_vector};
use crate::support::*;

/// One wheel on z, whose motor torque is a script's expression of the time `m.t`.
fn driven_wheel(keys: &str, motor: &str) -> Flight {
    fly(&format!(
        "time = {{ step = 0.01, duration = 20 }}\nspacecraft.inertia = 1e6
        actuator = {{ kind = 'wheels', axes = [[0, 0, 1]], wheel_inertia = 0.02, {keys} }}
        controller = [{{ law = 'script', source = 'fn torque(m, p) {{ #{{ wheel_torques: [{motor}] }} }}' }}]"
    ))
    .remove(0)
}

#[test]
fn coulomb_friction_stops_a_wheel_at_a_constant_rate_and_stiction_holds_it_until_the_breakaway_torque() {
    let speeds = column(&driven_wheel("speeds = [5], coulomb_friction = '10 mN m'", "0.0"), "wheel_1");
    assert!((speeds[600] - 2.0).abs() < 1e-6 && speeds[1030..].iter().all(|speed| speed.abs() < 1e-12));
    let speeds = column(&driven_wheel("coulomb_friction = 0.01, stiction = 0.02", "0.002 * m.t"), "wheel_1");
    assert!(speeds[..1000].iter().all(|speed| *speed == 0.0));
    // From 10 s the net torque is 0.002 t − 0.01.
    assert!((speeds[2000] / ((0.001 * 300.0 - 0.1) / 0.02) - 1.0).abs() < 0.005, "{}", speeds[2000]);
}

#[test]
fn a_partly_failed_motor_gives_its_share_of_the_torque() {
    assert!((column(&driven_wheel("torque_loss = ['30 %']", "0.01"), "wheel_1")[2000] - 7.0).abs() < 1e-6);
}

/// The torque U Ω² at the frequency Ω moves a free body by U/J, whatever the speed.
#[test]
fn an_imbalance_shakes_the_body_at_the_wheels_speed() {
    let flight = fly("time = { step = 0.001, duration = 2 }\nspacecraft.inertia = 10\ncontroller = [{ law = 'none' }]
        [actuator]\nkind = 'wheels'\naxes = [[0, 0, 1]]\nwheel_inertia = 1e-4\nspeeds = ['10 Hz']
        static_imbalance = '5 g cm'\nwheel_offset = 0.4\ndynamic_imbalance = '100 g cm^2'")
    .remove(0);
    let rates = column(&flight, "w_x");
    let half_range = 0.5 * (max_of(rates.iter().copied()) + max_of(rates.iter().map(|rate| -rate)));
    let expected = (5e-5 * 0.4 + 1e-5) * 20.0 * std::f64::consts::PI / 10.0;
    assert!((half_range / expected - 1.0).abs() < 2e-3, "{half_range}");
    assert!((rates[1025] - rates[25]).abs() < 2e-3 * expected && (rates[50] - rates[0]).abs() > 1.9 * expected);
}

#[test]
fn angular_momentum_is_conserved_with_friction_imbalance_and_partial_failures() {
    for seed in 0..12 {
        let sampler = &mut Sampler::new(seed);
        let (speeds, rate) = (toml_vector(&sampler.vector(0.0..20.0)), toml_vector(&sampler.vector(0.05..0.3)));
        let flight = fly(&format!(
            "time = {{ step = 0.002, duration = 10 }}\nspacecraft = {{ inertia = [10, 14, 18], rate = {rate} }}\ncontroller = [{{ law = 'pd' }}]
            [actuator]\nkind = 'wheels'\nwheel_inertia = 0.1\nspeeds = {speeds}\ncoulomb_friction = 0.05\nstiction = 0.09
            dynamic_imbalance = 1e-4\ntorque_loss = [0.2, 0, 0.5]"
        ))
        .remove(0);
        let momenta = vectors(&flight, "H");
        let drift = max_of(momenta.iter().map(|momentum| (momentum - momenta[0]).norm())) / momenta[0].norm();
        assert!(drift < 1e-7, "{seed}: {drift}");
    }
}

#[test]
fn each_magnetorquer_keeps_its_own_limit() {
    let flight = fly_built_in("detumble", &["actuator.max_dipole=[0.05, 0.01, 0]", "time.duration=600"]).remove(0);
    let peaks = ["x", "y", "z"]
        .map(|axis| max_of(column(&flight, &format!("dipole_{axis}")).iter().map(|dipole| dipole.abs())));
    assert!((peaks[0] - 0.05).abs() < 1e-9 && (peaks[1] - 0.01).abs() < 1e-9 && peaks[2] == 0.0, "{peaks:?}");
}

#[test]
fn one_wheel_points_at_nadir_only_if_the_magnetorquers_share_control() {
    let late_error = |share: &str| {
        let flight = fly_built_in("design-review", &[share]).remove(0);
        max_of(last_quarter(&column(&flight, "error_deg")).iter().copied())
    };
    assert!(late_error("unloading.share_control=true") < 15.0 && late_error("unloading.share_control=false") > 45.0);
}

fn fired(actuator: &str, torque: &Vector) -> Flight {
    fly(&format!(
        "time = {{ step = 0.1, duration = 1 }}\nspacecraft.inertia = 1e9\nactuator = {{ kind = 'placed-thrusters', min_pulse = 0, {actuator} }}
        controller = [{{ law = 'script', source = 'fn torque(m, p) {{ {} }}' }}]",
        toml_vector(torque)
    ))
    .remove(0)
}

/// Four canted thrusters whose torques are at the corners of a tetrahedron, and so sum to zero. Then the duties that give
/// a torque u are (t·u + c)/4, and the least propellant has the smallest of them zero.
#[test]
fn placed_thrusters_give_the_commanded_torque_with_the_least_propellant() {
    let corners = [[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]].map(Vector::from);
    let directions = corners.map(|torque| torque.cross(&Vector::z()).normalize());
    let list = |vectors: [Vector; 4]| vectors.map(|vector| toml_vector(&vector)).join(", ");
    let positions = [0, 1, 2, 3].map(|at| directions[at].cross(&corners[at]));
    let actuator = format!(
        "thrust = 1, specific_impulse = 100, positions = [{}], directions = [{}]",
        list(positions),
        list(directions)
    );
    for seed in 0..20 {
        let torque = Sampler::new(seed).vector(0.05..0.5);
        let flight = fired(&actuator, &torque);
        assert!((vectors(&flight, "H")[10] - torque).norm() < 1e-9, "{seed}");
        let least_impulse = max_of(corners.iter().map(|corner| -corner.dot(&torque)));
        assert!((column(&flight, "propellant")[10] * 980.665 / least_impulse - 1.0).abs() < 1e-9, "{seed}");
    }
}

#[test]
fn a_failed_thruster_is_left_out_and_a_thrust_error_is_not_known() {
    let torque = Vector::new(0.3, -0.2, 0.1);
    let impulse = |actuator: &str| vectors(&fired(&format!("thrust = 1, {actuator}"), &torque), "H")[10];
    assert!((impulse("thrust_error = [0.5, 0, 0, 0, -2, 0]") - Vector::new(0.45, -0.2, -0.1)).norm() < 1e-9);
    assert!((impulse("working = [false, true, true, true, true, true]") - Vector::new(0.0, -0.2, 0.1)).norm() < 1e-9);
    let text = "spacecraft.inertia = 1\ncontroller = [{ law = 'pd' }]\nactuator = { kind = 'placed-thrusters', working = [false, true, true, true, true, true] }";
    assert!(run_on_scene(text, "run", &[]).stderr.contains("every direction"));
}

#[test]
fn thrusters_whose_torques_lie_in_a_plane_or_on_a_line_still_control_those_axes() {
    let torque = Vector::new(0.3, -0.2, 0.1);
    let impulse = |working: &str| vectors(&fired(&format!("thrust = 1, working = [{working}]"), &torque), "H")[10];
    assert!((impulse("false, false, true, true, true, true") - Vector::new(0.0, -0.2, 0.1)).norm() < 1e-9);
    assert!((impulse("true, true, false, false, false, false") - Vector::new(0.3, 0.0, 0.0)).norm() < 1e-9);
}

#[test]
fn faces_that_nothing_acts_on_get_a_warning() {
    let warns = |drag: &str| {
        let scene = "spacecraft.inertia = 1\norbit = {}\ncontroller = [{ law = 'pd' }]\nsurface.box = [1, 1, 2]";
        let text = format!("{scene}\ndisturbance = [{{ kind = 'drag'{drag} }}]");
        run_on_scene(&text, "run", &[]).stderr.contains("no disturbance acts on the faces")
    };
    assert_eq!([warns(", area = 1"), warns("")], [true, false]);
}

/// A black body's force is the pressure times its projected area, and a box's acts at its centre.
#[test]
fn a_box_and_a_panel_have_the_torque_of_their_projected_areas() {
    for seed in 0..10 {
        let sun = Sampler::new(seed).vector(1.0..2.0).normalize();
        let flight = fly(&format!(
            "time = {{ step = 1, duration = 1 }}\nspacecraft.inertia = 1e9\ncontroller = [{{ law = 'none' }}]\nsun.direction = {}
            disturbance = [{{ kind = 'solar-pressure' }}]
            surface = {{ box = [1, 2, 3], centre = [0.1, 0, -0.2], specular = 0, diffuse = 0, panel = [{{ area = 4, normal = [0, 1, 0], centre = [2, 0, 0] }}] }}",
            toml_vector(&sun)
        ))
        .remove(0);
        let moment = Vector::new(6.0, 3.0, 2.0).dot(&sun.abs()) * Vector::new(0.1, 0.0, -0.2)
            + 4.0 * sun.y.abs() * Vector::new(2.0, 0.0, 0.0);
        assert!((vectors(&flight, "H")[1] + 4.54e-6 * moment.cross(&sun)).norm() < 1e-14, "{seed}");
    }
}

#[test]
fn default_gains_that_saturate_shared_magnetorquers_get_a_warning() {
    let is_warned = |options: &[&str]| {
        let output = run_cli(&std::env::temp_dir(), &[&["run", "design-review"], options].concat());
        output.stderr.contains("far lower gains")
    };
    assert!(is_warned(&["--set", "controller=[{ law = 'quaternion-feedback' }]"]) && !is_warned(&[]));
}

/// Stiction would hold a wheel still against any small torque, and so hide an unstable loop.
#[test]
fn the_linear_model_leaves_out_dry_friction_and_imbalance_and_refuses_a_modes_law() {
    let linear = |actuator: &str, rest: &str| {
        let scene = format!(
            "spacecraft.inertia = [10, 14, 18]\nactuator = {{ kind = 'wheels', {actuator} }}
            [[controller]]\nlaw = 'pd'\n{rest}"
        );
        run_on_scene(&scene, "linear", &[])
    };
    for (speeds, delay, verdict) in [(0, "delay = 3", "Unstable"), (5, "", "Stable")] {
        let ideal = linear(&format!("speeds = {speeds}"), delay).stdout;
        let real =
            linear(&format!("speeds = {speeds}, coulomb_friction = 0.01, dynamic_imbalance = 1e-4"), delay).stdout;
        assert!(ideal.contains(verdict) && real == ideal, "{real}{ideal}");
    }
    let output = linear("speeds = 0", "reference = { kind = 'modes', mode = [{ control = { law = 'pid' } }] }");
    assert!((output.stdout + output.stderr.as_str()).contains("has modes"));
}

#[test]
fn nadir_pointing_keeps_its_margins_on_a_real_orbit_unless_magnetorquers_share_control() {
    let linear = |scene: &str, changes: &[&str]| {
        let words: Vec<_> = ["linear", scene].into_iter().chain(changes.iter().flat_map(|it| ["--set", it])).collect();
        let output = run_cli(&std::env::temp_dir(), &words);
        output.stdout + output.stderr.as_str()
    };
    let verdict_and_margins = |changes: &[&str]| -> Vec<String> {
        linear("nadir", changes).lines().skip(2).take(5).map(str::to_owned).collect()
    };
    assert_eq!(verdict_and_margins(&[])[0], "pd: Stable.");
    assert_eq!(verdict_and_margins(&["orbit.j2=true"]), verdict_and_margins(&[]));
    let nadir = "reference={ kind = 'lvlh' }";
    assert!(linear("design-review", &[nadir]).contains("acts through the geomagnetic field"));
    assert!(linear("design-review", &[nadir, "actuator.axes=pyramid"]).contains("phase margin"));
}
