//! The layout for a phone, or for a frame in a course page: the view, the pinned sliders and the plots.

use egui::{CentralPanel, Panel, ScrollArea, TextureId, Ui};

use super::modes::{self, OnScreen};
use super::{Panels, lesson, main_controls, messages, revealed, scoreboard, timeline, top_bar, viewport};
use crate::app::lab::Lab;
use crate::app::picture::Picture;
use crate::scene::Card;

impl Panels {
    pub(super) fn show_compact_layout(&mut self, ui: &mut Ui, lab: &Lab, picture: &Picture, view: TextureId) {
        let palette = lab.palette();
        let fixed = |panel: Panel, size: f32, margin: i8| {
            panel.frame(palette.frame(margin, margin / 2)).resizable(false).exact_size(size)
        };
        self.is_card_in_front &=
            lab.view.settings.card != Card::None && !lab.has_large_card() && lab.enlarged_plot().is_none();
        if !lab.is_embedded {
            Panel::top("short top")
                .frame(palette.frame(8, 4))
                .show(ui, |ui| top_bar::show_compact(ui, lab, &mut self.is_card_in_front));
        }
        let size = ui.available_size();
        let is_lesson = lab.shows_lesson();
        let (controls, plots) = if size.y > size.x {
            let fraction = if is_lesson { 0.44 } else { 0.28 };
            (
                fixed(Panel::bottom("sliders below"), fraction * size.y, 0),
                fixed(Panel::bottom("plots below"), if is_lesson { 0.2 } else { 0.25 } * size.y, 8),
            )
        } else {
            let width = if is_lesson { (0.36 * size.x).max(300.0) } else { (0.27 * size.x).clamp(180.0, 260.0) };
            (fixed(Panel::left("sliders beside"), width, 0), fixed(Panel::right("plots beside"), 0.3 * size.x, 8))
        };
        let has_controls = is_lesson
            || !lab.is_embedded
            || !lab.document.scene.view.pinned.is_empty()
            || revealed::found(lab).is_some();
        if has_controls {
            controls.show(ui, |ui| {
                revealed::show(ui, lab);
                if is_lesson {
                    return lesson::show(ui, lab);
                }
                ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| palette.frame(14, 4).show(ui, |ui| sliders(ui, lab)));
            });
        }
        Panel::bottom("short timeline").frame(palette.frame(8, 2)).show(ui, |ui| {
            let hide_future = timeline::show(ui, lab);
            let card = self.is_card_in_front || lab.has_large_card();
            if !self.is_for_clip {
                modes::show(ui, lab, OnScreen { hide_future, card, lesson: has_controls, ..OnScreen::default() });
            }
        });
        if self.show_enlarged(ui, lab) {
            return;
        }
        if self.is_card_in_front {
            CentralPanel::default().frame(palette.frame(8, 4)).show(ui, |ui| {
                self.cards.show(ui, lab, ui.available_height());
                messages::show(ui, lab, ui.max_rect(), &[]);
            });
            return;
        }
        plots.show(ui, |ui| self.plots.show_column(ui, lab, true));
        CentralPanel::no_frame().show(ui, |ui| viewport::show(ui, lab, picture, view, viewport::ViewWidgets::Compact));
    }
}

fn sliders(ui: &mut Ui, lab: &Lab) {
    ui.set_width(ui.available_width());
    lesson::back_button(ui, lab);
    main_controls::pinned_sliders(ui, lab);
    if !lab.is_embedded && !lab.document.scene.setup.only_replays() {
        ui.separator();
        scoreboard::show(ui, lab);
    }
}
