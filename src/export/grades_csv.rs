//! The CSV of grades, with a row for each submission. Lecturers' spreadsheets rely on the columns' names and order.

use super::text_csv::text_csv;
use crate::analysis::assignment::{Assignment, Graded, Row};

const FIRST_COLUMNS: [&str; 6] = ["source", "student", "result", "goals_met", "goals", "note"];
/// The most characters in one cell.
const MAX_CELL_LENGTH: usize = 2000;

/// Whether `text` is a table of grades that was written earlier, even if a spreadsheet has saved it since.
pub fn is_grades(text: &str) -> bool {
    let header = text.lines().next().unwrap_or_default();
    header.split([',', ';', '\t']).map(|cell| cell.trim_matches('"')).take(FIRST_COLUMNS.len()).eq(FIRST_COLUMNS)
}

pub fn write(assignment: &Assignment, rows: &[Row]) -> Vec<u8> {
    let goal_names = |graded: &Graded| -> Vec<String> {
        let of_score =
            graded.scores.iter().map(|score| score.goals.iter().map(|it| format!("{} {}", score.name, it.goal)));
        of_score.flatten().collect()
    };
    let goals = rows.iter().flat_map(|row| &row.graded).next().map(goal_names).unwrap_or_default();
    let mut header = [&FIRST_COLUMNS.map(str::to_owned)[..], &goals, &assignment.scene().assignment.keys].concat();
    let width = header.len();
    header.extend(["line", "context"].map(str::to_owned));
    let cells = |row: &Row| {
        let mut cells = vec![row.source.clone(), row.student.clone(), row.result().to_owned()];
        match &row.graded {
            Ok(graded) => cells.extend(figures(graded)),
            Err(reason) => cells.extend([String::new(), String::new(), reason.to_string()]),
        }
        cells.resize(width, String::new());
        cells.extend([row.line.map(|line| line.to_string()).unwrap_or_default(), row.context.clone()]);
        cells.into_iter().map(shortened).collect()
    };
    text_csv([header].into_iter().chain(rows.iter().map(cells)).collect())
}

fn shortened(cell: String) -> String {
    match cell.chars().nth(MAX_CELL_LENGTH) {
        Some(_) => cell.chars().take(MAX_CELL_LENGTH - 1).chain(['…']).collect(),
        None => cell,
    }
}

/// The cells that follow `result`.
fn figures(graded: &Graded) -> Vec<String> {
    let verdicts: Vec<_> = graded.scores.iter().flat_map(|score| &score.goals).collect();
    let met = verdicts.iter().filter(|verdict| verdict.met).count();
    let found = verdicts.iter().map(|it| format!("{}: {}", if it.met { "met" } else { "missed" }, it.found));
    let values = graded.values.iter().map(|value| value.clone().unwrap_or_default());
    [met.to_string(), verdicts.len().to_string(), graded.notes.join("; ")]
        .into_iter()
        .chain(found)
        .chain(values)
        .collect()
}
