//! The lesson editor: the Markdown, with what `check` finds at its lines.

use egui::accesskit::Role;
use egui::{Align, Id, Layout, Panel, RichText, ScrollArea, Sense, Ui, vec2};

use super::{built_in_menu, pick};
use crate::app::lab::{Command, Dialog, Lab, StepTemplate, Teach, TeachingFile};
use crate::app::panels::{command_button, submenu};
use crate::app::widgets::code_editor::{self, CodeEditor, Syntax};
use crate::app::widgets::{self, text_button};
use crate::lesson::{Bundle, Rules, builtin};

const MARKDOWN: Syntax = Syntax { comment: "<!--", keywords: &["toml", "step", "assignment"] };
const MAX_FINDINGS_SHOWN: usize = 50;
/// In points.
const MAX_FINDINGS_HEIGHT: f32 = 130.0;

/// A finding as it is listed.
struct Listed {
    line: Option<usize>,
    is_error: bool,
    text: String,
}

fn findings(lab: &Lab) -> Vec<Listed> {
    let authoring = &lab.teaching.authoring;
    let error = authoring.error().map(|(line, text)| Listed { line, is_error: true, text });
    let found = authoring.findings.iter().flatten();
    let found = found.map(|it| Listed { line: Some(it.line), is_error: it.is_error, text: it.message.clone() });
    error.into_iter().chain(found).take(MAX_FINDINGS_SHOWN).collect()
}

/// `fills_screen` says that the preview cannot be seen until the editor is closed.
pub fn show(ui: &mut Ui, lab: &Lab, fills_screen: bool) {
    let authoring = &lab.teaching.authoring;
    let Some(bundle) = authoring.bundle() else { return };
    let palette = lab.palette();
    let id = Id::new(("lesson text", authoring.drafts.current));
    let listed = findings(lab);
    widgets::name_container(ui, Role::Region, "Lesson editor");
    Panel::top("editor top").frame(palette.frame(10, 6)).show(ui, |ui| toolbar(ui, lab, bundle, fills_screen));
    let foot = Panel::bottom("findings").frame(palette.frame(10, 6)).resizable(false);
    foot.show(ui, |ui| list_findings(ui, lab, bundle, &listed, id));
    let jumps = Id::new("cursor jumps");
    if ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default(jumps), authoring.cursor_jumps))
        != authoring.cursor_jumps
    {
        code_editor::go_to_line(ui.ctx(), id, &bundle.text, authoring.cursor_line);
    }
    let has_error = listed.iter().any(|finding| finding.is_error);
    let marked: Vec<_> = listed.iter().filter(|it| it.is_error == has_error).filter_map(|it| it.line).collect();
    let editor = CodeEditor {
        id,
        name: "Lesson text",
        syntax: &MARKDOWN,
        wraps: true,
        marked_lines: &marked,
        mark_colour: if has_error { palette.danger } else { palette.accent },
    };
    let typed =
        ScrollArea::vertical().id_salt(id).auto_shrink(false).show(ui, |ui| editor.show(ui, &bundle.text)).inner;
    let line = code_editor::cursor_line(ui.ctx(), id, typed.as_ref().unwrap_or(&bundle.text));
    typed.into_iter().for_each(|text| lab.send(Command::Teach(Teach::Type(text))));
    if let Some(line) = line.filter(|line| *line != authoring.cursor_line) {
        lab.send(Command::Teach(Teach::MoveCursor(line)));
    }
}

fn toolbar(ui: &mut Ui, lab: &Lab, bundle: &Bundle, fills_screen: bool) {
    let teach = Command::Teach;
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 24.0), Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        command_button::icon(ui, lab, teach(Teach::CloseEditor), "×");
        command_button::icon(ui, lab, teach(Teach::Redo), "↷");
        command_button::icon(ui, lab, teach(Teach::Undo), "↶");
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let opener =
                |ui: &mut Ui, name: &str| widgets::with_accessible_name(text_button(ui, &format!("{name} ▾")), name);
            widgets::menu(&opener(ui, "Lesson")).show(|ui| lesson_menu(ui, lab, bundle));
            widgets::menu(&opener(ui, "Add")).show(|ui| {
                StepTemplate::ALL
                    .into_iter()
                    .for_each(|it| command_button::menu_item(ui, lab, teach(Teach::AddStep(it))));
                command_button::menu_item(ui, lab, pick(TeachingFile::Attachment));
            });
            widgets::options_menu(&opener(ui, "Rules")).show(|ui| rules_menu(ui, lab));
        });
    });
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 4.0;
        command_button::button(ui, lab, teach(Teach::AddSceneAsStep));
        if lab.is_previewing() && lab.shows_lesson() && !fills_screen {
            command_button::button(ui, lab, Command::SetExploring(true));
        } else {
            let is_clicked = command_button::button(ui, lab, teach(Teach::Preview)).clicked();
            lab.send_if(is_clicked && fills_screen, teach(Teach::CloseEditor));
        }
        command_button::button(ui, lab, Command::ShowDialog(Dialog::HandOut));
        command_button::button(ui, lab, Command::ShowDialog(Dialog::Grade));
    });
}

fn lesson_menu(ui: &mut Ui, lab: &Lab, bundle: &Bundle) {
    let drafts = &lab.teaching.authoring.drafts;
    command_button::menu_item(ui, lab, Command::Teach(Teach::NewLesson));
    submenu::show(ui, "My lessons", |ui| {
        ScrollArea::vertical().max_height(ui.ctx().content_rect().height() - 60.0).show(ui, |ui| {
            for (index, draft) in drafts.all.iter().enumerate().rev() {
                let title = format!("{}{}", draft.title(), if draft.is_deleted { " (deleted)" } else { "" });
                let button = ui.add(egui::Button::selectable(index == drafts.current, title));
                lab.send_if(button.clicked(), Command::Teach(Teach::ChooseDraft(index)));
            }
        });
    });
    built_in_menu(ui, lab, "Copy a ready assignment", builtin::ASSIGNMENTS);
    built_in_menu(ui, lab, "Copy a lesson of the course", builtin::ALL);
    command_button::menu_item(ui, lab, pick(TeachingFile::OpenLesson));
    ui.separator();
    command_button::menu_item(ui, lab, pick(TeachingFile::Bundle));
    command_button::menu_item(ui, lab, pick(TeachingFile::Markdown));
    if !bundle.files.is_empty() {
        submenu::show(ui, "Remove an attached file", |ui| {
            for name in bundle.files.keys() {
                lab.send_if(ui.button(name).clicked(), Command::Teach(Teach::RemoveFile(name.clone())));
            }
        });
    }
    command_button::menu_item(ui, lab, Command::Teach(Teach::DeleteDraft));
}

fn rules_menu(ui: &mut Ui, lab: &Lab) {
    let Some(bundle) = lab.teaching.authoring.bundle() else { return };
    let Some(rules) = Rules::stated_in(&bundle.text) else {
        ui.label("This lesson is for practice, and is not handed in.");
        return lab
            .send_if(ui.button("Make it an assignment").clicked(), Command::Teach(Teach::SetRules(Rules::STRICT)));
    };
    let options = [
        ("Hints", rules.hints, Rules { hints: !rules.hints, ..rules }),
        ("Solutions", rules.solutions, Rules { solutions: !rules.solutions, ..rules }),
        ("Instant marking", rules.instant_marking, Rules { instant_marking: !rules.instant_marking, ..rules }),
    ];
    for (label, is_on, toggled) in options {
        lab.send_if(widgets::checkbox(ui, is_on, label).clicked(), Command::Teach(Teach::SetRules(toggled)));
    }
}

fn list_findings(ui: &mut Ui, lab: &Lab, bundle: &Bundle, listed: &[Listed], editor: Id) {
    let palette = lab.palette();
    let status = match &lab.teaching.authoring.findings {
        _ if !bundle.text.contains("##") => "No step yet. Set up a scene and press Add this as a step, or use Add.",
        Some(findings) if findings.is_empty() => "✓ Every step is simulated, and no fault is found.",
        None if listed.is_empty() => return drop(ui.weak("Checking…")),
        _ => "",
    };
    if !status.is_empty() {
        widgets::announce(ui.ctx(), status.trim_start_matches(['✓', ' ']));
        return drop(ui.label(status));
    }
    ScrollArea::vertical().max_height(MAX_FINDINGS_HEIGHT).min_scrolled_height(MAX_FINDINGS_HEIGHT).show(ui, |ui| {
        ui.set_width(ui.available_width());
        for (index, Listed { line, is_error, text }) in listed.iter().enumerate() {
            let (kind, colour) = if *is_error { ("Error", palette.danger) } else { ("Warning", palette.accent) };
            let place = line.map(|line| format!(" on line {line}")).unwrap_or_default();
            let text: String = format!("{kind}{place}: {}", text.replace('`', "")).chars().take(600).collect();
            (index == 0).then(|| widgets::announce(ui.ctx(), &text));
            let label =
                ui.add(egui::Label::new(RichText::new(text).color(colour)).sense(Sense::click()).selectable(false));
            if let Some(line) = line.filter(|_| label.clicked()) {
                code_editor::go_to_line(ui.ctx(), editor, &bundle.text, line);
                ui.memory_mut(|memory| memory.request_focus(editor));
            }
        }
    });
}
