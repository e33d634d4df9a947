//! Functions of numbers, under their usual names. Rhai's own take no whole numbers.

use rhai::Engine;

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

/// Rhai has these for fractions.
const KNOWN: [(&str, Unary); 21] = [
    ("sqrt", f64::sqrt),
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("log", f64::log10),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("asin", f64::asin),
    ("acos", f64::acos),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("asinh", f64::asinh),
    ("acosh", f64::acosh),
    ("atanh", f64::atanh),
    ("floor", f64::floor),
    ("ceiling", f64::ceil),
    ("round", f64::round),
    ("to_radians", f64::to_radians),
    ("to_degrees", f64::to_degrees),
];
const KNOWN_OF_TWO: [(&str, Binary); 3] = [("atan", f64::atan2), ("hypot", f64::hypot), ("log", f64::log)];
const ADDED: [(&str, Unary); 3] = [("log10", f64::log10), ("log2", f64::log2), ("ceil", f64::ceil)];
const ADDED_OF_TWO: [(&str, Binary); 2] = [("atan2", f64::atan2), ("pow", f64::powf)];

pub fn unary(wanted: &str) -> Option<Unary> {
    KNOWN.into_iter().chain(ADDED).find_map(|(name, function)| (name == wanted).then_some(function))
}

pub fn binary(wanted: &str) -> Option<Binary> {
    KNOWN_OF_TWO.into_iter().chain(ADDED_OF_TWO).find_map(|(name, function)| (name == wanted).then_some(function))
}

#[cfg(test)]
pub fn unary_names() -> impl Iterator<Item = &'static str> {
    KNOWN.into_iter().chain(ADDED).map(|(name, _)| name)
}

pub fn register(engine: &mut Engine) {
    for (name, function) in ADDED {
        engine.register_fn(name, function);
    }
    for (name, function) in ADDED_OF_TWO {
        engine.register_fn(name, function);
    }
    for (name, function) in KNOWN.into_iter().chain(ADDED) {
        engine.register_fn(name, move |x: i64| function(x as f64));
    }
    for (name, function) in KNOWN_OF_TWO.into_iter().chain(ADDED_OF_TWO) {
        engine
            .register_fn(name, move |a: i64, b: f64| function(a as f64, b))
            .register_fn(name, move |a: f64, b: i64| function(a, b as f64))
            .register_fn(name, move |a: i64, b: i64| function(a as f64, b as f64));
    }
}
