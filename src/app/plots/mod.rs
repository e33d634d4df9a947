//! The column of plots. They share a time axis and a cursor, and a click on one moves the playhead.

mod axis;
mod bands;
mod builder;
mod chart;
mod comparisons;
mod cursors;
mod draw;
mod error;
mod export;
mod figure;
mod frequency_response;
mod keys;
mod legend;
mod measuring_bar;
mod poles;
mod reading;
mod reading_dialog;
mod svg;
mod table;
mod tags;

use std::cell::OnceCell;
use std::ops::Range;

pub use super::lab::{Command, Dialog, FilePurpose, PlotFormat};
use chart::{Chart, ChartExtras};
use egui::{RichText, ScrollArea, Ui, vec2};
pub use export::export;
#[cfg(feature = "bindings")]
pub use export::to_bytes;

use super::lab::Lab;
use super::results::curves::{self, describe};
use super::theme::{self, Palette};
use super::widgets::{self, icon_button};
use crate::control::Term;
use crate::quantity::Choice;
use crate::scene::{Channel, DerivedPlot, Plot, PlotSubject};
pub use error::ExportError;

const MIN_HEIGHT: f32 = 118.0;
/// The greatest height of one plot, as a fraction of the window's.
const MAX_HEIGHT_FRACTION: f32 = 0.5;
const TIME_AXIS_HEIGHT: f32 = 20.0;
const TIME_TITLE_HEIGHT: f32 = 16.0;
/// The height that each plot gains for the cursors' readouts.
const READOUTS_HEIGHT: f32 = 50.0;

/// The plot column's state between frames, with its cache of charts.
#[derive(Default)]
pub struct Plots {
    /// Whether the plots are for a clip, and so have no controls.
    is_for_clip: bool,
    is_compact: bool,
    /// The time under the pointer in the previous frame, s.
    cursor: Option<f64>,
    /// The time under the pointer so far in this frame, s.
    next_cursor: Option<f64>,
    charts: Vec<CachedChart>,
    measuring_bar: measuring_bar::MeasuringBar,
    /// Whether this frame already has the measuring bar, above the column or the enlarged plot.
    has_measuring_bar: bool,
}

struct CachedChart {
    plot: Plot,
    cache_key: CacheKey,
    chart: Chart,
    tags: Vec<tags::Tag>,
    /// The area inside the axes, when the chart was last drawn.
    bounds: Option<egui::Rect>,
    /// For screen readers. It is made only if there is one.
    description: OnceCell<String>,
}

impl CachedChart {
    fn description(&self, lab: &Lab) -> &str {
        self.description.get_or_init(|| reading::describe(lab, self.plot.subject, &self.chart))
    }
}

/// Everything that a chart depends on. `run`, `earlier`, `baselines`, `study` and `linear` are revision numbers.
#[derive(PartialEq)]
struct CacheKey {
    run: u64,
    earlier: Option<u64>,
    baselines: u64,
    study: Option<u64>,
    linear: u64,
    selected: usize,
    time_range: Range<f64>,
    revealed_until: Option<f64>,
    picked_term: Option<Term>,
    dark: bool,
}

/// Applies `change` to the list of plots that are shown.
fn edit_plot_list(lab: &Lab, change: impl FnOnce(&mut Vec<Plot>)) {
    let mut plots = lab.plots_shown();
    change(&mut plots);
    lab.send(Command::SetPlots(plots));
}

impl Plots {
    /// Plots for a clip, which have no controls.
    pub fn for_clip() -> Self {
        Self { is_for_clip: true, ..Self::default() }
    }

    pub fn begin_frame(&mut self, lab: &Lab) {
        self.cursor = self.next_cursor.take();
        self.has_measuring_bar = false;
        let shown = lab.plots_shown();
        self.charts.retain(|cached| shown.contains(&cached.plot));
    }

    /// Shows the column of plots. A compact one has fewer buttons, and no footer.
    pub fn show_column(&mut self, ui: &mut Ui, lab: &Lab, is_compact: bool) {
        self.is_compact = is_compact;
        let mut plots = lab.plots_shown();
        self.show_measuring_bar(ui, lab);
        let has_footer = !self.is_for_clip && !lab.presenting && !is_compact;
        let footer_height = if has_footer { 26.0 } else { TIME_TITLE_HEIGHT };
        let min_height = MIN_HEIGHT + lab.cursor_times().map_or(0.0, |_| READOUTS_HEIGHT);
        let available_height = ui.available_height() - TIME_AXIS_HEIGHT - footer_height;
        let visible_count = (available_height / min_height).floor().clamp(1.0, plots.len().max(1) as f32);
        if self.is_for_clip {
            plots.truncate(visible_count as usize);
        }
        let max_fraction = if lab.view.is_shot { 1.0 } else { MAX_HEIGHT_FRACTION };
        let available_height = available_height.min(visible_count * max_fraction * ui.ctx().content_rect().height());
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
        if has_footer {
            footer(ui, lab, &plots);
        } else if plots.last().is_some_and(|last| last.subject.is_time_series()) {
            centred_time_title(ui, lab);
        }
    }

    /// Shows the first `count` plots side by side.
    pub fn show_row(&mut self, ui: &mut Ui, lab: &Lab, count: usize) {
        let plots: Vec<_> = lab.plots_shown().into_iter().take(count).collect();
        ui.columns(plots.len().max(1), |columns| {
            for (index, (ui, plot)) in columns.iter_mut().zip(plots).enumerate() {
                ui.push_id(index, |ui| self.show_enlarged(ui, lab, plot));
            }
        });
    }

    /// Where a plot last drew its curve of this colour, or else its first curve, at a scene time. Also gives the plot's area.
    pub fn point_on(&self, subject: PlotSubject, colour: egui::Color32, time: f64) -> Option<(egui::Pos2, egui::Rect)> {
        let CachedChart { chart, bounds, .. } = self.charts.iter().find(|cached| cached.plot.subject == subject)?;
        let bounds = (*bounds)?;
        let fraction = chart.fraction_at(colour, time, bounds.aspect_ratio())?;
        Some((bounds.lerp_inside(vec2(fraction.x, 1.0 - fraction.y)), bounds))
    }

    pub fn show_enlarged(&mut self, ui: &mut Ui, lab: &Lab, plot: Plot) {
        self.show_measuring_bar(ui, lab);
        let is_time_series = plot.subject.is_time_series();
        let height = ui.available_height() - if is_time_series { TIME_TITLE_HEIGHT } else { 0.0 };
        self.show_plot(ui, lab, plot, height, true);
        if is_time_series {
            centred_time_title(ui, lab);
        }
    }

    /// Shows the dialog that reads a plot, if it is open.
    pub fn show_reading(&mut self, context: &egui::Context, lab: &Lab) {
        if let Some(Dialog::PlotTable(plot)) = lab.dialog {
            let index = self.chart(lab, plot);
            reading_dialog::show(context, lab, plot.subject, &self.charts[index].chart);
        }
    }

    fn show_measuring_bar(&mut self, ui: &mut Ui, lab: &Lab) {
        if !self.is_for_clip && !std::mem::replace(&mut self.has_measuring_bar, true) {
            self.measuring_bar.show(ui, lab);
        }
    }

    /// The index of a plot's chart in the cache. A missing or stale chart is built first.
    fn chart(&mut self, lab: &Lab, plot: Plot) -> usize {
        let run = &lab.runs.shown;
        let inputs = CacheKey {
            run: run.revision,
            earlier: lab.runs.previous.as_ref().map(|earlier| earlier.revision),
            baselines: lab.baselines.revision(),
            study: lab.study_results().map(|results| results.revision),
            linear: if matches!(plot.subject, PlotSubject::Loop(_)) { lab.linear_analysis.revision } else { 0 },
            selected: lab.selected_in(&run.scene.setup),
            time_range: time_window(lab),
            revealed_until: lab.playback.autoscale_until(),
            picked_term: lab.view.picked_term,
            dark: lab.palette().dark,
        };
        self.charts.retain(|cached| cached.plot != plot || cached.cache_key == inputs);
        self.charts.iter().position(|cached| cached.plot == plot).unwrap_or_else(|| {
            let mut chart = Chart::new(lab, plot, &inputs.time_range, lab.palette(), ChartExtras::on_screen(lab));
            if let Some(term) = inputs.picked_term.filter(|_| plot.subject == PlotSubject::Derived(DerivedPlot::Terms))
            {
                chart.fade_all_but(lab.palette().terms[term.index()]);
            }
            self.charts.push(CachedChart {
                plot,
                cache_key: inputs,
                tags: tags::place(&chart),
                chart,
                bounds: None,
                description: OnceCell::new(),
            });
            self.charts.len() - 1
        })
    }

    fn show_plot(&mut self, ui: &mut Ui, lab: &Lab, plot: Plot, height: f32, shows_time_axis: bool) {
        let bottom = ui.cursor().top() + height;
        let has_tree = widgets::has_accessibility_tree(ui.ctx());
        let whole = egui::Rect::from_min_size(ui.cursor().min, vec2(ui.available_width(), height));
        if !ui.is_rect_visible(whole) {
            // A chart that is out of sight is not worth building in every frame.
            let is_changing = lab.is_computing() || lab.playback.future_hidden && lab.playback.playing;
            let index =
                (has_tree && !is_changing && !ui.input(|it| it.pointer.any_down())).then(|| self.chart(lab, plot));
            let cached = index.map(|index| &self.charts[index]);
            let title = cached.map_or(describe(plot.subject).title, |cached| &cached.chart.title);
            keys::widget(ui, lab, plot, whole, title, cached.map(|cached| cached.description(lab)));
            return ui.add_space(height);
        }
        ui.spacing_mut().item_spacing.y = 1.0;
        let index = self.chart(lab, plot);
        self.header(ui, lab, plot, index);
        let readouts = cursors::readouts(lab, plot.subject, lab.palette());
        if !readouts.is_empty() {
            ui.horizontal_wrapped(|ui| {
                for (text, colour) in readouts {
                    ui.add(egui::Label::new(RichText::new(text).color(colour)).extend());
                }
            });
        }
        let cached @ CachedChart { chart, tags, .. } = &self.charts[index];
        let height = (bottom - ui.cursor().top()).max(40.0);
        let area = draw::PlotArea { height, shows_time_axis, cursor: self.cursor };
        let (rect, pointed_time) = draw::chart(ui, lab, chart, tags, area);
        let widget = keys::widget(ui, lab, plot, rect, &chart.title, has_tree.then(|| cached.description(lab)));
        draw::playhead_values(&widget, lab, chart);
        self.charts[index].bounds = Some(rect);
        self.next_cursor = pointed_time.or(self.next_cursor);
    }

    fn buttons(&mut self, ui: &mut Ui, lab: &Lab, plot: Plot) {
        let name = describe(plot.subject).title;
        let is_enlarged = lab.view.enlarged == Some(plot.subject);
        let position = |plots: &[Plot]| plots.iter().position(|other| *other == plot);
        widgets::menu(&icon_button(ui, "⋯", false, &format!("More for {name}"))).show(|ui| {
            let read = Command::ShowDialog(Dialog::PlotTable(plot));
            lab.send_if(ui.button(read.info().label).clicked(), read);
            for format in PlotFormat::ALL {
                if ui.button(format!("Export as {}…", format.name().to_uppercase())).clicked() {
                    lab.send(Command::ShowDialog(Dialog::PickFile(FilePurpose::ExportPlot(plot, *format))));
                }
            }
            ui.separator();
            measuring_bar::menu_items(ui, lab);
            ui.separator();
            if ui.button("Move to the top").clicked() {
                edit_plot_list(lab, |plots| position(plots).into_iter().for_each(|at| plots[..=at].rotate_right(1)));
            }
            if !plot.subject.is_scripted() && ui.button("Remove this plot").clicked() {
                edit_plot_list(lab, |plots| plots.retain(|other| *other != plot));
            }
        });
        if self.is_compact && !is_enlarged {
            return;
        }
        let verb = if is_enlarged { "Shrink" } else { "Enlarge" };
        if icon_button(ui, if is_enlarged { "↙" } else { "↗" }, is_enlarged, &format!("{verb} {name}")).clicked() {
            lab.send(Command::EnlargePlot((!is_enlarged).then_some(plot.subject)));
        }
        if plot.subject.is_time_series()
            && widgets::with_state(icon_button(ui, "log", plot.log, &format!("Log axis for {name}")), plot.log)
                .clicked()
        {
            edit_plot_list(lab, |plots| position(plots).into_iter().for_each(|at| plots[at].log ^= true));
        }
    }

    fn header(&mut self, ui: &mut Ui, lab: &Lab, plot: Plot, index: usize) {
        let mut legend = Some(legend::lay_out(ui, &self.charts[index].chart));
        ui.horizontal(|ui| {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                if !(self.is_for_clip || self.is_compact && lab.presenting) {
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

fn footer(ui: &mut Ui, lab: &Lab, plots: &[Plot]) {
    ui.horizontal(|ui| {
        widgets::menu(&widgets::text_button(ui, "+ Add a plot")).show(|ui| {
            ScrollArea::vertical().max_height(420.0).show(ui, |ui| {
                for subject in PlotSubject::all() {
                    let description = describe(subject);
                    let is_new = !plots.iter().any(|plot| plot.subject == subject);
                    let log = subject == PlotSubject::Channel(Channel::TorqueBudget);
                    if is_new
                        && curves::has_data(subject, &lab.runs.shown)
                        && ui.button(description.title).on_hover_text(description.help).clicked()
                    {
                        edit_plot_list(lab, |plots| plots.insert(0, Plot { subject, log }));
                    }
                }
            });
        });
        if lab.view.time_window.is_some() && widgets::text_button(ui, "Whole run").clicked() {
            lab.send(Command::ZoomTime(None));
        }
        if lab.runs.previous.is_some() {
            let clear = widgets::text_button(ui, "Clear dashed")
                .on_hover_text("Removes the curves from before the last change.");
            lab.send_if(clear.clicked(), Command::ClearPreviousRun);
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            if plots.iter().any(|plot| plot.subject.is_time_series()) {
                ui.label(RichText::new(time_title(lab)).color(Palette::of(ui).muted));
            }
        });
    });
}

fn centred_time_title(ui: &mut Ui, lab: &Lab) {
    ui.add_space(-6.0);
    ui.vertical_centered(|ui| ui.weak(time_title(lab)));
}

fn time_title(lab: &Lab) -> String {
    format!("time ({})", lab.runs.shown.scene.time_unit().symbol)
}

fn time_window(lab: &Lab) -> Range<f64> {
    lab.view.time_window.clone().unwrap_or(0.0..lab.runs.shown.scene.timing.duration())
}
