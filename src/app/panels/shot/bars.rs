//! The bars above and below a shot's view: its heading and clock, its legend, and the film's captions.

use egui::{Align, Label, Layout, Panel, RichText, Ui, vec2};

use super::{ShotFrame, bare};
use crate::app::lab::Lab;
use crate::app::panels::timeline;
use crate::app::theme;
use crate::quantity::format_significant;

/// More controllers in the legend would crowd out the view.
const MAX_IN_LEGEND: usize = 8;
/// A narrower bar, in points, has smaller text and no speed.
const WIDE: f32 = 600.0;

pub fn heading_and_clock(ui: &mut Ui, frame: &ShotFrame, index: usize) {
    let (lab, shot) = (&frame.labs[index], frame.shot());
    let is_wide = shot.is_clip || ui.available_width() > WIDE;
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 26.0), Layout::right_to_left(Align::Center), |ui| {
        // The clock has a fixed width, so that nothing beside it shakes.
        let scene = &lab.document.scene;
        let [now, end] = [lab.playback.time, scene.timing.duration()].map(|time| timeline::format_time(time, scene));
        let clock = format!("t = {now:>0$} {1}", end.len(), scene.time_unit().symbol);
        ui.label(RichText::new(clock).font(egui::FontId::monospace(if is_wide { 16.0 } else { theme::TEXT_SIZE })));
        ui.add_space(10.0);
        match shot.speed().filter(|_| frame.shows_speed && is_wide && frame.labs.len() == 1) {
            Some(speed) if speed > 0.0 => _ = ui.weak(format!("speed {}×", format_significant(speed, 3))),
            Some(speed) => _ = ui.weak(if speed < 0.0 { "rewinding" } else { "hold" }),
            None => {}
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let font = theme::bold(if is_wide { 19.0 } else { 16.0 });
            ui.add(Label::new(RichText::new(&shot.panes[index].heading).font(font)).truncate());
        });
    });
}

pub fn legend(ui: &mut Ui, lab: &Lab) {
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

impl ShotFrame<'_> {
    /// The band for the captions. It has room for the film's longest, so that the picture keeps its size.
    pub fn caption_band(&self, ui: &mut Ui) {
        let all = self.film.shots.iter().flat_map(|shot| &shot.captions).map(|(_, text)| text);
        let mut longest: Vec<_> = all.filter(|text| self.shows_captions && !text.is_empty()).collect();
        longest.sort_by_cached_key(|text| std::cmp::Reverse(text.len() + 80 * text.lines().count()));
        let (size, colour) = (ui.available_size(), self.labs[0].palette().text);
        let room = (size.x - 48.0).clamp(20.0, 920.0);
        let lay_out = |text: &String, width: f32| {
            let font = theme::regular(if size.x < 480.0 || size.y < 400.0 { 15.0 } else { 19.0 });
            let mut job = egui::text::LayoutJob::simple(text.clone(), font, colour, width);
            job.halign = Align::Center;
            ui.painter().layout_job(job)
        };
        let Some(height) = longest.into_iter().take(8).map(|text| lay_out(text, room).size().y).reduce(f32::max) else {
            return;
        };
        // The narrowest width that needs no more lines gives lines of even length.
        let widest = lay_out(&self.moment.caption, room);
        let mut narrowed = (10..20).map(|twentieths| lay_out(&self.moment.caption, room * twentieths as f32 / 20.0));
        let galley = narrowed.find(|galley| galley.rows.len() == widest.rows.len()).unwrap_or(widest);
        let band = Panel::bottom(ui.id().with("caption")).exact_size((height + 18.0).min(0.4 * size.y));
        bare(band, 0, 0).show(ui, |ui| {
            let area = ui.max_rect();
            crate::app::widgets::painted_text(ui, area, "caption", || self.moment.caption.clone());
            ui.painter().galley(area.center() - vec2(0.0, 0.5 * galley.size().y), galley, colour);
        });
    }
}
