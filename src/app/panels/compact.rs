//! The layout for a phone, for large text, and for a frame in a course page: the controls or the lesson, and one pane.

use egui::accesskit::Role;
use egui::{CentralPanel, Panel, ScrollArea, TextureId, Ui, Vec2};

use super::modes::OnScreen;
use super::{
    Panels, cards, controls, lesson, main_controls, messages, revealed, scoreboard, timeline, top_bar, viewport,
};
use crate::app::lab::{Command, Lab};
use crate::app::picture::Picture;
use crate::app::widgets;
use crate::scene::Card;

/// The height that a lesson leaves for the pane above it and the timeline, in points.
const ROOM_ABOVE_LESSON: f32 = 205.0;
/// From this width, in points, the panes' tabs share the top bar's line.
const ROOM_FOR_TABS_IN_BAR: f32 = 600.0;

/// What is shown beside the controls or the lesson.
#[derive(Clone, Copy, PartialEq)]
enum Pane {
    Both,
    View,
    Plots,
    Card,
    /// Nothing: the controls or the lesson have the whole screen.
    None,
}

#[derive(Default)]
pub struct CompactState {
    /// The pane that the user has chosen, and the document for which they chose it.
    chosen: Option<(Pane, u64)>,
    /// The height that the lesson needed when no finger was last on it, in points.
    lesson_height: f32,
}

impl CompactState {
    fn pane(&self, lab: &Lab) -> Pane {
        let has_card = lab.view.settings.card != Card::None;
        let step = lab.course.session.as_ref().filter(|_| lab.shows_lesson()).map(|session| session.step());
        let chosen =
            self.chosen.filter(|(pane, document)| *document == lab.document.id && (has_card || *pane != Pane::Card));
        match (chosen, step) {
            (Some((pane, _)), _) => pane,
            (None, None) => Pane::Both,
            _ if lab.course.session.as_ref().is_some_and(|session| session.needs_name()) => Pane::None,
            (None, Some(_)) if cards::shows_script(lab) => Pane::Card,
            (None, Some(step)) if !step.scene.goals.is_empty() && !step.has_question() => Pane::Plots,
            (None, Some(_)) => Pane::View,
        }
    }

    fn choose(&mut self, lab: &Lab, pane: Pane) {
        self.chosen = Some((pane, lab.document.id));
        lab.send_if(lab.has_large_card(), Command::ToggleLargeCard);
        lab.send_if(lab.enlarged_plot().is_some(), Command::EnlargePlot(None));
    }

    fn tabs(&mut self, ui: &mut Ui, lab: &Lab) {
        let card = cards::named_cards(lab).find(|(card, ..)| *card == lab.view.settings.card);
        let tabs = [
            (!lab.shows_lesson()).then_some((Pane::Both, "Both", "The 3D view and the plots.")),
            Some((Pane::View, "View", "The 3D view.")),
            Some((Pane::Plots, "Plots", "The plots.")),
            card.map(|(_, name, help)| (Pane::Card, name, help)),
            Some(match lab.shows_lesson() {
                true => (Pane::None, "Text only", "Gives the lesson the whole screen."),
                false => (Pane::None, "Controls", "Gives the controls the whole screen."),
            }),
        ];
        ui.spacing_mut().item_spacing.x = 2.0;
        if let Some(pane) = widgets::tabs(ui, self.pane(lab), &tabs.into_iter().flatten().collect::<Vec<_>>()) {
            self.choose(lab, pane);
        }
    }

    fn top_bar(&mut self, ui: &mut Ui, lab: &Lab, has_tabs: bool) {
        widgets::name_container(ui, Role::Region, "Menus");
        let are_tabs_in_bar = ui.available_width() > ROOM_FOR_TABS_IN_BAR;
        let has_chosen_card = top_bar::show_compact(ui, lab, |ui| {
            if has_tabs && are_tabs_in_bar {
                self.tabs(ui, lab);
            }
        });
        if has_tabs && !are_tabs_in_bar {
            ui.horizontal_wrapped(|ui| self.tabs(ui, lab));
        }
        if has_chosen_card {
            self.choose(lab, Pane::Card);
        }
    }

    /// The panel of the controls or the lesson. Its id is the same whichever way a phone is held, so that turning it
    /// keeps what is being typed.
    fn controls_panel(&self, lab: &Lab, pane: Pane, size: Vec2) -> Panel {
        let is_lesson = lab.shows_lesson();
        if size.y > size.x {
            Panel::bottom("sliders").exact_size(match pane {
                Pane::Both if !is_lesson => 0.3 * size.y,
                _ if !is_lesson || pane == Pane::Card => 0.4 * size.y,
                _ => self.lesson_height.min(size.y - ROOM_ABOVE_LESSON).max(0.45 * size.y),
            })
        } else {
            let width = if is_lesson { (0.5 * size.x).min(440.0) } else { (0.34 * size.x).clamp(180.0, 300.0) };
            Panel::left("sliders").exact_size(width)
        }
    }

    fn controls(&mut self, ui: &mut Ui, lab: &Lab) {
        revealed::show(ui, lab);
        if lab.shows_lesson() {
            let needed = lesson::show(ui, lab, lesson::TaskPlace::AfterText);
            if !ui.input(|input| input.pointer.any_down()) && (needed - self.lesson_height).abs() > 1.0 {
                self.lesson_height = needed;
                ui.ctx().request_repaint();
            }
            return;
        }
        widgets::name_container(ui, Role::Region, "Controls");
        let area = ScrollArea::vertical().id_salt(&lab.document.as_opened.title).auto_shrink(false);
        area.show(ui, |ui| {
            lab.palette().frame(14, 4).show(ui, |ui| widgets::swipe_scrolled(ui, |ui| sliders(ui, lab)))
        });
    }
}

impl Panels {
    pub(super) fn show_compact_layout(&mut self, ui: &mut Ui, lab: &Lab, picture: &Picture, view: TextureId) {
        let palette = lab.palette();
        if !lab.is_embedded {
            let bar = Panel::top("short top").frame(palette.frame(8, 4));
            bar.show(ui, |ui| self.compact.top_bar(ui, lab, !self.is_for_clip));
        }
        let size = ui.available_size();
        let pane = self.compact.pane(lab);
        let has_controls = lab.shows_lesson()
            || !lab.is_embedded
            || !lab.document.scene.view.pinned.is_empty()
            || revealed::found(lab).is_some();
        let is_enlarged = lab.has_large_card() || lab.enlarged_plot().is_some();
        let controls_fill = pane == Pane::None && !is_enlarged;
        if has_controls && !controls_fill {
            let panel = self.compact.controls_panel(lab, pane, size).frame(palette.frame(0, 0)).resizable(false);
            panel.show(ui, |ui| self.compact.controls(ui, lab));
        }
        Panel::bottom("short timeline").frame(palette.frame(8, 2)).show(ui, |ui| {
            widgets::name_container(ui, Role::Region, "Playback");
            let hide_future = timeline::show(ui, lab);
            let card = pane == Pane::Card || lab.has_large_card();
            // A lesson's question hides the future, and its answer shows it again.
            let hide_future = hide_future
                || lab.shows_lesson() && lab.course.session.as_ref().is_some_and(|it| it.awaits_prediction());
            self.show_modes(ui, lab, OnScreen { hide_future, card, lesson: has_controls, ..OnScreen::default() });
        });
        if self.show_enlarged(ui, lab) {
            return;
        }
        if pane == Pane::Both {
            let plots = match size.y > size.x {
                true => Panel::bottom("short plots").exact_size(0.25 * size.y),
                false => Panel::right("short plots").exact_size(0.3 * size.x),
            };
            plots.frame(palette.frame(8, 4)).resizable(false).show(ui, |ui| self.plots_region(ui, lab, true));
        }
        if matches!(pane, Pane::Both | Pane::View) {
            CentralPanel::no_frame()
                .show(ui, |ui| viewport::show(ui, lab, picture, view, viewport::ViewWidgets::Compact));
            return;
        }
        let margin = if controls_fill { 0 } else { 4 };
        CentralPanel::default().frame(palette.frame(2 * margin, margin)).show(ui, |ui| {
            let whole = ui.max_rect();
            match pane {
                Pane::Card => self.cards.show(ui, lab, ui.available_height()),
                Pane::Plots => self.plots_region(ui, lab, ui.available_height() < 240.0),
                _ => self.compact.controls(ui, lab),
            }
            messages::show(ui, lab, if controls_fill { whole.with_max_y(whole.bottom() - 40.0) } else { whole }, &[]);
        });
    }

    fn plots_region(&mut self, ui: &mut Ui, lab: &Lab, is_compact: bool) {
        widgets::name_container(ui, Role::Region, "Plots");
        self.plots.show_column(ui, lab, is_compact);
    }
}

/// The pinned sliders come first, since only a few lines are in sight.
fn sliders(ui: &mut Ui, lab: &Lab) {
    ui.set_width(ui.available_width());
    if lab.students_copy().is_none() && (lab.is_embedded || lab.presenting || lab.shows_pinned_only()) {
        lesson::back_button(ui, lab);
        main_controls::pinned_sliders(ui, lab);
        if lab.shows_pinned_only() {
            controls::all_controls_button(ui, lab);
        }
    } else {
        controls::show(ui, lab);
    }
    if !lab.is_embedded && !lab.document.scene.setup.only_replays() {
        ui.separator();
        scoreboard::show(ui, lab);
    }
}
