//! Filters and a delay, between a law and its hardware.

use std::collections::VecDeque;

use super::craft::Torque;
use crate::attitude::Vector;
use crate::control::Filtered;
use crate::scene::Controller;

#[derive(Default)]
pub struct Output {
    filtered: Filtered,
    /// Each with the step that it was worked out in.
    waiting: VecDeque<(u64, Vector)>,
}

impl Output {
    pub fn pass(&mut self, torque: &mut Torque, step: u64, controller: &Controller) {
        if std::mem::take(&mut torque.is_new) {
            self.waiting.push_back((step, self.filtered.pass(&controller.filters, torque.command.torque)));
        }
        while let Some((_, due)) = self.waiting.pop_front_if(|(since, _)| *since + controller.delay <= step) {
            torque.passed = Some(due);
            torque.is_new = true;
        }
    }
}
