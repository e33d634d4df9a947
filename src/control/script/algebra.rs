//! Vectors and 3×3 matrices in scripts.

use std::any::TypeId;

use rhai::{Dynamic, Engine, Module};

use super::values::{
    Quaternion, RhaiResult, as_matrix, as_number, as_vector, diagonal_matrix, list_of, matrix, numbers,
    vector_from_list,
};
use crate::attitude::{Matrix, Vector};

const SINGULAR: &str = "this matrix has no inverse";

fn axis(index: i64) -> RhaiResult<usize> {
    Ok(usize::try_from(index).ok().filter(|axis| *axis < 3).ok_or("the axes are numbered 0, 1 and 2")?)
}

pub fn register(engine: &mut Engine) {
    engine.register_type_with_name::<Vector>("vector").register_type_with_name::<Matrix>("matrix");
    operators(engine);
    components(engine);
    iteration(engine);
    functions(engine);
}

fn operators(engine: &mut Engine) {
    macro_rules! linear {
        ($($kind:ty),+) => {$(
            engine
                .register_fn("+", |a: $kind, b: $kind| a + b)
                .register_fn("-", |a: $kind, b: $kind| a - b)
                .register_fn("-", |a: $kind| -a)
                .register_fn("*", |a: $kind, k: f64| a * k)
                .register_fn("*", |a: $kind, k: i64| a * k as f64)
                .register_fn("*", |k: f64, a: $kind| k * a)
                .register_fn("*", |k: i64, a: $kind| k as f64 * a)
                .register_fn("/", |a: $kind, k: f64| a / k)
                .register_fn("/", |a: $kind, k: i64| a / k as f64)
                .register_fn("norm", |a: $kind| a.norm());
        )+};
    }
    linear!(Vector, Matrix, Quaternion);
    engine.register_fn("*", |a: Matrix, v: Vector| a * v).register_fn("*", |a: Matrix, b: Matrix| a * b);
}

fn components(engine: &mut Engine) {
    for (index, name) in ["x", "y", "z"].into_iter().enumerate() {
        engine
            .register_get(name, move |v: &mut Vector| v[index])
            .register_set(name, move |v: &mut Vector, part: Dynamic| as_number(&part).map(|part| v[index] = part));
    }
    engine
        .register_indexer_get(|v: &mut Vector, index: i64| axis(index).map(|index| v[index]))
        .register_indexer_set(|v: &mut Vector, index: i64, part: Dynamic| -> RhaiResult<()> {
            v[axis(index)?] = as_number(&part)?;
            Ok(())
        })
        .register_indexer_get(|a: &mut Matrix, row: i64| axis(row).map(|row| a.row(row).transpose()))
        .register_indexer_set(|a: &mut Matrix, row: i64, new: Dynamic| -> RhaiResult<()> {
            a.set_row(axis(row)?, &as_vector(&new)?.transpose());
            Ok(())
        });
}

/// With three wheels, a result for each wheel is a vector, so a vector can be counted and iterated as a list can.
fn iteration(engine: &mut Engine) {
    let mut module = Module::new();
    module.set_iter(TypeId::of::<Vector>(), |v| Box::new(list_of(v.cast::<Vector>().iter().copied()).into_iter()));
    engine.register_global_module(module.into()).register_fn("len", |_: Vector| 3_i64);
}

/// The x of Ax = b, if A has an inverse.
pub fn solve(a: Matrix, b: Vector) -> Option<Vector> {
    a.lu().solve(&b).filter(|_| a.determinant() != 0.0)
}

fn as_square(a: &Dynamic) -> RhaiResult<Matrix> {
    Ok(matrix(a).ok_or("a 3×3 matrix is needed here; for another size, use the pseudo-inverse `pinv`")?)
}

fn functions(engine: &mut Engine) {
    let both = |a: &Dynamic, b: &Dynamic| -> RhaiResult<_> { Ok((as_vector(a)?, as_vector(b)?)) };
    engine
        .register_fn("vector", |x: Dynamic, y: Dynamic, z: Dynamic| vector_from_list(&[x, y, z]))
        .register_fn("cross", move |a: Dynamic, b: Dynamic| both(&a, &b).map(|(a, b)| a.cross(&b)))
        .register_fn("outer", move |a: Dynamic, b: Dynamic| both(&a, &b).map(|(a, b)| a * b.transpose()))
        .register_fn("skew", |v: Dynamic| as_vector(&v).map(|v| v.cross_matrix()))
        .register_fn("matrix", |a: Dynamic| as_matrix(&a))
        .register_fn("identity", Matrix::identity)
        .register_fn("identity", |side: i64| diagonal_matrix(usize::try_from(side).unwrap_or(0), |_| 1.0))
        .register_fn("diag", |a: Dynamic| match numbers(&a) {
            Some(entries) => diagonal_matrix(entries.len(), |at| entries[at]),
            None => as_matrix(&a).map(|a| Dynamic::from(a.diagonal())),
        })
        .register_fn("transpose", |a: Matrix| a.transpose())
        .register_fn("trace", |a: Dynamic| as_matrix(&a).map(|a| a.trace()))
        .register_fn("det", |a: Dynamic| as_matrix(&a).map(|a| a.determinant()))
        .register_fn("inverse", |a: Dynamic| -> RhaiResult<_> { Ok(as_square(&a)?.try_inverse().ok_or(SINGULAR)?) })
        .register_fn("solve", |a: Dynamic, b: Dynamic| -> RhaiResult<_> {
            Ok(solve(as_square(&a)?, as_vector(&b)?).ok_or(SINGULAR)?)
        });
}
