//! The Guarantees card: the selected controller's error bound, its conditions, and gains that meet a requirement.

use egui::{Align2, Rect, RichText, Sense, Ui, pos2, vec2};

use crate::analysis::guarantees::{Condition, Guarantee, Theorem, UltimateBound, error_angle_of};
use crate::app::lab::{Command, Lab};
use crate::app::panels::command_button;
use crate::app::panels::setting::symbol;
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use crate::app::widgets::NumberFields;
use crate::quantity::Unit;

const MAX_BARS: usize = 6;

#[derive(Default)]
pub struct GuaranteesCard {
    /// The half angle to guarantee, rad, if it is not the pointing cone's.
    requirement: Option<f64>,
}

impl GuaranteesCard {
    pub fn show(&mut self, ui: &mut Ui, lab: &Lab) {
        let run = &lab.runs.shown;
        let palette = lab.palette();
        let index = lab.selected_in(&run.scene.setup);
        let title = &run.scene.setup.controllers[index].title;
        let Some(guarantee) = run.guarantee(index).cloned() else {
            let none =
                format!("{title} has no error bound. Bounded tracking, Bounded adaptive and Two-sphere have one.");
            ui.label(if run.is_complete { &none } else { "Simulating…" });
            return;
        };
        let colour = if guarantee.bound.is_some() { palette.on_target } else { palette.danger };
        ui.label(RichText::new(guarantee.verdict()).font(theme::bold(theme::TEXT_SIZE)).color(colour));
        if guarantee.theorem != Theorem::Envelope {
            if let Some(bound) = &guarantee.bound {
                iteration_bars(ui, bound);
            }
            self.gain_finder(ui, lab);
        }
        ui.weak(format!("Conditions of {}", guarantee.theorem.title()));
        let mut conditions: Vec<_> = guarantee.conditions.iter().collect();
        conditions.sort_by_key(|condition| condition.holds);
        for each in conditions {
            condition(ui, each);
        }
        assumed(ui, &guarantee);
    }

    fn gain_finder(&mut self, ui: &mut Ui, lab: &Lab) {
        let scene = lab.document.scene.clone();
        let wanted = self.requirement.unwrap_or(scene.setup.pointing_cone);
        ui.horizontal(|ui| {
            ui.label("To guarantee");
            let typed = NumberFields { name: "requirement", unit: Unit::ANGLE, drag_scale: wanted.max(1e-6) }
                .scalar(ui, wanted);
            if let Some(angle) = lab.valid_entry(typed) {
                self.requirement = Some(angle.clamp(1e-9, 3.0));
            }
            command_button::button(ui, lab, Command::FindGuaranteedGains(self.requirement.unwrap_or(wanted)));
        });
    }
}

/// The bound after each iteration, as bars on a log scale.
fn iteration_bars(ui: &mut Ui, bound: &UltimateBound) {
    let palette = Palette::of(ui);
    let count = bound.iterates.len();
    let shown: Vec<_> = (0..count.min(MAX_BARS) - 1).chain([count - 1]).collect();
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 76.0), Sense::hover());
    let angles: Vec<_> = shown.iter().map(|round| Unit::ANGLE.show(error_angle_of(bound.iterates[*round]))).collect();
    let response =
        widgets::with_accessible_name(response, &format!("The bound after each iteration: {}", angles.join(", ")));
    response.on_hover_text("Each iteration starts from the previous bound, and proves a tighter one.");
    let width = rect.width() / MAX_BARS as f32;
    let font = theme::regular(theme::TEXT_SIZE);
    let level = |round: usize| error_angle_of(bound.iterates[round]).max(1e-14).ln();
    for (slot, round) in shown.into_iter().enumerate() {
        let fraction = (level(round) - level(count - 1) + 0.4) / (level(0) - level(count - 1) + 0.4);
        let x = rect.left() + width * (slot as f32 + 0.5);
        let foot = rect.bottom() - 18.0;
        let top = foot - 3.0 - 36.0 * fraction as f32;
        ui.painter().rect_filled(
            Rect::from_x_y_ranges(x - 0.32 * width..=x + 0.32 * width, top..=foot),
            2.0,
            palette.bound.gamma_multiply(0.7),
        );
        let angle = crate::quantity::format_significant(
            error_angle_of(bound.iterates[round]).to_degrees(),
            if bound.half_angle_sine() < 1e-3 { 2 } else { 3 },
        );
        ui.painter().text(pos2(x, top), Align2::CENTER_BOTTOM, format!("{angle}°"), font.clone(), palette.text);
        let name = if slot == 0 { "iter. 1".to_owned() } else { (round + 1).to_string() };
        ui.painter().text(pos2(x, foot), Align2::CENTER_TOP, name, font.clone(), palette.muted);
    }
}

fn condition(ui: &mut Ui, condition: &Condition) {
    let palette = Palette::of(ui);
    let (mark, colour) = if condition.holds { ("✓", palette.on_target) } else { ("✗", palette.danger) };
    ui.horizontal_top(|ui| {
        ui.label(RichText::new(mark).color(colour));
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.label(&condition.name);
            if !condition.detail.is_empty() {
                ui.weak(&condition.detail);
            }
        });
    });
}

fn assumed(ui: &mut Ui, guarantee: &Guarantee) {
    if guarantee.assumed.is_empty() {
        return;
    }
    widgets::collapsing(ui, "The theorem's assumptions", |ui| {
        egui::Grid::new("assumed").min_col_width(10.0).show(ui, |ui| {
            for assumed in &guarantee.assumed {
                ui.label(symbol(assumed.param.symbol));
                ui.weak(assumed.param.name).on_hover_text(assumed.param.help);
                let source = if assumed.stated { "Stated by the scene." } else { "Derived from the scene." };
                ui.label(assumed.param.unit.show(assumed.value)).on_hover_text(source);
                ui.end_row();
            }
        });
    });
}
