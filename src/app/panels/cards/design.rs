//! The Design card: the selected controller's stability margins, its goals, and the search for gains that meet them.

use egui::{Grid, ProgressBar, RichText, Ui};
use toml_edit::Table;

use crate::analysis::linear::{AXES, AxisMargins, LoopAnalysis};
use crate::analysis::tuning::{DEFAULT_TRIES, MAX_TUNING_STUDY_RUNS};
use crate::app::lab::{Lab, LinearAnalysis};
use crate::app::panels::setting::{self, Detail, capitalised};
use crate::app::panels::tables::{add_item_menu, list_entry_keys, removable_heading};
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use crate::quantity::{Key, Unit, round_significant};
use crate::scene::{LoopPlot, Metric, Plot, PlotSubject, Setting, Value};

const PLOTS: [(&str, &[LoopPlot]); 4] = [
    ("Bode", &[LoopPlot::BodeGain, LoopPlot::BodePhase]),
    ("Nichols", &[LoopPlot::Nichols]),
    ("Nyquist", &[LoopPlot::Nyquist]),
    ("Poles", &[LoopPlot::Poles]),
];

pub fn show(ui: &mut Ui, lab: &mut Lab) {
    match &lab.linear_analysis.shown {
        Some(LinearAnalysis { analysis: Ok(analysis), .. }) => margins(ui, analysis, lab.palette()),
        Some(LinearAnalysis { analysis: Err(reason), .. }) => {
            _ = ui.label(format!("There is no valid linear model, since {reason}."))
        }
        None => _ = ui.weak("Linearising…"),
    }
    ui.horizontal_wrapped(|ui| {
        plots(ui, lab);
        ui.add_space(8.0);
        tune_button(ui, lab);
    });
    if !lab.document.scene.varied.is_empty() && lab.can_tune().is_ok() {
        ui.horizontal(|ui| {
            ui.label("Tune over");
            widgets::with_accessible_name(
                ui.add(egui::DragValue::new(&mut lab.tuning.draws).range(0..=MAX_TUNING_STUDY_RUNS)),
                "runs to tune over",
            );
            ui.label("Monte Carlo runs too");
        });
    }
    if !lab.presenting {
        ui.collapsing("Edit the goals", |ui| goals(ui, lab));
    }
}

fn margins(ui: &mut Ui, analysis: &LoopAnalysis, palette: &Palette) {
    let colour = if analysis.is_stable { palette.on_target } else { palette.danger };
    let delay_margin =
        analysis.delay_margin.map(|margin| format!(", with a delay margin of {}", Unit::SECOND.show(margin)));
    ui.label(
        RichText::new(analysis.verdict() + delay_margin.as_deref().unwrap_or_default())
            .font(theme::bold(theme::TEXT_SIZE))
            .color(colour),
    );
    if !analysis.responses.is_empty() {
        ui.spacing_mut().interact_size.y = 18.0;
        Grid::new("margins").spacing([14.0, 1.0]).min_col_width(10.0).show(ui, |ui| {
            ui.weak("");
            for title in AxisMargins::HEADINGS {
                ui.weak(capitalised(title.trim_end_matches(" margin")))
                    .on_hover_text(format!("The {title}, with the loop broken on one axis."));
            }
            ui.end_row();
            for ((name, colour), axis) in AXES.iter().zip(palette.axes).zip(&analysis.axes) {
                ui.colored_label(colour, *name);
                axis.to_cells(analysis.is_stable).into_iter().for_each(|cell| _ = ui.label(cell));
                ui.end_row();
            }
        });
    }
    analysis.notes.iter().for_each(|note| _ = ui.weak(note));
}

fn plots(ui: &mut Ui, lab: &mut Lab) {
    for (name, kinds) in PLOTS {
        let mut plots = lab.plots_shown();
        let own = kinds.iter().map(|kind| Plot::linear(PlotSubject::Loop(*kind))).collect::<Vec<_>>();
        let is_shown = own.iter().all(|plot| plots.contains(plot));
        if widgets::text_button(ui, name, is_shown).on_hover_text("Shows or hides this plot.").clicked() {
            plots.retain(|plot| !own.contains(plot));
            plots.splice(0..0, own.into_iter().filter(|_| !is_shown));
            lab.view.settings.plots = Some(plots);
        }
    }
}

/// The Tune button, or the progress of the search.
pub fn tune_button(ui: &mut Ui, lab: &mut Lab) {
    if let Some(tries) = lab.tuning.tries() {
        if ui.button("Stop tuning").on_hover_text("Keeps the best gains so far.").clicked() {
            lab.tuning.stop();
        }
        ui.add(
            ProgressBar::new(tries as f32 / DEFAULT_TRIES as f32).desired_width(110.0).text(format!("{tries} tries")),
        );
        return;
    }
    let disabled_reason = lab.can_tune().err();
    let button = ui.add_enabled(disabled_reason.is_none(), egui::Button::new("Tune"));
    let button =
        button.on_disabled_hover_text(capitalised(&disabled_reason.map(|it| it.to_string()).unwrap_or_default()));
    if button
        .on_hover_text("Searches this controller's gains until its goals are met. Undo restores the old gains.")
        .clicked()
    {
        lab.tune();
    }
}

fn goals(ui: &mut Ui, lab: &mut Lab) {
    let scene = lab.document.scene.clone();
    for (index, table) in list_entry_keys(&scene.setup, Key::GOALS).into_iter().enumerate() {
        let stated: Vec<_> = scene.setup.settings_in(table).filter(|it| it.is_stated).collect();
        removable_heading(ui, lab, &format!("goal {}", index + 1), table);
        stated.into_iter().for_each(|each| setting::show(ui, lab, each, Detail::Slider));
    }
    let offered = Metric::shown_in_summary(&scene.setup)
        .chain(Metric::MARGINS)
        .map(|metric| (capitalised(metric.param().name), metric));
    if let Some(metric) = add_item_menu(ui, lab, "+ Add a goal", offered) {
        add_goal(lab, metric);
    }
}

/// Adds a goal whose limit is a customary margin, or the current run's value.
fn add_goal(lab: &mut Lab, metric: Metric) {
    let scene = lab.document.scene.clone();
    let selected = lab.selected_in(&lab.document.scene.setup);
    let now = lab.runs.shown.scores.get(selected).and_then(|score| score.metric(metric)).filter(|now| *now > 0.0);
    let per_si = metric.param().unit.display_unit().per_si;
    let controller = &scene.setup.controllers[selected];
    let limit = match metric {
        Metric::PhaseMargin => 45f64.to_radians(),
        Metric::GainMargin => 6.0,
        Metric::DelayMargin => 2.0 * controller.scales.period,
        Metric::SettlingTime => now.unwrap_or(0.5 * scene.timing.duration()),
        _ => now.unwrap_or(1.0),
    };
    lab.edit(|editor, _| {
        let owner = [("controller", &controller.name)].into_iter().filter(|_| scene.setup.controllers.len() > 1);
        let table = Key::GOALS.entry(editor.push(Key::GOALS, Table::from_iter(owner))?);
        let value = Value::Number(round_significant(limit * per_si, 2) / per_si);
        editor.write(
            &Setting { table, param: metric.param(), value: Value::Any, typical: limit, is_stated: false },
            &value,
        )
    });
}
