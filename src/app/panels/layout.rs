//! The full layout: the controls, the large area, the card and the plots, and the timeline.

use egui::accesskit::Role;
use egui::{CentralPanel, Panel, Rangef, Rect, ScrollArea, TextureId, Ui};

use super::modes::{self, OnScreen};
use super::viewport::{self, ViewWidgets};
use super::{Panels, cards, controls, gauges, lesson, messages, revealed, scoreboard, splitter, timeline, top_bar};
use crate::app::lab::{Lab, SidePanel};
use crate::app::picture::Picture;
use crate::app::widgets;
use crate::scene::Card;

/// Height that one plot needs, in points.
const ROOM_FOR_A_PLOT: f32 = 190.0;
/// Width that the plots leave for the large area, in points.
const MIN_LARGE_AREA: f32 = 200.0;
/// The largest share of the window's width that the controls can take.
const MAX_CONTROLS_SHARE: f32 = 0.4;

/// What the left panel has shown.
#[derive(Default)]
struct LeftPanel {
    /// `None` if the panel is collapsed or absent.
    bounds: Option<Rect>,
    has_gauges: bool,
    has_edit_mode_tabs: bool,
}

impl Panels {
    pub(super) fn show_full_layout(&mut self, ui: &mut Ui, lab: &Lab, picture: &Picture, view: TextureId) {
        let window = ui.available_rect_before_wrap();
        let palette = lab.palette();
        Panel::top("top").frame(palette.frame(14, 8)).show(ui, |ui| top_bar::show(ui, lab));
        self.is_card_tall &= card_may_fill(lab);
        if super::shows_editor(lab) {
            let editor = Panel::left("lesson editor").frame(palette.frame(0, 0)).resizable(false);
            let width = (0.34 * window.width()).clamp(340.0, 640.0);
            editor.exact_size(width).show(ui, |ui| super::teaching::editor::show(ui, lab, false));
        }
        let window = window.with_min_x(ui.available_rect_before_wrap().left());
        let left = self.left_panel(ui, lab, window);
        Panel::bottom("timeline").frame(palette.frame(14, 6)).show(ui, |ui| {
            widgets::name_container(ui, Role::Region, "Playback and scores");
            let on_screen = OnScreen {
                hide_future: timeline::show(ui, lab),
                edit_mode_tabs: left.has_edit_mode_tabs,
                leave_present: true,
                lesson: left.bounds.is_some(),
                card: cards::has_place(lab),
            };
            self.show_modes(ui, lab, on_screen);
            if !lab.document.scene.setup.only_replays() && !lab.shows_storyboard() {
                scoreboard::show(ui, lab);
            }
        });
        let right = self.plots_panel(ui, lab, window);
        if !self.show_enlarged(ui, lab) {
            let view_widgets = if left.has_gauges { ViewWidgets::AllButGauges } else { ViewWidgets::All };
            CentralPanel::no_frame().show(ui, |ui| viewport::show(ui, lab, picture, view, view_widgets));
        }
        for (panel, bounds) in [(SidePanel::Controls, left.bounds), (SidePanel::Plots, right)] {
            if let Some(bounds) = bounds {
                splitter::handle(ui, lab, panel, bounds, window);
            }
        }
    }

    pub(super) fn show_modes(&self, ui: &mut Ui, lab: &Lab, on_screen: OnScreen) {
        if !self.is_for_clip {
            modes::show(ui, lab, on_screen);
        }
    }

    /// Gives the large area to the plot or the card that is enlarged. Returns whether there is one.
    pub(super) fn show_enlarged(&mut self, ui: &mut Ui, lab: &Lab) -> bool {
        let plot = lab.enlarged_plot();
        if plot.is_none() && !lab.has_large_card() {
            return false;
        }
        CentralPanel::default().frame(lab.palette().frame(14, 8)).show(ui, |ui| {
            widgets::name_container(ui, Role::Region, "Enlarged");
            match plot {
                Some(plot) => self.plots.show_enlarged(ui, lab, plot),
                None => self.cards.show_with_title(ui, lab, ui.available_height() - 24.0),
            }
            messages::show(ui, lab, ui.max_rect(), &[]);
        });
        true
    }

    /// The lesson or the controls. A lesson does not collapse, since it cannot be taken without its text.
    fn left_panel(&mut self, ui: &mut Ui, lab: &Lab, window: Rect) -> LeftPanel {
        let is_lesson = lab.shows_lesson();
        let has_sliders = !lab.document.scene.view.pinned.is_empty() || revealed::found(lab).is_some();
        if lab.presenting && !is_lesson && !has_sliders && !self.is_card_tall {
            return LeftPanel::default();
        }
        if !is_lesson && lab.preferences.workspace.is_collapsed(SidePanel::Controls) {
            splitter::strip(ui, lab, SidePanel::Controls, Panel::left("controls strip"), "▶");
            return LeftPanel::default();
        }
        let (name, least, usual) = if is_lesson {
            ("lesson", 320.0, (0.28 * window.width()).min(440.0))
        } else if lab.presenting {
            ("controls", 235.0, 235.0)
        } else {
            ("controls", 280.0, (0.23 * window.width()).min(330.0))
        };
        let limits = Rangef::new(least, MAX_CONTROLS_SHARE * window.width());
        let width = splitter::width(lab, SidePanel::Controls, window, usual, limits);
        let panel = Panel::left(name).frame(lab.palette().frame(0, 0)).resizable(false).exact_size(width);
        let shown = panel.show(ui, |ui| {
            revealed::show(ui, lab);
            if is_lesson {
                lesson::show(ui, lab, lesson::TaskPlace::InSightIfRoom);
                LeftPanel::default()
            } else {
                self.controls_column(ui, lab)
            }
        });
        LeftPanel { bounds: Some(shown.response.rect), ..shown.inner }
    }

    /// The controls, then the gauges if there is room, then the plots if a tall card has displaced them.
    fn controls_column(&mut self, ui: &mut Ui, lab: &Lab) -> LeftPanel {
        let palette = lab.palette();
        widgets::name_container(ui, Role::Region, "Controls");
        if self.is_card_tall {
            // An audience cannot scroll, so the plots get what the sliders leave.
            let spare = ui.available_height() - self.controls_height - 4.0;
            let panel = Panel::bottom("plots aside").frame(palette.frame(8, 6)).resizable(false);
            panel
                .exact_size(spare.clamp(0.6 * ROOM_FOR_A_PLOT, 1.3 * ROOM_FOR_A_PLOT))
                .show(ui, |ui| self.plots.show_column(ui, lab, true));
        }
        let column = ui.available_rect_before_wrap();
        let area = ScrollArea::vertical().id_salt(&lab.document.as_opened.title).auto_shrink(false);
        let shown = area
            .show(ui, |ui| {
                palette.frame(14, 4).show(ui, |ui| widgets::swipe_scrolled(ui, |ui| controls::show(ui, lab)))
            })
            .inner;
        let used = shown.response.rect;
        let last_height = std::mem::replace(&mut self.controls_height, used.height());
        if self.is_card_tall && (last_height - used.height()).abs() > 1.0 {
            ui.ctx().request_repaint();
        }
        let is_sparse = (lab.presenting || lab.shows_pinned_only()) && used.height() < column.height();
        let has_gauges = is_sparse && gauges::show_at_bottom(ui, lab, column.with_min_y(used.bottom()));
        LeftPanel { bounds: None, has_gauges, has_edit_mode_tabs: shown.inner }
    }

    /// The card and the plots, which go under the view in a tall window. Returns their bounds, if they can be resized.
    fn plots_panel(&mut self, ui: &mut Ui, lab: &Lab, window: Rect) -> Option<Rect> {
        let is_under = window.height() > window.width() || super::shows_editor(lab) && window.width() < 1100.0;
        if lab.preferences.workspace.is_collapsed(SidePanel::Plots) {
            let (place, arrow) =
                if is_under { (Panel::bottom("strip under"), "▲") } else { (Panel::right("plots strip"), "◀") };
            splitter::strip(ui, lab, SidePanel::Plots, place, arrow);
            return None;
        }
        let panel = if is_under {
            let fraction = if has_small_card(lab) { 0.6 } else { 0.45 };
            Panel::bottom("plots under").exact_size(fraction * ui.available_height())
        } else {
            let fraction = if has_small_card(lab) && cards::shows_script(lab) { 0.39 } else { 0.31 };
            let usual = (fraction * window.width()).min(620.0);
            let limits = Rangef::new(300.0, ui.available_width() - MIN_LARGE_AREA);
            Panel::right("plots").exact_size(splitter::width(lab, SidePanel::Plots, window, usual, limits))
        };
        let shown =
            panel.frame(lab.palette().frame(10, 6)).resizable(false).show(ui, |ui| self.card_and_plots(ui, lab));
        (!is_under).then_some(shown.response.rect)
    }

    fn card_and_plots(&mut self, ui: &mut Ui, lab: &Lab) {
        widgets::name_container(ui, Role::Region, "Plots");
        if has_small_card(lab) {
            let height = ui.available_height();
            let may_fill = card_may_fill(lab);
            let max_height = if may_fill { height } else { (height - ROOM_FOR_A_PLOT).min(0.68 * height).max(80.0) };
            self.cards.show_with_title(ui, lab, max_height);
            let is_tall = may_fill && ui.available_height() < 0.85 * ROOM_FOR_A_PLOT;
            let was_tall = std::mem::replace(&mut self.is_card_tall, is_tall);
            if is_tall != was_tall {
                ui.ctx().request_repaint();
            }
            if is_tall || was_tall {
                return;
            }
            ui.separator();
        }
        self.plots.show_column(ui, lab, false);
    }
}

/// Whether a card is open above the plots.
fn has_small_card(lab: &Lab) -> bool {
    lab.view.settings.card != Card::None && !lab.has_large_card()
}

/// An audience cannot scroll, so in Present mode a card may fill its column, if the plots can move to the other.
fn card_may_fill(lab: &Lab) -> bool {
    let is_collapsed = |panel| lab.preferences.workspace.is_collapsed(panel);
    let has_both_columns = !is_collapsed(SidePanel::Controls) && !is_collapsed(SidePanel::Plots);
    lab.presenting && has_both_columns && has_small_card(lab) && !lab.shows_lesson() && !cards::shows_script(lab)
}
