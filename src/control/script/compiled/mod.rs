//! Compiles a script's `torque` for the types seen in its first call. Rhai's interpreter looks up each operation every
//! time, which costs far more than the arithmetic.
//!
//! The interpreter defines what a script means. It makes the first call, every call of a script that uses a construct
//! not compiled here, and any call that fails. Both paths give the same numbers to the last bit.

mod expressions;
mod operations;
mod statements;
mod tape;
#[cfg(test)]
mod tests;

use rhai::{Dynamic, ImmutableString, Map, Scope};

pub(super) use tape::{Tape, TapeValue};

use super::returned::CommandBuilder;
use super::{ParamValue, Program};
use crate::attitude::Vector;
use crate::control::{Measurement, TorqueCommand};
use statements::Compiler;
use tape::{Input, Registers, Steps};

pub struct Compiled {
    inputs: Vec<Input>,
    steps: Steps,
    registers: Registers,
    params: Vec<UsedParam>,
    /// The fields of `this` that the script uses.
    fields: Vec<(ImmutableString, TapeValue)>,
    result: TapeValue,
}

struct UsedParam {
    /// Index in the script's params.
    index: usize,
    name: &'static str,
    value: TapeValue,
}

/// All that is in scope when `torque` is called.
#[derive(Clone, Copy)]
pub struct CallContext<'a> {
    pub program: &'a Program,
    pub params: &'a [(&'static str, ParamValue)],
    pub globals: &'a Scope<'static>,
    pub this: &'a Dynamic,
}

impl Compiled {
    pub fn new(context: CallContext) -> Option<Self> {
        let mut compiler = Compiler::new(context, Tape::default());
        let result = compiler.inline_call("torque", vec![TapeValue::Measurement, TapeValue::Params])?;
        let Compiler { tape: Tape { inputs, steps, registers }, params, fields, .. } = compiler;
        let is_torque = matches!(result, TapeValue::Vector(_) | TapeValue::List(_) | TapeValue::Command(_));
        is_torque.then_some(Self { inputs, steps, registers, params, fields, result })
    }

    /// Runs the compiled code. On `None`, `this` is unchanged and the interpreter must make the call.
    pub fn torque(
        &mut self,
        measurement: &Measurement,
        params: &[(&'static str, ParamValue)],
        this: &mut Dynamic,
    ) -> Option<TorqueCommand> {
        let registers = &mut self.registers;
        let mut this = this.write_lock::<Map>()?;
        self.inputs.iter().for_each(|input| input.load(measurement, registers));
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

    fn command(&self) -> Option<TorqueCommand> {
        let vector = |slot| -> Vector { self.registers.get(slot) };
        match &self.result {
            TapeValue::Vector(torque) | TapeValue::List(torque) => Some(TorqueCommand::without_terms(vector(*torque))),
            TapeValue::Command(entries) => {
                let mut builder = CommandBuilder::default();
                entries.iter().for_each(|(key, value)| builder.add_vector(*key, vector(*value)));
                Some(builder.finish())
            }
            _ => None,
        }
    }
}
