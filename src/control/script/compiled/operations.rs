//! The operators and functions that are compiled, by the types of their arguments.

use super::tape::{Slot, Tape, TapeValue};
use crate::attitude::{Matrix, Vector};
use crate::control::script::{algebra, maths, plot};

impl Tape {
    pub fn compile_operation(&mut self, name: &str, arguments: &[TapeValue]) -> Option<TapeValue> {
        let are_integers = !arguments.is_empty() && arguments.iter().all(|it| matches!(it, TapeValue::Integer(_)));
        if are_integers && name != "vector" && maths::unary(name).is_none() {
            return None;
        }
        let arguments: Vec<_> = arguments.iter().map(|argument| self.as_number(argument)).collect();
        self.number_operation(name, &arguments)
            .or_else(|| self.vector_operation(name, &arguments))
            .or_else(|| self.matrix_operation(name, &arguments))
            .or_else(|| self.plot(name, &arguments))
    }

    fn as_number(&mut self, value: &TapeValue) -> TapeValue {
        if let TapeValue::Integer(integer) = value {
            TapeValue::Number(self.constant(*integer as f64))
        } else {
            value.clone()
        }
    }

    pub fn component(&mut self, of: Slot<Vector>, axis: usize) -> Option<TapeValue> {
        (axis < 3).then(|| self.unary(of, move |v| v[axis]))
    }

    fn number_operation(&mut self, name: &str, arguments: &[TapeValue]) -> Option<TapeValue> {
        use TapeValue::{Flag, Number};
        Some(match (name, arguments) {
            ("PI", []) => Number(self.constant(std::f64::consts::PI)),
            ("!", &[Flag(a)]) => self.unary(a, |a| !a),
            ("-", &[Number(a)]) => self.unary(a, |a| -a),
            ("abs", &[Number(a)]) => self.unary(a, f64::abs),
            (_, &[Number(a)]) => self.unary(a, maths::unary(name)?),
            ("+", &[Number(a), Number(b)]) => self.binary(a, b, |a, b| a + b),
            ("-", &[Number(a), Number(b)]) => self.binary(a, b, |a, b| a - b),
            ("*", &[Number(a), Number(b)]) => self.binary(a, b, |a, b| a * b),
            ("/", &[Number(a), Number(b)]) => self.binary(a, b, |a, b| a / b),
            ("**", &[Number(a), Number(b)]) => self.binary(a, b, f64::powf),
            ("max", &[Number(a), Number(b)]) => self.binary(a, b, |a, b| if a >= b { a } else { b }),
            ("min", &[Number(a), Number(b)]) => self.binary(a, b, |a, b| if a <= b { a } else { b }),
            ("limit", &[Number(a), Number(b)]) => self.binary(a, b, algebra::limit),
            (">", &[Number(a), Number(b)]) => self.binary(a, b, |a, b| relative_difference(a, b) > f64::EPSILON),
            ("<", &[Number(a), Number(b)]) => self.binary(a, b, |a, b| relative_difference(b, a) > f64::EPSILON),
            (">=", &[Number(a), Number(b)]) => self.binary(a, b, |a, b| relative_difference(a, b) > -f64::EPSILON),
            ("<=", &[Number(a), Number(b)]) => self.binary(a, b, |a, b| relative_difference(b, a) > -f64::EPSILON),
            ("==", &[Number(a), Number(b)]) => {
                self.binary(a, b, |a, b| relative_difference(a, b).abs() <= f64::EPSILON)
            }
            ("!=", &[Number(a), Number(b)]) => self.binary(a, b, |a, b| relative_difference(a, b).abs() > f64::EPSILON),
            (_, &[Number(a), Number(b)]) => self.binary(a, b, maths::binary(name)?),
            _ => return None,
        })
    }

    fn vector_operation(&mut self, name: &str, arguments: &[TapeValue]) -> Option<TapeValue> {
        use TapeValue::{Number, Vector as V};
        Some(match (name, arguments) {
            ("vector", &[Number(x), Number(y), Number(z)]) => {
                self.compute(move |it| Vector::new(it.get(x), it.get(y), it.get(z)))
            }
            ("-", &[V(a)]) => self.unary(a, |a| -a),
            ("norm", &[V(a)]) => self.unary(a, |a| a.norm()),
            ("abs", &[V(a)]) => self.unary(a, |a| a.abs()),
            ("sign", &[V(a)]) => self.unary(a, |a| a.map(algebra::sign)),
            ("+", &[V(a), V(b)]) => self.binary(a, b, |a, b| a + b),
            ("-", &[V(a), V(b)]) => self.binary(a, b, |a, b| a - b),
            ("cross", &[V(a), V(b)]) => self.binary(a, b, |a, b| a.cross(&b)),
            ("dot", &[V(a), V(b)]) => self.binary(a, b, |a, b| a.dot(&b)),
            ("*", &[V(a), Number(k)] | &[Number(k), V(a)]) => self.binary(a, k, |a, k| a * k),
            ("/", &[V(a), Number(k)]) => self.binary(a, k, |a, k| a / k),
            ("limit", &[V(a), Number(k)]) => self.binary(a, k, |a, bound| a.map(|part| algebra::limit(part, bound))),
            _ => return None,
        })
    }

    fn matrix_operation(&mut self, name: &str, arguments: &[TapeValue]) -> Option<TapeValue> {
        use TapeValue::{Matrix as M, Number, Vector as V};
        Some(match (name, arguments) {
            ("identity", []) => M(self.constant(Matrix::identity())),
            ("diag", &[V(v)]) => self.unary(v, |v| Matrix::from_diagonal(&v)),
            ("outer", &[V(a), V(b)]) => self.binary(a, b, |a, b| a * b.transpose()),
            ("-", &[M(a)]) => self.unary(a, |a| -a),
            ("norm", &[M(a)]) => self.unary(a, |a| a.norm()),
            ("diag", &[M(a)]) => self.unary(a, |a| a.diagonal()),
            ("transpose", &[M(a)]) => self.unary(a, |a| a.transpose()),
            ("inverse", &[M(a)]) => self.try_compute(move |it| it.get(a).try_inverse()),
            ("+", &[M(a), M(b)]) => self.binary(a, b, |a, b| a + b),
            ("-", &[M(a), M(b)]) => self.binary(a, b, |a, b| a - b),
            ("*", &[M(a), M(b)]) => self.binary(a, b, |a, b| a * b),
            ("*", &[M(a), V(v)]) => self.binary(a, v, |a, v| a * v),
            ("*", &[M(a), Number(k)] | &[Number(k), M(a)]) => self.binary(a, k, |a, k| a * k),
            ("/", &[M(a), Number(k)]) => self.binary(a, k, |a, k| a / k),
            _ => return None,
        })
    }

    fn plot(&mut self, name: &str, arguments: &[TapeValue]) -> Option<TapeValue> {
        let ("plot", [TapeValue::Text(title), value]) = (name, arguments) else { return None };
        let title = title.clone();
        match *value {
            TapeValue::Number(number) => self.push(move |it| plot::number(&title, it.get(number)).ok()),
            TapeValue::Vector(vector) => self.push(move |it| plot::vector(&title, it.get(vector)).ok()),
            _ => return None,
        }
        Some(TapeValue::Unusable)
    }
}

/// How far `a` is above `b`, as Rhai's comparisons measure it: they ignore differences of rounding.
fn relative_difference(a: f64, b: f64) -> f64 {
    let scale = if a * b == 0.0 { 1.0 } else { a.abs().max(b.abs()) };
    if scale == 0.0 { 0.0 } else { (a - b) / scale }
}
