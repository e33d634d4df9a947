//! The grades as CSV: in full, and in the form that a course site imports. Spreadsheets rely on the columns' order.

use super::gradebook::GradebookRow;
use super::{Gradebook, format_points};
use crate::export::grades_csv::{FIRST_LESSON_COLUMNS, shortened};
use crate::export::spreadsheet_safe_csv;

impl Gradebook {
    /// A row for each submission and for each missing student, with the points and the answer of each step.
    pub fn details_csv(&self) -> Vec<u8> {
        let steps = || self.lesson.steps.iter().enumerate().filter(|(_, step)| step.points > 0.0);
        let step_columns = steps()
            .flat_map(|(index, step)| [format!("{}. {}", index + 1, step.title), format!("{}. answer", index + 1)]);
        let [first, last] =
            [&FIRST_LESSON_COLUMNS[..], &["line", "context"]].map(|it| it.iter().map(|it| it.to_string()));
        let header = first.chain(step_columns).chain(last).collect();
        let cells = |row: &GradebookRow| {
            let submission = row.graded.as_ref().map(|graded| &graded.submission);
            let mut cells = vec![
                submission.map(|it| it.source.clone()),
                Some(row.student.clone()),
                Some(row.result_label().to_owned()),
                row.points().map(format_points),
                Some(format_points(self.lesson.points())),
                Some(row.notes.join("; ")),
            ];
            for mark in steps().map(|(index, _)| row.marks().and_then(|marks| marks[index].as_ref())) {
                cells.extend([mark.map(|it| format_points(it.earned)), mark.map(|it| it.detail_for_lecturer())]);
            }
            cells.extend([
                submission.and_then(|it| Some(it.line?.to_string())),
                submission.map(|it| it.context.clone()),
            ]);
            cells.into_iter().map(|cell| shortened(cell.unwrap_or_default())).collect()
        };
        spreadsheet_safe_csv([header].into_iter().chain(self.rows.iter().map(cells)).collect())
    }

    /// The roster's own identifying columns, and one column of points. A student with no grade has an empty cell, which
    /// leaves their grade in the course site as it is. With no roster, the students are those who are graded.
    pub fn import_csv(&self) -> Vec<u8> {
        let counted = self.rows.iter().filter(|row| row.counts);
        let points_of = |row: &GradebookRow| row.points().map(format_points).unwrap_or_default();
        let Some(identity) = self.class.as_ref().map(|class| &class.roster.identity) else {
            let header = vec!["Student".to_owned(), self.lesson.title.clone()];
            let rows = counted.map(|row| vec![row.student.clone(), points_of(row)]);
            return spreadsheet_safe_csv([header].into_iter().chain(rows).collect());
        };
        let mut points = vec![String::new(); identity.rows.len()];
        counted
            .filter_map(|row| Some((row.enrolled?, row)))
            .for_each(|(student, row)| points[student] = points_of(row));
        let row = |cells: &[String], last: String| [cells, &[last]].concat();
        let mut table = vec![row(&identity.headings, self.lesson.title.clone())];
        if identity.is_from_canvas {
            let mut cells = vec![String::new(); identity.headings.len()];
            cells[0] = "Points Possible".to_owned();
            table.push(row(&cells, format_points(self.lesson.points())));
        }
        table.extend(identity.rows.iter().zip(points).map(|(cells, points)| row(cells, points)));
        spreadsheet_safe_csv(table)
    }
}
