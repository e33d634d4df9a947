//! The commands that an external controller returned. A scene holds them as text, so saving, undo and links keep them.
//!
//! The text is Base64 of: the format; the number of plots; each plot's width, its name's length and its name; and for
//! each call the command, the checksum (f32) and the plots' values (f64, NaN before the first). Counts are one byte,
//! and numbers little-endian.
//!
//! In format 1, a command is a torque (3 × f64). Format 2 is written only if some command has more. A command is then
//! a byte whose bits, from the lowest, say which of these follow: the torque; its feedback, feedforward, adaptive and
//! switching terms; the dipole (each 3 × f64); the wheel torques; the gimbal rates (each a count, and as many f64).

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::attitude::Vector;
use crate::control::{Measurement, PlottedSignal, TorqueCommand, plotted};
use crate::plant::device::DirectCommand;

const TORQUES_FORMAT: u8 = 1;
const COMMANDS_FORMAT: u8 = 2;
/// Tolerance on the checksum, about 0.001°. Another machine's sines may differ in their last digit.
const CHECKSUM_TOLERANCE: f32 = 1e-5;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct TorqueLog {
    calls: Vec<Call>,
}

#[derive(Clone, Debug, PartialEq)]
struct Call {
    command: TorqueCommand,
    checksum: f32,
    /// Each later call's list starts with these same plots, in the same order.
    plotted: Vec<PlottedSignal>,
}

/// ε · (1, 0.618, 0.414): one number that changes with the attitude error, about nearly any axis.
fn checksum(measurement: &Measurement) -> f32 {
    measurement.error.vector().dot(&Vector::new(1.0, 0.618, 0.414)) as f32
}

#[cfg(any(test, feature = "bindings"))]
impl TorqueLog {
    /// A longer log would not fit in a scene, even if it had only torques.
    pub const MAX_CALLS: usize = 110_000;

    pub fn calls(&self) -> usize {
        self.calls.len()
    }

    pub fn add(&mut self, measurement: &Measurement, command: TorqueCommand, plotted: &[PlottedSignal]) {
        self.calls.push(Call { command, checksum: checksum(measurement), plotted: plotted.to_vec() });
    }

    pub fn text(&self) -> String {
        let plots = self.calls.last().map_or(&[][..], |call| &call.plotted);
        let has_only_torques =
            self.calls.iter().all(|call| call.command == TorqueCommand::without_terms(call.command.torque));
        let mut bytes = vec![if has_only_torques { TORQUES_FORMAT } else { COMMANDS_FORMAT }, plots.len() as u8];
        for PlottedSignal { readout, .. } in plots {
            bytes.extend([readout.width() as u8, readout.title.len() as u8]);
            bytes.extend(readout.title.bytes());
        }
        for call in &self.calls {
            if has_only_torques {
                write_numbers(&mut bytes, call.command.torque.as_slice());
            } else {
                write_command(&mut bytes, &call.command);
            }
            bytes.extend(call.checksum.to_le_bytes());
            for (index, PlottedSignal { readout, .. }) in plots.iter().enumerate() {
                let value = call.plotted.get(index).map_or(Vector::repeat(f64::NAN), |plot| plot.value);
                write_numbers(&mut bytes, &value.as_slice()[..readout.width()]);
            }
        }
        STANDARD.encode(bytes)
    }
}

#[cfg(any(test, feature = "bindings"))]
fn write_numbers(bytes: &mut Vec<u8>, numbers: &[f64]) {
    bytes.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
}

/// Writes a command in format 2.
#[cfg(any(test, feature = "bindings"))]
fn write_command(bytes: &mut Vec<u8>, command: &TorqueCommand) {
    let torque_only = DirectCommand { has_torque: true, ..DirectCommand::default() };
    let direct = command.direct.as_deref().unwrap_or(&torque_only);
    let [feedback, feedforward, adaptive, switching] =
        command.terms.map(|term| (term != Vector::zeros()).then_some(term));
    let vectors =
        [direct.has_torque.then_some(command.torque), feedback, feedforward, adaptive, switching, direct.dipole];
    let lists = [&direct.wheel_torques, &direct.gimbal_rates];
    let present = vectors.map(|vector| vector.is_some()).into_iter().chain(lists.map(Option::is_some));
    bytes.push(present.enumerate().map(|(bit, is_present)| u8::from(is_present) << bit).sum());
    vectors.iter().flatten().for_each(|vector| write_numbers(bytes, vector.as_slice()));
    for list in lists.into_iter().flatten() {
        bytes.push(list.len() as u8);
        write_numbers(bytes, list);
    }
}

impl TorqueLog {
    /// The logged command of one call. Fails if the motion differs from the logged run's.
    pub fn replay(
        &self,
        call: usize,
        measurement: &Measurement,
        plotted: &mut Vec<PlottedSignal>,
    ) -> Result<TorqueCommand, &'static str> {
        let call = self.calls.get(call).ok_or("its log ends here: run it for longer, in the program that made it")?;
        if (call.checksum - checksum(measurement)).abs() > CHECKSUM_TOLERANCE {
            return Err(
                "its log is of the scene as it was: undo the change, or run it again in the program that made it",
            );
        }
        plotted.clone_from(&call.plotted);
        Ok(call.command.clone())
    }

    /// Decodes a log. `None` if the text is corrupt.
    pub fn parse(text: &str) -> Option<Self> {
        let bytes = STANDARD.decode(text.trim()).ok()?;
        let mut rest = Bytes(&bytes);
        let [format @ (TORQUES_FORMAT | COMMANDS_FORMAT), count] = rest.take()? else { return None };
        let plots: Vec<_> = (0..count).map(|_| rest.plot_header()).collect::<Option<_>>()?;
        let mut log = Self::default();
        let mut plotted = Vec::new();
        while !rest.0.is_empty() {
            let command =
                if format == TORQUES_FORMAT { TorqueCommand::without_terms(rest.vector(3)?) } else { rest.command()? };
            let checksum = f32::from_le_bytes(rest.take()?);
            for PlotHeader { name, width } in &plots {
                plotted::store(&mut plotted, name, rest.vector(*width)?, *width).ok()?;
            }
            log.calls.push(Call { command, checksum, plotted: plotted.clone() });
        }
        Some(log)
    }
}

struct PlotHeader<'a> {
    name: &'a str,
    width: usize,
}

struct Bytes<'a>(&'a [u8]);

impl<'a> Bytes<'a> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    fn plot_header(&mut self) -> Option<PlotHeader<'a>> {
        let [width @ (1 | 3), length] = self.take()? else { return None };
        let name = str::from_utf8(self.0.split_off(..usize::from(length))?).ok()?;
        Some(PlotHeader { name, width: width.into() })
    }

    /// Reads `width` numbers. A single number is repeated in all three components.
    fn vector(&mut self, width: usize) -> Option<Vector> {
        let x = self.number()?;
        Some(if width == 1 { Vector::repeat(x) } else { Vector::new(x, self.number()?, self.number()?) })
    }

    fn number(&mut self) -> Option<f64> {
        self.take().map(f64::from_le_bytes)
    }

    fn list(&mut self) -> Option<Vec<f64>> {
        let [count] = self.take()?;
        (0..count).map(|_| self.number()).collect()
    }

    /// Reads a command in format 2.
    fn command(&mut self) -> Option<TorqueCommand> {
        let [bits] = self.take()?;
        let [has_torque, has_terms @ .., has_dipole, has_wheel_torques, has_gimbal_rates]: [bool; 8] =
            std::array::from_fn(|bit| bits & (1 << bit) != 0);
        let mut command = TorqueCommand::without_terms(if has_torque { self.vector(3)? } else { Vector::zeros() });
        for (term, _) in command.terms.iter_mut().zip(has_terms).filter(|(_, is_present)| *is_present) {
            *term = self.vector(3)?;
        }
        let direct = DirectCommand {
            dipole: if has_dipole { Some(self.vector(3)?) } else { None },
            wheel_torques: if has_wheel_torques { Some(self.list()?) } else { None },
            gimbal_rates: if has_gimbal_rates { Some(self.list()?) } else { None },
            has_torque,
        };
        let is_finite = direct.is_finite() && command.terms.iter().flatten().all(|part| part.is_finite());
        command.direct = (has_dipole || has_wheel_torques || has_gimbal_rates).then(|| Box::new(direct));
        is_finite.then_some(command)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Term;

    fn log_of(commands: &[TorqueCommand]) -> TorqueLog {
        let mut log = TorqueLog::default();
        commands.iter().for_each(|command| log.add(&Measurement::default(), command.clone(), &[]));
        log
    }

    #[test]
    fn torques_alone_are_written_in_format_1_and_the_most_calls_fit_in_4_mib() {
        let command = TorqueCommand::without_terms(Vector::new(1.0, -0.0, 3.0));
        let expected = [&[1, 0][..], &1f64.to_le_bytes(), &(-0f64).to_le_bytes(), &3f64.to_le_bytes(), &[0; 4]];
        assert_eq!(log_of(std::slice::from_ref(&command)).text(), STANDARD.encode(expected.concat()));
        assert!(log_of(&vec![command; TorqueLog::MAX_CALLS]).text().len() < 4 << 20);
    }

    #[test]
    fn every_form_of_command_reads_back() {
        let torque = TorqueCommand::without_terms(Vector::new(1.0, 2.0, 3.0));
        let with =
            |command: &TorqueCommand, direct| TorqueCommand { direct: Some(Box::new(direct)), ..command.clone() };
        let dipole = DirectCommand { dipole: Some(Vector::z()), ..DirectCommand::default() };
        let log = log_of(&[
            torque.clone(),
            torque.clone().plus_term(Term::Feedforward, Vector::x()).plus_term(Term::Switching, Vector::y()),
            with(&TorqueCommand::default(), dipole.clone()),
            with(&torque, DirectCommand { wheel_torques: Some(vec![0.5; 16]), has_torque: true, ..dipole.clone() }),
            with(&TorqueCommand::default(), DirectCommand { gimbal_rates: Some(vec![4.0, 5.0, 6.0, 7.0]), ..dipole }),
        ]);
        assert_eq!(log.calls(), 5);
        assert_eq!(TorqueLog::parse(&log.text()), Some(log));
    }
}
