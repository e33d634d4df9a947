//! Feeds keys and assistive technology's requests to egui in order. egui needs a frame to move the focus or to open a
//! menu, so whatever follows such a request waits for a later frame.

use std::collections::VecDeque;

use egui::accesskit::{Action, ActionData, NodeId, Role, TextSelection};
use egui::{Context, Event, Key, Modifiers, PointerButton, RawInput, TouchPhase};

use super::focus::{FocusKeeper, close_menu_after};
use super::outline::{Outline, TabStop};
use crate::app::widgets::navigation::are_navigation_keys_claimed;
use crate::host::assistive::{InputRequest, text_position};

/// More requests than this are dropped.
const MAX_WAITING: usize = 4096;
/// A dialog or a menu takes this many frames to appear and to get the focus.
const FRAMES_TO_OPEN: u8 = 3;

#[derive(Default)]
pub struct InputQueue {
    waiting: VecDeque<InputRequest>,
    /// The number of frames until the next request is fed in.
    delay: u8,
    /// The widget that was chosen by key in the last frame.
    chosen: Option<NodeId>,
    /// Whether a request was fed in for this frame.
    has_fed: bool,
    has_asked_for_tree: bool,
}

/// One frame's input, as it is being made.
struct Frame<'a> {
    context: &'a Context,
    events: &'a mut Vec<Event>,
    outline: &'a Outline,
    keeper: &'a mut FocusKeeper,
    focused: Option<NodeId>,
}

impl InputQueue {
    pub fn extend(&mut self, requests: Vec<InputRequest>) {
        for request in requests {
            // Of several changes to one field, only the last matters.
            if let InputRequest::SetText { node, .. } = &request {
                let is_outdated = |it: &InputRequest| matches!(it, InputRequest::SetText { node: other, .. } | InputRequest::SelectText { node: other, .. } if other == node);
                while self.waiting.back().is_some_and(is_outdated) {
                    self.waiting.pop_back();
                }
            }
            self.waiting.extend((self.waiting.len() < MAX_WAITING).then_some(request));
        }
    }

    /// Moves the focus before anything else is done, unless the user is already moving it.
    pub fn focus_first(&mut self, node: NodeId) {
        let is_focus = |it: &InputRequest| matches!(it, InputRequest::Event(Event::AccessKitActionRequest(it)) if it.action == Action::Focus);
        if !self.waiting.front().is_some_and(is_focus) {
            self.waiting.push_front(InputRequest::action(Action::Focus, node, None));
        }
        self.delay = 0;
    }

    pub fn is_idle(&self) -> bool {
        self.waiting.is_empty() && self.delay == 0 && !self.has_fed
    }

    pub fn feed(&mut self, context: &Context, input: &mut RawInput, outline: &Outline, keeper: &mut FocusKeeper) {
        if let Some(chosen) = self.chosen.take() {
            close_menu_after(context, outline, chosen);
        }
        let focused = context.memory(|memory| memory.focused()).map(|id| id.accesskit_id());
        let arrived = std::mem::take(&mut input.events);
        let mut frame = Frame { context, events: &mut input.events, outline, keeper, focused };
        self.delay = self.delay.saturating_sub(1);
        self.has_fed = false;
        for event in arrived {
            match event {
                Event::Key { .. } | Event::Text(_) | Event::Paste(_) | Event::AccessKitActionRequest(_)
                    if self.delay > 0 || !self.waiting.is_empty() || frame.is_for_focus(&event) =>
                {
                    self.extend(vec![InputRequest::Event(event)]);
                }
                _ => frame.pass(event),
            }
        }
        while self.delay == 0
            && !frame.keeper.is_waiting()
            && let Some(request) = self.waiting.pop_front()
        {
            self.delay = self.perform(request, &mut frame);
            self.has_fed = true;
        }
    }

    /// Returns the number of frames that the next request must wait.
    fn perform(&mut self, request: InputRequest, frame: &mut Frame) -> u8 {
        match request {
            InputRequest::Event(Event::Key { key, pressed: true, modifiers, .. }) => self.press(key, modifiers, frame),
            InputRequest::Event(Event::AccessKitActionRequest(request)) => {
                let node = request.target_node;
                match request.action {
                    Action::Focus => return frame.focus(node),
                    Action::Click => {
                        self.chosen = Some(node);
                        frame.focus(node);
                    }
                    _ => {}
                }
                let delay = if request.action == Action::Click { FRAMES_TO_OPEN } else { 1 };
                frame.events.push(Event::AccessKitActionRequest(request));
                delay
            }
            InputRequest::Event(event) => {
                frame.events.push(event);
                0
            }
            InputRequest::FocusByTap(node) => {
                frame.focus(node);
                frame.keeper.note_pointer();
                1
            }
            InputRequest::Blur => {
                frame.keeper.dismiss();
                frame.context.memory_mut(|memory| memory.stop_text_input());
                1
            }
            InputRequest::SetText { node, .. } | InputRequest::SelectText { node, .. }
                if frame.focused != Some(node) =>
            {
                0
            }
            InputRequest::SetText { text, caret, .. } => {
                let (before, after) = text.split_at(text.char_indices().nth(caret).map_or(text.len(), |(at, _)| at));
                // The text is entered as its two halves, so that the caret ends between them.
                frame.tap(Key::A, Modifiers::COMMAND | Modifiers::CTRL);
                frame.tap(Key::Backspace, Modifiers::NONE);
                frame.events.push(Event::Paste(after.to_owned()));
                frame.tap(Key::Home, Modifiers::COMMAND | Modifiers::CTRL);
                frame.events.push(Event::Paste(before.to_owned()));
                1
            }
            InputRequest::SelectText { node, anchor, focus } => {
                let [anchor, focus] = [anchor, focus].map(|offset| text_position(&frame.outline.text_runs, offset));
                let selection = anchor.zip(focus).map(|(anchor, focus)| TextSelection { anchor, focus });
                frame.act(Action::SetTextSelection, node, selection.map(ActionData::SetTextSelection));
                0
            }
        }
    }

    fn press(&mut self, key: Key, modifiers: Modifiers, frame: &mut Frame) -> u8 {
        if frame.moves_focus(key, modifiers) {
            // The tree is built only once someone needs it.
            if !std::mem::replace(&mut self.has_asked_for_tree, true) {
                frame.context.enable_accesskit();
                let event = Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers };
                self.waiting.push_front(InputRequest::Event(event));
                return 1;
            }
            return frame.destination(key, modifiers).map_or(0, |node| frame.focus(node));
        }
        frame.tap(key, modifiers);
        match key {
            Key::Escape => frame.keeper.dismiss(),
            Key::Enter | Key::Space if !frame.context.text_edit_focused() => self.chosen = frame.focused,
            Key::Enter | Key::F1 => {}
            _ if modifiers.command => {}
            _ => return 0,
        }
        FRAMES_TO_OPEN
    }
}

impl Frame<'_> {
    fn focused_stop(&self) -> Option<&TabStop> {
        self.outline.stop(self.focused?)
    }

    /// Whether an event may move the focus, or depends on where it is kept.
    fn is_for_focus(&self, event: &Event) -> bool {
        match event {
            Event::Key { key, pressed: true, modifiers, .. } => {
                let chooses = matches!(key, Key::Enter | Key::Space) && self.outline.popup.is_some();
                *key == Key::Escape || chooses || self.moves_focus(*key, *modifiers) || self.keeper.is_waiting()
            }
            Event::Text(_) => self.keeper.is_waiting(),
            Event::AccessKitActionRequest(request) => matches!(request.action, Action::Focus | Action::Click),
            _ => false,
        }
    }

    fn pass(&mut self, event: Event) {
        match event {
            Event::PointerButton { pressed: true, .. } => self.keeper.note_pointer(),
            // A touch that the browser takes over, to zoom the page, is never released.
            Event::Touch { phase: TouchPhase::Cancel, .. } => {
                let (pos, button) = (egui::pos2(-1e3, -1e3), PointerButton::Primary);
                self.events.push(Event::PointerButton { pos, button, pressed: false, modifiers: Modifiers::NONE });
            }
            _ => {}
        }
        self.events.push(event);
    }

    /// Tab moves the focus. So do the arrows, among radio buttons and in a menu.
    fn moves_focus(&self, key: Key, modifiers: Modifiers) -> bool {
        let is_on_radio = self.focused_stop().is_some_and(|stop| stop.role == Role::RadioButton);
        let is_in_menu = self.outline.popup.is_some()
            && !self.context.text_edit_focused()
            && !are_navigation_keys_claimed(self.context);
        match key {
            Key::Tab => !modifiers.command && !modifiers.alt && !self.focused_stop().is_some_and(|stop| stop.indents),
            Key::ArrowUp | Key::ArrowDown => modifiers.is_none() && (is_on_radio || is_in_menu),
            Key::ArrowLeft | Key::ArrowRight => modifiers.is_none() && is_on_radio,
            _ => false,
        }
    }

    fn destination(&self, key: Key, modifiers: Modifiers) -> Option<NodeId> {
        let forwards = matches!(key, Key::ArrowDown | Key::ArrowRight) || key == Key::Tab && !modifiers.shift;
        let group = self.focused_stop().filter(|stop| key != Key::Tab && stop.role == Role::RadioButton);
        let is_wanted = |stop: &TabStop| group.is_none_or(|radio| stop.parent == radio.parent);
        let entry = self.keeper.entry.filter(|id| key == Key::Tab && self.outline.stop(*id).is_some());
        entry.or_else(|| self.outline.neighbour(self.focused.or(self.keeper.last), forwards, is_wanted))
    }

    /// Returns the number of frames that it takes.
    fn focus(&mut self, node: NodeId) -> u8 {
        self.keeper.note_keyboard();
        self.act(Action::Focus, node, None);
        // A group is the contents of a scroll area, which must not jump to its middle.
        if self
            .outline
            .stop(node)
            .is_some_and(|stop| stop.is_clipped && !matches!(stop.role, Role::Group | Role::MultilineTextInput))
        {
            self.act(Action::ScrollIntoView, node, None);
        }
        1
    }

    fn act(&mut self, action: Action, node: NodeId, data: Option<ActionData>) {
        if let InputRequest::Event(event) = InputRequest::action(action, node, data) {
            self.events.push(event);
        }
    }

    fn tap(&mut self, key: Key, modifiers: Modifiers) {
        let event = |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        self.events.extend([event(true), event(false)]);
    }
}
