//! All the devices of one spacecraft during a run, with their states.

use std::ops::Range;

use super::device::{
    ActuatorCommand, ActuatorOutput, AnyDevice, Device, DeviceContext, MAX_PER_KIND, TimeSpan, Torques, TruthState,
};
use super::dynamics::{DeviceDynamics, InertiaCoupling};
use super::{IntegrationStep, MassProperties, State};
use crate::attitude::{Frame, Matrix, Vector};
use crate::quantity::{Readout, ReadoutWriter, Unit};

/// The most device states on one spacecraft: one for each reaction wheel, two for each flexible mode, and a few
/// more.
const MAX_STATES: usize = 4 * MAX_PER_KIND;

pub const ANGULAR_MOMENTUM: Readout = Readout::new(
    "angular-momentum",
    "Angular momentum H",
    Unit::MOMENTUM,
    &["H_x", "H_y", "H_z"],
    "The total angular momentum of the spacecraft and its devices, in inertial axes. Only an external torque \
     changes it.",
);
pub const ENERGY: Readout = Readout::new(
    "energy",
    "Energy",
    Unit::ENERGY,
    &["energy"],
    "Kinetic and strain energy. It leaves out the motion of rotors, CMGs and a scanner, whose speed is imposed.",
);

/// A readout (a recorded output quantity), with the number of its columns that one spacecraft fills.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ReadoutColumns {
    pub readout: &'static Readout,
    pub columns: usize,
}

impl ReadoutColumns {
    /// The readouts that every spacecraft has, followed by those of `devices`. Parts of one kind share a readout,
    /// with one column for each.
    pub fn for_devices<'a>(devices: impl Iterator<Item = &'a AnyDevice>) -> Vec<Self> {
        let mut all = vec![Self { readout: &ANGULAR_MOMENTUM, columns: 3 }, Self { readout: &ENERGY, columns: 1 }];
        for device_columns in devices.flat_map(AnyDevice::readout_columns) {
            match all.last_mut().filter(|last| last.readout == device_columns.readout) {
                Some(last) => last.columns += device_columns.columns,
                None => all.push(device_columns),
            }
        }
        all
    }
}

/// One spacecraft's devices: its actuator, any unloading (momentum desaturation) device, and the parts of its internal
/// dynamics.
pub struct Hardware {
    devices: Devices,
    has_unloading: bool,
    states: Vec<f64>,
    coupling: Option<InertiaCoupling>,
    /// The external torque that the unloading device last reported, in body axes, N m. It is subtracted from the
    /// actuator's command.
    unloading_torque: Vector,
}

/// The actuator, any unloading device, and then the parts, each with its range in the list of states.
struct Devices(Vec<(AnyDevice, Range<usize>)>);

impl Hardware {
    pub fn new(actuator: &AnyDevice, unloading: Option<&AnyDevice>, parts: &[AnyDevice]) -> Self {
        let mut devices = Vec::new();
        let mut states = Vec::new();
        let mut coupling = Matrix::zeros();
        for device in [actuator].into_iter().chain(unloading).chain(parts) {
            let first = states.len();
            states.extend(device.initial_states());
            coupling += device.inertia_coupling();
            devices.push((device.clone(), first..states.len()));
        }
        Self {
            devices: Devices(devices),
            has_unloading: unloading.is_some(),
            states,
            coupling: InertiaCoupling::new(coupling),
            unloading_torque: Vector::zeros(),
        }
    }

    /// Takes over the states and held commands of the hardware that an event has replaced. `old` must have the same
    /// devices, each with the same number of states.
    pub fn resume_from(&mut self, old: &Self) {
        for (device, _) in &mut self.devices.0 {
            if let Some((old, _)) = old.devices.0.iter().find(|(old, _)| old.table == device.table) {
                device.resume_from(old);
            }
        }
        self.states = old.states.clone();
        self.unloading_torque = old.unloading_torque;
    }

    /// The states of all the devices, in the devices' order.
    pub fn states_mut(&mut self) -> &mut [f64] {
        &mut self.states
    }

    /// Each device with its states.
    fn with_states(&self) -> impl Iterator<Item = (&AnyDevice, &[f64])> {
        self.devices.0.iter().map(|(device, range)| (device, &self.states[range.clone()]))
    }

    /// The momentum stored in the actuator, in body axes, N m s.
    pub fn stored_momentum(&self) -> Vector {
        self.with_states().take(1).map(|(actuator, states)| actuator.stored_momentum(states)).sum()
    }

    /// The reference attitude that the unloading device asks for, if any. Pass `command` at the start of each
    /// control period, to update that reference, and `None` in other steps.
    pub fn unloading_reference(
        &mut self,
        truth: &TruthState,
        command: Option<(&ActuatorCommand, &DeviceContext)>,
    ) -> Option<Frame> {
        let (unloading, _) = self.devices.0.get_mut(1).filter(|_| self.has_unloading)?;
        if let Some((command, context)) = command {
            unloading.update_reference(command, context);
        }
        unloading.reference_override(truth)
    }

    /// Commands the actuator and any unloading device, once per control period.
    pub fn command(&mut self, mut command: ActuatorCommand) {
        self.account_for_other_devices(&mut command);
        let (actuator, range) = &mut self.devices.0[0];
        actuator.command(&command, &self.states[range.clone()]);
    }

    /// Adds the rotors' momentum to the command, commands the unloading device, and subtracts that device's torque.
    fn account_for_other_devices(&mut self, command: &mut ActuatorCommand) {
        for (device, states) in self.with_states().skip(1) {
            command.bias_momentum += device.stored_momentum(states);
        }
        if self.has_unloading {
            let (unloading, range) = &mut self.devices.0[1];
            self.unloading_torque = unloading.command(command, &self.states[range.clone()]);
            command.torque -= self.unloading_torque;
            if unloading.overrides_actuator() {
                command.set_idle();
            }
        }
    }

    /// The combined output of the actuator and the unloading device over one step.
    pub fn output(&mut self, truth: &TruthState, span: &TimeSpan) -> ActuatorOutput {
        let (actuator, range) = &mut self.devices.0[0];
        let mut output = actuator.output(truth, &self.states[range.clone()], span);
        if self.has_unloading {
            output.torque += self.unloading_torque;
            output.known_torque += self.unloading_torque;
            let (unloading, range) = &mut self.devices.0[1];
            output.is_saturated |= unloading.overrides_actuator()
                && unloading.output(truth, &self.states[range.clone()], span).is_saturated;
        }
        output
    }

    /// Whether the spacecraft's only device is of type `D`.
    pub fn has_only_device<D: Device>(&self) -> bool {
        matches!(&self.devices.0[..], [(only, _)] if only.get::<D>().is_some())
    }

    /// The spacecraft's only device, if it is of type `D`, has N states and has no inertia coupling.
    #[inline(always)]
    pub fn as_single_device<D: Device, const N: usize>(&mut self) -> Option<SingleDevice<'_, D, N>> {
        let ([(only, _)], None) = (&mut self.devices.0[..], &self.coupling) else { return None };
        Some(SingleDevice { states: self.states.as_mut_slice().try_into().ok()?, device: only.get_mut()? })
    }

    /// Integrates the spacecraft and its devices over one step.
    pub fn integrate(&mut self, step: &IntegrationStep, state: &State) -> State {
        let devices = &mut self.devices;
        let coupling = self.coupling.as_mut();
        let states = &mut self.states[..];
        let next = match states.len() {
            ..=4 => step.integrate::<4>(devices, coupling, state, states),
            5..=12 => step.integrate::<12>(devices, coupling, state, states),
            _ => step.integrate::<MAX_STATES>(devices, coupling, state, states),
        };
        State { stored_momentum: self.stored_momentum(), ..next }
    }

    /// Applies an angular impulse, and returns the new body rate. Parts that are free to rotate lag behind the
    /// body.
    pub fn apply_impulse(&mut self, truth: &TruthState, mass: &MassProperties, impulse: &Vector) -> Vector {
        let rate_change =
            self.coupling.as_mut().map_or(mass.inverse, |it| it.free_inertia_inverse(&mass.inertia)) * impulse;
        // The states' derivatives are linear in ω̇, so each state jumps by the part of its derivative due to ω̇.
        let [with, without] = [rate_change, Vector::zeros()].map(|acceleration| {
            let mut rates = vec![0.0; self.states.len()];
            self.devices.derivatives(truth, &self.states, &acceleration, &mut rates);
            rates
        });
        for (state, (with, without)) in self.states.iter_mut().zip(with.iter().zip(without)) {
            *state += with - without;
        }
        truth.rate + rate_change
    }

    /// Applies a jump in the mass properties, and returns the body rate that conserves angular momentum.
    pub fn change_mass_properties(
        &mut self,
        truth: &TruthState,
        before: &MassProperties,
        after: &MassProperties,
    ) -> Vector {
        match self.coupling {
            None => after.inverse * (before.momentum(truth.rate) - after.moving_momentum()),
            Some(_) => self.apply_impulse(truth, after, &(before.momentum(truth.rate) - after.momentum(truth.rate))),
        }
    }

    /// Writes the columns that [`ReadoutColumns::for_devices`] lists.
    #[inline]
    pub fn report(&self, state: &State, mass: &MassProperties, out: &mut ReadoutWriter) {
        let mut momentum = mass.momentum(&state.rate);
        let mut energy = mass.energy(&state.rate);
        for (device, states) in self.with_states() {
            momentum += device.momentum(states);
            energy += device.energy(&state.rate, states);
        }
        let momentum = state.attitude * momentum;
        out.values(&[momentum.x, momentum.y, momentum.z, energy]);
        self.with_states().for_each(|(device, states)| device.report(states, out));
    }
}

/// A spacecraft's only device, with its concrete type. It behaves as [`Hardware`] does, but is faster, because
/// the device's equations can be inlined.
pub struct SingleDevice<'a, D, const N: usize> {
    device: &'a mut D,
    states: &'a mut [f64; N],
}

impl<D: Device, const N: usize> SingleDevice<'_, D, N> {
    #[inline(always)]
    pub fn command(&mut self, command: ActuatorCommand) {
        self.device.command(&command, self.states);
    }

    #[inline(always)]
    pub fn output(&mut self, truth: &TruthState, span: &TimeSpan) -> ActuatorOutput {
        self.device.output(truth, self.states, span)
    }

    #[inline(always)]
    pub fn integrate(&mut self, step: &IntegrationStep, state: &State) -> State {
        let next = step.integrate::<N>(self.device, None, state, self.states);
        State { stored_momentum: self.device.stored_momentum(self.states), ..next }
    }
}

impl DeviceDynamics for Devices {
    #[inline]
    fn add_torques(&self, truth: &TruthState, states: &[f64], torques: &mut Torques) {
        for (device, range) in &self.0 {
            device.add_torques(truth, &states[range.clone()], torques);
        }
    }

    #[inline]
    fn derivatives(&self, truth: &TruthState, states: &[f64], acceleration: &Vector, rates: &mut [f64]) {
        for (device, range) in self.0.iter().filter(|(_, range)| range.start < range.end) {
            device.derivatives(truth, &states[range.clone()], acceleration, &mut rates[range.clone()]);
        }
    }

    fn apply_switching(&mut self, time: f64) -> Option<f64> {
        self.0.iter_mut().filter_map(|(device, _)| device.apply_switching(time)).reduce(f64::min)
    }

    fn enforce_limits(&mut self, states: &[f64], span: &TimeSpan) -> bool {
        self.0.iter_mut().fold(false, |must_repeat, (device, range)| {
            device.enforce_limits(&states[range.clone()], span) | must_repeat
        })
    }
}
