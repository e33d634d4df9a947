//! One shot of a film, as the recorder and the player both lay it out. A scene's clip is such a shot too.

mod bars;
mod callouts;
mod title;

use egui::{Align, Align2, CentralPanel, Frame, Layout, Margin, Panel, Rect, TextureId, Ui, UiBuilder, Vec2, vec2};

use super::cards::Cards;
use super::floating::floating_panel_style;
use super::setting::{self, Detail};
use super::viewport::{self, ViewWidgets};
use crate::app::lab::Lab;
use crate::app::picture::Picture;
use crate::app::plots::Plots;
use crate::app::theme;
use crate::film::{Film, Moment, Shot};
use crate::scene::{Card, ClipLayout};

/// Sizes, in points.
const SLIDER_WIDTH: f32 = 270.0;
const ROOM_FOR_A_PLOT: f32 = 165.0;
/// A view that is smaller than this has no gauges or legend over it.
const ROOM_FOR_WIDGETS: Vec2 = vec2(380.0, 300.0);

/// What is in one frame of a shot.
pub struct ShotFrame<'a> {
    pub film: &'a Film,
    pub moment: &'a Moment,
    /// A lab for each pane.
    pub labs: &'a [Lab],
    /// Each pane's 3D view, and the texture that it is rendered to.
    pub views: &'a [(&'a Picture, TextureId)],
    pub shows_speed: bool,
    pub shows_captions: bool,
    /// Whether this is the player, which has the sliders beside the frame.
    pub is_live: bool,
}

impl ShotFrame<'_> {
    fn shot(&self) -> &Shot {
        &self.film.shots[self.moment.shot]
    }

    fn is_transparent(&self) -> bool {
        self.film.is_transparent && !self.is_live
    }
}

/// A panel with no fill of its own, so that a transparent frame shows through it.
fn bare(panel: Panel, x: i8, y: i8) -> Panel {
    panel.frame(Frame::new().inner_margin(Margin::symmetric(x, y))).resizable(false)
}

pub struct ShotView {
    plots: [Plots; 2],
    cards: Cards,
}

impl Default for ShotView {
    fn default() -> Self {
        Self { plots: [Plots::for_clip(), Plots::for_clip()], cards: Cards::default() }
    }
}

impl ShotView {
    /// Whether a frame is too narrow for plots beside the view.
    pub fn is_squarish(size: Vec2) -> bool {
        size.x < 1.3 * size.y
    }

    pub fn show(&mut self, ui: &mut Ui, frame: &ShotFrame) {
        theme::select_theme(ui.ctx(), frame.labs[0].palette());
        if frame.is_transparent() {
            ui.visuals_mut().extreme_bg_color = egui::Color32::TRANSPARENT;
            ui.visuals_mut().widgets.noninteractive.bg_stroke.color = egui::Color32::TRANSPARENT;
        }
        let size = ui.available_size();
        if !frame.shot().title.is_empty() {
            return title::show(ui, frame);
        }
        frame.caption_band(ui);
        let whole = ui.available_rect_before_wrap();
        let areas = match frame.labs.len() {
            1 => vec![whole],
            _ if size.y > size.x => <[Rect; 2]>::from(whole.split_top_bottom_at_fraction(0.5)).into(),
            _ => <[Rect; 2]>::from(whole.split_left_right_at_fraction(0.5))
                .map(|half| half.shrink2(vec2(2.0, 0.0)))
                .into(),
        };
        let mut views = Vec::new();
        for (index, area) in areas.into_iter().enumerate() {
            let mut ui = ui.new_child(UiBuilder::new().id_salt(("pane", index)).max_rect(area));
            views.push(self.pane(&mut ui, frame, index, if frame.labs.len() == 1 { size } else { area.size() }));
        }
        callouts::show(ui, frame, views[0], &self.plots[0]);
        if !frame.is_live {
            sliders(ui, frame, views[0]);
        }
    }

    /// Lays out one scene's heading, view and plots, for the shape of `size`. Returns the view's area.
    fn pane(&mut self, ui: &mut Ui, frame: &ShotFrame, index: usize, size: Vec2) -> Rect {
        let (lab, shot) = (&frame.labs[index], frame.shot());
        bare(Panel::top(ui.id().with("title")), 16, 6).show(ui, |ui| bars::heading_and_clock(ui, frame, index));
        self.plots[index].begin_frame(lab);
        if shot.layout != ClipLayout::View {
            self.card_and_plots(ui, frame, index, size);
        }
        self.plots[index].show_reading(ui.ctx(), lab);
        // Two scenes side by side leave little room, and their plots have legends.
        if frame.labs.len() == 1 || shot.layout == ClipLayout::View {
            bare(Panel::bottom(ui.id().with("legend")), 16, 6).show(ui, |ui| bars::legend(ui, lab));
        }
        let (picture, texture) = frame.views[index];
        let shown = CentralPanel::no_frame().show(ui, |ui| {
            let view = ui.max_rect();
            let has_room = shot.is_clip || view.width() > ROOM_FOR_WIDGETS.x && view.height() > ROOM_FOR_WIDGETS.y;
            viewport::show(
                ui,
                lab,
                picture,
                texture,
                if has_room { ViewWidgets::WithoutToolbar } else { ViewWidgets::None },
            );
            view
        });
        shown.inner
    }

    /// The card and the plots: beside a wide view, and otherwise under it, where a square frame has them in a row.
    fn card_and_plots(&mut self, ui: &mut Ui, frame: &ShotFrame, index: usize, size: Vec2) {
        let (lab, plots, cards) = (&frame.labs[index], &mut self.plots[index], &mut self.cards);
        let has_card = lab.view.settings.card != Card::None && !frame.shot().is_clip;
        let is_row = Self::is_squarish(size) && size.y < 1.15 * size.x && size.x > 540.0;
        let id = ui.id().with("plots");
        let panel = match Self::is_squarish(size) {
            true if has_card && !is_row => Panel::bottom(id).exact_size(0.5 * size.y),
            true => Panel::bottom(id).exact_size(if is_row { 0.34 } else { 0.38 } * size.y),
            false => Panel::right(id).exact_size(if has_card { 0.44 } else { 0.39 } * size.x),
        };
        bare(panel, 10, 5).show(ui, |ui| {
            let height = ui.available_height();
            if has_card && is_row {
                let side = Panel::left(id.with("card")).exact_size(0.52 * ui.available_width());
                bare(side, 4, 0).show(ui, |ui| cards.show(ui, lab, height));
            } else if has_card {
                let has_plots = !lab.plots_shown().is_empty();
                cards.show(ui, lab, if has_plots { (height - ROOM_FOR_A_PLOT).max(0.5 * height) } else { height });
                ui.add_space(4.0);
            }
            if is_row {
                plots.show_row(ui, lab, if has_card { 1 } else { 2 })
            } else {
                plots.show_column(ui, lab, false)
            }
        });
    }
}

/// The shot's sliders, over a corner of the view.
fn sliders(ui: &mut Ui, frame: &ShotFrame, view: Rect) {
    let lab = &frame.labs[0];
    let settings = frame.shot().sliders.iter().filter_map(|key| lab.document.scene.setup.setting_or_stand_in(key));
    let Some(settings) = Some(settings.collect::<Vec<_>>()).filter(|settings| !settings.is_empty()) else { return };
    let id = ui.id().with("height of the sliders");
    let size = vec2(SLIDER_WIDTH.min(view.width() - 20.0), ui.data(|data| data.get_temp(id)).unwrap_or(0.0));
    let area = Align2::LEFT_BOTTOM.anchor_size(view.left_bottom() + vec2(10.0, -10.0), size);
    let mut ui = ui.new_child(UiBuilder::new().id_salt("sliders").max_rect(area).layout(Layout::top_down(Align::Min)));
    let style =
        floating_panel_style(lab).fill(lab.palette().panel).stroke((1.0, lab.palette().outline)).inner_margin(8);
    let shown = style.show(&mut ui, |ui| settings.iter().for_each(|it| setting::show(ui, lab, it, Detail::Slider)));
    ui.data_mut(|data| data.insert_temp(id, shown.response.rect.height()));
}
