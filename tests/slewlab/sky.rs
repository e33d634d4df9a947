//! Dates, element sets, J₂, the Sun and the Moon, and IGRF, against Skyfield, ppigrf and textbook values.

use serde_json::Value;
use slewlab::{Flight, Scene};

use crate::support::*;

const LINE_1: &str = "1 99001U 25999A   26069.04166667  .00000000  00000-0  20000-3 0  9997";
const LINE_2: &str = "2 99001  97.4000  40.0000 0012000  80.0000 200.0000 15.22000000123453";
const BASE: &str = "spacecraft.inertia = [10, 14, 18]\ncontroller = [{ law = 'none' }]\n";

fn coast(tables: &str) -> Flight {
    fly(&format!("{BASE}{tables}")).remove(0)
}

/// The first time after each change of a condition on a column.
fn edges(flight: &Flight, name: &str, holds: impl Fn(f64) -> bool) -> Vec<f64> {
    let (times, values) = (column(flight, "t"), column(flight, name));
    (1..times.len()).filter(|row| holds(values[*row]) != holds(values[row - 1])).map(|row| times[row]).collect()
}

/// The orbit normal at a row, from the next position.
fn normal(positions: &[Vector], row: usize) -> Vector {
    positions[row].cross(&positions[row + 1]).normalize()
}

fn node_deg(normal: &Vector) -> f64 {
    normal.x.atan2(-normal.y).to_degrees()
}

#[test]
fn a_day_of_an_element_set_is_that_of_skyfield_and_ppigrf() {
    let flight = Scene::open(in_project("tests/cases/tle.toml")).unwrap().fly().remove(0);
    let expected: Value = serde_json::from_slice(&std::fs::read(in_project("tests/cases/tle.json")).unwrap()).unwrap();
    let [positions, suns, fields] = ["r", "sun", "B"].map(|name| vectors(&flight, name));
    let mut worst = [0f64; 3];
    for state in expected["rows"].as_array().unwrap() {
        let row = state["t"].as_u64().unwrap() as usize / 2;
        let [r, sun, field] =
            ["r", "sun", "B"].map(|key| Vector::from_fn(|axis, _| state[key][axis].as_f64().unwrap()));
        let errors =
            [(positions[row] - r).norm(), suns[row].angle(&sun).to_degrees(), 1e9 * (fields[row] - field).norm()];
        worst = [0, 1, 2].map(|at| worst[at].max(errors[at]));
    }
    println!("position, m; Sun, degrees; field, nT: {worst:?}");
    assert!(worst[0] < 100.0 && worst[1] < 0.02 && worst[2] < 30.0, "{worst:?}");
    let found =
        [edges(&flight, "sunlit", |lit| lit > 0.5), edges(&flight, "elevation_station_deg", |angle| angle > 10.0)];
    for ((key, tolerance), found) in [("eclipse_edges", 12.0), ("pass_edges", 4.0)].into_iter().zip(found) {
        let expected: Vec<f64> = serde_json::from_value(expected[key].clone()).unwrap();
        let worst = max_of(found.iter().zip(&expected).map(|(found, expected)| (found - expected).abs()));
        println!("{key}: {worst} s");
        assert!(found.len() == expected.len() && worst <= tolerance, "{key}: {found:?}");
    }
}

#[test]
fn under_j2_the_node_drifts_at_the_textbook_rate_and_a_sun_synchronous_one_keeps_its_local_time() {
    for (altitude, inclination) in [(500e3, 97.4f64), (400e3, 51.6)] {
        // Ω̇ = −(3/2) n J₂ (R/a)² cos i.
        let axis: f64 = 6_378_137.0 + altitude;
        let mean_motion = (3.986_004_418e14 / axis.powi(3)).sqrt();
        let rate = -1.5 * mean_motion * 1.082_63e-3 * (6_378_137.0 / axis).powi(2) * inclination.to_radians().cos();
        let drift = 86_400.0 * rate.to_degrees();
        let orbit = format!("altitude = {altitude}, inclination = '{inclination} deg'");
        let positions = vectors(
            &coast(&format!("time = {{ step = 10, duration = 86410 }}\norbit = {{ {orbit}, j2 = true }}")),
            "r",
        );
        // The run starts at the ascending node, on the x axis.
        let row = (0..8640).rfind(|row| positions[*row].z < 0.0 && positions[row + 1].z >= 0.0).unwrap();
        let fraction = positions[row].z / (positions[row].z - positions[row + 1].z);
        let node = positions[row].lerp(&positions[row + 1], fraction);
        let found = node.y.atan2(node.x).to_degrees() * 8640.0 / (row as f64 + fraction);
        println!("{found} degrees a day");
        assert!((found - drift).abs() < 1e-4, "{orbit}: {found}");
    }
    // On 15 April and 13 June the equation of time is zero, so the true Sun is the mean one.
    let flight = coast(
        "time = { epoch = 2026-04-15T12:00:00Z, step = 120, duration = '59.01 days' }\norbit = { altitude = '700 km', ltan = '10:30' }",
    );
    let (positions, suns) = (vectors(&flight, "r"), vectors(&flight, "sun"));
    for row in [0, 59 * 720] {
        let ahead = node_deg(&normal(&positions, row)) - suns[row].y.atan2(suns[row].x).to_degrees();
        assert!((12.0 + ahead / 15.0 - 10.5).abs() < 0.01, "{row}: {ahead}");
    }
    assert!((normal(&positions, 0).z.acos().to_degrees() - 98.19).abs() < 0.02);
}

/// At the greatest eclipse of 12 August 2026, the Moon's centre is 0.9° from the Sun's as seen from the Earth's centre.
#[test]
fn the_moon_passes_the_sun_at_a_solar_eclipse() {
    let flight = fly("time = { epoch = '2026-08-12 14:46', step = 60, duration = '6 h' }
        spacecraft = { inertia = 10, relative_to = 'reference' }
        reference = { kind = 'align', primary.at = 'moon' }
        keep_out = [{ direction = 'sun', half_angle = 0 }]
        controller = [{ law = 'pd' }]")
    .remove(0);
    let separations = column(&flight, "clearance_deg");
    let nearest = (0..separations.len()).min_by(|a, b| separations[*a].total_cmp(&separations[*b])).unwrap();
    assert!(
        nearest.abs_diff(180) <= 3 && (separations[nearest] - 0.89).abs() < 0.02,
        "{nearest}: {}",
        separations[nearest]
    );
}

/// With the Sun in the orbit's plane, the limb crosses the Sun's 0.53° at the orbit's rate.
#[test]
fn the_penumbra_lasts_as_long_as_the_limb_takes_to_cross_the_sun() {
    let flight =
        coast("time = { epoch = '2026-03-20T14:46:00Z', step = 0.1, duration = '0.5 orbits' }\norbit.rate = 0.0011");
    let partial: Vec<_> = column(&flight, "sunlit").into_iter().filter(|lit| 0.0 < *lit && *lit < 1.0).collect();
    assert!((0.1 * partial.len() as f64 - 0.535f64.to_radians() / 0.0011).abs() < 0.2, "{}", partial.len());
    assert!(partial.is_sorted_by(|a, b| a > b) && (partial[partial.len() / 2] - 0.5).abs() < 0.02);
}

/// If a reference's rate and acceleration are those of its attitude, the feedforward leaves only the error of the
/// zero-order hold, which is proportional to the step.
#[test]
fn references_on_an_ephemeris_have_consistent_rates_and_no_jump_of_sign() {
    let references = [
        "kind = 'lvlh'",
        "kind = 'ground-target', latitude = 0.3",
        "kind = 'align', primary.at = 'field', secondary.at = 'orbit-normal'",
        "kind = 'align', primary.at = 'sun', secondary.at = 'moon'",
    ];
    for reference in references {
        let [coarse, fine] = [1.0, 0.5].map(|step| {
            let flight = fly(&format!(
                "time = {{ step = {step}, duration = '2.2 orbits' }}\norbit.tle = '''\nSAT\n{LINE_1}\n{LINE_2}\n'''
                spacecraft = {{ inertia = [10, 14, 18], relative_to = 'reference' }}\nreference = {{ {reference} }}
                controller = [{{ law = 'quaternion-feedback', k = 0.02, d = 0.2 }}]"
            ))
            .remove(0);
            assert!(column(&flight, "qe_w").iter().all(|scalar| *scalar > 0.99), "{reference}");
            max_of(column(&flight, "error_deg"))
        });
        assert!((coarse / fine - 2.0).abs() < 0.15, "{reference}: {coarse}, then {fine}");
    }
}

/// Vallado's table has 7.248e-11 kg/m³ at 250 km, a row that the abridged one lacks.
#[test]
fn with_a_date_drag_has_the_whole_table_and_an_atmosphere_that_rotates() {
    let flight = coast(
        "time = { epoch = '2026-01-01T00:00:00Z', step = 1, duration = 1 }\norbit.altitude = '250 km'
        disturbance = [{ kind = 'drag', coefficient = 2, area = 1, centre = [0, 0, 1] }]",
    );
    let radius = 6_628_137f64;
    let airspeed = (3.986_004_418e14 / radius).sqrt() - 7.292_115e-5 * radius;
    assert!((column(&flight, "torque_drag")[0] / (7.248e-11 * airspeed * airspeed) - 1.0).abs() < 1e-6);
}

#[test]
fn a_bad_element_set_or_date_is_named() {
    let tle = |first: &str, second: &str| format!("orbit.tle = \"{first}\\n{second}\"");
    let good = tle(LINE_1, LINE_2);
    let draggy = tle("1 99001U 25999A   26069.04166667  .00000000  00000-0  90000-1 0  9992", LINE_2);
    let cases = [
        (tle(LINE_1, &LINE_2.replace("97.4", "97.5")), "bad checksum in line 2"),
        (tle(&LINE_1.replace("   ", " "), LINE_2), "67 characters in line 1"),
        (format!("orbit.tle = '{LINE_1}'"), "two lines"),
        (format!("orbit.tle = '{}'", "x".repeat(2000)), "1000 characters"),
        (format!("{draggy}\ntime.epoch = '2026-09-01'"), "decayed by 2026-0"),
        (format!("{draggy}\ntime = {{ step = 10, duration = '100 days' }}"), "decayed by 2026-0"),
        (format!("{good}\ntime.epoch = '2005-01-01'"), "five years"),
        (format!("{good}\norbit.altitude = '500 km'"), "both give the orbit"),
        ("time.epoch = '2031-01-01'\norbit = {}".to_owned(), "IGRF-14, which ends on 1 January 2030"),
        ("time.epoch = '1900-01-01'".to_owned(), "from 1955 to 2100"),
        ("time.epoch = 'yesterday'".to_owned(), "is not a date"),
        ("time.epoch = '2026-01-01'\norbit.body = 'mars'".to_owned(), "only for the Earth"),
        ("orbit.field = 'igrf'".to_owned(), "needs a date"),
        ("orbit.ltan = '10:30'".to_owned(), "needs a date"),
        ("time.epoch = '2026-01-01'\norbit = { ltan = '10:30', altitude = '7000 km' }".to_owned(), "too weak"),
        ("time.epoch = '2026-01-01'\norbit.ltan = 10.5".to_owned(), "time of day"),
        ("reference = { kind = 'align', primary.at = 'moon' }".to_owned(), "needs a date"),
    ];
    for (tables, words) in cases {
        let error = Scene::parse(&format!("{BASE}{tables}")).map(drop).expect_err(&tables).to_string();
        assert!(error.contains(words), "{tables}: {error}");
    }
    // A saved scene may have a target of the Moon's name, and a later date can do without IGRF.
    coast("orbit = {}\ntarget = [{ name = 'moon' }]\nreference = { kind = 'align', primary.at = 'moon' }");
    coast("time.epoch = '2031-01-01'\norbit.field = 'dipole'");
    coast("time.epoch = '2029-12-31T18:00:00Z'\norbit = {}");
}

#[test]
fn an_export_takes_the_scenes_date_which_is_the_element_sets_unless_given() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("sat.toml"), format!("{BASE}orbit.tle = \"{LINE_1}\\n{LINE_2}\"")).unwrap();
    for (more, start) in
        [(&[][..], "2026-03-10T01:00:00"), (&["--set", "time.epoch=2026-03-11T06:30:00Z"], "2026-03-11T06:30:00")]
    {
        run_cli(folder.path(), &[&["run", "sat.toml", "--out", ".", "--format", "aem"], more].concat());
        let text = std::fs::read_to_string(folder.path().join("none.aem")).unwrap();
        assert!(text.lines().any(|line| line.starts_with("START_TIME") && line.contains(start)), "{start}");
    }
}

#[test]
fn an_element_set_replaces_the_altitude_and_its_slider_and_is_never_dropped_for_one() {
    let tle = "orbit.tle=\"1 99001U 25999A   26069.04166667  .00000000  00000-0  20000-3 0  9997\\n\
        2 99001  97.4000  40.0000 0012000  80.0000 200.0000 15.22000000123453\"";
    let run = |more: &[&str]| run_cli(&std::env::temp_dir(), &[&["run", "design-review", "--set", tle], more].concat());
    let output = run(&[]);
    assert!(!output.stdout.is_empty() && !output.stderr.contains("pinned"), "{output:?}");
    run(&["--set", "orbit.altitude=600 km"]).assert_refused(&["both give the orbit"]);
}

#[test]
fn a_study_takes_the_local_time_of_the_node_as_a_clock_time() {
    let scene = "time = { epoch = '2026-03-10', duration = 1 }\nspacecraft.inertia = 1\norbit.ltan = '10:30'
        controller = [{ law = 'pd' }]\nvary = [{ key = 'orbit.ltan', kind = 'grid', from = '06:00', to = '18:00', count = 3 }]";
    let output = run_on_scene(scene, "run", &["--run", "1"]);
    assert!(output.stderr.contains("orbit.ltan = 43200"), "{output:?}");
}
