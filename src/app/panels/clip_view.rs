//! Clip layouts without controls: the 3D view, with or without its plots.

use egui::{Align, CentralPanel, Label, Layout, Panel, RichText, TextureId, Ui, vec2};

use super::{timeline, viewport};
use crate::app::lab::{Command, Lab};
use crate::app::picture::Picture;
use crate::app::plots::Plots;
use crate::app::theme;
use crate::quantity::format_significant;

/// More controllers in the legend would crowd out the view.
const MAX_IN_LEGEND: usize = 8;

pub struct ClipView {
    plots: Option<Plots>,
    /// False for a still picture, which shows no playback speed.
    is_moving: bool,
}

impl ClipView {
    pub fn new(has_plots: bool, is_moving: bool) -> Self {
        Self { plots: has_plots.then(Plots::for_clip), is_moving }
    }

    pub fn show(&mut self, ui: &mut Ui, lab: &Lab, picture: &Picture, view: TextureId) -> Vec<Command> {
        theme::select_theme(ui.ctx(), lab.palette());
        let size = ui.available_size();
        let palette = lab.palette();
        Panel::top("title").frame(palette.frame(16, 6)).show(ui, |ui| self.title_and_clock(ui, lab));
        if let Some(plots) = &mut self.plots {
            let panel = if size.y > size.x {
                Panel::bottom("plots").exact_size(0.38 * size.y)
            } else {
                Panel::right("plots").exact_size(0.39 * size.x)
            };
            panel.frame(palette.frame(10, 5)).resizable(false).show(ui, |ui| plots.show_column(ui, lab, false));
        }
        Panel::bottom("legend").frame(palette.frame(16, 6)).show(ui, |ui| legend(ui, lab));
        CentralPanel::no_frame()
            .show(ui, |ui| viewport::show(ui, lab, picture, view, viewport::ViewWidgets::WithoutToolbar));
        lab.take_queued()
    }

    fn title_and_clock(&self, ui: &mut Ui, lab: &Lab) {
        ui.allocate_ui_with_layout(vec2(ui.available_width(), 26.0), Layout::right_to_left(Align::Center), |ui| {
            // The clock has a fixed width, so that nothing beside it shakes.
            let scene = &lab.document.scene;
            let time = lab.playback.time;
            let [now, end] = [time, scene.timing.duration()].map(|time| timeline::format_time(time, scene));
            ui.label(
                RichText::new(format!("t = {now:>0$} {1}", end.len(), scene.time_unit().symbol))
                    .font(egui::FontId::monospace(16.0)),
            );
            if self.is_moving {
                ui.weak(format!("speed {}×   ", format_significant(lab.view.settings.speed, 3)));
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(RichText::new(&scene.title).font(theme::bold(19.0))).truncate());
            });
        });
    }
}

fn legend(ui: &mut Ui, lab: &Lab) {
    let controllers = &lab.document.scene.setup.controllers;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(18.0, 0.0);
        for controller in controllers.iter().take(MAX_IN_LEGEND) {
            let title: String = controller.title.chars().take(40).collect();
            let text = RichText::new(format!("{} {title}", theme::ControllerSymbol::of(controller).glyph));
            ui.add(Label::new(text.color(lab.palette().controller(controller))).extend());
        }
        if let Some(results) = lab.study_results() {
            ui.weak(format!("each dot is one of {} runs", results.runs));
        }
        if controllers.len() > MAX_IN_LEGEND {
            ui.weak(format!("and {} more", controllers.len() - MAX_IN_LEGEND));
        }
    });
}
