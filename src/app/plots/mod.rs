//! The column of plots. They share a time axis and a cursor, and a click on one moves the playhead.

mod axis;
mod bands;
mod builder;
mod chart;
mod draw;
mod error;
mod export;
mod figure;
mod frequency_response;
mod poles;
mod svg;
mod tags;

use std::ops::Range;
use std::sync::Arc;

use chart::{Chart, ChartExtras, LegendEntry, LegendKind};
use egui::{Galley, RichText, ScrollArea, Ui, vec2};
#[cfg(feature = "bindings")]
pub use export::to_bytes;
pub use export::{PlotFormat, export};

use super::lab::Lab;
use super::results::curves::{self, describe};
use super::theme::{self, Palette};
use super::widgets::{self, icon_button};
use crate::quantity::Choice;
use crate::scene::{Plot, PlotSubject, StandardPlot};
pub use error::ExportError;

const MIN_HEIGHT: f32 = 118.0;
/// The greatest height of one plot, as a fraction of the window's.
const MAX_HEIGHT_FRACTION: f32 = 0.5;
const TIME_AXIS_HEIGHT: f32 = 20.0;

/// The plot column's state between frames, with its cache of charts.
#[derive(Default)]
pub struct Plots {
    /// The plot that fills the middle of the window.
    pub enlarged: Option<PlotSubject>,
    /// A plot that the user has asked to export.
    pub to_export: Option<(Plot, PlotFormat)>,
    /// Whether the plots are for a clip, and so have no controls.
    is_for_clip: bool,
    is_compact: bool,
    /// The time under the pointer in the previous frame, s.
    cursor: Option<f64>,
    /// The time under the pointer so far in this frame, s.
    next_cursor: Option<f64>,
    charts: Vec<CachedChart>,
}

struct CachedChart {
    plot: Plot,
    cache_key: CacheKey,
    chart: Chart,
    tags: Vec<tags::Tag>,
}

/// Everything that a chart depends on. `run`, `earlier`, `study` and `linear` are revision numbers.
#[derive(PartialEq)]
struct CacheKey {
    run: u64,
    earlier: Option<u64>,
    study: Option<u64>,
    linear: u64,
    selected: usize,
    time_range: Range<f64>,
    revealed_until: Option<f64>,
    dark: bool,
}

/// Applies `change` to the list of plots that are shown.
fn edit_plot_list(lab: &mut Lab, change: impl FnOnce(&mut Vec<Plot>)) {
    let mut plots = lab.plots_shown();
    change(&mut plots);
    lab.view.settings.plots = Some(plots);
}

impl Plots {
    /// Plots for a clip, which have no controls.
    pub fn for_clip() -> Self {
        Self { is_for_clip: true, ..Self::default() }
    }

    pub fn begin_frame(&mut self, lab: &Lab) {
        self.cursor = self.next_cursor.take();
        let shown = lab.plots_shown();
        self.charts.retain(|cached| shown.contains(&cached.plot));
        self.enlarged.take_if(|subject| !shown.iter().any(|plot| plot.subject == *subject));
    }

    /// Shows the column of plots. A compact one has no buttons and no footer.
    pub fn show_column(&mut self, ui: &mut Ui, lab: &mut Lab, is_compact: bool) {
        self.is_compact = is_compact;
        let mut plots = lab.plots_shown();
        let footer_height = if self.is_for_clip {
            16.0
        } else if lab.presenting || is_compact {
            0.0
        } else {
            26.0
        };
        let available_height = ui.available_height() - TIME_AXIS_HEIGHT - footer_height;
        let visible_count = (available_height / MIN_HEIGHT).floor().clamp(1.0, plots.len().max(1) as f32);
        if self.is_for_clip {
            plots.truncate(visible_count as usize);
        }
        let available_height =
            available_height.min(visible_count * MAX_HEIGHT_FRACTION * ui.ctx().content_rect().height());
        let scrolls = visible_count < plots.len() as f32;
        ScrollArea::vertical()
            .id_salt("plots")
            .auto_shrink(false)
            .max_height(available_height + TIME_AXIS_HEIGHT)
            .show(ui, |ui| {
                for (index, plot) in plots.iter().enumerate() {
                    let next = plots.get(index + 1).map(|next| next.subject);
                    let ends_page = next.is_none_or(|next| !next.is_time_series())
                        || (scrolls && (index + 1) % visible_count as usize == 0);
                    let height = available_height / visible_count
                        + if next.is_none() || scrolls && ends_page { TIME_AXIS_HEIGHT } else { 0.0 };
                    ui.push_id(index, |ui| {
                        self.show_plot(ui, lab, *plot, height - ui.spacing().item_spacing.y, ends_page)
                    });
                }
            });
        if self.is_for_clip {
            if plots.last().is_some_and(|last| last.subject.is_time_series()) {
                ui.add_space(-6.0);
                ui.vertical_centered(|ui| ui.weak(time_title(lab)));
            }
        } else if !lab.presenting && !is_compact {
            footer(ui, lab, &plots);
        }
    }

    pub fn show_enlarged(&mut self, ui: &mut Ui, lab: &mut Lab) {
        if let Some(plot) = lab.plots_shown().into_iter().find(|plot| Some(plot.subject) == self.enlarged) {
            self.show_plot(ui, lab, plot, ui.available_height(), true);
        }
    }

    /// The index of a plot's chart in the cache. A missing or stale chart is built first.
    fn chart(&mut self, lab: &Lab, plot: Plot) -> usize {
        let run = &lab.runs.shown;
        let inputs = CacheKey {
            run: run.revision,
            earlier: lab.runs.previous.as_ref().map(|earlier| earlier.revision),
            study: lab.study_results().map(|results| results.revision),
            linear: if matches!(plot.subject, PlotSubject::Loop(_)) { lab.linear_analysis.revision } else { 0 },
            selected: lab.selected_in(&run.scene.setup),
            time_range: time_window(lab),
            revealed_until: lab.playback.autoscale_until(),
            dark: lab.palette().dark,
        };
        self.charts.retain(|cached| cached.plot != plot || cached.cache_key == inputs);
        self.charts.iter().position(|cached| cached.plot == plot).unwrap_or_else(|| {
            let results = lab.study_results().map(|results| &**results);
            let extras =
                ChartExtras { earlier: lab.runs.previous.as_ref(), results, revealed_until: inputs.revealed_until };
            let chart = Chart::new(lab, plot, &inputs.time_range, lab.palette(), extras);
            self.charts.push(CachedChart { plot, cache_key: inputs, tags: tags::place(&chart), chart });
            self.charts.len() - 1
        })
    }

    fn show_plot(&mut self, ui: &mut Ui, lab: &mut Lab, plot: Plot, height: f32, shows_time_axis: bool) {
        let bottom = ui.cursor().top() + height;
        if !ui.is_rect_visible(egui::Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), height))) {
            return ui.add_space(height);
        }
        ui.spacing_mut().item_spacing.y = 1.0;
        let index = self.chart(lab, plot);
        self.header(ui, lab, plot, index);
        let CachedChart { chart, tags, .. } = &self.charts[index];
        let area =
            draw::PlotArea { height: (bottom - ui.cursor().top()).max(40.0), shows_time_axis, cursor: self.cursor };
        self.next_cursor = draw::chart(ui, lab, chart, tags, area).or(self.next_cursor);
    }

    fn buttons(&mut self, ui: &mut Ui, lab: &mut Lab, plot: Plot) {
        let name = describe(plot.subject).title;
        let is_enlarged = self.enlarged == Some(plot.subject);
        let position = |plots: &[Plot]| plots.iter().position(|other| *other == plot);
        egui::Popup::menu(&icon_button(ui, "⋯", false, &format!("More for {name}"))).show(|ui| {
            for format in PlotFormat::ALL {
                if ui.button(format!("Export as {}…", format.name().to_uppercase())).clicked() {
                    self.to_export = Some((plot, *format));
                }
            }
            ui.separator();
            if ui.button("Move to the top").clicked() {
                edit_plot_list(lab, |plots| position(plots).into_iter().for_each(|at| plots[..=at].rotate_right(1)));
            }
            if !plot.subject.is_scripted() && ui.button("Remove this plot").clicked() {
                edit_plot_list(lab, |plots| plots.retain(|other| *other != plot));
            }
        });
        let verb = if is_enlarged { "Shrink" } else { "Enlarge" };
        if icon_button(ui, if is_enlarged { "↙" } else { "↗" }, is_enlarged, &format!("{verb} {name}")).clicked() {
            self.enlarged = (!is_enlarged).then_some(plot.subject);
        }
        if plot.subject.is_time_series() && icon_button(ui, "log", plot.log, &format!("Log axis for {name}")).clicked()
        {
            edit_plot_list(lab, |plots| position(plots).into_iter().for_each(|at| plots[at].log ^= true));
        }
    }

    fn header(&mut self, ui: &mut Ui, lab: &mut Lab, plot: Plot, index: usize) {
        let mut legend = Some(legend(ui, &self.charts[index].chart));
        ui.horizontal(|ui| {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                if !self.is_for_clip && !self.is_compact {
                    self.buttons(ui, lab, plot);
                }
                ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                    let title = RichText::new(&self.charts[index].chart.title).font(theme::bold(theme::TEXT_SIZE));
                    ui.add(egui::Label::new(title).truncate()).on_hover_text(describe(plot.subject).help);
                    ui.add_space(8.0);
                    if let Some(short) = legend.take_if(|legend| legend.size().x < ui.available_width()) {
                        ui.label(short);
                    }
                });
            });
        });
        if let Some(long) = legend {
            ui.label(long);
        }
    }
}

/// The first plot's curves alone, with coordinates from 0 to 1 along each axis.
#[cfg(test)]
pub fn thumbnail_curves(lab: &Lab) -> Vec<(egui::Color32, Vec<egui::Vec2>)> {
    let chart = Chart::new(lab, lab.plots_shown()[0], &time_window(lab), lab.palette(), ChartExtras::default());
    let simulated = chart
        .series
        .iter()
        .filter(|series| matches!(series.role, curves::CurveRole::Simulated | curves::CurveRole::Parametric));
    let fraction = |axis: &axis::Axis, value| ((axis.coordinate(value) - axis.range().start) / axis.span()) as f32;
    let normalised = |point: &chart::ChartPoint| vec2(fraction(&chart.x, point.x), fraction(&chart.y, point.y));
    simulated.map(|series| (series.colour, series.points.iter().map(normalised).collect())).collect()
}

fn legend(ui: &Ui, chart: &Chart) -> Arc<Galley> {
    let mut job = egui::text::LayoutJob::default();
    let titles = chart.legend.iter().filter(|entry| entry.kind == LegendKind::Controller);
    let is_crowded = titles.map(|entry| entry.text.chars().count() + 3).sum::<usize>() > 46;
    for (index, LegendEntry { kind, text, short_name, symbol, colour }) in chart.legend.iter().enumerate() {
        let text = short_name.as_ref().filter(|_| is_crowded || *kind == LegendKind::PlottedController).unwrap_or(text);
        let text = match kind {
            LegendKind::Controller | LegendKind::PlottedController => {
                format!("{} {text}", symbol.map_or('●', |symbol| symbol.glyph))
            }
            LegendKind::Dashed => format!("- - {text}"),
            LegendKind::Band => format!("▒ {text}"),
            LegendKind::Dotted => format!("··· {text}"),
            LegendKind::Component | LegendKind::Remark => text.clone(),
        };
        // An entry never breaks across lines.
        let text = format!("{}{}", if index > 0 { "  " } else { "" }, text.replace(' ', "\u{a0}"));
        job.append(&text, 0.0, egui::TextFormat::simple(theme::regular(theme::TEXT_SIZE), *colour));
    }
    job.wrap.max_rows = 3;
    job.wrap.max_width = ui.available_width();
    ui.painter().layout_job(job)
}

fn footer(ui: &mut Ui, lab: &mut Lab, plots: &[Plot]) {
    ui.horizontal(|ui| {
        egui::Popup::menu(&widgets::text_button(ui, "+ Add a plot", false)).show(|ui| {
            ScrollArea::vertical().max_height(420.0).show(ui, |ui| {
                for subject in PlotSubject::all() {
                    let description = describe(subject);
                    let is_new = !plots.iter().any(|plot| plot.subject == subject);
                    let log = subject == PlotSubject::Standard(StandardPlot::TorqueBudget);
                    if is_new
                        && curves::has_data(subject, &lab.runs.shown)
                        && ui.button(description.title).on_hover_text(description.help).clicked()
                    {
                        edit_plot_list(lab, |plots| plots.insert(0, Plot { subject, log }));
                    }
                }
            });
        });
        if lab.view.time_window.is_some() && widgets::text_button(ui, "Whole run", false).clicked() {
            lab.view.time_window = None;
        }
        if lab.runs.previous.is_some() {
            let clear = widgets::text_button(ui, "Clear dashed", false)
                .on_hover_text("Removes the curves from before the last change.");
            lab.runs.previous.take_if(|_| clear.clicked());
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            if plots.iter().any(|plot| plot.subject.is_time_series()) {
                ui.label(RichText::new(time_title(lab)).color(Palette::of(ui).muted));
            }
        });
    });
}

fn time_title(lab: &Lab) -> String {
    format!("time ({})", lab.runs.shown.scene.time_unit().symbol)
}

fn time_window(lab: &Lab) -> Range<f64> {
    lab.view.time_window.clone().unwrap_or(0.0..lab.runs.shown.scene.timing.duration())
}
