//! Asks what an attitude file means, and shows what each answer makes of it.

use egui::{Grid, Label, RichText, Ui};

use super::setting::capitalised;
use crate::app::lab::Unclear;
use crate::ephemeris::Doubt;

fn label(doubt: Doubt, answer: &str) -> String {
    match answer {
        "xyzw" => "Scalar last",
        "wxyz" => "Scalar first",
        "deg" => "Degrees",
        "rad" => "Radians",
        "dmy" => "Day first",
        "mdy" => "Month first",
        "reference-to-body" => "Reference to body",
        "body-to-reference" => "Body to reference",
        _ if doubt == Doubt::TimeUnit => answer,
        _ if doubt == Doubt::SamplePeriod => return format!("{answer} s"),
        _ => return format!("Segment {answer}"),
    }
    .to_owned()
}

/// Gives the answer that is chosen.
pub fn show(ui: &mut Ui, unclear: &Unclear) -> Option<usize> {
    ui.set_width(640.0);
    ui.heading(unclear.file.path.file_name().unwrap_or_default().to_string_lossy());
    ui.label(format!("{}. Which is it?", capitalised(&unclear.message.replace('`', ""))));
    if unclear.doubt == Doubt::Direction {
        ui.weak(unclear.doubt.param().help.replace('`', ""));
    }
    if unclear.doubt == Doubt::SamplePeriod {
        ui.weak("For another period, choose any of these, and then type it under File.");
    }
    ui.add_space(6.0);
    egui::Frame::group(ui.style()).show(ui, |ui| {
        ui.set_width(ui.available_width());
        for line in &unclear.first_lines {
            ui.add(Label::new(RichText::new(line).monospace()).truncate());
        }
    });
    ui.add_space(6.0);
    let mut chosen = None;
    Grid::new("answers").spacing([12.0, 6.0]).show(ui, |ui| {
        for (index, (answer, preview)) in unclear.doubt.answers().iter().zip(&unclear.previews).enumerate() {
            chosen = chosen.or(ui.button(label(unclear.doubt, answer)).clicked().then_some(index));
            ui.weak(preview);
            ui.end_row();
        }
    });
    ui.add_space(8.0);
    if ui.button("Cancel").clicked() {
        ui.close();
    }
    chosen
}
