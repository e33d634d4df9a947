//! `torque`, compiled for the types that it meets. Rhai looks each operation up afresh, which costs far more than the sum.
//!
//! Rhai stays the judge of what a script means: it makes the first call, every call of a script that has anything that is
//! not compiled here, and any call that fails. The two give the same numbers to the last bit.

mod expressions;
mod operations;
mod statements;
mod tape;
#[cfg(test)]
mod tests;

use rhai::{Dynamic, ImmutableString, Map, Scope};

pub(super) use tape::{Tape, Value};

use super::{Argument, Program};
use crate::attitude::Vector;
use crate::control::{Command, Measurement};
use statements::Compiler;
use tape::{Registers, Steps};

pub struct Compiled {
    steps: Steps,
    registers: Registers,
    params: Vec<UsedParam>,
    /// Of `this`.
    fields: Vec<(ImmutableString, Value)>,
    answer: Value,
}

struct UsedParam {
    /// Among the script's params.
    index: usize,
    name: &'static str,
    value: Value,
}

/// What a script has in reach when `torque` is called.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub program: &'a Program,
    pub params: &'a [(&'static str, Argument)],
    pub globals: &'a Scope<'static>,
    pub this: &'a Dynamic,
}

impl Compiled {
    pub fn new(surroundings: Surroundings, measurement: Measurement) -> Option<Self> {
        let mut compiler = Compiler::new(surroundings, Tape::new(measurement));
        let answer = compiler.call_own("torque", vec![Value::Measurement, Value::Params])?;
        let Compiler { tape: Tape { steps, registers }, params, fields, .. } = compiler;
        let is_torque = matches!(answer, Value::Vector(_) | Value::List(_) | Value::Terms(_));
        is_torque.then_some(Self { steps, registers, params, fields, answer })
    }

    /// With `None`, `this` is as it was, and Rhai must make the call.
    pub fn torque(
        &mut self,
        measurement: Measurement,
        params: &[(&'static str, Argument)],
        this: &mut Dynamic,
    ) -> Option<Command> {
        let registers = &mut self.registers;
        let mut this = this.write_lock::<Map>()?;
        registers.measurement = measurement;
        for used in &self.params {
            let (_, argument) = params.get(used.index).filter(|(name, _)| *name == used.name)?;
            registers.load_argument(&used.value, argument)?;
        }
        for (name, value) in &self.fields {
            registers.load(value, this.get(name.as_str())?)?;
        }
        self.steps.run(registers)?;
        for (name, value) in &self.fields {
            registers.store(value, this.get_mut(name.as_str())?)?;
        }
        self.command()
    }

    fn command(&self) -> Option<Command> {
        let vector = |slot| -> Vector { self.registers.get(slot) };
        match &self.answer {
            Value::Vector(torque) | Value::List(torque) => Some(Command::unsplit(vector(*torque))),
            Value::Terms(terms) => {
                Some(terms.iter().fold(Command::default(), |command, (term, part)| command.plus(*term, vector(*part))))
            }
            _ => None,
        }
    }
}
