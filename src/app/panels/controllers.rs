//! The list of controllers: choosing, adding, copying, renaming, switching and removing them.

use egui::{Align, AtomExt, Button, Layout, Popup, RichText, Ui, vec2};

use super::{command_button, submenu};
use crate::app::lab::{Command, Lab, SceneEdit};
use crate::app::theme::ControllerSymbol;
use crate::app::widgets::{self, heading, icon_button};
use crate::control::{Claim, LawKind};
use crate::scene::Controller;

/// In points.
const LAW_MENU_WIDTH: f32 = 620.0;

pub fn show(ui: &mut Ui, lab: &Lab) {
    heading(ui, "Controllers");
    let setup = lab.document.scene.setup.clone();
    ui.spacing_mut().item_spacing.y = 2.0;
    for (index, controller) in setup.controllers.iter().enumerate() {
        ui.push_id(index, |ui| row(ui, lab, index, controller));
    }
    widgets::menu(&widgets::text_button(ui, "+  Add a law to compare")).show(|ui| {
        if let Some(law) = law_menu(ui) {
            lab.send(Command::Edit(SceneEdit::AddController(law)));
        }
    });
    ui.spacing_mut().item_spacing.y = 4.0;
}

fn row(ui: &mut Ui, lab: &Lab, index: usize, controller: &Controller) {
    let info = controller.info();
    let renaming = ui.id().with("renaming");
    if let Some(is_new) = ui.data(|data| data.get_temp::<bool>(renaming)) {
        let field = ui.next_auto_id();
        let name = widgets::text_field(ui, "controller name", &controller.name, false);
        if is_new {
            ui.memory_mut(|memory| memory.request_focus(field));
        }
        let is_typing = ui.memory(|memory| memory.has_focus(field));
        widgets::store_temp(ui, renaming, is_typing.then_some(false));
        if let Some(name) = name {
            lab.send(Command::Edit(SceneEdit::RenameController(index, name)));
        }
        return;
    }
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 26.0), Layout::right_to_left(Align::Center), |ui| {
        let more = icon_button(ui, "⋯", false, &format!("More for {}", controller.title));
        let dot = RichText::new(ControllerSymbol::of(controller).glyph).color(lab.palette().controller(controller));
        let is_selected = lab.selected_in(&lab.document.scene.setup) == index;
        let button =
            Button::selectable(is_selected, (dot, controller.title.as_str().atom_shrink(true), egui::Atom::grow()))
                .truncate();
        let response = widgets::with_accessible_name(
            ui.add(button.min_size(vec2(ui.available_width(), 26.0))),
            &format!("Select {}", controller.title),
        );
        let response = response.on_hover_text(format!("{}. {}\n{}", info.title, info.summary, info.paper));
        if response.clicked() {
            lab.send(Command::SelectController(index));
        }
        for popup in [widgets::menu(&more), Popup::context_menu(&response)] {
            popup.show(|ui| {
                if ui.button("Rename").clicked() {
                    ui.data_mut(|data| data.insert_temp(renaming, true));
                }
                actions(ui, lab, index);
            });
        }
    });
}

fn actions(ui: &mut Ui, lab: &Lab, index: usize) {
    lab.send_if(ui.button("Duplicate").clicked(), Command::Edit(SceneEdit::DuplicateController(index)));
    submenu::show(ui, "Switch law", |ui| {
        if let Some(law) = law_menu(ui) {
            lab.send(Command::Edit(SceneEdit::SwitchLaw(index, law)));
        }
    });
    command_button::custom(ui, lab, Command::Edit(SceneEdit::RemoveController(index)), |ui, _| ui.button("Remove"));
}

/// A menu of every control law, grouped by purpose, with what each assumes and promises.
fn law_menu(ui: &mut Ui) -> Option<LawKind> {
    let (mut chosen, room) = (None, ui.ctx().content_rect().size());
    let mut laws: Vec<_> = LawKind::self_contained().collect();
    laws.sort_by_key(|law| law.claim().purpose);
    ui.spacing_mut().item_spacing.y = 5.0;
    ui.set_width(LAW_MENU_WIDTH.min(room.x - 40.0));
    egui::ScrollArea::vertical().min_scrolled_height(500.0).max_height(room.y - 60.0).show(ui, |ui| {
        for group in laws.chunk_by(|a, b| a.claim().purpose == b.claim().purpose) {
            widgets::heading(ui, group[0].claim().purpose.title());
            for &law in group {
                let (info, Claim { assumes, promises, .. }) = (law.info(), law.claim());
                let claim = format!("Assumes {assumes}. Promises {promises}.");
                let mut text = egui::text::LayoutJob::default();
                let lines = [
                    egui::RichText::new(info.title).strong(),
                    egui::RichText::new(format!("   {}\n{claim}", info.paper)).weak(),
                ];
                for line in lines {
                    line.append_to(&mut text, ui.style(), Default::default(), egui::Align::Center);
                }
                let button = ui.add(egui::Button::new(text).wrap());
                let button = widgets::with_accessible_name(button, &format!("Law: {}", info.title));
                chosen = widgets::with_help(button, &format!("{} {claim}", info.summary))
                    .clicked()
                    .then_some(law)
                    .or(chosen);
            }
        }
    });
    chosen
}
