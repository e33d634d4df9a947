//! The list of controllers: choosing, adding, copying, renaming, switching and removing them.

use egui::{Align, AtomExt, Button, Layout, Popup, RichText, Ui, vec2};

use super::{command_button, submenu};
use crate::app::lab::{Command, Lab, SceneEdit};
use crate::app::theme::ControllerSymbol;
use crate::app::widgets::{self, heading, icon_button};
use crate::control::LawKind;
use crate::scene::Controller;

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

/// A menu of every control law, grouped by paper. The script is first, where it needs no scrolling.
fn law_menu(ui: &mut Ui) -> Option<LawKind> {
    let mut chosen = None;
    let mut paper = "";
    let mut laws: Vec<_> = LawKind::self_contained().collect();
    laws.sort_by_key(|law| *law != LawKind::Script);
    ui.spacing_mut().item_spacing.y = 0.0;
    egui::ScrollArea::vertical().min_scrolled_height(500.0).max_height(ui.ctx().content_rect().height() - 60.0).show(
        ui,
        |ui| {
            for law in laws {
                let info = law.info();
                if std::mem::replace(&mut paper, info.paper) != paper {
                    ui.add_space(6.0);
                    ui.weak(paper);
                }
                if widgets::with_accessible_name(ui.button(info.title), &format!("Law: {}", info.title))
                    .on_hover_text(info.summary)
                    .clicked()
                {
                    chosen = Some(law);
                }
            }
        },
    );
    chosen
}
