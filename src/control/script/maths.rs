//! Maths functions for scripts, under their usual names. Rhai's built-in ones accept no integers, vectors or lists.

use nalgebra::DMatrix;
use rhai::{Array, Dynamic, Engine};

use super::values::{RhaiResult, as_number, from_any_matrix, numbers};
use crate::attitude::Vector;

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

/// The functions that Rhai already defines for floating-point arguments.
const BUILT_IN: [(&str, Unary); 21] = [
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
const BUILT_IN_BINARY: [(&str, Binary); 3] = [("atan", f64::atan2), ("hypot", f64::hypot), ("log", f64::log)];
const ADDED: [(&str, Unary); 3] = [("log10", f64::log10), ("log2", f64::log2), ("ceil", f64::ceil)];
const ADDED_BINARY: [(&str, Binary); 4] =
    [("atan2", f64::atan2), ("pow", f64::powf), ("signed_pow", signed_pow), ("limit", limit)];
/// Functions of each component, beside all the unary functions above.
const COMPONENTWISE: [(&str, Unary); 2] = [("abs", f64::abs), ("sign", sign)];
/// Functions of each component and one number.
const COMPONENTWISE_BINARY: [(&str, Binary); 4] =
    [("**", f64::powf), ("pow", f64::powf), ("signed_pow", signed_pow), ("limit", limit)];

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

/// sign(x) |x|ᵖ, as in finite-time and super-twisting laws. It is zero at x = 0 for every p.
fn signed_pow(x: f64, power: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() * x.abs().powf(power) }
}

/// Clamps `x` to ±`bound`.
fn limit(x: f64, bound: f64) -> f64 {
    x.min(bound.abs()).max(-bound.abs())
}

pub fn unary(wanted: &str) -> Option<Unary> {
    BUILT_IN.into_iter().chain(ADDED).find_map(|(name, function)| (name == wanted).then_some(function))
}

pub fn binary(wanted: &str) -> Option<Binary> {
    BUILT_IN_BINARY.into_iter().chain(ADDED_BINARY).find_map(|(name, function)| (name == wanted).then_some(function))
}

pub fn componentwise(wanted: &str) -> Option<Unary> {
    unary(wanted).or(COMPONENTWISE.into_iter().find_map(|(name, function)| (name == wanted).then_some(function)))
}

pub fn componentwise_binary(wanted: &str) -> Option<Binary> {
    COMPONENTWISE_BINARY.into_iter().find_map(|(name, function)| (name == wanted).then_some(function))
}

#[cfg(test)]
pub fn unary_names() -> impl Iterator<Item = &'static str> {
    BUILT_IN.into_iter().chain(ADDED).map(|(name, _)| name)
}

pub fn register(engine: &mut Engine) {
    for (name, function) in ADDED {
        engine.register_fn(name, function);
    }
    for (name, function) in ADDED_BINARY {
        engine.register_fn(name, function);
    }
    for (name, function) in BUILT_IN.into_iter().chain(ADDED) {
        engine.register_fn(name, move |x: i64| function(x as f64));
    }
    for (name, function) in BUILT_IN_BINARY.into_iter().chain(ADDED_BINARY) {
        engine
            .register_fn(name, move |a: i64, b: f64| function(a as f64, b))
            .register_fn(name, move |a: f64, b: i64| function(a, b as f64))
            .register_fn(name, move |a: i64, b: i64| function(a as f64, b as f64));
    }
    register_componentwise(engine);
}

fn register_componentwise(engine: &mut Engine) {
    for (name, function) in BUILT_IN.into_iter().chain(ADDED).chain(COMPONENTWISE) {
        engine
            .register_fn(name, move |v: Vector| v.map(function))
            .register_fn(name, move |list: Array| map_numbers(list, function));
    }
    for (name, function) in COMPONENTWISE_BINARY {
        engine
            .register_fn(name, move |v: Vector, k: Dynamic| as_number(&k).map(|k| v.map(|x| function(x, k))))
            .register_fn(name, move |list: Array, k: Dynamic| {
                as_number(&k).and_then(|k| map_numbers(list, |x| function(x, k)))
            });
    }
}

fn map_numbers(list: Array, function: impl Fn(f64) -> f64) -> RhaiResult<Dynamic> {
    let column = numbers(&list.into()).ok_or("a number, a vector or a list of numbers is needed here")?;
    Ok(from_any_matrix(&DMatrix::from_iterator(column.len(), 1, column.into_iter().map(function))))
}
