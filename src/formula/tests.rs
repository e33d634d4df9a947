//! The notation, the derivatives and the bounds of formulas.

use std::f64::consts::{E, FRAC_PI_2, PI};

use super::*;
use crate::plant::{Noise, NoiseSource};

fn parse(text: &str) -> Result<Formula, SyntaxError> {
    Formula::parse(text, &mut |name| (name == "f").then_some(0.5))
}

#[test]
fn the_notation_is_that_of_a_textbook() {
    for (text, expected) in [
        ("1/2", 0.5),
        ("-t^2", -9.0),
        ("2^3^2", 512.0),
        ("2**-1", 0.5),
        ("1 - 2 - t", -4.0),
        ("12/2/t", 2.0),
        ("2t^2", 18.0),
        ("2(t + 1)(t - 1)", 16.0),
        ("0.1 sin(f t)", 0.1 * 1.5f64.sin()),
        ("t^2 cos(pi)", -9.0),
        ("2e-1t + .5", 1.1),
        ("2e^{-t}", 2.0 / E.powi(3)),
        ("30° + 60 deg + 90*deg", PI),
        ("t^2 deg", PI / 20.0),
        ("−2πt", -6.0 * PI),
        ("2×10\u{207b}³·\u{1d461}²", 0.018),
        ("log(e) + ln(1)", 1.0),
        ("step(t - 3) + step(-t) + sign(0) + sign(-t)", 0.0),
        ("min(t, 2) + max(t, 2) + abs(-t)", 8.0),
        ("atan2(t, 0)", FRAC_PI_2),
    ] {
        let found = parse(text).unwrap_or_else(|error| panic!("{text} {error}")).at(3.0).value;
        assert!((found - expected).abs() < 1e-14, "{text} is {found}");
    }
}

#[test]
fn an_error_names_its_cause() {
    for (text, cause) in [
        ("", "ends where"),
        ("sin(t", "never closed"),
        ("t)", "unexpected `)`"),
        ("0,5", "unexpected `,`"),
        ("1.2.3", "unexpected `1.2.3`"),
        ("2 3", "unexpected `3`"),
        ("sin(ft)", "unknown name `ft`"),
        ("sin t", "parentheses directly after `sin`"),
        ("cos²(t)", "parentheses directly after `cos`"),
        ("max(t)", "two arguments"),
        ("1/2t", "denominator"),
        ("e^-2t", "exponent"),
        ("e^-f t", "exponent"),
        (&"(".repeat(40), "nested"),
        (&"-".repeat(40), "nested"),
        (&"t+".repeat(300), "longer than 500"),
    ] {
        let message = parse(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text} {message}");
    }
}

/// Each is finite and smooth for t from 0.2 to 0.9.
fn every_operation() -> impl Iterator<Item = (String, Formula)> {
    let calls = "sin cos tan asin acos atan sinh cosh tanh exp ln sqrt abs sign step";
    let calls = calls.split(' ').map(|name| format!("{name}(0.3t + 0.7t^2)"));
    let others = "t^t;2^-t;(t - 2)^3;(t - 2)^-2;t^1.5;sin(9t)/(1 + t^2);atan2(t^2, cos(3t));min(t^2, 1);max(t, 0)";
    calls.chain(others.split(';').map(str::to_owned)).map(|text| {
        let formula = parse(&text).unwrap_or_else(|error| panic!("{text} {error}"));
        (text, formula)
    })
}

#[test]
fn derivatives_match_central_differences() {
    for (text, formula) in every_operation() {
        let h = 1e-4;
        let [before, now, after] = [-h, 0.0, h].map(|shift| formula.at(0.6 + shift));
        let rate = (after.value - before.value) / (2.0 * h);
        let acceleration = (after.value - 2.0 * now.value + before.value) / (h * h);
        assert!((now.rate - rate).abs() < 1e-5 && (now.acceleration - acceleration).abs() < 1e-5, "{text}");
    }
    for (text, expected) in [("t^2", [0.0, 0.0, 2.0]), ("t^1", [0.0, 1.0, 0.0]), ("sqrt(max(t - 1, 0))", [0.0; 3])] {
        let found = parse(text).unwrap().at(0.0);
        assert_eq!([found.value, found.rate, found.acceleration], expected, "{text}");
    }
}

#[test]
fn a_bound_is_above_every_sample_and_close_to_the_greatest() {
    let pulse = ("pulse".to_owned(), parse("step(t - 0.2) - step(t - 0.2000001)").unwrap());
    for (text, formula) in every_operation().chain([pulse]) {
        let peak = sample_times(&(0.2..=0.9), 2000).map(|time| formula.at(time).value.abs()).fold(0.0, f64::max);
        let bound = Formulas { key: Key::ROOT.clone(), components: vec![formula] }.varying_bound(&(0.2..=0.9));
        assert!(peak <= bound * (1.0 + 1e-12) && bound < 1.01 * peak, "{text}: {peak} and {bound}");
    }
}

#[test]
fn a_singularity_is_found_however_long_the_run() {
    for (text, derivatives, time, hazard) in [
        ("1/t", 0, 0.0, Hazard::Division),
        ("1/0", 0, 0.0, Hazard::Division),
        ("(t - 123456.789)^-2", 0, 123_456.789, Hazard::Division),
        ("sqrt(t - 5)", 0, 0.0, Hazard::Root),
        ("(5 - t)^0.5", 0, 5.0, Hazard::Root),
        ("ln(cos(t))", 0, FRAC_PI_2, Hazard::Logarithm),
        ("tan(t)", 0, FRAC_PI_2, Hazard::Tangent),
        ("asin(t/7)", 0, 7.0, Hazard::Arcsine),
        ("10^t", 0, 30.0, Hazard::Overflow),
        ("1e999", 0, 0.0, Hazard::Overflow),
        ("sqrt(t)", 1, 0.0, Hazard::Slope),
        ("t^1.5", 2, 0.0, Hazard::Slope),
    ] {
        let found = parse(text).unwrap().singularity(&(0.0..=1e7), derivatives).expect(text);
        assert!(found.hazard == hazard && (found.time - time).abs() < 1e-4, "{text}: {found:?}");
    }
    for (text, derivatives) in [("sqrt(t)", 0), ("t^1.5", 1), ("sqrt(2e7t - t^2)", 0), ("1/(1.1 + sin(t))", 2)] {
        assert_eq!(parse(text).unwrap().singularity(&(0.0..=1e7), derivatives), None, "{text}");
    }
}

#[test]
fn a_random_text_is_refused_or_is_finite_wherever_that_is_proved() {
    let parts: Vec<_> = "t t t 2 0.5 - + * / ^ ( ) ) , sin( sqrt( ln( tan( acos( max( exp( ° ² π".split(' ').collect();
    let mut noise = Noise::new(1, NoiseSource::Study);
    let mut proved = 0;
    for length in (1..9).cycle().take(20_000) {
        let text: String = (0..length).map(|_| parts[(noise.unit_uniform() * parts.len() as f64) as usize]).collect();
        let Some(formula) = parse(&text).ok().filter(|it| it.singularity(&(0.0..=4.0), 2).is_none()) else { continue };
        let mut samples = (0..=16).map(|quarter| formula.at(0.25 * f64::from(quarter)));
        assert!(samples.all(|it| (it.value + it.rate + it.acceleration).is_finite()), "{text}");
        proved += 1;
    }
    assert!(proved > 500, "{proved}");
}
