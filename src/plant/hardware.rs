//! All of one craft's devices in flight, with their states.

use std::ops::Range;

use super::device::{AnyDevice, Delivery, Device, Fitting, MOST_ALIKE, Now, Order, Span, Torques};
use super::dynamics::{Coupling, Internals};
use super::{MassProperties, State, Step};
use crate::attitude::{Frame, Matrix, Vector};
use crate::quantity::{Readout, Report, Unit};

/// Wheels, two for each mode, and a few more.
const MOST_STATES: usize = 4 * MOST_ALIKE;

pub const ANGULAR_MOMENTUM: Readout = Readout::new(
    "angular-momentum",
    "Angular momentum H",
    Unit::MOMENTUM,
    &["H_x", "H_y", "H_z"],
    "Of the craft and all inside it, in inertial axes. Only an outside torque changes it.",
);
pub const ENERGY: Readout = Readout::new(
    "energy",
    "Energy",
    Unit::ENERGY,
    &["energy"],
    "Kinetic and strain, without the motion of rotors, CMGs and a scanner, whose speed is imposed.",
);

/// A readout, with as many columns as one craft has of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reading {
    pub readout: &'static Readout,
    pub columns: usize,
}

impl Reading {
    /// Those of every craft, and then its devices'. Like parts share a numbered readout.
    pub fn of<'a>(devices: impl Iterator<Item = &'a AnyDevice>) -> Vec<Self> {
        let mut all = vec![Self { readout: &ANGULAR_MOMENTUM, columns: 3 }, Self { readout: &ENERGY, columns: 1 }];
        for reading in devices.flat_map(AnyDevice::readings) {
            match all.last_mut().filter(|last| last.readout == reading.readout) {
                Some(last) => last.columns += reading.columns,
                None => all.push(reading),
            }
        }
        all
    }
}

pub struct Hardware {
    devices: Devices,
    has_unloading: bool,
    states: Vec<f64>,
    coupling: Option<Coupling>,
    /// The outside torque that unloading last told the actuator of.
    assistance: Vector,
}

/// The actuator, any unloading, and then the parts; each with its place among the states.
struct Devices(Vec<(AnyDevice, Range<usize>)>);

impl Hardware {
    pub fn new(actuator: &AnyDevice, unloading: Option<&AnyDevice>, parts: &[AnyDevice]) -> Self {
        let mut devices = Vec::new();
        let mut states = Vec::new();
        let mut coupling = Matrix::zeros();
        for device in [actuator].into_iter().chain(unloading).chain(parts) {
            let first = states.len();
            states.extend(device.start());
            coupling += device.coupling();
            devices.push((device.clone(), first..states.len()));
        }
        Self {
            devices: Devices(devices),
            has_unloading: unloading.is_some(),
            states,
            coupling: Coupling::new(coupling),
            assistance: Vector::zeros(),
        }
    }

    /// After an event, goes on from where the old devices were. They are built alike.
    pub fn resume(&mut self, old: &Self) {
        for (device, _) in &mut self.devices.0 {
            if let Some((old, _)) = old.devices.0.iter().find(|(old, _)| old.table == device.table) {
                device.resume(old);
            }
        }
        self.states = old.states.clone();
        self.assistance = old.assistance;
    }

    /// Each device's in turn.
    pub fn states(&mut self) -> &mut [f64] {
        &mut self.states
    }

    fn each(&self) -> impl Iterator<Item = (&AnyDevice, &[f64])> {
        self.devices.0.iter().map(|(device, own)| (device, &self.states[own.clone()]))
    }

    /// The actuator's.
    pub fn stored_momentum(&self) -> Vector {
        self.each().take(1).map(|(actuator, states)| actuator.stored(states)).sum()
    }

    /// The target that unloading wants, if any. `order` comes each control period.
    pub fn steer(&mut self, now: &Now, order: Option<(&Order, &Fitting)>) -> Option<Frame> {
        let (unloading, _) = self.devices.0.get_mut(1).filter(|_| self.has_unloading)?;
        if let Some((order, craft)) = order {
            unloading.plan(order, craft);
        }
        unloading.reference(now)
    }

    pub fn command(&mut self, mut order: Order) {
        self.allow_for_others(&mut order);
        let (actuator, own) = &mut self.devices.0[0];
        actuator.command(&order, &self.states[own.clone()]);
    }

    /// Tells the actuator of the rotors' momentum, and takes off what unloading gives.
    fn allow_for_others(&mut self, order: &mut Order) {
        for (device, states) in self.each().skip(1) {
            order.bias_momentum += device.stored(states);
        }
        if self.has_unloading {
            let (unloading, own) = &mut self.devices.0[1];
            self.assistance = unloading.command(order, &self.states[own.clone()]);
            order.torque -= self.assistance;
            if unloading.takes_over() {
                order.rest();
            }
        }
    }

    /// Of the actuator and its unloading together.
    pub fn deliver(&mut self, now: &Now, span: &Span) -> Delivery {
        let (actuator, own) = &mut self.devices.0[0];
        let mut delivery = actuator.deliver(now, &self.states[own.clone()], span);
        if self.has_unloading {
            delivery.torque += self.assistance;
            delivery.known += self.assistance;
            let (unloading, own) = &mut self.devices.0[1];
            delivery.is_saturated |=
                unloading.takes_over() && unloading.deliver(now, &self.states[own.clone()], span).is_saturated;
        }
        delivery
    }

    /// Whether its only device is of this type.
    pub fn is_only<D: Device>(&self) -> bool {
        matches!(&self.devices.0[..], [(only, _)] if only.get::<D>().is_some())
    }

    /// Its only device, if that is of this type and has N states.
    #[inline(always)]
    pub fn alone<D: Device, const N: usize>(&mut self) -> Option<Alone<'_, D, N>> {
        let ([(only, _)], None) = (&mut self.devices.0[..], &self.coupling) else { return None };
        Some(Alone { states: self.states.as_mut_slice().try_into().ok()?, device: only.get_mut()? })
    }

    pub fn fly(&mut self, step: &Step, state: &State) -> State {
        let devices = &mut self.devices;
        let coupling = self.coupling.as_mut();
        let states = &mut self.states[..];
        let next = match states.len() {
            ..=4 => step.fly::<4>(devices, coupling, state, states),
            5..=12 => step.fly::<12>(devices, coupling, state, states),
            _ => step.fly::<MOST_STATES>(devices, coupling, state, states),
        };
        State { stored_momentum: self.stored_momentum(), ..next }
    }

    /// The rate after an angular impulse. What is free to turn inside is left behind.
    pub fn kick(&mut self, now: &Now, mass: &MassProperties, impulse: &Vector) -> Vector {
        let jump = self.coupling.as_mut().map_or(mass.inverse, |it| it.free_inverse(&mass.inertia)) * impulse;
        // The states' rates are linear in ω̇.
        let [with, without] = [jump, Vector::zeros()].map(|acceleration| {
            let mut rates = vec![0.0; self.states.len()];
            self.devices.rates(now, &self.states, &acceleration, &mut rates);
            rates
        });
        for (state, (with, without)) in self.states.iter_mut().zip(with.iter().zip(without)) {
            *state += with - without;
        }
        now.rate + jump
    }

    /// The rate after the mass properties jump, which conserves angular momentum.
    pub fn reshape(&mut self, now: &Now, before: &MassProperties, after: &MassProperties) -> Vector {
        match self.coupling {
            None => after.inverse * (before.momentum(now.rate) - after.moving_momentum()),
            Some(_) => self.kick(now, after, &(before.momentum(now.rate) - after.momentum(now.rate))),
        }
    }

    /// Writes what [`Reading::of`] lists.
    #[inline]
    pub fn report(&self, state: &State, mass: &MassProperties, out: &mut Report) {
        let mut momentum = mass.momentum(&state.rate);
        let mut energy = mass.energy(&state.rate);
        for (device, states) in self.each() {
            momentum += device.momentum(states);
            energy += device.energy(&state.rate, states);
        }
        let momentum = state.attitude * momentum;
        out.values(&[momentum.x, momentum.y, momentum.z, energy]);
        self.each().for_each(|(device, states)| device.report(states, out));
    }
}

/// A craft's only device, by its own type. It flies as [`Hardware`] does, but its equations are compiled in place.
pub struct Alone<'a, D, const N: usize> {
    device: &'a mut D,
    states: &'a mut [f64; N],
}

impl<D: Device, const N: usize> Alone<'_, D, N> {
    #[inline(always)]
    pub fn command(&mut self, order: Order) {
        self.device.command(&order, self.states);
    }

    #[inline(always)]
    pub fn deliver(&mut self, now: &Now, span: &Span) -> Delivery {
        self.device.deliver(now, self.states, span)
    }

    #[inline(always)]
    pub fn fly(&mut self, step: &Step, state: &State) -> State {
        let next = step.fly::<N>(self.device, None, state, self.states);
        State { stored_momentum: self.device.stored(self.states), ..next }
    }
}

impl Internals for Devices {
    #[inline]
    fn act(&self, now: &Now, states: &[f64], torques: &mut Torques) {
        for (device, own) in &self.0 {
            device.act(now, &states[own.clone()], torques);
        }
    }

    #[inline]
    fn rates(&self, now: &Now, states: &[f64], acceleration: &Vector, rates: &mut [f64]) {
        for (device, own) in self.0.iter().filter(|(_, own)| own.start < own.end) {
            device.rates(now, &states[own.clone()], acceleration, &mut rates[own.clone()]);
        }
    }

    fn switch(&mut self, time: f64) -> Option<f64> {
        self.0.iter_mut().filter_map(|(device, _)| device.switch(time)).reduce(f64::min)
    }

    fn correct(&mut self, states: &[f64], span: &Span) -> bool {
        self.0.iter_mut().fold(false, |again, (device, own)| device.correct(&states[own.clone()], span) | again)
    }
}
