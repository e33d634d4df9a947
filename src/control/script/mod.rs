//! A user's control law, written in Rhai. `docs/scripts.md` describes the language.

mod algebra;
mod compiled;
mod diagnostic;
pub mod examples;
mod hints;
mod lists;
mod maths;
mod measurement;
mod pitfalls;
mod plot;
mod program;
mod quaternions;
mod returned;
mod sandbox;
mod tree;
mod values;

use std::sync::Arc;

pub use diagnostic::ScriptDiagnostic;
pub use program::{Program, ScriptOrigin};
use rhai::{Dynamic, Map, Scope};
pub use tree::check_depth;

use super::{
    Claim, Equations, Halt, Law, LawInfo, LawInput, Measurement, PlottedSignal, Purpose, ReadoutWriter, TorqueCommand,
    Truth, TypicalScales,
};
use crate::attitude::{Matrix, Vector};
use crate::quantity::KeyReader;
use compiled::{CallContext, Compiled};
use sandbox::TimeBudget;

/// A scripted law. `program` is `None` until the scene reader, which alone can open files, supplies it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Script {
    pub program: Option<Arc<Program>>,
    pub params: Vec<(&'static str, ParamValue)>,
}

/// The value of one of a script's params.
#[derive(Clone, Debug, PartialEq)]
pub enum ParamValue {
    Number(f64),
    Vector(Vector),
    Matrix(Matrix),
    Flag(bool),
    Text(String),
}

/// A script's state during a run.
pub struct ScriptState {
    this: Dynamic,
    /// What the script defines outside its functions.
    globals: Scope<'static>,
    has_started: bool,
    plotted: Vec<PlottedSignal>,
    budget: TimeBudget,
    compiled: Option<Box<Compiled>>,
}

impl ParamValue {
    fn to_dynamic(&self) -> Dynamic {
        match self {
            Self::Number(number) => Dynamic::from(*number),
            Self::Vector(vector) => Dynamic::from(*vector),
            Self::Matrix(matrix) => Dynamic::from(*matrix),
            Self::Flag(flag) => Dynamic::from(*flag),
            Self::Text(text) => Dynamic::from(text.clone()),
        }
    }
}

impl ScriptState {
    fn new() -> Self {
        Self {
            this: Map::new().into(),
            globals: Scope::new(),
            has_started: false,
            plotted: Vec::new(),
            budget: TimeBudget::default(),
            compiled: None,
        }
    }
}

impl Script {
    fn params(&self) -> Dynamic {
        self.params.iter().map(|(name, argument)| ((*name).into(), argument.to_dynamic())).collect::<Map>().into()
    }

    fn evaluate(&self, state: &mut ScriptState, measurement: &Measurement) -> Result<TorqueCommand, ScriptDiagnostic> {
        let Some(program) = &self.program else { return Ok(TorqueCommand::default()) };
        plot::swap(&mut state.plotted);
        let compiled_command =
            state.compiled.as_mut().and_then(|it| it.torque(measurement, &self.params, &mut state.this));
        let command = compiled_command.map_or_else(|| self.interpret(program, state, measurement), Ok);
        plot::swap(&mut state.plotted);
        if let Ok(TorqueCommand { direct: Some(direct), .. }) = &command {
            returned::check(direct, &measurement.actuators)
                .map_err(|error| program.error_in_torque(error.to_string()))?;
        }
        command
    }

    /// Makes one call with Rhai's interpreter. The first call reveals the types in `this`, and so also compiles.
    fn interpret(
        &self,
        program: &Program,
        state: &mut ScriptState,
        measurement: &Measurement,
    ) -> Result<TorqueCommand, ScriptDiagnostic> {
        let ScriptState { this, globals, has_started, budget, compiled, .. } = state;
        let is_first = !std::mem::replace(has_started, true);
        if is_first {
            budget.spend(|| program.start(globals, this, self.params()))?;
        }
        let result =
            budget.spend(|| program.torque(globals, this, Dynamic::from(measurement.clone()), self.params()))?;
        if is_first {
            let context = CallContext { program, params: &self.params, globals, this };
            *compiled = Compiled::new(context).map(Box::new);
        }
        returned::command(&result).map_err(|error| program.error_in_torque(error.to_string()))
    }
}

impl Law for Script {
    const INFO: LawInfo =
        LawInfo::new("Script", "Your own", "A law that you write, in a few lines of Rhai. It runs as you type.", &[]);
    const CLAIM: Claim = Claim::new(Purpose::UserDefined, "what you choose", "what you can prove");
    const EQUATIONS: Equations = Equations::NONE;
    type State = ScriptState;

    fn read(_: &mut impl KeyReader, _: &TypicalScales) -> Self {
        Self::default()
    }

    fn start(&self, _: &LawInput) -> ScriptState {
        ScriptState::new()
    }

    fn torque(&self, state: &mut ScriptState, input: &LawInput) -> Result<TorqueCommand, Halt> {
        self.evaluate(state, &Measurement::of(input)).map_err(|diagnostic| Halt::Script(Box::new(diagnostic)))
    }

    fn visit_state(state: &mut ScriptState, visit: &mut dyn FnMut(&mut [f64])) {
        values::visit_floats(&mut state.this, 0, visit);
    }

    fn report(&self, _: &ScriptState, _: &Truth, _: &mut ReadoutWriter) {}

    fn plotted(state: &ScriptState) -> &[PlottedSignal] {
        &state.plotted
    }
}
