//! Orbits, the Sun, the geomagnetic field, their disturbance torques, and target pointing.

use std::f64::consts::PI;

use slewlab::{Flight, Scene};

use crate::support::*;

const EARTH_RADIUS: f64 = 6_378_137.0;
const GM: f64 = 3.986_004_418e14;

/// Simulates a spacecraft whose inertia is so large that it stays on the inertial axes.
fn simulate_inertial(tables: &str) -> Flight {
    fly(&format!("spacecraft.inertia = 1e15\ncontroller = [{{ law = 'none' }}]\n{tables}")).remove(0)
}

#[test]
fn the_eclipse_takes_its_textbook_fraction_of_an_orbit_about_each_planet() {
    for (body, radius) in [("earth", EARTH_RADIUS), ("mars", 3_396_190.0), ("moon", 1_737_400.0)] {
        for beta in [0.0f64, 0.5, 1.4] {
            let flight = simulate_inertial(&format!(
                "time = {{ duration = '1 orbit', step = 1 }}
                orbit = {{ body = '{body}', altitude = '500 km' }}
                sun.direction = [{}, 0, {}]",
                beta.cos(),
                beta.sin()
            ));
            let lit = column(&flight, "sunlit");
            let fraction = 1.0 - lit.iter().sum::<f64>() / lit.len() as f64;
            let horizon = (1.0 - (radius / (radius + 500e3)).powi(2)).sqrt();
            assert!(
                (fraction - (horizon / beta.cos()).min(1.0).acos() / PI).abs() < 5e-4,
                "{body}, {beta}: {fraction}"
            );
            assert_eq!(flight.column("B_x").is_some(), body == "earth");
        }
    }
}

/// IGRF-14 has the geomagnetic pole of 2025 at 80.8° N, 72.8° W, and 29,733 nT on the equator at 6371.2 km.
#[test]
fn the_field_points_straight_down_at_the_geomagnetic_pole_and_turns_with_the_earth() {
    let flight = simulate_inertial(
        "time = { duration = 10, step = 10 }
        orbit = { semi_major_axis = '12742.4 km', inclination = '90 deg', anomaly = '80.79 deg', longitude = '-72.76 deg' }",
    );
    let (field, latitude) = (vectors(&flight, "B")[0], 80.79f64.to_radians());
    assert!(
        (field + Vector::new(latitude.cos(), 0.0, latitude.sin()) * 2.0 * 29_733e-9 / 8.0).norm() < 2e-9,
        "{field}"
    );
    let flight = simulate_inertial("time = { duration = '6 h', step = 600 }\norbit.rate = 7.292115e-5");
    let fields = vectors(&flight, "B");
    let turned = Rotation::from_scaled_axis(Vector::z() * 7.292_115e-5 * 21_600.0) * fields[0];
    assert!((fields[36] - turned).norm() < 1e-12 * turned.norm());
}

#[test]
fn each_line_of_the_budget_is_its_formula_and_turns_the_spacecraft_by_that_much() {
    let radius = EARTH_RADIUS + 400e3;
    let (speed, field) =
        ((GM / radius).sqrt(), (6_371_200.0 / radius).powi(3) * Vector::new(-2820.6e-9, -4545.5e-9, 29_350e-9));
    for (kind, cause, torque) in [
        // Vallado's table has 3.725e-12 kg/m³ at 400 km.
        (
            "kind = 'drag', area = 3, centre = [0, 0, 0.5]",
            "drag",
            Vector::x() * 0.25 * 3.725e-12 * 2.2 * 3.0 * speed * speed,
        ),
        ("kind = 'solar-pressure', area = 3, centre = [0, 0, 0.5]", "solar", Vector::y() * -0.5 * 4.54e-6 * 1.4 * 3.0),
        ("kind = 'magnetic', dipole = [1, 2, 3]", "magnetic", Vector::new(1.0, 2.0, 3.0).cross(&field)),
    ] {
        let flight = simulate_inertial(&format!(
            "time = {{ duration = 1e-3, step = 1e-3 }}\norbit.altitude = '400 km'\nsun.direction = [1, 0, 0]\ndisturbance = [{{ {kind} }}]"
        ));
        assert!((column(&flight, &format!("torque_{cause}"))[0] / torque.norm() - 1.0).abs() < 1e-9, "{cause}");
        assert!((vectors(&flight, "H")[1] / 1e-3 - torque).norm() < 1e-5 * torque.norm(), "{cause}");
        assert_eq!(column(&flight, "torque_gravity")[0], 0.0);
    }
}

#[test]
fn b_dot_slows_a_tumble_on_any_external_torque_and_stops_without_its_magnetometer() {
    let scene = Scene::open("detumble").unwrap();
    let rate = |changes: &[&str]| scene.with(changes).unwrap().fly()[0].score().final_rate_deg;
    assert!(rate(&["actuator={kind='torque'}"]) < 0.25);
    assert!(rate(&["sensors.vector=[{at='field', noise='0.2 deg'}]"]) < 0.4);
    assert!(rate(&["sensors.vector=[{at='field', working=false}]"]) > 9.0);
}

const POINTING_SCENE: &str = "spacecraft.inertia = [10, 14, 18]
    time = { duration = '1 orbit', step = 1 }
    orbit = { altitude = '500 km', inclination = '40 deg' }
    sun.direction = [1, 0, 0]
    controller = [{ law = 'quaternion-feedback' }]\n";

#[test]
fn a_law_follows_an_aligned_frame_for_a_whole_orbit_and_through_parallel_directions() {
    for secondary in ["orbit-normal", "sun", "field"] {
        let flight = &fly(&format!(
            "{POINTING_SCENE}reference = {{ kind = 'align', primary.at = 'nadir', secondary.at = '{secondary}' }}"
        ))[0];
        // A quaternion that changed its sign would send this law the long way round.
        assert!(max_of(column(flight, "error_deg").split_off(600)) < 10.0, "{secondary}");
        assert!(column(flight, "qe_w").iter().all(|scalar| *scalar > -1e-9), "{secondary}");
    }
}

#[test]
fn a_pass_lasts_as_long_as_geometry_says_and_each_mode_is_reached_the_shortest_path() {
    let text = format!(
        "{}target = [{{ name = 'Site', longitude = '90 deg', elevation = '10 deg' }}]
        reference = {{ kind = 'modes', mode = [
            {{ when = {{ visible = 'site' }}, attitude = {{ xyzw = [0.6, 0, 0, -0.8] }} }}, {{ name = 'wait' }}] }}",
        POINTING_SCENE.replace("40 deg", "0 deg")
    );
    let flight = &fly(&text)[0];
    let targets = attitudes(flight, "q").into_iter().zip(attitudes(flight, "qe")).map(|(q, error)| q * error.inverse());
    let seconds = targets.filter(|target| target.angle() > 0.1).count() as f64;
    let (radius, mask) = (EARTH_RADIUS + 500e3, 10f64.to_radians());
    let pass =
        2.0 * ((EARTH_RADIUS / radius * mask.cos()).acos() - mask) / ((GM / radius.powi(3)).sqrt() - 7.292_115e-5);
    assert!((seconds - pass).abs() < 1.0, "{seconds} for {pass}");
    assert!((flight.score().path_deg / (4.0 * 0.8f64.acos().to_degrees()) - 1.0).abs() < 0.02);
}

#[test]
fn a_keep_out_cone_follows_what_it_names() {
    let entered = |word: &str, boresight: &str| {
        let cone = format!("keep_out = [{{ direction = '{word}', half_angle = '10 deg' }}]");
        let text = format!("{POINTING_SCENE}{cone}\nspacecraft.boresight = {boresight}");
        !fly(&text)[0].score().keep_outs_entered.is_empty()
    };
    assert!(entered("sun", "[1, 0.1, 0]") && !entered("sun", "[1, 0.3, 0]"));
    assert!(entered("nadir", "[0, 0.77, 0.64]") && !entered("nadir", "[0, 1, 0]"));
}

#[test]
fn an_invalid_environment_is_refused_with_its_cause() {
    let (mars, earth) = ("orbit.body = 'mars'\n", "orbit.altitude = '400 km'\n");
    let many: String = (0..17).map(|k| format!("{{ name = 't{k}' }},")).collect();
    for (world, rest, words) in [
        ("", "orbit.eccentricity = 1.2", "open orbit"),
        ("", "orbit = { semi_major_axis = '7000 km', eccentricity = 0.2 }", "meet the Earth"),
        ("", "orbit = { body = 'moon', semi_major_axis = 2000 }", "meet the Moon"),
        ("", "orbit = { altitude = 4e5, semi_major_axis = 7e6 }", "both give the orbit's size"),
        (mars, "disturbance = [{ kind = 'magnetic' }]", "Mars has none"),
        (mars, "actuator.kind = 'magnetorquers'", "Mars has none"),
        (mars, "sensors.vector = [{ at = 'field' }]", "Mars has none"),
        (mars, "reference = { kind = 'align', primary.at = 'field' }", "Mars has none"),
        (mars, "disturbance = [{ kind = 'drag' }]", "needs a `density`"),
        ("", "reference = { kind = 'align', primary.at = 'nadir' }", "needs an orbit"),
        ("", "target = [{ name = 'site' }]", "needs an orbit"),
        ("", "reference = { kind = 'align', secondary.axis = [0, 0, -2] }", "along the primary axis"),
        ("", "reference.kind = 'modes'", "there are none"),
        ("", "reference = { kind = 'modes', mode = [{ kind = 'modes' }] }", "inside a mode"),
        (earth, "reference = { kind = 'modes', mode = [{ when = 'night' }, {}] }", "day-side"),
        (earth, "reference = { kind = 'modes', mode = [{ when = { near = 'relay' } }, {}] }", "no target"),
        (earth, "target = [{ name = 'site' }]\nkeep_out = [{ direction = 'sight' }]", "site"),
        (earth, "target = [{ name = 'Sun' }]", "is taken"),
        (earth, "target = [{ name = 'twin', orbit.altitude = '400 km' }]", "where the spacecraft does"),
        (earth, &format!("target = [{many}]"), "at most 16"),
    ] {
        let text = format!("spacecraft.inertia = 10\ncontroller = [{{ law = 'pd' }}]\n{world}{rest}");
        run_on_scene(&text, "run", &[]).assert_refused(&[words]);
    }
    let b_dot = format!("spacecraft.inertia = 10\ncontroller = [{{ law = 'b-dot' }}]\n{mars}");
    run_on_scene(&b_dot, "run", &[]).assert_refused(&["Mars has none"]);
    let below_surface =
        run_on_scene("spacecraft.inertia = 10\ncontroller = [{ law = 'pd' }]\norbit.rate = 0.01", "run", &[]);
    assert!(below_surface.exit_code == Some(0) && below_surface.stderr.contains("meet the Earth"), "{below_surface:?}");
}
