//! What a script's `torque` returns: a vector, or a map of torques and of commands to single devices.

use rhai::{Dynamic, Map};

use super::diagnostic::with_manual_type_names;
use super::{sandbox, values};
use crate::attitude::Vector;
use crate::control::{Term, TorqueCommand};
use crate::plant::device::{ActuatorTelemetry, DirectCommand, DirectCommandError};
use crate::quantity::Choice;

/// A key of the returned map.
#[derive(Clone, Copy)]
pub enum CommandKey {
    Term(Term),
    /// A torque that belongs to no term.
    Torque,
    Dipole,
    WheelTorques,
    GimbalRates,
}

impl CommandKey {
    fn all() -> impl Iterator<Item = Self> {
        let terms = Term::ALL.iter().copied().map(Self::Term);
        terms.chain([Self::Torque, Self::Dipole, Self::WheelTorques, Self::GimbalRates])
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|key| key.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Term(term) => term.name(),
            Self::Torque => "torque",
            Self::Dipole => "dipole",
            Self::WheelTorques => "wheel_torques",
            Self::GimbalRates => "gimbal_rates",
        }
    }
}

/// Gathers the returned map's entries.
#[derive(Default)]
pub struct CommandBuilder {
    command: TorqueCommand,
    direct: DirectCommand,
}

impl CommandBuilder {
    #[inline]
    pub fn add_vector(&mut self, key: CommandKey, value: Vector) {
        match key {
            CommandKey::Term(term) => {
                self.command.terms[term.index()] += value;
                self.add_torque(value);
            }
            CommandKey::Torque => self.add_torque(value),
            CommandKey::Dipole => self.direct.dipole = Some(value),
            CommandKey::WheelTorques => self.direct.wheel_torques = Some(value.as_slice().to_vec()),
            CommandKey::GimbalRates => self.direct.gimbal_rates = Some(value.as_slice().to_vec()),
        }
    }

    fn add_torque(&mut self, torque: Vector) {
        self.command.torque += torque;
        self.direct.has_torque = true;
    }

    fn add(&mut self, key: CommandKey, value: &Dynamic) -> Result<(), ReturnError> {
        let wrong_type = |needed| ReturnError::WrongType { key: key.name(), needed, given: type_name(value) };
        let list = || values::numbers(value).ok_or_else(|| wrong_type("a list of numbers"));
        match key {
            CommandKey::WheelTorques => self.direct.wheel_torques = Some(list()?),
            CommandKey::GimbalRates => self.direct.gimbal_rates = Some(list()?),
            _ => self.add_vector(key, values::vector(value).ok_or_else(|| wrong_type("a vector"))?),
        }
        Ok(())
    }

    #[inline]
    pub fn finish(self) -> TorqueCommand {
        let Self { command, direct } = self;
        let is_direct = direct.dipole.is_some() || direct.wheel_torques.is_some() || direct.gimbal_rates.is_some();
        TorqueCommand { direct: is_direct.then(|| Box::new(direct)), ..command }
    }
}

pub fn command(result: &Dynamic) -> Result<TorqueCommand, ReturnError> {
    let Some(entries) = result.read_lock::<Map>() else {
        return match values::vector(result) {
            Some(torque) => Ok(TorqueCommand::without_terms(torque)),
            None if result.is_unit() => Err(ReturnError::Nothing),
            None => Err(ReturnError::NoVector(type_name(result))),
        };
    };
    let mut builder = CommandBuilder::default();
    for (name, value) in entries.iter() {
        builder.add(CommandKey::named(name).ok_or_else(|| ReturnError::UnknownKey(name.to_string()))?, value)?;
    }
    Ok(builder.finish())
}

/// Fails unless the spacecraft's devices can take the command.
pub fn check(direct: &DirectCommand, actuators: &ActuatorTelemetry) -> Result<(), ReturnError> {
    actuators.check(direct).map_err(|error| match error {
        DirectCommandError::WrongCount { expected, given, .. } if given == 2 * expected => ReturnError::Joined(error),
        _ => ReturnError::Device(error),
    })?;
    let commands = [
        (CommandKey::Dipole, direct.dipole.as_ref().map(Vector::as_slice)),
        (CommandKey::WheelTorques, direct.wheel_torques.as_deref()),
        (CommandKey::GimbalRates, direct.gimbal_rates.as_deref()),
    ];
    let not_finite = commands.iter().find(|(_, values)| !values.unwrap_or_default().iter().all(|it| it.is_finite()));
    not_finite.map_or(Ok(()), |(key, _)| Err(ReturnError::NotFinite(key.name())))
}

fn type_name(value: &Dynamic) -> String {
    match value.read_lock::<rhai::Array>() {
        Some(list) if values::numbers(value).is_some() => format!("a list of {}", list.len()),
        Some(_) => "a list of other values".to_owned(),
        None => with_manual_type_names(sandbox::type_of(value)),
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ReturnError {
    #[error("`torque` gives nothing back: end it with the torque, such as `-p.k2 * m.rate_error`")]
    Nothing,
    #[error("`torque` must give a vector, not {0}; to command a device, give a map such as `#{{ wheel_torques: … }}`")]
    NoVector(String),
    #[error(
        "`torque` gives the term `{0}`; it can give `{keys}`",
        keys = CommandKey::all().map(CommandKey::name).collect::<Vec<_>>().join("`, `")
    )]
    UnknownKey(String),
    #[error("the map's `{key}` must be {needed}, not {given}")]
    WrongType { key: &'static str, needed: &'static str, given: String },
    #[error(transparent)]
    Device(DirectCommandError),
    #[error("{0}: `+` joins two lists end to end, and `add(a, b)` adds them")]
    Joined(DirectCommandError),
    #[error("`{0}` is not a number: look for a division by zero, or the root or logarithm of a negative number")]
    NotFinite(&'static str),
}
