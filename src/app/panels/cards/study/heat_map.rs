//! Heat map of one performance figure over the first two swept keys. A cell with several runs shows the worst.

use std::collections::BTreeMap;

use egui::{Align2, Color32, CursorIcon, Pos2, Rect, Response, Sense, Stroke, StrokeKind, Ui, vec2};

use super::{cell_text, varied};
use crate::app::lab::{RunOutcome, StudyResults};
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use crate::scene::Metric;
use crate::scene::vary::Vary;

/// Stops of Matplotlib's viridis, from the best to the worst. Its lightness alone tells the order.
const RAMP: [[u8; 3]; 5] = [[253, 231, 37], [94, 201, 98], [33, 145, 140], [59, 82, 139], [68, 1, 84]];

/// A key that is swept over a grid, as one axis of the heat map.
pub struct SweptKey<'a> {
    vary: &'a Vary,
    count: u64,
    /// Index of this key among a run's drawn values.
    column: usize,
}

pub fn grids(results: &StudyResults) -> Option<[SweptKey<'_>; 2]> {
    let mut next = 0;
    let mut grids = results.study.scene.varied.iter().filter_map(|vary| {
        let column = next;
        next += vary.columns().len();
        Some(SweptKey { vary, count: vary.count()?, column })
    });
    Some([grids.next()?, grids.next()?])
}

fn shade(fraction: f32) -> Color32 {
    let place = fraction.clamp(0.0, 0.999) * (RAMP.len() - 1) as f32;
    let [before, after] =
        [place as usize, place as usize + 1].map(|stop| RAMP[stop]).map(|[r, g, b]| Color32::from_rgb(r, g, b));
    before.lerp_to_gamma(after, place.fract())
}

struct HeatMap<'a> {
    results: &'a StudyResults,
    across: SweptKey<'a>,
    up: SweptKey<'a>,
    controller: usize,
    figure: Metric,
    cells: BTreeMap<[u64; 2], &'a RunOutcome>,
    area: Rect,
}

/// Shows the heat map, and returns the number of the run that is clicked.
pub fn show(
    ui: &mut Ui,
    results: &StudyResults,
    grids: [SweptKey; 2],
    controller: usize,
    figure: Metric,
) -> Option<u64> {
    let (whole, response) = ui.allocate_exact_size(vec2(ui.available_width(), 186.0), Sense::click());
    let area = Rect::from_min_max(whole.min + vec2(82.0, 2.0), whole.max - vec2(86.0, 36.0));
    let [across, up] = grids;
    let mut map = HeatMap { results, across, up, controller, figure, cells: BTreeMap::new(), area };
    map.fill();
    map.paint_cells(ui);
    map.paint_axes(ui, whole);
    map.paint_ramp(ui);
    map.point_at(ui, widgets::named(response, "Map of the runs"))
}

fn write(ui: &Ui, at: Pos2, anchor: Align2, text: String) {
    ui.painter().text(at, anchor, text, theme::regular(theme::TEXT_SIZE), Palette::of(ui).muted);
}

impl HeatMap<'_> {
    fn value(&self, outcome: &RunOutcome) -> f64 {
        outcome.scores[self.controller].metric(self.metric).unwrap_or(f64::INFINITY)
    }

    fn fill(&mut self) {
        for outcome in &self.results.outcomes {
            let cell = [outcome.number % self.across.count, outcome.number / self.across.count % self.up.count];
            if self.cells.get(&cell).is_none_or(|worst| self.value(outcome) > self.value(worst)) {
                self.cells.insert(cell, outcome);
            }
        }
    }

    /// The minimum and maximum of the figure; NaN if no cell has it.
    fn extremes(&self) -> [f64; 2] {
        let known = self.cells.values().map(|outcome| self.value(outcome)).filter(|value| value.is_finite());
        [known.clone().fold(f64::NAN, f64::min), known.fold(f64::NAN, f64::max)]
    }

    fn place(&self, [x, y]: [u64; 2]) -> Rect {
        let size = self.area.size() / vec2(self.across.count as f32, self.up.count as f32);
        Rect::from_min_size(self.area.left_bottom() + vec2(x as f32, -((y + 1) as f32)) * size, size)
    }

    fn paint_cells(&self, ui: &Ui) {
        let palette = Palette::of(ui);
        let painter = ui.painter();
        let [lowest, highest] = self.extremes();
        let scaled = |value: f64| if lowest > 0.0 && highest > 20.0 * lowest { value.ln() } else { value };
        painter.rect_filled(self.area, 0.0, palette.well);
        for (cell, outcome) in &self.cells {
            let value = self.value(outcome);
            let rect = self.place(*cell);
            let side = rect.size().min_elem();
            if value.is_finite() {
                let fraction = (scaled(value) - scaled(lowest)) / (scaled(highest) - scaled(lowest)).max(1e-300);
                painter.rect_filled(rect, 0.0, shade(fraction as f32));
            } else {
                let cross = Rect::from_center_size(rect.center(), egui::Vec2::splat(0.5 * side));
                for ends in [[cross.left_top(), cross.right_bottom()], [cross.left_bottom(), cross.right_top()]] {
                    painter.line_segment(ends, Stroke::new(1.0, palette.danger));
                }
            }
            let score = &outcome.scores[self.controller];
            if score.goals_met && !score.goals.is_empty() {
                painter.circle(rect.center(), 0.2 * side, Color32::WHITE, Stroke::new(1.0, Color32::BLACK));
            }
        }
    }

    fn paint_axes(&self, ui: &Ui, whole: Rect) {
        let Self { across, up, area, .. } = self;
        let scene = &self.results.study.scene;
        let label = |grid: &SweptKey, cell| {
            self.cells.get(&cell).map(|it| cell_text(&it.drawn[grid.column], grid.vary.unit)).unwrap_or_default()
        };
        write(ui, area.left_bottom(), Align2::LEFT_TOP, label(across, [0, 0]));
        write(ui, area.right_bottom(), Align2::RIGHT_TOP, label(across, [across.count - 1, 0]));
        write(ui, area.left_bottom() - vec2(4.0, 0.0), Align2::RIGHT_BOTTOM, label(up, [0, 0]));
        write(ui, area.left_top() - vec2(4.0, 0.0), Align2::RIGHT_TOP, label(up, [0, up.count - 1]));
        let goals = if scene.has_goals_for(self.controller) { "   ○ goals met" } else { "" };
        let names = format!("↑ {}   → {}{goals}", varied::name(scene, up.vary), varied::name(scene, across.vary));
        write(ui, whole.center_bottom(), Align2::CENTER_BOTTOM, names);
    }

    fn paint_ramp(&self, ui: &Ui) {
        let bar = Rect::from_x_y_ranges(self.area.right() + 6.0..=self.area.right() + 14.0, self.area.y_range());
        for step in 0..40 {
            let top = egui::lerp(bar.y_range(), step as f32 / 40.0);
            ui.painter().rect_filled(bar.with_min_y(top), 0.0, shade(1.0 - step as f32 / 39.0));
        }
        let [lowest, highest] = self.extremes();
        if lowest.is_finite() {
            write(ui, bar.right_top() + vec2(4.0, 0.0), Align2::LEFT_TOP, self.figure.show(highest));
            write(ui, bar.right_bottom() + vec2(4.0, 0.0), Align2::LEFT_BOTTOM, self.figure.show(lowest));
        }
    }

    fn point_at(&self, ui: &Ui, response: Response) -> Option<u64> {
        let pointer = response.hover_pos()?;
        let (cell, outcome) = self.cells.iter().find(|(cell, _)| self.place(**cell).contains(pointer))?;
        ui.painter().rect_stroke(self.place(*cell), 0.0, Stroke::new(2.0, Palette::of(ui).text), StrokeKind::Outside);
        let response = response.on_hover_cursor(CursorIcon::PointingHand).on_hover_ui_at_pointer(|ui| {
            ui.label(format!("{}: {}", self.figure.param().name, self.figure.show(self.value(outcome))));
            super::describe_run(ui, self.results, outcome);
        });
        response.clicked().then_some(outcome.number)
    }
}
