//! The window's panels and their layout. They display and edit the lab, but never advance it.

mod ambiguous_import;
mod boresight_cloud;
mod cards;
mod clip_view;
mod compact;
mod controllers;
mod devices;
mod dialogs;
mod environment;
mod estimation;
mod events;
mod frame_legend;
pub mod gallery;
mod gauges;
mod goals;
mod inertia_error;
mod labels;
mod lesson;
mod main_controls;
mod messages;
mod overlays;
mod reference;
mod scene_sections;
mod scoreboard;
mod setting;
mod sharing;
mod shortcuts;
mod status;
mod tables;
mod timeline;
mod top_bar;
mod viewport;

use egui::{CentralPanel, Context, OutputCommand, Panel, ScrollArea, TextureId, Ui};

pub use clip_view::ClipView;

use super::lab::Lab;
use super::picture::Picture;
use super::plots::Plots;
use super::{theme, widgets};
use crate::scene::Card;

/// Height that one plot needs, in points.
const ROOM_FOR_A_PLOT: f32 = 190.0;

/// Interface state that persists between frames but is not part of the lab.
#[derive(Default)]
pub struct Panels {
    plots: Plots,
    cards: cards::Cards,
    dialogs: dialogs::Dialogs,
    has_theme: bool,
    /// Whether the card replaces the view, in the phone layout.
    is_card_in_front: bool,
    /// Whether the card leaves no room for a plot below it, in Present mode.
    is_card_tall: bool,
}

impl Panels {
    pub fn show(&mut self, ui: &mut Ui, lab: &mut Lab, picture: &Picture, view: TextureId) {
        if !self.apply_theme(ui.ctx(), lab) {
            return;
        }
        self.plots.begin_frame(lab);
        if !self.dialogs.is_open(lab) {
            shortcuts::handle(ui.ctx(), lab, &mut self.dialogs, &mut self.plots);
        }
        let previous_highlight = lab.view.highlighted_key.clone();
        if lab.is_embedded || is_small(ui.ctx()) {
            self.show_compact_layout(ui, lab, picture, view);
        } else {
            self.show_full_layout(ui, lab, picture, view);
        }
        if lab.view.highlighted_key != previous_highlight {
            ui.ctx().request_repaint();
        }
        if let Some((plot, format)) = self.plots.to_export.take() {
            self.dialogs.pick_plot_export_path(lab, plot, format);
        }
        self.dialogs.show(ui.ctx(), lab);
        if !ui.input(|input| input.pointer.any_down()) {
            lab.end_gesture();
        }
        // A scene's text is untrusted, so only web links may be opened.
        ui.ctx().output_mut(|output| output.commands.retain_mut(is_allowed_command));
    }

    fn show_full_layout(&mut self, ui: &mut Ui, lab: &mut Lab, picture: &Picture, view: TextureId) {
        let width = ui.available_width();
        let palette = lab.palette();
        Panel::top("top").frame(palette.frame(14, 8)).show(ui, |ui| top_bar::show(ui, lab, &mut self.dialogs));
        self.is_card_tall &= lab.presenting && lab.view.settings.card != Card::None && !lesson::is_shown(lab);
        let mut view_widgets = viewport::ViewWidgets::All;
        if lesson::is_shown(lab) {
            let panel = Panel::left("lesson").frame(palette.frame(0, 0)).resizable(false);
            panel.exact_size((0.28 * width).clamp(320.0, 440.0)).show(ui, |ui| lesson::show(ui, lab));
        } else if !lab.presenting || !lab.document.scene.view.pinned.is_empty() || self.is_card_tall {
            let side = if lab.presenting { 235.0 } else { (0.23 * width).clamp(280.0, 330.0) };
            let panel = Panel::left("controls").frame(palette.frame(0, 0)).resizable(false).exact_size(side);
            view_widgets = panel.show(ui, |ui| self.side_panel(ui, lab)).inner;
        }
        lab.view.highlighted_key = None;
        Panel::bottom("timeline").frame(palette.frame(14, 6)).show(ui, |ui| {
            timeline::show(ui, lab);
            if !lab.document.scene.setup.only_replays() {
                scoreboard::show(ui, lab);
            }
        });
        let plots = if ui.ctx().content_rect().height() > width {
            let fraction = if lab.view.settings.card == Card::None { 0.45 } else { 0.6 };
            Panel::bottom("plots under").exact_size(fraction * ui.available_height())
        } else {
            let fraction = if cards::shows_script(lab) { 0.39 } else { 0.31 };
            Panel::right("plots").exact_size((fraction * width).clamp(300.0, 620.0))
        };
        plots.frame(palette.frame(10, 6)).resizable(false).show(ui, |ui| self.card_and_plots(ui, lab));
        match self.plots.enlarged {
            Some(_) => CentralPanel::default().frame(palette.frame(14, 8)).show(ui, |ui| {
                self.plots.show_enlarged(ui, lab);
                messages::show(ui, lab, ui.max_rect(), &[]);
            }),
            None => CentralPanel::no_frame().show(ui, |ui| viewport::show(ui, lab, picture, view, view_widgets)),
        };
    }

    /// The side panel of controls. It also holds the plots under a tall card, and the gauges if there is room. Returns
    /// which widgets are left to draw over the view.
    fn side_panel(&mut self, ui: &mut Ui, lab: &mut Lab) -> viewport::ViewWidgets {
        let palette = lab.palette();
        if self.is_card_tall {
            let panel = Panel::bottom("plots aside").frame(palette.frame(8, 6)).resizable(false);
            panel
                .exact_size((0.5 * ui.available_height()).min(1.3 * ROOM_FOR_A_PLOT))
                .show(ui, |ui| self.plots.show_column(ui, lab, true));
        }
        let column = ui.available_rect_before_wrap();
        let area = ScrollArea::vertical().id_salt(&lab.document.as_opened.title).auto_shrink(false);
        let used = area.show(ui, |ui| palette.frame(14, 4).show(ui, |ui| controls(ui, lab))).inner.response.rect;
        let is_sparse = (lab.presenting || lab.shows_pinned_only()) && used.height() < column.height();
        match is_sparse && gauges::show_at_bottom(ui, lab, column.with_min_y(used.bottom())) {
            true => viewport::ViewWidgets::AllButGauges,
            false => viewport::ViewWidgets::All,
        }
    }

    fn card_and_plots(&mut self, ui: &mut Ui, lab: &mut Lab) {
        if lab.view.settings.card != Card::None {
            let height = ui.available_height();
            // An audience cannot scroll, so in Present mode the card may fill the column. Otherwise a plot fits below.
            let may_fill = lab.presenting && !lesson::is_shown(lab) && !cards::shows_script(lab);
            let max_height = if may_fill { height } else { (height - ROOM_FOR_A_PLOT).min(0.68 * height).max(60.0) };
            self.cards.show(ui, lab, &mut self.dialogs, max_height);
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

    /// Applies the theme and the zoom. Returns whether the fonts are ready: they arrive a frame after they are
    /// installed.
    fn apply_theme(&mut self, context: &Context, lab: &Lab) -> bool {
        theme::select_theme(context, lab.palette());
        // Zoom in on a large screen that has no display scaling, so that the text is not tiny.
        let size = context.viewport_rect().size() * context.zoom_factor();
        let fit = |width: f32, height: f32| (size.x / width).min(size.y / height);
        let wanted = if lab.presenting { 1.2 * fit(1280.0, 720.0).max(1.0) } else { fit(1600.0, 900.0).max(1.0) };
        // The panels need this much room, whatever zoom is requested.
        let room = if lab.is_embedded || is_small(context) { fit(360.0, 330.0) } else { fit(900.0, 500.0) };
        let zoom = (wanted * lab.preferences.ui_scale()).min(room).max(0.5);
        context.set_zoom_factor((zoom * 20.0 + 0.1).floor() / 20.0);
        if !self.has_theme {
            theme::install(context);
            context.request_repaint();
        }
        std::mem::replace(&mut self.has_theme, true)
    }
}

/// Whether the window is too small for the full layout, even with that layout zoomed out to 80 %.
fn is_small(context: &Context) -> bool {
    let size = context.viewport_rect().size() * context.zoom_factor();
    size.x < 720.0 || size.y < 440.0
}

/// Whether egui may carry out `command`. Only web URLs may be opened, and they are made to open in a new tab.
fn is_allowed_command(command: &mut OutputCommand) -> bool {
    let OutputCommand::OpenUrl(link) = command else { return true };
    link.new_tab = true;
    ["https://", "http://"].iter().any(|scheme| link.url.starts_with(scheme))
}

fn controls(ui: &mut Ui, lab: &mut Lab) {
    ui.set_width(ui.available_width());
    lesson::back_button(ui, lab);
    if lab.presenting {
        main_controls::pinned_sliders(ui, lab);
        return main_controls::tune_button(ui, lab);
    }
    if lab.can_show_pinned_only() && !lab.shows_pinned_only() {
        fewer_controls_button(ui, lab);
    }
    controllers::show(ui, lab);
    if lab.shows_pinned_only() {
        widgets::heading(ui, "Try changing");
        main_controls::pinned_sliders(ui, lab);
        main_controls::tune_button(ui, lab);
        return all_controls_button(ui, lab);
    }
    if !lab.document.scene.setup.only_replays() {
        events::mode_and_buttons(ui, lab);
    }
    main_controls::show(ui, lab);
    ui.add_space(8.0);
    scene_sections::show(ui, lab);
    ui.collapsing("Show in the view", |ui| overlays::show(ui, lab));
    ui.add_space(8.0);
}

fn all_controls_button(ui: &mut Ui, lab: &mut Lab) {
    ui.add_space(14.0);
    let button = ui.add_sized([ui.available_width(), 30.0], egui::Button::new("All controls"));
    let help = "Every gain, the spacecraft, its environment and its hardware, and more plots.";
    lab.preferences.shows_all |= button.on_hover_text(help).clicked();
}

/// The "Fewer controls" button. It shares the first heading's line, so it takes no room.
fn fewer_controls_button(ui: &mut Ui, lab: &mut Lab) {
    let line = egui::Rect::from_min_size(ui.cursor().min, egui::vec2(ui.available_width(), 22.0));
    let corner = egui::UiBuilder::new().max_rect(line).layout(egui::Layout::right_to_left(egui::Align::Center));
    let button = widgets::text_button(&mut ui.new_child(corner), "Fewer controls", false);
    lab.preferences.shows_all &= !button.on_hover_text("Only the sliders that this scene is about.").clicked();
}
