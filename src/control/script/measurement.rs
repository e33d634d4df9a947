//! The fields of the measurement `m` that a script receives at each call.

use rhai::Engine;

use super::compiled::{Tape, TapeValue};
use crate::control::Measurement;

macro_rules! fields {
    ($m:ident: $($name:literal => $value:expr,)+) => {
        pub const FIELDS: &[&str] = &[$($name),+];

        pub fn register(engine: &mut Engine) {
            engine.register_type_with_name::<Measurement>("measurement");
            $(engine.register_get($name, |$m: &mut Measurement| $value);)+
        }

        pub fn compile(name: &str, tape: &mut Tape) -> Option<TapeValue> {
            match name {
                $($name => Some(tape.compute(|registers| {
                    let $m = &registers.measurement;
                    $value
                })),)+
                _ => None,
            }
        }
    };
}

fields! { m:
    "t" => m.time,
    "dt" => m.period,
    "rate" => m.error.body_rate,
    "rate_error" => m.error.rate,
    "mrp" => m.error.mrp(),
    "error_vector" => m.error.vector(),
    "error_scalar" => m.error.scalar(),
    "reference_rate" => m.error.reference_rate,
    "reference_acceleration" => m.error.reference_acceleration,
    "inertia" => m.inertia,
}
