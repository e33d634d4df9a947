//! Starts each touch in a frame of its own. egui would take the jump from the pointer's last position for part of the
//! swipe, after a mouse has been used, or when one touch ends and the next begins within a slow frame.

use egui::{Context, Event, TouchPhase};

#[derive(Default)]
pub struct TouchSeparator {
    /// The events from the start of a touch onwards, which wait for the next frame.
    deferred: Vec<Event>,
}

impl TouchSeparator {
    pub fn is_idle(&self) -> bool {
        self.deferred.is_empty()
    }

    pub fn separate(&mut self, context: &Context, events: &mut Vec<Event>) {
        events.splice(0..0, self.deferred.drain(..));
        let is_start = |event: &Event| matches!(event, Event::Touch { phase: TouchPhase::Start, .. });
        let Some(start) = events.iter().position(is_start) else { return };
        let (has_position, is_touched) =
            context.input(|input| (input.pointer.latest_pos().is_some(), input.any_touches()));
        // A second finger does not move the pointer.
        if has_position && (!is_touched || events[..start].contains(&Event::PointerGone)) {
            self.deferred = events.split_off(start);
            events.push(Event::PointerGone);
        }
    }
}
