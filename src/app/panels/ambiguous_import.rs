//! The dialog that resolves an ambiguous attitude file, with a preview of each answer.

use egui::{Grid, Label, Response, RichText, ScrollArea, TextEdit, Ui};

use crate::app::lab::{AmbiguousImport, Command, Lab, PromptAnswer};
use crate::app::widgets;
use crate::app::widgets::capitalised;
use crate::attitude_files::{Ambiguity, ImportOptions};

fn label(ambiguity: Ambiguity, answer: &str) -> String {
    match answer {
        "xyzw" => "Scalar last",
        "wxyz" => "Scalar first",
        "deg" => "Degrees",
        "rad" => "Radians",
        "dmy" => "Day first",
        "mdy" => "Month first",
        "reference-to-body" => "Reference to body",
        "body-to-reference" => "Body to reference",
        "mrp" => "MRPs",
        "euler" => "Euler angles",
        _ if ambiguity == Ambiguity::BadRows => "Skip the bad rows",
        _ if ambiguity == Ambiguity::TimeUnit => answer,
        _ if ambiguity == Ambiguity::SamplePeriod => return format!("{answer} s"),
        _ => return format!("Segment {answer}"),
    }
    .to_owned()
}

/// A parser's message as a sentence, naming this dialog's controls in place of command-line flags.
fn sentence(message: &str) -> String {
    capitalised(&message.replace('`', "").replace("--time-column", "“Time column”"))
}

pub fn show(ui: &mut Ui, lab: &Lab, import: &AmbiguousImport) {
    ui.set_width(640.0);
    let height = ui.ctx().content_rect().height() - 100.0;
    let area = ScrollArea::vertical().min_scrolled_height(height).max_height(height);
    if let Some(options) = area.show(ui, |ui| question(ui, lab, import)).inner {
        lab.send(Command::SetImportOptions(options));
        lab.send(Command::Answer(PromptAnswer::Yes));
    }
    ui.separator();
    if ui.button("Cancel").clicked() {
        ui.close();
    }
}

/// Once the user has answered, returns the import options to read the file with.
fn question(ui: &mut Ui, lab: &Lab, import: &AmbiguousImport) -> Option<ImportOptions> {
    let answers = import.ambiguity.answers();
    let name = import.file.path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    widgets::title(
        ui,
        &match import.line.filter(|_| import.ambiguity == Ambiguity::BadRows) {
            Some(line) => format!("{name}:{line}"),
            None => name,
        },
    );
    ui.label(format!("{}.{}", sentence(&import.message), if answers.len() > 1 { " Which is it?" } else { "" }));
    if import.ambiguity == Ambiguity::Direction {
        ui.weak(import.ambiguity.param().help.replace('`', ""));
    }
    if import.ambiguity == Ambiguity::SamplePeriod {
        ui.weak("For another period, choose any of these, and then type it under File.");
    }
    ui.add_space(6.0);
    egui::Frame::group(ui.style()).show(ui, |ui| {
        ui.set_width(ui.available_width());
        for line in &import.first_lines {
            ui.add(Label::new(RichText::new(line).monospace()).truncate());
        }
    });
    ui.add_space(6.0);
    let mut chosen = None;
    Grid::new("answers").spacing([12.0, 6.0]).show(ui, |ui| {
        for (index, (answer, preview)) in answers.iter().zip(&import.previews).enumerate() {
            if ui.button(label(import.ambiguity, answer)).clicked() {
                chosen = Some(import.file.options.clone().with_answer(import.ambiguity, index));
            }
            ui.weak(preview);
            ui.end_row();
        }
    });
    let is_confirmed = if answers.is_empty() {
        columns(ui, lab, import)
    } else if import.columns.is_empty() {
        false
    } else {
        widgets::collapsing(ui, "Choose the columns", |ui| columns(ui, lab, import)).body_returned == Some(true)
    };
    chosen.or_else(|| is_confirmed.then(|| import.file.options.clone()))
}

/// The controls that choose a table's columns and rows. Returns whether the user confirmed them.
fn columns(ui: &mut Ui, lab: &Lab, import: &AmbiguousImport) -> bool {
    let options = &mut import.file.options.clone();
    Grid::new("chosen columns").spacing([12.0, 6.0]).show(ui, |ui| {
        field(ui, Ambiguity::TimeColumn, "a name or a number", &mut options.time_column);
        field(ui, Ambiguity::AttitudeColumns, "3, 4 or 9 names or numbers, in order", &mut options.attitude_columns);
    });
    ScrollArea::vertical().id_salt("all columns").max_height(110.0).auto_shrink([false, true]).show(ui, |ui| {
        Grid::new("column roles").spacing([12.0, 2.0]).show(ui, |ui| {
            for (index, name) in import.columns.iter().enumerate() {
                ui.weak((index + 1).to_string());
                ui.monospace(name.as_str());
                roles(ui, name, options);
                ui.end_row();
            }
        });
    });
    ui.checkbox(&mut options.skip_bad_rows, "Skip bad rows").on_hover_text(Ambiguity::BadRows.param().help);
    lab.send_if(*options != import.file.options, Command::SetImportOptions(options.clone()));
    ui.weak(sentence(&import.outcome));
    ui.button("Read the file").clicked()
}

/// One row of a grid, for a hint that is typed.
fn field(ui: &mut Ui, ambiguity: Ambiguity, example: &'static str, text: &mut String) {
    let param = ambiguity.param();
    let name = capitalised(param.name);
    ui.label(&name).on_hover_text(param.help);
    widgets::with_accessible_name(ui.add_sized([420.0, 20.0], TextEdit::singleline(text).hint_text(example)), &name);
    ui.end_row();
}

/// Two cells of a grid, which make a column the time or the attitude's next component.
fn roles(ui: &mut Ui, name: &str, options: &mut ImportOptions) {
    let mut is_time = options.time_column.trim() == name;
    if role(ui, &mut is_time, "time", name).changed() {
        options.time_column = if is_time { name.to_owned() } else { String::new() };
    }
    let mut chosen: Vec<_> = options.attitude_columns.split(',').map(str::trim).filter(|it| !it.is_empty()).collect();
    let mut is_attitude = chosen.contains(&name);
    if role(ui, &mut is_attitude, "attitude", name).changed() {
        chosen.retain(|other| *other != name);
        chosen.extend(is_attitude.then_some(name));
        options.attitude_columns = chosen.join(", ");
    }
}

/// A checkbox whose accessible name includes its column's.
fn role(ui: &mut Ui, is_checked: &mut bool, role: &str, column: &str) -> Response {
    widgets::with_accessible_name(ui.checkbox(is_checked, role), &format!("{column} as {role}"))
}
