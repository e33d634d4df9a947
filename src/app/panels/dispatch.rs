//! Releases a frame's commands, after the field that is being typed in has given up its value. So Save, Share and Record
//! always act on what is on screen.

use egui::Context;

use crate::app::lab::{Command, Lab};
use crate::app::widgets;

#[derive(Default)]
pub struct Dispatcher {
    /// Commands that wait for a field to lose the focus.
    held: Vec<Command>,
    was_pointer_down: bool,
}

impl Dispatcher {
    /// The commands to apply now, in order. Call it once the whole interface has been laid out.
    pub fn release(&mut self, context: &Context, lab: &Lab) -> Vec<Command> {
        self.held.extend(lab.take_queued());
        let must_wait = self.held.iter().any(|command| !command.is_passive() && !command.commits_field());
        if let Some(field) = widgets::take_typing_field(context).filter(|_| must_wait) {
            context.memory_mut(|memory| memory.surrender_focus(field));
            context.request_repaint();
            return Vec::new();
        }
        let mut commands = std::mem::take(&mut self.held);
        commands.sort_by_key(|command| !command.commits_field());
        let is_pointer_down = context.input(|input| input.pointer.any_down());
        let was_pointer_down = std::mem::replace(&mut self.was_pointer_down, is_pointer_down);
        // A pointer that is held still repeats its command in every frame.
        let is_held_still = was_pointer_down && is_pointer_down && context.input(|input| input.events.is_empty());
        if !commands.is_empty() && !is_held_still {
            context.request_repaint();
        }
        if !is_pointer_down && (was_pointer_down || !commands.iter().all(Command::is_passive)) {
            commands.push(Command::EndGesture);
        }
        commands
    }
}
