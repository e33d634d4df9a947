//! A copy of a law's state for the history. A law's readouts, such as its Lyapunov function, need the true state, so
//! they are computed from this copy in the stage Record, where they cannot affect a command.

use std::any::Any;

use bevy_ecs::prelude::*;

use crate::control::{AnyLaw, Law, LawState, PlottedSignal, ReadoutWriter, Truth};

#[derive(Component)]
pub struct LawSnapshot {
    /// An `Option<L::State>`, as it was at the start of the last step that the history keeps.
    state: Box<dyn Any + Send + Sync>,
    report: fn(&AnyLaw, &dyn Any, &Truth, &mut ReadoutWriter),
    /// What a user's law has plotted.
    pub plotted: Vec<PlottedSignal>,
}

impl LawSnapshot {
    pub(super) fn new<L: Law>() -> Self {
        let report = |law: &AnyLaw, state: &dyn Any, truth: &Truth, out: &mut ReadoutWriter| {
            if let (Some(law), Some(Some(state))) = (law.get::<L>(), state.downcast_ref::<Option<L::State>>()) {
                law.report(state, truth, out);
            }
        };
        Self { state: Box::new(None::<L::State>), report, plotted: Vec::new() }
    }

    pub(super) fn store<L: Law>(&mut self, state: &L::State) {
        if let Some(stored) = self.state.downcast_mut() {
            *stored = state.snapshot();
        }
    }

    /// Writes the readouts of `law`, which must be of the kind that this snapshot was made for.
    pub fn report(&self, law: &AnyLaw, truth: &Truth, out: &mut ReadoutWriter) {
        (self.report)(law, &*self.state, truth, out);
    }
}
