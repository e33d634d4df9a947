//! Quaternions in scripts: Hamilton's product, with the scalar last. A list `[x, y, z, w]` serves as one.

use rhai::{Array, Dynamic, Engine};

use super::values::{Quaternion, RhaiResult, as_number, as_quaternion, as_vector};
use crate::attitude::{Rotation, Vector};

/// R(q)v, the vector part of q⊗(v, 0)⊗q⁻¹.
pub fn rotate(q: Quaternion, v: Vector) -> Vector {
    Rotation::new_normalize(q) * v
}

fn component(index: i64) -> RhaiResult<usize> {
    let index = usize::try_from(index).ok().filter(|index| *index < 4);
    Ok(index.ok_or("a quaternion's x, y, z and w are numbered 0 to 3")?)
}

pub fn register(engine: &mut Engine) {
    engine
        .register_type_with_name::<Quaternion>("quaternion")
        .register_fn("quaternion", |list: Dynamic| as_quaternion(&list))
        .register_fn("quaternion", |x: Dynamic, y: Dynamic, z: Dynamic, w: Dynamic| {
            as_quaternion(&vec![x, y, z, w].into())
        })
        .register_fn("quaternion", |v: Dynamic, w: Dynamic| -> RhaiResult<_> {
            Ok(Quaternion::from_parts(as_number(&w)?, as_vector(&v)?))
        })
        .register_fn("*", |a: Quaternion, b: Quaternion| a * b)
        .register_fn("*", |a: Quaternion, b: Array| as_quaternion(&b.into()).map(|b| a * b))
        .register_fn("*", |a: Array, b: Quaternion| as_quaternion(&a.into()).map(|a| a * b))
        .register_fn("conjugate", |q: Dynamic| as_quaternion(&q).map(|q| q.conjugate()))
        .register_fn("rotate", |q: Dynamic, v: Dynamic| -> RhaiResult<_> {
            Ok(rotate(as_quaternion(&q)?, as_vector(&v)?))
        })
        .register_get("vector", |q: &mut Quaternion| q.imag())
        .register_indexer_get(|q: &mut Quaternion, index: i64| component(index).map(|index| q.coords[index]))
        .register_indexer_set(|q: &mut Quaternion, index: i64, part: Dynamic| -> RhaiResult<()> {
            q.coords[component(index)?] = as_number(&part)?;
            Ok(())
        })
        .register_set("vector", |q: &mut Quaternion, v: Dynamic| {
            as_vector(&v).map(|v| *q = Quaternion::from_parts(q.w, v))
        });
    for (index, name) in ["x", "y", "z", "w"].into_iter().enumerate() {
        engine
            .register_get(name, move |q: &mut Quaternion| q.coords[index])
            .register_set(name, move |q: &mut Quaternion, part: Dynamic| {
                as_number(&part).map(|part| q.coords[index] = part)
            });
    }
}
