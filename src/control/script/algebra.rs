//! Vectors and matrices in scripts. A list of three numbers serves as a vector, and an integer as a float.

use std::ops::{Add, Sub};

use rhai::{Array, Dynamic, Engine, EvalAltResult};

use crate::attitude::{Matrix, Vector};

type RhaiResult<T> = Result<T, Box<EvalAltResult>>;

pub fn number(value: &Dynamic) -> Option<f64> {
    value.as_float().ok().or(value.as_int().ok().map(|integer| integer as f64))
}

pub fn vector(value: &Dynamic) -> Option<Vector> {
    let listed = || from_list(&*value.read_lock::<Array>()?).ok();
    value.read_lock::<Vector>().map(|vector| *vector).or_else(listed)
}

fn from_list(list: &Array) -> RhaiResult<Vector> {
    let parts = if let [x, y, z] = &list[..] { [x, y, z].map(number) } else { [None; 3] };
    let [Some(x), Some(y), Some(z)] = parts else { return Err("a list must hold three numbers to be a vector".into()) };
    Ok(Vector::new(x, y, z))
}

fn as_number(value: &Dynamic) -> RhaiResult<f64> {
    Ok(number(value).ok_or("a number is needed here")?)
}

fn as_vector(value: &Dynamic) -> RhaiResult<Vector> {
    Ok(vector(value).ok_or("a vector is needed here")?)
}

fn axis(index: i64) -> RhaiResult<usize> {
    Ok(usize::try_from(index).ok().filter(|axis| *axis < 3).ok_or("the axes are numbered 0, 1 and 2")?)
}

pub fn register(engine: &mut Engine) {
    engine.register_type_with_name::<Vector>("vector").register_type_with_name::<Matrix>("matrix");
    operators(engine);
    lists(engine);
    components(engine);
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
    linear!(Vector, Matrix);
    engine.register_fn("*", |a: Matrix, v: Vector| a * v).register_fn("*", |a: Matrix, b: Matrix| a * b);
}

/// Arithmetic that treats lists as vectors. Without it, `list += vector` would append to the list.
fn lists(engine: &mut Engine) {
    for (name, combine) in [("+", Vector::add as fn(Vector, Vector) -> Vector), ("-", Vector::sub)] {
        engine
            .register_fn(name, move |a: Array, b: Vector| from_list(&a).map(|a| combine(a, b)))
            .register_fn(name, move |a: Vector, b: Array| from_list(&b).map(|b| combine(a, b)))
            .register_fn(format!("{name}="), move |a: &mut Array, b: Vector| {
                from_list(a).map(|old| *a = combine(old, b).iter().copied().map(Dynamic::from).collect())
            });
    }
    engine
        .register_fn("-", |a: Array| from_list(&a).map(|a| -a))
        .register_fn("*", |a: Matrix, v: Array| from_list(&v).map(|v| a * v))
        .register_fn("*", |a: Array, k: f64| from_list(&a).map(|a| a * k))
        .register_fn("*", |a: Array, k: i64| from_list(&a).map(|a| a * k as f64))
        .register_fn("*", |k: f64, a: Array| from_list(&a).map(|a| a * k))
        .register_fn("*", |k: i64, a: Array| from_list(&a).map(|a| a * k as f64))
        .register_fn("norm", |a: Array| from_list(&a).map(|a| a.norm()));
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
        .register_indexer_set(|a: &mut Matrix, row: i64, new: Vector| {
            axis(row).map(|row| a.set_row(row, &new.transpose()))
        });
}

pub fn sign(part: f64) -> f64 {
    if part == 0.0 { 0.0 } else { part.signum() }
}

/// Clamps `part` to ±`bound`.
pub fn limit(part: f64, bound: f64) -> f64 {
    part.min(bound.abs()).max(-bound.abs())
}

fn functions(engine: &mut Engine) {
    let both = |a: &Dynamic, b: &Dynamic| -> RhaiResult<_> { Ok((as_vector(a)?, as_vector(b)?)) };
    engine
        .register_fn("vector", |x: Dynamic, y: Dynamic, z: Dynamic| from_list(&vec![x, y, z]))
        .register_fn("cross", move |a: Dynamic, b: Dynamic| both(&a, &b).map(|(a, b)| a.cross(&b)))
        .register_fn("dot", move |a: Dynamic, b: Dynamic| both(&a, &b).map(|(a, b)| a.dot(&b)))
        .register_fn("outer", move |a: Dynamic, b: Dynamic| both(&a, &b).map(|(a, b)| a * b.transpose()))
        .register_fn("sign", |v: Vector| v.map(sign))
        .register_fn("abs", |v: Vector| v.abs())
        .register_fn("limit", |v: Vector, bound: Dynamic| as_number(&bound).map(|bound| v.map(|it| limit(it, bound))))
        .register_fn("limit", |part: f64, bound: Dynamic| as_number(&bound).map(|bound| limit(part, bound)))
        .register_fn("limit", |part: i64, bound: Dynamic| as_number(&bound).map(|bound| limit(part as f64, bound)))
        .register_fn("identity", Matrix::identity)
        .register_fn("diag", |a: Matrix| a.diagonal())
        .register_fn("diag", |v: Dynamic| as_vector(&v).map(|v| Matrix::from_diagonal(&v)))
        .register_fn("transpose", |a: Matrix| a.transpose())
        .register_fn("inverse", |a: Matrix| -> RhaiResult<_> {
            Ok(a.try_inverse().ok_or("this matrix has no inverse")?)
        });
}

/// Visits every group of floating-point numbers in a value. Integers are counters, so they are skipped.
pub fn visit_floats(value: &mut Dynamic, depth: usize, visit: &mut dyn FnMut(&mut [f64])) {
    const MAX_NESTING: usize = 16;
    if let Some(mut number) = value.write_lock::<f64>() {
        return visit(std::slice::from_mut(&mut *number));
    }
    if let Some(mut vector) = value.write_lock::<Vector>() {
        return visit(vector.as_mut_slice());
    }
    if let Some(mut matrix) = value.write_lock::<Matrix>() {
        return visit(matrix.as_mut_slice());
    }
    if let Some(mut list) = value.write_lock::<Array>().filter(|_| depth < MAX_NESTING) {
        return list.iter_mut().for_each(|entry| visit_floats(entry, depth + 1, visit));
    }
    if let Some(mut map) = value.write_lock::<rhai::Map>().filter(|_| depth < MAX_NESTING) {
        map.values_mut().for_each(|entry| visit_floats(entry, depth + 1, visit));
    }
}
