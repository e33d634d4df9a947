//! All the devices of one spacecraft during a run. They hold their commands, and the caller holds their states.

use std::ops::Range;

use bevy_ecs::component::Component;

use super::device::{
    ActuatorCommand, ActuatorOutput, ActuatorTelemetry, AnyActuator, AnyDevice, AnyUnloader, DirectCommand,
    MAX_PER_KIND, TimeSpan, Torques, TruthState,
};
use super::dynamics::InertiaCoupling;
use super::{IntegrationStep, MassProperties, Navigation, State};
use crate::attitude::{Matrix, Vector};
use crate::quantity::{Readout, ReadoutWriter, Unit};

/// The most device states on one spacecraft: two for each reaction wheel and each flexible mode, and a few more.
const MAX_STATES: usize = 5 * MAX_PER_KIND;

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
#[derive(Component)]
pub struct Hardware {
    devices: Devices,
    coupling: Option<InertiaCoupling>,
    /// The external torque that the unloading device last reported, in body axes, N m.
    unloading_torque: Vector,
}

/// Each device, with its range in the spacecraft's list of device states. The actuator's states come first.
pub(super) struct Devices {
    actuator: (Box<AnyActuator>, Range<usize>),
    unloader: Option<(Box<AnyUnloader>, Range<usize>)>,
    parts: Vec<(Box<AnyDevice>, Range<usize>)>,
}

impl Hardware {
    pub fn new(actuator: Box<AnyActuator>, mut unloader: Option<Box<AnyUnloader>>, parts: Vec<Box<AnyDevice>>) -> Self {
        if let Some(unloader) = unloader.as_mut().filter(|it| it.shares_control()) {
            unloader.take_over(actuator.uncontrollable_projection());
        }
        let mut count = 0;
        let mut coupling = Matrix::zeros();
        let mut place = |device: &AnyDevice| {
            let first = count;
            count += device.initial_states().len();
            coupling += device.inertia_coupling();
            first..count
        };
        let actuator_states = place(&*actuator);
        let devices = Devices {
            actuator: (actuator, actuator_states),
            unloader: unloader.as_deref().map(|it| place(it)).zip(unloader).map(|(states, it)| (it, states)),
            parts: parts.into_iter().map(|it| (place(&it), it)).map(|(states, it)| (it, states)).collect(),
        };
        Self { devices, coupling: InertiaCoupling::new(coupling), unloading_torque: Vector::zeros() }
    }

    /// The states of all the devices at t = 0.
    pub fn initial_states(&self) -> Vec<f64> {
        self.devices.iter().flat_map(|(device, _)| device.initial_states()).collect()
    }

    /// Takes over the held commands of the hardware that an event has replaced, which must have the same devices.
    pub fn resume_from(&mut self, old: &Self) {
        self.devices.for_each_mut(|device, _| {
            if let Some((old, _)) = old.devices.iter().find(|(old, _)| old.table == device.table) {
                device.resume_from(old);
            }
        });
        self.unloading_torque = old.unloading_torque;
    }

    /// The actuator, if no other device is aboard.
    pub fn only_device(&self) -> Option<&AnyDevice> {
        (self.devices.iter().count() == 1).then_some(&*self.devices.actuator.0)
    }

    pub fn unloader_mut(&mut self) -> Option<&mut AnyUnloader> {
        self.devices.unloader.as_mut().map(|(unloader, _)| &mut **unloader)
    }

    /// Whether any device acts through the magnetic field.
    pub fn has_magnetorquers(&self) -> bool {
        self.devices.iter().any(|(device, _)| device.info().is_magnetic())
    }

    /// The momentum stored in the actuator, in body axes, N m s.
    pub fn stored_momentum(&self, states: &[f64]) -> Vector {
        let (actuator, range) = &self.devices.actuator;
        actuator.stored_momentum(&states[range.clone()])
    }

    /// The largest torque that a reaction wheel's motor is giving, or zero if there is none, N m.
    pub fn motor_torque(&self) -> f64 {
        self.devices.actuator.0.motor_torque().map_or(0.0, |torque| torque.peak)
    }

    /// Writes what a user's law may know of the actuators.
    pub fn write_telemetry(&self, states: &[f64], telemetry: &mut ActuatorTelemetry) {
        let (actuator, range) = &self.devices.actuator;
        actuator.write_telemetry(&states[range.clone()], telemetry);
        telemetry.has_magnetorquers = self.has_magnetorquers();
    }

    /// The torque on the body that direct commands of the wheels or the gimbals amount to, before any limit, N m.
    pub fn direct_torque(&self, direct: &DirectCommand, states: &[f64]) -> Vector {
        let (actuator, range) = &self.devices.actuator;
        actuator.direct_torque(direct, &states[range.clone()])
    }

    /// Commands the unloading device and the actuator, once per control period. The actuator cancels the unloading
    /// device's torque, unless a user's law commands that device itself, or gives no torque.
    #[inline(always)]
    pub fn command(&mut self, mut command: ActuatorCommand, states: &[f64]) {
        let is_allocated = command.direct.is_none_or(|direct| direct.has_torque);
        command.is_compensated &= is_allocated;
        for (part, range) in &self.devices.parts {
            command.bias_momentum += part.stored_momentum(&states[range.clone()]);
        }
        if let Some((unloader, range)) = &mut self.devices.unloader {
            self.unloading_torque = unloader.command(&command, &states[range.clone()]);
            if is_allocated && command.direct_dipole().is_none() {
                command.torque -= self.unloading_torque;
            }
            if unloader.overrides_actuator() {
                command.set_idle();
            }
        }
        let (actuator, range) = &mut self.devices.actuator;
        actuator.command(&command, &states[range.clone()]);
    }

    /// The combined output of the actuator and the unloading device over one step.
    #[inline]
    pub fn output(
        &mut self,
        truth: &TruthState,
        navigation: &Navigation,
        states: &[f64],
        span: &TimeSpan,
    ) -> ActuatorOutput {
        let (actuator, range) = &mut self.devices.actuator;
        let mut output = actuator.output(truth, navigation, &states[range.clone()], span);
        if let Some((unloader, _)) = &self.devices.unloader {
            output.torque += self.unloading_torque;
            output.known_torque += self.unloading_torque;
            output.is_saturated |= unloader.is_saturated();
        }
        output
    }

    /// Integrates the spacecraft over one step, and its devices' `states` in place.
    pub fn integrate(&mut self, step: &IntegrationStep, state: &State, states: &mut [f64]) -> State {
        let devices = &mut self.devices;
        let coupling = self.coupling.as_mut();
        let next = match states.len() {
            ..=4 => step.integrate::<4>(devices, coupling, state, states),
            5..=12 => step.integrate::<12>(devices, coupling, state, states),
            _ => step.integrate::<MAX_STATES>(devices, coupling, state, states),
        };
        State { stored_momentum: self.stored_momentum(states), ..next }
    }

    /// Applies an angular impulse, and returns the new body rate. Parts that are free to rotate lag behind the
    /// body.
    pub fn apply_impulse(
        &mut self,
        truth: &TruthState,
        states: &mut [f64],
        mass: &MassProperties,
        impulse: &Vector,
    ) -> Vector {
        let rate_change =
            self.coupling.as_mut().map_or(mass.inverse, |it| it.free_inertia_inverse(&mass.inertia)) * impulse;
        // The states' derivatives are linear in ω̇, so each state jumps by the part of its derivative due to ω̇.
        let [with, without] = [rate_change, Vector::zeros()].map(|acceleration| {
            let mut rates = vec![0.0; states.len()];
            self.devices.derivatives(truth, states, &acceleration, &mut rates);
            rates
        });
        for (state, (with, without)) in states.iter_mut().zip(with.iter().zip(without)) {
            *state += with - without;
        }
        truth.rate + rate_change
    }

    /// Applies a jump in the mass properties, and returns the body rate that conserves angular momentum.
    pub fn change_mass_properties(
        &mut self,
        truth: &TruthState,
        states: &mut [f64],
        before: &MassProperties,
        after: &MassProperties,
    ) -> Vector {
        match self.coupling {
            None => after.inverse * (before.momentum(truth.rate) - after.moving_momentum()),
            Some(_) => {
                self.apply_impulse(truth, states, after, &(before.momentum(truth.rate) - after.momentum(truth.rate)))
            }
        }
    }

    /// Writes the columns that [`ReadoutColumns::for_devices`] lists.
    pub fn report(&self, state: &State, states: &[f64], mass: &MassProperties, out: &mut ReadoutWriter) {
        let mut momentum = mass.momentum(&state.rate);
        let mut energy = mass.energy(&state.rate);
        self.devices.iter().for_each(|(device, range)| {
            momentum += device.momentum(&states[range.clone()]);
            energy += device.energy(&state.rate, &states[range]);
        });
        let momentum = state.attitude * momentum;
        out.values(&[momentum.x, momentum.y, momentum.z, energy]);
        self.devices.iter().for_each(|(device, range)| device.report(&states[range], out));
    }
}

impl Devices {
    #[inline]
    fn iter(&self) -> impl Iterator<Item = (&AnyDevice, Range<usize>)> {
        let actuator = (&*self.actuator.0 as &AnyDevice, self.actuator.1.clone());
        let unloader = self.unloader.as_ref().map(|(it, range)| (&**it as &AnyDevice, range.clone()));
        std::iter::once(actuator).chain(unloader).chain(self.parts.iter().map(|(it, range)| (&**it, range.clone())))
    }

    /// A chain of iterators would not be inlined into the equations of motion.
    #[inline(always)]
    fn for_each(&self, mut visit: impl FnMut(&AnyDevice, Range<usize>)) {
        visit(&*self.actuator.0, self.actuator.1.clone());
        self.unloader.iter().for_each(|(it, range)| visit(&**it, range.clone()));
        self.parts.iter().for_each(|(it, range)| visit(it, range.clone()));
    }

    #[inline(always)]
    fn for_each_mut(&mut self, mut visit: impl FnMut(&mut AnyDevice, Range<usize>)) {
        visit(&mut *self.actuator.0, self.actuator.1.clone());
        self.unloader.iter_mut().for_each(|(it, range)| visit(&mut **it, range.clone()));
        self.parts.iter_mut().for_each(|(it, range)| visit(it, range.clone()));
    }

    #[inline(always)]
    pub fn add_torques(&self, truth: &TruthState, states: &[f64], torques: &mut Torques) {
        self.for_each(|device, range| device.add_torques(truth, &states[range], torques));
    }

    #[inline(always)]
    pub fn derivatives(&self, truth: &TruthState, states: &[f64], acceleration: &Vector, rates: &mut [f64]) {
        self.for_each(|device, range| {
            if range.start < range.end {
                device.derivatives(truth, &states[range.clone()], acceleration, &mut rates[range]);
            }
        });
    }

    /// Sets every on-off output from `time` onwards, and returns the time of the next change.
    pub fn apply_switching(&mut self, time: f64) -> Option<f64> {
        let mut next = None;
        self.for_each_mut(|device, _| next = next.into_iter().chain(device.apply_switching(time)).reduce(f64::min));
        next
    }

    /// Whether any device is beyond a limit, and has reduced its command.
    pub fn enforce_limits(&mut self, states: &[f64], span: &TimeSpan) -> bool {
        let mut must_repeat = false;
        self.for_each_mut(|device, range| must_repeat |= device.enforce_limits(&states[range], span));
        must_repeat
    }
}
