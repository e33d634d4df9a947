//! Arithmetic on lists, which serve as vectors and matrices of any size, as allocation to n wheels needs.
//!
//! `list + list` and `list += …` keep Rhai's meaning, which is to join or append.

use std::ops::{Add, Sub};

use nalgebra::DMatrix;
use rhai::{Array, Dynamic, Engine};

use super::values::{RhaiResult, as_any_matrix, from_any_matrix, list_of, matrix, numbers, vector, vector_from_list};
use crate::attitude::{Matrix, Vector, inertia};

pub const VECTORS_DO_NOT_MULTIPLY: &str = "two vectors cannot be multiplied: use `dot`, `cross`, or `diag(a) * b`";

pub fn register(engine: &mut Engine) {
    macro_rules! operator {
        ($name:literal, $work:expr, $(($left:ty, $right:ty)),+) => {$(
            engine.register_fn($name, |a: $left, b: $right| $work(&Dynamic::from(a), &Dynamic::from(b)));
        )+};
    }
    operator!("+", sum, (Array, Vector), (Vector, Array), (Array, Matrix), (Matrix, Array));
    operator!("-", difference, (Array, Vector), (Vector, Array), (Array, Matrix), (Matrix, Array), (Array, Array));
    operator!("*", product, (Array, Vector), (Array, Matrix), (Matrix, Array), (Array, Array));
    for (name, combine) in [("+=", Vector::add as fn(Vector, Vector) -> Vector), ("-=", Vector::sub)] {
        // Without this, `list += vector` would append to the list.
        engine.register_fn(name, move |a: &mut Array, b: Vector| {
            vector_from_list(a).map(|old| *a = list_of(combine(old, b).iter().copied()))
        });
    }
    engine
        .register_fn("-", |a: Array| map_entries(a, |x| -x))
        .register_fn("*", |a: Array, k: f64| map_entries(a, |x| x * k))
        .register_fn("*", |a: Array, k: i64| map_entries(a, |x| x * k as f64))
        .register_fn("*", |k: f64, a: Array| map_entries(a, |x| x * k))
        .register_fn("*", |k: i64, a: Array| map_entries(a, |x| x * k as f64))
        .register_fn("/", |a: Array, k: f64| map_entries(a, |x| x / k))
        .register_fn("/", |a: Array, k: i64| map_entries(a, |x| x / k as f64))
        .register_fn("add", |a: Dynamic, b: Dynamic| sum(&a, &b))
        .register_fn("dot", |a: Dynamic, b: Dynamic| dot(&a, &b))
        .register_fn("norm", |a: Array| norm(&a.into()))
        .register_fn("transpose", |a: Array| as_any_matrix(&a.into()).map(|a| from_any_matrix(&a.transpose())))
        .register_fn("pinv", |a: Dynamic| pseudo_inverse(&a));
}

fn map_entries(list: Array, function: impl Fn(f64) -> f64) -> RhaiResult<Dynamic> {
    let list = Dynamic::from(list);
    match vector(&list) {
        Some(v) => Ok(Dynamic::from(v.map(function))),
        None => as_any_matrix(&list).map(|a| from_any_matrix(&a.map(function))),
    }
}

fn sum(a: &Dynamic, b: &Dynamic) -> RhaiResult<Dynamic> {
    zip_entries(a, b, "added", f64::add)
}

fn difference(a: &Dynamic, b: &Dynamic) -> RhaiResult<Dynamic> {
    zip_entries(a, b, "subtracted", f64::sub)
}

fn zip_entries(a: &Dynamic, b: &Dynamic, verb: &str, function: fn(f64, f64) -> f64) -> RhaiResult<Dynamic> {
    if let Some((a, b)) = vector(a).zip(vector(b)) {
        return Ok(Dynamic::from(a.zip_map(&b, function)));
    }
    let (a, b) = (as_any_matrix(a)?, as_any_matrix(b)?);
    if a.shape() != b.shape() {
        return Err(size_error(&a, &b, verb).into());
    }
    Ok(from_any_matrix(&a.zip_map(&b, function)))
}

// Products and norms of the usual sizes use the fixed-size types, whose rounding the compiled code shares.

fn product(a: &Dynamic, b: &Dynamic) -> RhaiResult<Dynamic> {
    match (matrix(a), matrix(b), vector(b)) {
        (Some(a), Some(b), _) => return Ok(Dynamic::from(a * b)),
        (Some(a), _, Some(v)) => return Ok(Dynamic::from(a * v)),
        _ => {}
    }
    match (as_any_matrix(a)?, as_any_matrix(b)?) {
        (a, b) if a.ncols() == b.nrows() => Ok(from_any_matrix(&(a * b))),
        (a, b) if a.ncols() == 1 && a.shape() == b.shape() => Err(VECTORS_DO_NOT_MULTIPLY.into()),
        (a, b) => Err(size_error(&a, &b, "multiplied").into()),
    }
}

fn dot(a: &Dynamic, b: &Dynamic) -> RhaiResult<f64> {
    if let Some((a, b)) = vector(a).zip(vector(b)) {
        return Ok(a.dot(&b));
    }
    let both = numbers(a).zip(numbers(b)).filter(|(a, b)| a.len() == b.len());
    let (a, b) = both.ok_or("`dot` needs two vectors, or two lists of as many numbers")?;
    Ok(a.iter().zip(b).map(|(a, b)| a * b).sum())
}

fn norm(a: &Dynamic) -> RhaiResult<f64> {
    let of_fixed_size = vector(a).map(|v| v.norm()).or_else(|| matrix(a).map(|a| a.norm()));
    of_fixed_size.map_or_else(|| as_any_matrix(a).map(|a| a.norm()), Ok)
}

fn size_error(a: &DMatrix<f64>, b: &DMatrix<f64>, verb: &str) -> String {
    let [a, b] = [a, b].map(|it| match it.shape() {
        (rows, 1) => format!("a list of {rows}"),
        (rows, columns) => format!("a {rows}×{columns} matrix"),
    });
    format!("{a} and {b} cannot be {verb}")
}

/// G⁺ = Gᵀ(GGᵀ)⁺, which holds for any rank.
pub fn square_pseudo_inverse(g: Matrix) -> Matrix {
    g.transpose() * gram_inverse(g * g.transpose())
}

fn pseudo_inverse(value: &Dynamic) -> RhaiResult<Dynamic> {
    if let Some(square) = matrix(value) {
        return Ok(Dynamic::from(square_pseudo_inverse(square)));
    }
    let of_three_rows = |g: DMatrix<f64>| {
        let inverse = gram_inverse(Matrix::from_column_slice((&g * g.transpose()).as_slice()));
        g.tr_mul(&DMatrix::from_column_slice(3, 3, inverse.as_slice()))
    };
    Ok(from_any_matrix(&match as_any_matrix(value)? {
        g if g.nrows() == 3 => of_three_rows(g),
        g if g.ncols() == 3 => of_three_rows(g.transpose()).transpose(),
        _ => return Err("`pinv` needs a list of vectors, or a matrix of three rows or three columns".into()),
    }))
}

/// (GGᵀ)⁺, as the built-in allocation computes it; or NaN, and not its zero, if GGᵀ is not finite.
fn gram_inverse(gram: Matrix) -> Matrix {
    if gram.sum().is_finite() { inertia::pseudo_inverse(&gram) } else { Matrix::repeat(f64::NAN) }
}
