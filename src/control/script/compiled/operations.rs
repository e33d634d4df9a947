//! The operators and functions that are compiled, by the types of their arguments.

use super::tape::{Tape, TapeValue};
use crate::attitude::{Matrix, Vector};
use crate::control::script::values::Quaternion;
use crate::control::script::{algebra, lists, maths, plot, quaternions};

impl Tape {
    pub fn compile_operation(&mut self, name: &str, arguments: &[TapeValue]) -> Option<TapeValue> {
        let are_integers = !arguments.is_empty() && arguments.iter().all(|it| matches!(it, TapeValue::Integer(_)));
        if are_integers && !["vector", "quaternion"].contains(&name) && maths::unary(name).is_none() {
            return None;
        }
        let is_list = |it: &TapeValue| matches!(it, TapeValue::List(_) | TapeValue::MatrixLiteral(_));
        // `+` joins two lists end to end.
        if name == "+" && arguments.iter().all(is_list) {
            return None;
        }
        let arguments: Vec<_> = arguments.iter().map(|argument| self.as_operand(argument)).collect();
        self.number_operation(name, &arguments)
            .or_else(|| self.vector_operation(name, &arguments))
            .or_else(|| self.matrix_operation(name, &arguments))
            .or_else(|| self.quaternion_operation(name, &arguments))
            .or_else(|| self.plot(name, &arguments))
    }

    fn as_operand(&mut self, value: &TapeValue) -> TapeValue {
        match *value {
            TapeValue::Integer(integer) => TapeValue::Number(self.constant(integer as f64)),
            TapeValue::List(vector) => TapeValue::Vector(vector),
            TapeValue::MatrixLiteral(matrix) => TapeValue::Matrix(matrix),
            _ => value.clone(),
        }
    }

    /// Compiles a list of three numbers, rows or columns.
    pub fn compile_list(&mut self, parts: &[TapeValue]) -> Option<TapeValue> {
        use TapeValue::{List, Vector as V};
        let has_columns = parts.iter().any(|part| matches!(part, V(_)));
        let value = match *parts {
            [V(a) | List(a), V(b) | List(b), V(c) | List(c)] => self.compute(move |it| {
                let columns = Matrix::from_columns(&[it.get(a), it.get(b), it.get(c)]);
                if has_columns { columns } else { columns.transpose() }
            }),
            _ => self.compile_operation("vector", parts)?,
        };
        match value {
            V(vector) => Some(List(vector)),
            TapeValue::Matrix(matrix) => Some(TapeValue::MatrixLiteral(matrix)),
            _ => None,
        }
    }

    pub fn component(&mut self, of: &TapeValue, index: usize) -> Option<TapeValue> {
        match *of {
            TapeValue::Vector(v) if index < 3 => Some(self.unary(v, move |v| v[index])),
            TapeValue::Quaternion(q) if index < 4 => Some(self.unary(q, move |q| q.coords[index])),
            _ => None,
        }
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
            (_, &[V(a)]) => {
                let function = maths::componentwise(name)?;
                self.unary(a, move |a| a.map(function))
            }
            ("+" | "add", &[V(a), V(b)]) => self.binary(a, b, |a, b| a + b),
            ("-", &[V(a), V(b)]) => self.binary(a, b, |a, b| a - b),
            ("cross", &[V(a), V(b)]) => self.binary(a, b, |a, b| a.cross(&b)),
            ("dot", &[V(a), V(b)]) => self.binary(a, b, |a, b| a.dot(&b)),
            ("*", &[V(a), Number(k)] | &[Number(k), V(a)]) => self.binary(a, k, |a, k| a * k),
            ("/", &[V(a), Number(k)]) => self.binary(a, k, |a, k| a / k),
            (_, &[V(a), Number(k)]) => {
                let function = maths::componentwise_binary(name)?;
                self.binary(a, k, move |a, k| a.map(|x| function(x, k)))
            }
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
            ("matrix", &[M(a)]) => self.unary(a, |a| a),
            ("skew", &[V(v)]) => self.unary(v, |v| v.cross_matrix()),
            ("trace", &[M(a)]) => self.unary(a, |a| a.trace()),
            ("det", &[M(a)]) => self.unary(a, |a| a.determinant()),
            ("pinv", &[M(a)]) => self.unary(a, lists::square_pseudo_inverse),
            ("solve", &[M(a), V(b)]) => self.try_compute(move |it| algebra::solve(it.get(a), it.get(b))),
            ("+" | "add", &[M(a), M(b)]) => self.binary(a, b, |a, b| a + b),
            ("-", &[M(a), M(b)]) => self.binary(a, b, |a, b| a - b),
            ("*", &[M(a), M(b)]) => self.binary(a, b, |a, b| a * b),
            ("*", &[M(a), V(v)]) => self.binary(a, v, |a, v| a * v),
            ("*", &[M(a), Number(k)] | &[Number(k), M(a)]) => self.binary(a, k, |a, k| a * k),
            ("/", &[M(a), Number(k)]) => self.binary(a, k, |a, k| a / k),
            _ => return None,
        })
    }

    fn quaternion_operation(&mut self, name: &str, arguments: &[TapeValue]) -> Option<TapeValue> {
        use TapeValue::{Number, Quaternion as Q, Vector as V};
        Some(match (name, arguments) {
            ("quaternion", &[Number(x), Number(y), Number(z), Number(w)]) => {
                self.compute(move |it| Quaternion::from([x, y, z, w].map(|part| it.get(part))))
            }
            ("quaternion", &[V(v), Number(w)]) => self.binary(w, v, Quaternion::from_parts),
            ("-", &[Q(q)]) => self.unary(q, |q| -q),
            ("norm", &[Q(q)]) => self.unary(q, |q| q.norm()),
            ("conjugate", &[Q(q)]) => self.unary(q, |q| q.conjugate()),
            ("rotate", &[Q(q), V(v)]) => self.binary(q, v, quaternions::rotate),
            ("+", &[Q(a), Q(b)]) => self.binary(a, b, |a, b| a + b),
            ("-", &[Q(a), Q(b)]) => self.binary(a, b, |a, b| a - b),
            ("*", &[Q(a), Q(b)]) => self.binary(a, b, |a, b| a * b),
            ("*", &[Q(q), Number(k)] | &[Number(k), Q(q)]) => self.binary(q, k, |q, k| q * k),
            ("/", &[Q(q), Number(k)]) => self.binary(q, k, |q, k| q / k),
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
