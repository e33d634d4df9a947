//! Applies a scene's timed events: angular impulses (kicks), and changes of the setup during a run.

use super::run::Run;
use super::spacecraft::{HardwareKind, Spacecraft};
use crate::attitude::Vector;
use crate::plant::MassProperties;
use crate::scene::Setup;

/// Applies every event that is due. `index` is the run's index in the fleet.
#[inline]
pub fn apply(run: &mut Run, index: usize, fleet: &mut [Spacecraft]) {
    while let Some(event) = run.pending_events.pop_front_if(|event| event.step <= run.clock.step) {
        let old = run.setup.clone();
        let old_mass = run.conditions().mass;
        run.set_setup(event.setup);
        for spacecraft in fleet.iter_mut().filter(|spacecraft| spacecraft.run == index) {
            spacecraft.apply_event(run, &old, &old_mass, &event.kick);
        }
    }
}

impl Spacecraft {
    fn apply_event(&mut self, run: &Run, old: &Setup, old_mass: &MassProperties, kick: &Vector) {
        let mass = &run.conditions().mass;
        let mut hardware = run.setup.hardware(&run.setup.controllers[self.index]);
        hardware.resume_from(&self.hardware);
        if old.body != run.setup.body {
            self.state.rate = hardware.change_mass_properties(&run.truth_state(&self.state), old_mass, mass);
        }
        self.state.rate = hardware.apply_impulse(&run.truth_state(&self.state), mass, kick);
        self.state.stored_momentum = hardware.stored_momentum();
        self.hardware_kind = HardwareKind::of(&hardware);
        self.hardware = hardware;
        self.guidance.is_reference_constant = false;
        let [old, new] = [old, &run.setup].map(|setup| {
            let controller = &setup.controllers[self.index];
            (setup.reference_of(controller), controller.shortest_path)
        });
        if old != new {
            self.guidance.is_sign_flipped = None;
        }
    }
}
