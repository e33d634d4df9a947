//! The Grade dialog: the roster and the submissions, how the class did in each step, and each student's points.

use egui::accesskit::Role;
use egui::{Grid, ProgressBar, RichText, ScrollArea, Ui};

use super::{pick, roster};
use crate::app::lab::{Command, Lab, Teach, TeachingFile};
use crate::app::panels::command_button;
use crate::app::widgets::{self, capitalised, heading};
use crate::classroom::{Gradebook, GradebookRow, StepStatistics, format_points};
use crate::lesson::Outcome;
use crate::text::excerpt;

const ROWS_PER_PAGE: usize = 40;
/// In points.
const NOTE_WIDTH: f32 = 420.0;

#[derive(Clone, Copy, Default, PartialEq)]
enum Filter {
    #[default]
    All,
    Noted,
    Missing,
}

#[derive(Default)]
pub struct GradesView {
    filter: Filter,
    page: usize,
}

impl GradesView {
    pub fn show(&mut self, ui: &mut Ui, lab: &Lab) {
        let classroom = &lab.teaching.classroom;
        roster(ui, lab, true);
        ui.horizontal_wrapped(|ui| {
            command_button::button(ui, lab, pick(TeachingFile::Submissions));
            ui.weak("Or drop them here: your course site's zip or CSV. Nothing leaves this machine.");
        });
        if let Some([done, total]) = classroom.progress() {
            let text = if total == 0 { "Reading the files…".to_owned() } else { format!("Graded {done} of {total}") };
            let bar = ProgressBar::new(done as f32 / total.max(1) as f32).desired_height(10.0);
            ui.label(&text);
            widgets::with_accessible_name(ui.add(bar), &text);
            return drop(command_button::button(ui, lab, Command::Teach(Teach::StopGrading)));
        }
        if classroom.ungraded() > 0 {
            let count = classroom.ungraded();
            ui.colored_label(lab.palette().danger, format!("Stopped. Submissions that are not yet graded: {count}."));
            command_button::button(ui, lab, Command::Teach(Teach::ResumeGrading));
        }
        let Some(gradebook) = &classroom.gradebook else { return };
        ui.add_space(4.0);
        widgets::announce(ui.ctx(), gradebook.summary());
        ui.label(gradebook.summary());
        ui.horizontal_wrapped(|ui| {
            for command in
                [pick(TeachingFile::Gradebook), pick(TeachingFile::Details), Command::Teach(Teach::ClearSubmissions)]
            {
                command_button::button(ui, lab, command);
            }
        });
        heading(ui, "Steps");
        ScrollArea::horizontal().id_salt("steps").show(ui, |ui| steps(ui, lab, gradebook));
        heading(ui, "Students");
        self.students(ui, lab, gradebook);
    }

    fn students(&mut self, ui: &mut Ui, lab: &Lab, gradebook: &Gradebook) {
        let filters = [
            (Filter::All, "Everyone", "Every submission, and every student who has none."),
            (Filter::Noted, "With a note", "Submissions that are broken, repeated, copied or from an unknown name."),
            (Filter::Missing, "Not handed in", "Students on the roster with no submission."),
        ];
        let is_shown = |filter, row: &GradebookRow| match filter {
            Filter::All => true,
            Filter::Noted => row.graded.is_some() && !row.notes.is_empty(),
            Filter::Missing => row.graded.is_none(),
        };
        let rows: Vec<_> = gradebook.rows.iter().enumerate().filter(|(_, row)| is_shown(self.filter, row)).collect();
        let pages = rows.len().div_ceil(ROWS_PER_PAGE).max(1);
        self.page = self.page.min(pages - 1);
        let first = self.page * ROWS_PER_PAGE;
        ui.horizontal_wrapped(|ui| {
            if let Some(filter) = widgets::tabs(ui, self.filter, &filters) {
                *self = Self { filter, page: 0 };
            }
            if pages > 1 {
                self.page -= usize::from(ui.add_enabled(self.page > 0, egui::Button::new("Previous page")).clicked());
                ui.label(format!("{} of {pages}", self.page + 1));
                self.page +=
                    usize::from(ui.add_enabled(self.page + 1 < pages, egui::Button::new("Next page")).clicked());
            }
        });
        ui.weak("Click a step's points to open that student's run.");
        ScrollArea::horizontal().id_salt("students").show(ui, |ui| {
            Grid::new("students").striped(true).spacing([14.0, 4.0]).show(ui, |ui| {
                widgets::name_container(ui, Role::Table, "Students");
                let steps = gradebook.lesson.steps.iter().zip(1..).filter(|(step, _)| step.points > 0.0);
                let total = format!("Points of {}", format_points(gradebook.lesson.points()));
                let steps = steps.map(|(_, number)| format!("Step {number}"));
                ["Student".to_owned(), total]
                    .into_iter()
                    .chain(steps)
                    .chain(["Note".to_owned()])
                    .for_each(|it| _ = ui.weak(it));
                ui.end_row();
                for (index, row) in rows.into_iter().skip(first).take(ROWS_PER_PAGE) {
                    student(ui, lab, gradebook, index, row);
                    ui.end_row();
                }
            });
        });
    }
}

fn steps(ui: &mut Ui, lab: &Lab, gradebook: &Gradebook) {
    Grid::new("steps").spacing([14.0, 2.0]).show(ui, |ui| {
        widgets::name_container(ui, Role::Table, "Steps");
        ["Step", "Right", "Wrong", "Unanswered", "Share right"].into_iter().for_each(|name| _ = ui.weak(name));
        ui.end_row();
        for StepStatistics { step, right, wrong, unanswered } in gradebook.statistics() {
            ui.label(format!("{}. {}", step + 1, excerpt(&gradebook.lesson.steps[step].title)));
            [right, wrong, unanswered].into_iter().for_each(|count| _ = ui.label(count.to_string()));
            let percent = 100 * right / (right + wrong + unanswered).max(1);
            let is_hard = percent < 50 && wrong + unanswered > 0;
            let text = format!("{percent} %{}", if is_hard { ": most of the class missed it" } else { "" });
            ui.colored_label(if is_hard { lab.palette().danger } else { lab.palette().text }, text);
            ui.end_row();
        }
    });
}

fn student(ui: &mut Ui, lab: &Lab, gradebook: &Gradebook, index: usize, row: &GradebookRow) {
    let palette = lab.palette();
    let location = row.graded.as_ref().map(|graded| graded.submission.location());
    let name = ui.label(if row.student.is_empty() { "(no name)".to_owned() } else { excerpt(&row.student) });
    location.iter().for_each(|location| _ = widgets::with_help(name.clone(), location));
    match row.points() {
        Some(points) if row.counts => ui.label(format_points(points)),
        Some(points) => ui.weak(format!("{}, not counted", format_points(points))),
        None => ui.colored_label(palette.danger, if row.graded.is_some() { "error" } else { "missing" }),
    };
    for step in (0..gradebook.lesson.steps.len()).filter(|step| gradebook.lesson.steps[*step].points > 0.0) {
        let Some(mark) = row.marks().and_then(|marks| marks[step].as_ref()) else {
            ui.weak("–");
            continue;
        };
        let (symbol, colour) = match mark.outcome {
            Outcome::Right => ("✓", palette.on_target),
            Outcome::Wrong => ("✗", palette.danger),
            Outcome::Unanswered => ("–", palette.text),
        };
        let points = format_points(mark.earned);
        let button = ui.button((RichText::new(symbol).color(colour), points.as_str()));
        let button =
            widgets::with_accessible_name(button, &format!("{points} in step {} for {}", step + 1, row.student));
        let is_clicked = widgets::with_help(button, &capitalised(&mark.detail_for_lecturer())).clicked();
        lab.send_if(is_clicked, Command::Teach(Teach::OpenRun { row: index, step }));
    }
    let source = location.filter(|_| !row.notes.is_empty()).map(|location| format!("{}: ", excerpt(&location)));
    let notes = row.notes.join("; ").replace('`', "");
    let note = source.map_or_else(|| capitalised(&notes), |source| source + notes.as_str());
    ui.vertical(|ui| {
        ui.set_width(NOTE_WIDTH);
        ui.add(egui::Label::new(note).wrap());
    });
}
