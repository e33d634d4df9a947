//! The Monte Carlo card: what varies, statistics of the runs, and a histogram or heat map of one figure.

mod heat_map;
mod histogram;
mod varied;

use egui::{Align, Layout, Popup, RichText, Ui};

use crate::analysis::study::Cell;
use crate::app::lab::{Findings, Lab, Outcome};
use crate::app::panels::setting::capitalised;
use crate::app::widgets::{self, tab};
use crate::quantity::{Unit, significant};
use crate::scene::Figure;

const MOST_WARNINGS: usize = 3;

pub struct StudyCard {
    /// The figure to plot. `None` until the user chooses one.
    figure: Option<Figure>,
    prefers_map: bool,
}

impl Default for StudyCard {
    fn default() -> Self {
        Self { figure: None, prefers_map: true }
    }
}

impl StudyCard {
    pub fn show(&mut self, ui: &mut Ui, lab: &mut Lab) {
        ui.spacing_mut().item_spacing.y = 2.0;
        match lab.study.opened.as_ref().map(|(number, _)| *number) {
            Some(number) => _ = ui.horizontal(|ui| opened_run(ui, lab, number)),
            None => plan(ui, lab),
        }
        if let Some(error) = &lab.study.error {
            ui.label(RichText::new(error.explanation()).color(lab.palette().danger));
        }
        let Some(findings) = lab.findings().cloned() else { return };
        warnings(ui, lab, &findings);
        let selected = lab.selected_in(&findings.study.scene.setup);
        let grids = heat_map::grids(&findings);
        let some_settle = findings.summaries[selected].of(Figure::SettlingTime).at(0.05).is_finite();
        let shown = self.figure.unwrap_or(if some_settle { Figure::SettlingTime } else { Figure::FinalError });
        ui.add_space(4.0);
        ui.horizontal(|ui| {
            widgets::symbol_of(ui, &findings.study.scene.setup.controllers[selected]);
            self.choose_figure(ui, &findings, shown);
            if grids.is_some() {
                self.choose_view(ui);
            }
        });
        let clicked = match grids.filter(|_| self.prefers_map) {
            Some(grids) => heat_map::show(ui, &findings, grids, selected, shown),
            None => histogram::show(ui, &findings, selected, shown),
        };
        statistics(ui, &findings, selected, shown);
        if let Some(number) = clicked {
            lab.open_run(number);
        }
    }

    fn choose_figure(&mut self, ui: &mut Ui, findings: &Findings, shown: Figure) {
        let menu = tab(ui, &format!("{} ▾", capitalised(shown.param().name)), true);
        Popup::menu(&widgets::named(menu, "Figure")).show(|ui| {
            for figure in Figure::usual(&findings.study.scene.setup) {
                if ui.selectable_label(figure == shown, capitalised(figure.param().name)).clicked() {
                    self.figure = Some(figure);
                }
            }
        });
    }

    fn choose_view(&mut self, ui: &mut Ui) {
        let views = [
            (false, "Histogram", "How many runs have each value."),
            (true, "Map", "The figure over the two swept keys."),
        ];
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| widgets::tabs(ui, &mut self.prefers_map, &views));
    }
}

fn opened_run(ui: &mut Ui, lab: &mut Lab, number: u64) {
    ui.label(RichText::new(format!("Run {number} is open as the scene.")).color(lab.palette().accent));
    if ui.button("Back to the study").clicked() {
        lab.close_run();
    }
}

/// How many runs there are, and what varies.
fn plan(ui: &mut Ui, lab: &mut Lab) {
    header(ui, lab);
    // Present mode has room only for the results.
    if !lab.presenting {
        varied::list(ui, lab);
    }
}

fn warnings(ui: &mut Ui, lab: &Lab, findings: &Findings) {
    let all = findings.study.warnings.iter().map(|warning| warning.explanation());
    for warning in all.take(MOST_WARNINGS).chain(findings.warning.clone()) {
        ui.label(RichText::new(capitalised(&warning.replace('`', ""))).color(lab.palette().accent));
    }
}

fn statistics(ui: &mut Ui, findings: &Findings, selected: usize, figure: Figure) {
    let summary = &findings.summaries[selected];
    let [low, median, high] = [0.05, 0.5, 0.95].map(|fraction| figure.show(summary.of(figure).at(fraction)));
    ui.label(format!("Median: {median}. 5th percentile: {low}. 95th: {high}."));
    if findings.study.scene.has_goals_for(selected) {
        ui.label(format!("{} meet the goals.", summary.share(summary.met_goals)));
    }
    if summary.diverged > 0 {
        ui.label(format!("{} diverge.", summary.share(summary.diverged)));
    }
    if let Some(cover) = &findings.cover {
        ui.label(format!(
            "A guarantee covers {}, and {} of those end inside it.",
            summary.share(cover.runs as u64),
            cover.inside
        ));
    }
}

fn header(ui: &mut Ui, lab: &mut Lab) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let (done, all) = lab.findings().map_or((0, lab.study.wanted_runs), |it| (it.outcomes.len() as u64, it.runs));
        let text = if done == all { format!("{all} runs ▾") } else { format!("{done} of {all} runs ▾") };
        Popup::menu(&widgets::named(tab(ui, &text, true), "Number of runs")).show(|ui| {
            for runs in [50, 200, 1000, 4000] {
                ui.selectable_value(&mut lab.study.wanted_runs, runs, format!("{runs} runs"));
            }
        });
        Popup::menu(&tab(ui, "+ Vary", false)).show(|ui| varied::menu(ui, lab));
    });
}

fn cell_text(cell: &Cell, unit: Unit) -> String {
    match cell {
        Cell::Number(number) => unit.show(*number),
        Cell::Text(text) => text.chars().take(24).collect(),
    }
}

/// The contents of a run's tooltip: its number and its drawn values.
pub fn describe_run(ui: &mut Ui, findings: &Findings, outcome: &Outcome) {
    ui.label(format!("Run {}. Click to open it.", outcome.number));
    let mut cells = &outcome.drawn[..];
    for vary in findings.study.scene.varied.iter().take(8) {
        let Some(own) = cells.split_off(..vary.columns().len()) else { return };
        let part = |cell: &Cell| {
            if let Cell::Number(number) = cell {
                significant(number * vary.unit.shown().per_si, 3)
            } else {
                String::new()
            }
        };
        let value = match own {
            [one] => cell_text(one, vary.unit),
            many => format!("{} {}", many.iter().map(part).collect::<Vec<_>>().join(", "), vary.unit.shown().symbol),
        };
        ui.weak(format!("{}: {value}", varied::name(&findings.study.scene, vary)));
    }
}
