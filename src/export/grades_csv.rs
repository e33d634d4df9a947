//! The CSV of grades, with a row for each submission. Lecturers' spreadsheets rely on the columns' names and order.

use super::spreadsheet_safe_csv::spreadsheet_safe_csv;
use crate::analysis::Score;
use crate::analysis::assignment::{Assignment, GradeResult, GradeRow};
use crate::analysis::goals::GoalResult;

const FIRST_COLUMNS: [&str; 6] = ["source", "student", "result", "goals_met", "goals", "note"];
/// Those of the grades of a lesson.
pub const FIRST_LESSON_COLUMNS: [&str; 6] = ["source", "student", "result", "points", "out_of", "note"];
/// The most characters in one cell.
const MAX_CELL_LENGTH: usize = 2000;

/// Whether `text` is a table of grades that was written earlier, even if a spreadsheet has saved it since.
pub fn is_grades(text: &str) -> bool {
    let header = text.lines().next().unwrap_or_default();
    let cells = || header.split([',', ';', '\t']).map(|cell| cell.trim_matches('"'));
    [FIRST_COLUMNS, FIRST_LESSON_COLUMNS].into_iter().any(|columns| cells().take(columns.len()).eq(columns))
}

/// Encodes the table of grades as CSV.
pub fn write(assignment: &Assignment, rows: &[GradeRow]) -> Vec<u8> {
    let goal_names = |graded: &GradeResult| -> Vec<String> {
        let heading = |score: &Score, goal: &GoalResult| format!("{} {}", score.name, goal.name());
        graded.scores.iter().flat_map(|score| score.goals.iter().map(move |goal| heading(score, goal))).collect()
    };
    let goals = rows.iter().flat_map(|row| &row.graded).next().map(goal_names).unwrap_or_default();
    let mut header = [&FIRST_COLUMNS.map(str::to_owned)[..], &goals, &assignment.scene().assignment.keys].concat();
    let width = header.len();
    header.extend(["line", "context"].map(str::to_owned));
    let cells = |row: &GradeRow| {
        let mut cells = vec![row.source.clone(), row.student.clone(), row.result_label().to_owned()];
        match &row.graded {
            Ok(graded) => cells.extend(result_cells(graded)),
            Err(reason) => cells.extend([String::new(), String::new(), reason.to_string()]),
        }
        cells.resize(width, String::new());
        cells.extend([row.line.map(|line| line.to_string()).unwrap_or_default(), row.line_prefix.clone()]);
        cells.into_iter().map(shortened).collect()
    };
    spreadsheet_safe_csv([header].into_iter().chain(rows.iter().map(cells)).collect())
}

/// A cell that is cut to a length that a spreadsheet takes.
pub fn shortened(cell: String) -> String {
    match cell.chars().nth(MAX_CELL_LENGTH) {
        Some(_) => cell.chars().take(MAX_CELL_LENGTH - 1).chain(['…']).collect(),
        None => cell,
    }
}

/// The cells that follow `result`.
fn result_cells(graded: &GradeResult) -> Vec<String> {
    let results: Vec<_> = graded.scores.iter().flat_map(|score| &score.goals).collect();
    let met = results.iter().filter(|result| result.met).count();
    let found = results.iter().map(|it| format!("{}: {}", if it.met { "met" } else { "missed" }, it.found));
    let values = graded.values.iter().map(|value| value.clone().unwrap_or_default());
    [met.to_string(), results.len().to_string(), graded.notes.join("; ")]
        .into_iter()
        .chain(found)
        .chain(values)
        .collect()
}
