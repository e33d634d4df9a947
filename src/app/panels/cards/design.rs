//! The Design card: the selected controller's stability margins, its goals, and the search for gains that meet them.

use egui::{Grid, RichText, Ui};

use crate::analysis::linear::{AXES, AxisMargins, LoopAnalysis};
use crate::analysis::tuning::MAX_TUNING_STUDY_RUNS;
use crate::app::lab::{Command, Lab, LinearAnalysis, SceneEdit};
use crate::app::panels::setting::{self, Detail};
use crate::app::panels::tables::{list_entry_keys, removable_heading};
use crate::app::panels::tune_button;
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use crate::app::widgets::capitalised;
use crate::quantity::{Key, Unit};
use crate::scene::{LoopPlot, Metric, Plot, PlotSubject};

const PLOTS: [(&str, &[LoopPlot]); 4] = [
    ("Bode", &[LoopPlot::BodeGain, LoopPlot::BodePhase]),
    ("Nichols", &[LoopPlot::Nichols]),
    ("Nyquist", &[LoopPlot::Nyquist]),
    ("Poles", &[LoopPlot::Poles]),
];

pub fn show(ui: &mut Ui, lab: &Lab) {
    match &lab.linear_analysis.shown {
        Some(LinearAnalysis { analysis: Ok(analysis), .. }) => margins(ui, analysis, lab.palette()),
        Some(LinearAnalysis { analysis: Err(reason), .. }) => {
            _ = ui.label(format!("There is no valid linear model, since {reason}."))
        }
        None => _ = ui.weak("Linearising…"),
    }
    ui.horizontal_wrapped(|ui| plots(ui, lab));
    ui.horizontal_wrapped(|ui| tune_button::show(ui, lab));
    if !lab.document.scene.varied.is_empty() && lab.can_tune().is_ok() {
        ui.horizontal(|ui| {
            ui.label("Tune over");
            let mut draws = lab.tuning.draws;
            widgets::with_accessible_name(
                ui.add(egui::DragValue::new(&mut draws).range(0..=MAX_TUNING_STUDY_RUNS)),
                "runs to tune over",
            );
            lab.send_if(draws != lab.tuning.draws, Command::SetTuningDraws(draws));
            ui.label("Monte Carlo runs too");
        });
    }
    if !lab.presenting {
        widgets::collapsing(ui, "Edit the goals", |ui| goals(ui, lab));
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
            widgets::name_container(ui, egui::accesskit::Role::Table, "Stability margins");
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

fn plots(ui: &mut Ui, lab: &Lab) {
    for (name, kinds) in PLOTS {
        let mut plots = lab.plots_shown();
        let own = kinds.iter().map(|kind| Plot::linear(PlotSubject::Loop(*kind))).collect::<Vec<_>>();
        let is_shown = own.iter().all(|plot| plots.contains(plot));
        if widgets::toggle_button(ui, name, is_shown).on_hover_text("Shows or hides this plot.").clicked() {
            plots.retain(|plot| !own.contains(plot));
            plots.splice(0..0, own.into_iter().filter(|_| !is_shown));
            lab.send(Command::SetPlots(plots));
        }
    }
}

fn goals(ui: &mut Ui, lab: &Lab) {
    let scene = lab.document.scene.clone();
    for (index, table) in list_entry_keys(&scene.setup, Key::GOALS).into_iter().enumerate() {
        let stated: Vec<_> = scene.setup.settings_in(table).filter(|it| it.is_stated).collect();
        removable_heading(ui, lab, &format!("goal {}", index + 1), table);
        stated.into_iter().for_each(|each| setting::show(ui, lab, each, Detail::Slider));
    }
    let offered = Metric::shown_in_summary(&scene.setup)
        .chain(Metric::MARGINS)
        .map(|metric| (capitalised(metric.param().name), metric));
    widgets::menu(&widgets::text_button(ui, "+ Add a goal")).show(|ui| {
        for (name, metric) in offered {
            lab.send_if(ui.button(name).clicked(), Command::Edit(SceneEdit::AddGoal(metric)));
        }
    });
}
