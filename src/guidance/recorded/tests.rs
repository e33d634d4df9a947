//! Tests of the spline through an attitude file.

use super::*;
use crate::attitude::{Vector, principal_angle};
use crate::guidance::Reference;
use crate::plant::{Noise, NoiseSource};

fn coning(spin: f64) -> Reference {
    Reference::Coning { attitude: Rotation::identity(), half_angle: 0.5, precession: 0.2, spin }
}

/// Samples a reference as the rows of a file. Every third quaternion is negated.
fn sampled(truth: &Reference, times: impl IntoIterator<Item = f64>, with_rates: bool) -> Vec<AttitudeRecord> {
    let record = |(index, time): (usize, f64)| {
        let Frame { attitude, rate, .. } = truth.at(time, &Default::default());
        let sign = if index % 3 == 2 { -1.0 } else { 1.0 };
        AttitudeRecord {
            time,
            attitude: Rotation::new_unchecked(attitude.into_inner() * sign),
            rate: with_rates.then_some(rate),
        }
    };
    times.into_iter().enumerate().map(record).collect()
}

fn spline_through(segments: Vec<Vec<AttitudeRecord>>) -> AttitudeSpline {
    AttitudeSpline::new(
        &AttitudeEphemeris { segments: segments.into_iter().map(Into::into).collect(), ..AttitudeEphemeris::default() },
        0.0,
    )
}

fn angle_apart(a: &Rotation, b: &Rotation) -> f64 {
    principal_angle(&(a.inverse() * b))
}

/// The largest errors in attitude, rate and acceleration.
fn worst_errors(spline: &AttitudeSpline, truth: &Reference) -> Vector {
    let error = |time| {
        let actual = spline.at(time);
        let expected = truth.at(time, &Default::default());
        let rotation = (actual.attitude.coords - expected.attitude.coords).norm();
        Vector::new(
            2.0 * rotation,
            (actual.rate - expected.rate).norm(),
            (actual.acceleration - expected.acceleration).norm(),
        )
    };
    (0..=997).map(|k| error(spline.duration() * f64::from(k) / 997.0)).fold(Vector::zeros(), |a, b| a.sup(&b))
}

#[test]
fn uneven_rows_with_sign_flips_are_interpolated_to_fourth_order() {
    for with_rates in [false, true] {
        let errors = |step: f64| {
            let times = (0..(40.0 / step) as u32).map(f64::from).map(|k| step * (k + 0.3 * (2.0 * k).sin()));
            worst_errors(&spline_through(vec![sampled(&coning(0.3), times, with_rates)]), &coning(0.3))
        };
        let coarse = errors(1.0);
        let fine = errors(0.25);
        assert!(
            coarse.max() < 1e-3 && fine.y < coarse.y / 4f64.powi(3) && fine.x < coarse.x / 4f64.powi(4),
            "{coarse} {fine}"
        );
    }
}

#[test]
fn stated_rates_resolve_rotations_of_over_180_degrees_between_rows() {
    for spin in [3.0, std::f64::consts::TAU - 0.17, 11.0] {
        let spline = spline_through(vec![sampled(&coning(spin), (0..30).map(f64::from), true)]);
        assert!(!spline.ignores_rates, "{spin}");
        let error = worst_errors(&spline, &coning(spin)).x;
        assert!(error < 0.05, "{spin}: {error}");
    }
}

#[test]
fn rates_that_disagree_with_the_attitudes_are_not_used() {
    let mut rows = sampled(&coning(0.3), (0..40).map(f64::from), true);
    rows.iter_mut().for_each(|row| row.rate = row.rate.map(|rate| -rate));
    let spline = spline_through(vec![rows]);
    assert!(spline.ignores_rates && worst_errors(&spline, &coning(0.3)).max() < 1e-3);
}

#[test]
fn equal_neighbours_stay_still() {
    let still = Reference::Fixed { attitude: Rotation::from_scaled_axis(Vector::new(0.4, -1.0, 0.7)) };
    assert!(worst_errors(&spline_through(vec![sampled(&still, [0.0, 1.0, 1.5, 90.0], false)]), &still).max() < 1e-14);
}

#[test]
fn a_gap_is_crossed_the_short_way_and_spoils_neither_side() {
    let truth = coning(0.3);
    let times = (0..20).chain(5000..5020).map(f64::from);
    let spline = spline_through(vec![sampled(&truth, times, false)]);
    for time in [17.5, 18.9, 5000.1, 5001.5] {
        assert!(angle_apart(&spline.at(time).attitude, &truth.at(time, &Default::default()).attitude) < 1e-4, "{time}");
    }
    assert!((30..4990).all(|time| spline.at(f64::from(time)).rate.norm() < 4.0 / 4981.0));
}

#[test]
fn nothing_is_interpolated_across_segments() {
    let [first, second] = [[0.0, 1.0, 2.0], [6.0, 7.0, 8.0]].map(|times| sampled(&coning(0.3), times, false));
    let last = first[2].attitude;
    let next = second[0].attitude;
    let spline = spline_through(vec![second, first]);
    for (time, attitude) in [(2.1, last), (5.9, last), (6.0, next)] {
        assert!(angle_apart(&spline.at(time).attitude, &attitude) < 1e-15);
    }
    assert_eq!(spline.at(4.0).rate, Vector::zeros());
}

/// The rows are random, so this holds however irregular a file is.
#[test]
fn the_spline_passes_through_each_row_with_continuous_and_consistent_derivatives() {
    let mut noise = Noise::new(1, NoiseSource::Study);
    let mut time = 0.0;
    let mut row = |_| {
        time += 0.5 * 100f64.powf(noise.unit_uniform().powi(3));
        AttitudeRecord { time, attitude: Rotation::from_scaled_axis(2.0 * noise.uniform_vector()), rate: None }
    };
    let rows: Vec<_> = (0..200).map(&mut row).collect();
    let spline = spline_through(vec![rows.clone()]);
    let h = 1e-7;
    for pair in rows[1..].windows(2) {
        let start = pair[0].time - rows[0].time;
        let length = pair[1].time - pair[0].time;
        assert!(angle_apart(&spline.at(start).attitude, &pair[0].attitude) < 1e-14);
        for time in [start, start + 0.02 * length, start + 0.6 * length] {
            let before = spline.at(time - h);
            let now = spline.at(time);
            let after = spline.at(time + h);
            let rate = crate::attitude::rotation_vector(&(before.attitude.inverse() * after.attitude)) / (2.0 * h);
            let size = 1.0 + now.rate.norm() + now.acceleration.norm();
            assert!((rate - now.rate).norm() < 1e-4 * size, "{time}");
            assert!(((after.rate - before.rate) / (2.0 * h) - now.acceleration).norm() < 1e-3 * size, "{time}");
            assert!((after.acceleration - before.acceleration).norm() < 1e-2 * size, "{time}");
        }
    }
}
