//! A data sheet's sensor errors, and what blinds a sensor.

use std::f64::consts::TAU;

use slewlab::Flight;

use crate::support::*;

fn coast(spacecraft: &str, tables: &str) -> Flight {
    fly(&format!("controller = [{{ law = 'none' }}]\nspacecraft = {{ inertia = 10, {spacecraft} }}\n{tables}"))
        .remove(0)
}

/// The measured rate, which a script plots.
fn gyro_readings(time: &str, rate: &str, sensors: &str) -> Vec<Vector> {
    let source = "fn torque(m, p) { plot(\"gyro\", m.rate); [0, 0, 0] }";
    let text = format!(
        "time = {time}\nspacecraft = {{ inertia = 10, rate = {rate} }}\nsensors = {sensors}\ncontroller = [{{ law = 'script', source = '{source}' }}]"
    );
    vectors(&fly(&text)[0], "gyro")
}

/// The Allan deviation over clusters of this many samples, with the three axes pooled.
fn allan_deviation(rates: &[Vector], size: usize) -> f64 {
    let means: Vec<Vector> =
        rates.chunks_exact(size).map(|cluster| cluster.iter().sum::<Vector>() / size as f64).collect();
    (means.windows(2).map(|pair| (pair[1] - pair[0]).norm_squared()).sum::<f64>() / (6 * (means.len() - 1)) as f64)
        .sqrt()
}

/// The ADIS16488's data sheet has 0.3°/√h and 6.25°/h. White noise gives σ = N/√τ, and flicker noise the floor (IEEE 952).
#[test]
fn a_gyros_allan_deviation_is_that_of_its_data_sheet() {
    let rates = gyro_readings(
        "{ step = 0.5, duration = 150000 }",
        "[0, 0, 0]",
        "{ angle_random_walk = '0.3 deg/h^0.5', bias_instability = '6.25 deg/h' }",
    );
    for seconds in [1.0f64, 10.0, 100.0, 500.0] {
        let found = 3600.0 * allan_deviation(&rates, (2.0 * seconds) as usize).to_degrees();
        let expected = (0.3 * 60.0 / seconds.sqrt()).hypot(6.25);
        println!("{seconds} s: {found:.2}°/h, against {expected:.2}");
        assert!((found / expected - 1.0).abs() < 0.08, "{seconds} s: {found}");
    }
}

#[test]
fn a_gyro_has_its_scale_error_misalignment_and_resolution() {
    let read = |sensors: &str| gyro_readings("{ step = 0.1, duration = 1 }", "[0, 0, 0.1]", sensors)[5];
    assert!((read("{ gyro_scale_error = [0, 0, '2 %'] }") - Vector::new(0.0, 0.0, 0.102)).norm() < 1e-12);
    // Turned about x, the gyro's y axis leans towards z.
    assert!((read("{ gyro_misalignment = [0.01, 0, 0] }") - Vector::new(0.0, 0.001, 0.1)).norm() < 1e-12);
    assert!((read("{ gyro_quantisation = 0.03 }") - Vector::new(0.0, 0.0, 0.09)).norm() < 1e-12);
    let flight = coast(
        "rate = [0, 0, 0.1]",
        "time.duration = 50\nsensors.gyro_scale_error = [0, 0, 0.02]\nestimator.kind = 'gyro'",
    );
    assert!((column(&flight, "knowledge_z").pop().unwrap() - 0.02 * 0.1 * 50.0).abs() < 1e-9);
}

#[test]
fn the_sun_the_earth_the_moon_and_a_high_rate_each_blind_a_star_tracker_for_as_long_as_geometry_says() {
    let blind_share = |spacecraft: &str, tracker: &str, rest: &str| {
        let flight = coast(
            spacecraft,
            &format!("estimator = {{}}\nsensors.star_tracker = {{ boresight = [1, 0, 0], {tracker} }}\n{rest}"),
        );
        flight.score().coasting_time / column(&flight, "t").pop().unwrap()
    };
    let turn = format!("rate = [0, 0, {}]", TAU / 360.0);
    let by_sun = blind_share(
        &turn,
        "sun_exclusion = '30 deg'",
        "time = { step = 0.1, duration = 360 }\nsun.direction = [0, 1, 0]",
    );
    assert!((by_sun - 60.0 / 360.0).abs() < 1e-3, "{by_sun}");
    let by_earth = blind_share(
        "",
        "earth_exclusion = '20 deg'",
        "time = { step = 1, duration = '1 orbit' }\norbit.altitude = '500 km'",
    );
    assert!((by_earth - ((6378.137f64 / 6878.137).asin().to_degrees() + 20.0) / 180.0).abs() < 1e-3, "{by_earth}");
    // At the lunar eclipse of 3 March 2026 the Moon is at a right ascension of 164° and a declination of 6.4°.
    let by_moon = blind_share(
        &turn,
        "moon_exclusion = '20 deg'",
        "time = { epoch = '2026-03-03T11:34:00Z', step = 0.1, duration = 360 }",
    );
    let half_chord = (20f64.to_radians().cos() / 6.5f64.to_radians().cos()).acos();
    assert!((by_moon - 2.0 * half_chord / TAU).abs() < 1e-3, "{by_moon}");
    let by_rate = ["0.9", "1.1"].map(|limit| blind_share(&turn, &format!("max_rate = '{limit} deg/s'"), ""));
    assert!((by_rate[0] - 1.0).abs() < 1e-9 && by_rate[1] == 0.0);
}

#[test]
fn no_filter_averages_a_misalignment_away() {
    let flight = coast(
        "",
        "time.duration = 100\nestimator.initial_sigma = '1 deg'\nsensors.star_tracker = { noise = '5 arcsec', misalignment = [0, '0.1 deg', 0] }",
    );
    assert!((flight.score().knowledge_error_deg.unwrap() - 0.1).abs() < 1e-3);
}

#[test]
fn a_sun_sensor_has_a_field_of_view_a_bias_and_the_earths_albedo() {
    let readings = |spacecraft: &str, keys: &str, rest: &str| {
        let sensor = format!(
            "sun.direction = [1, 0, 0]\nestimator = {{}}\nsensors.vector = [{{ at = 'sun', noise = 0, {keys} }}]\n{rest}"
        );
        vectors(&coast(spacecraft, &sensor), "sensed_1")
    };
    let turning = readings(
        "rate = [0, 0, '1 deg/s']",
        "boresight = [0, 1, 0], field_of_view = '50 deg'",
        "time = { step = 0.1, duration = 360 }",
    );
    assert!(turning.iter().filter(|reading| reading.norm() > 0.5).count().abs_diff(1000) <= 1);
    assert!((readings("", "bias = [0, 0.05, 0]", "")[0].angle(&Vector::x()) - 0.05f64.atan()).abs() < 1e-12);
    // The spacecraft is 60° from the subsolar point, at two Earth radii.
    let lit = readings("", "albedo = 0.3", "orbit = { altitude = 6378137, anomaly = '60 deg' }")[0];
    let reflected = -0.3 * 0.25 * 0.5 * Vector::new(0.5, 0.75f64.sqrt(), 0.0);
    assert!((lit - (Vector::x() + reflected).normalize()).norm() < 1e-12);
}

#[test]
fn a_magnetometer_has_its_errors_in_nanotesla() {
    let errors = |keys: &str| -> Vec<Vector> {
        let source = "fn torque(m, p) { plot(\"read\", m.field); [0, 0, 0] }";
        let flight = fly(&format!(
            "time = {{ step = 1, duration = 4000 }}\nspacecraft.inertia = 10\norbit.inclination = 1
            sensors.vector = [{{ at = 'field', {keys} }}]\ncontroller = [{{ law = 'script', source = '{source}' }}]"
        ))
        .remove(0);
        vectors(&flight, "read").iter().zip(vectors(&flight, "B")).map(|(read, field)| 1e9 * (read - field)).collect()
    };
    let rms = |errors: &[Vector], mean: Vector| {
        (errors.iter().map(|error| (error - mean).norm_squared()).sum::<f64>() / (3 * errors.len()) as f64).sqrt()
    };
    let noisy = errors("noise = '50 nT', bias = { value = [300, 0, -100], unit = 'nT' }");
    assert!((rms(&noisy, Vector::new(300.0, 0.0, -100.0)) / 50.0 - 1.0).abs() < 0.03);
    assert!(
        (rms(&errors("noise = 0, quantisation = '2 mG'"), Vector::zeros()) * 12f64.sqrt() / 200.0 - 1.0).abs() < 0.03
    );
    let bare = "spacecraft.inertia = 1\norbit = {}\ncontroller = [{ law = 'b-dot' }]\nsensors.vector = [{ at = 'field', bias = [300, 0, 0] }]";
    run_on_scene(bare, "run", &[]).assert_refused(&["nT"]);
}

#[test]
fn a_study_varies_a_magnetometers_noise_in_tesla() {
    let final_error = |noise: &str, key: &str, drawn: &str| {
        let text = format!(
            "time = {{ step = 1, duration = 200 }}\nspacecraft.inertia = 10\norbit.inclination = 1\nestimator.kind = 'triad'
            controller = [{{ law = 'pd', k1 = 0.1 }}]\nsensors.vector = [{{ at = 'sun', noise = '1 arcsec' }}, {{ at = 'field', noise = '{noise}' }}]
            vary = [{{ key = '{key}', kind = 'uniform', from = {drawn}, to = {drawn} }}]"
        );
        run_on_scene(&text, "run", &["--run", "1", "--json"]).controllers()[0]["final_error_deg"].as_f64().unwrap()
    };
    let varied = final_error("1 nT", "sensors.vector.field.noise", "'2000 nT'");
    let stated = final_error("2000 nT", "controller.pd.k1", "0.1");
    assert!(stated > 0.01 && (varied / stated - 1.0).abs() < 1e-6, "{varied} {stated}");
}
