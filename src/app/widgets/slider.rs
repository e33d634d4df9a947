//! Sliders: their track, and how keys and screen readers move any value along a range.

use egui::accesskit::{Action, ActionData};
use egui::{Color32, Key, Rect, Response, Sense, Ui, WidgetInfo, pos2, vec2};

use super::navigation::{STEPS_PER_PAGE, navigation_keys};
use super::{annotate, touch};
use crate::app::theme::Palette;
use crate::quantity::{DisplayUnit, round_significant};

const KNOB_RADIUS: f32 = 7.0;
/// An arrow key moves a slider by this share of its travel.
const STEP: f64 = 0.01;

/// A value on a range, in SI units.
#[derive(Clone, Copy)]
pub struct RangeValue<'a> {
    pub name: &'a str,
    pub value: f64,
    /// Where the value is along the range, from 0 to 1.
    pub position: f64,
    /// The value at a position. It never falls as the position rises, and may be rounded.
    pub value_at: &'a dyn Fn(f64) -> f64,
    pub unit: DisplayUnit,
}

impl RangeValue<'_> {
    /// A slider track that fills the available width. Returns the new value while it is being moved.
    pub fn slider(self, ui: &mut Ui, colour: Color32) -> (Response, Option<f64>) {
        let size = vec2(ui.available_width(), 2.0 * KNOB_RADIUS + 2.0);
        let (rect, response) = ui.allocate_exact_size(size, Sense::click_and_drag());
        let travel = rect.x_range().shrink(KNOB_RADIUS);
        let is_dragged = ui.input(|input| input.pointer.primary_down()) && touch::drag_changes_value(ui, &response);
        let held = response.interact_pointer_pos().filter(|_| is_dragged || response.clicked());
        let held = held.map(|pointer| f64::from((pointer.x - travel.min) / travel.span().max(1.0)).clamp(0.0, 1.0));

        let palette = Palette::of(ui);
        let painter = ui.painter();
        let knob = pos2(egui::lerp(travel, held.unwrap_or(self.position) as f32), rect.center().y);
        let rail = Rect::from_center_size(rect.center(), vec2(rect.width(), 4.0));
        painter.rect_filled(rail.shrink2(vec2(0.0, 1.0)), 1.0, palette.outline);
        painter.rect_filled(rail.with_max_x(knob.x), 2.0, colour);
        let radius = if response.hovered() || held.is_some() { KNOB_RADIUS + 1.0 } else { KNOB_RADIUS };
        painter.circle_filled(knob, radius, palette.text);
        let stepped = self.operate(&response);
        // Enter and Space are not the slider's.
        annotate(&response, |node| node.remove_action(Action::Click));
        (response, held.map(self.value_at).or(stepped))
    }

    /// Makes a widget a slider for the keyboard and for screen readers. Returns the value that they have asked for.
    pub fn operate(self, response: &Response) -> Option<f64> {
        let [lowest, highest] = [0.0, 1.0].map(self.value_at);
        let shown = |value: f64| round_significant(value * self.unit.per_si, 12);
        response.widget_info(|| WidgetInfo::slider(response.enabled(), shown(self.value), self.name));
        annotate(response, |node| {
            node.set_value(self.unit.show(self.value));
            node.set_min_numeric_value(shown(lowest.min(self.value)));
            node.set_max_numeric_value(shown(highest.max(self.value)));
            node.set_numeric_value_step(shown((self.stepped(1) - self.value).max(self.value - self.stepped(-1))));
            [Action::SetValue, Action::Increment, Action::Decrement].into_iter().for_each(|it| node.add_action(it));
        });
        let (mut steps, typed) = response.ctx.input(|input| {
            let count = |action| input.num_accesskit_action_requests(response.id, action) as i32;
            let requests = input.accesskit_action_requests(response.id, Action::SetValue);
            let numbers = requests.filter_map(|request| match request.data {
                Some(ActionData::NumericValue(number)) if number.is_finite() => Some(number / self.unit.per_si),
                _ => None,
            });
            (count(Action::Increment) - count(Action::Decrement), numbers.last())
        });
        let mut end = None;
        for key in navigation_keys(response) {
            match key {
                Key::ArrowRight | Key::ArrowUp => steps += 1,
                Key::ArrowLeft | Key::ArrowDown => steps -= 1,
                Key::PageUp => steps += STEPS_PER_PAGE,
                Key::PageDown => steps -= STEPS_PER_PAGE,
                Key::Home => end = Some(lowest),
                _ => end = Some(highest),
            }
        }
        let typed = typed.map(|number| number.max(lowest).min(highest));
        typed.or(end).or((steps != 0).then(|| self.stepped(steps))).filter(|_| response.enabled())
    }

    /// The value `steps` along the range, or further if rounding would leave it unchanged.
    fn stepped(self, steps: i32) -> f64 {
        let direction = f64::from(steps.signum());
        let positions =
            (steps.abs()..=steps.abs() + 100).map(|count| self.position + direction * STEP * f64::from(count));
        let mut values = positions.map(|position| (self.value_at)(position.clamp(0.0, 1.0)));
        values.find(|value| direction * (value - self.value) > 1e-9 * self.value.abs()).unwrap_or(self.value)
    }
}
