//! The list of controllers: choosing, adding, copying, renaming, switching and removing them.

use egui::{Align, AtomExt, Button, Layout, Popup, RichText, Ui, vec2};

use super::setting::text_field;
use crate::app::lab::Lab;
use crate::app::theme::ControllerSymbol;
use crate::app::widgets::{self, heading, icon_button};
use crate::control::LawKind;
use crate::scene::Controller;

pub fn show(ui: &mut Ui, lab: &mut Lab) {
    heading(ui, "Controllers");
    let setup = lab.document.scene.setup.clone();
    ui.spacing_mut().item_spacing.y = 2.0;
    for (index, controller) in setup.controllers.iter().enumerate() {
        ui.push_id(index, |ui| row(ui, lab, index, controller));
    }
    Popup::menu(&widgets::text_button(ui, "+  Add a law to compare", false)).show(|ui| {
        if let Some(law) = law_menu(ui)
            && lab.edit(|editor, _| editor.add_controller(&setup, law))
        {
            lab.select(setup.controllers.len());
            open_script(lab);
        }
    });
    ui.spacing_mut().item_spacing.y = 4.0;
}

fn row(ui: &mut Ui, lab: &mut Lab, index: usize, controller: &Controller) {
    let info = controller.info();
    let renaming = ui.id().with("renaming");
    if let Some(is_new) = ui.data(|data| data.get_temp::<bool>(renaming)) {
        let field = ui.next_auto_id();
        let name = text_field(ui, "controller name", &controller.name, false);
        if is_new {
            ui.memory_mut(|memory| memory.request_focus(field));
        }
        let is_typing = ui.memory(|memory| memory.has_focus(field));
        widgets::store_temp(ui, renaming, is_typing.then_some(false));
        if let Some(name) = name {
            lab.edit(|editor, _| editor.rename_controller(controller, name.trim()));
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
            lab.select(index);
        }
        for popup in [Popup::menu(&more), Popup::context_menu(&response)] {
            popup.show(|ui| {
                if ui.button("Rename").clicked() {
                    ui.data_mut(|data| data.insert_temp(renaming, true));
                }
                actions(ui, lab, index, controller);
            });
        }
    });
}

fn actions(ui: &mut Ui, lab: &mut Lab, index: usize, controller: &Controller) {
    let setup = lab.document.scene.setup.clone();
    if ui.button("Duplicate").clicked() && lab.edit(|editor, _| editor.duplicate_controller(controller)) {
        lab.select(setup.controllers.len());
    }
    ui.menu_button("Switch law", |ui| {
        if let Some(law) = law_menu(ui) {
            lab.edit(|editor, _| editor.switch_law(&setup, controller, law));
            lab.select(index);
            open_script(lab);
        }
    });
    let remove = ui
        .add_enabled(setup.controllers.len() > 1, Button::new("Remove"))
        .on_disabled_hover_text("A scene needs one controller.");
    if remove.clicked() && lab.edit(|editor, _| editor.remove_controller(&setup, index)) {
        let selected = lab.selected_in(&setup);
        lab.select(selected - usize::from(selected > index));
    }
}

fn open_script(lab: &mut Lab) {
    if lab.selected_controller().script().is_some() {
        lab.view.settings.card = crate::scene::Card::Equations;
    }
}

/// A menu of every control law, grouped by paper.
fn law_menu(ui: &mut Ui) -> Option<LawKind> {
    let mut chosen = None;
    let mut paper = "";
    ui.spacing_mut().item_spacing.y = 0.0;
    egui::ScrollArea::vertical().min_scrolled_height(500.0).max_height(ui.ctx().content_rect().height() - 60.0).show(
        ui,
        |ui| {
            for law in LawKind::self_contained() {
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
