//! A comparison of the control laws as a table: with units and marked winners to read, or as plain numbers for a CSV.

use super::TableFormat;
use crate::analysis::comparison::{Comparison, ERROR_FLOOR, Outcome, Row, Trial};
use crate::quantity::{Choice, Unit, format_significant};

pub fn outcome_text(row: &Row, trial: Trial) -> String {
    match row.outcomes[trial.index()] {
        Outcome::Measured(error) if !trial.is_timed() && error <= ERROR_FLOOR => {
            format!("<{}", trial.unit().show(error))
        }
        Outcome::Measured(value) => trial.unit().show(value),
        Outcome::Unsettled(_) => "never".to_owned(),
        Outcome::Stopped(_) => "stopped".to_owned(),
    }
}

pub fn ratio_text(comparison: &Comparison, row: &Row) -> String {
    comparison.slew_ratio(row).map_or("none".to_owned(), |ratio| format!("{ratio:.2}"))
}

/// How to read the table.
pub fn caption(comparison: &Comparison) -> String {
    let [planned, settled] =
        [comparison.minimum_time, comparison.optimal_settling_time].map(|it| Unit::SECOND.show(it));
    format!(
        "Each law has one set of gains, the best of {} tries over all the trials, and the laws are ranked by that \
         cost. A time is the settling time to 1°, and an angle is the RMS error in the second half of the run. * marks \
         the best of a trial, within 2 %. The fastest slew takes {planned}, and settles at {settled}.",
        comparison.tries
    )
}

/// The headings, and then a row for each law.
pub fn text_rows(comparison: &Comparison) -> Vec<Vec<String>> {
    let headings = ["law"].iter().chain(Trial::NAMES).chain([&"slew/optimum"]).map(|heading| heading.to_string());
    let line = |row: &Row| {
        let cell = |trial: &Trial| outcome_text(row, *trial) + if comparison.wins(row, *trial) { " *" } else { "" };
        let cells = [row.entrant.name.clone()].into_iter().chain(Trial::ALL.iter().map(cell));
        cells.chain([ratio_text(comparison, row)]).collect()
    };
    [headings.collect()].into_iter().chain(comparison.rows.iter().map(line)).collect()
}

/// As [`text_rows`], in seconds and degrees. A trial that was failed has an empty cell.
fn number_rows(comparison: &Comparison) -> Vec<Vec<String>> {
    let heading = |trial: &Trial| format!("{}_{}", trial.name(), if trial.is_timed() { "time" } else { "error_deg" });
    let headings = ["law".to_owned()].into_iter().chain(Trial::ALL.iter().map(heading));
    let headings = headings.chain(["slew_ratio", "cost", "wins"].map(str::to_owned));
    let line = |row: &Row| {
        let value = |trial: &Trial| {
            row.outcomes[trial.index()].value().map(|value| if trial.is_timed() { value } else { value.to_degrees() })
        };
        let numbers = Trial::ALL.iter().map(value).chain([comparison.slew_ratio(row), Some(row.cost)]);
        let numbers = numbers.map(|number| number.map(|it| format_significant(it, 6)).unwrap_or_default());
        let wins: Vec<_> = Trial::ALL.iter().filter(|it| comparison.wins(row, **it)).map(|it| it.name()).collect();
        [row.entrant.name.clone()].into_iter().chain(numbers).chain([wins.join(" ")]).collect()
    };
    [headings.collect()].into_iter().chain(comparison.rows.iter().map(line)).collect()
}

pub fn write(comparison: &Comparison, format: TableFormat) -> String {
    let rows = if format == TableFormat::Csv { number_rows(comparison) } else { text_rows(comparison) };
    format.write(rows) + format.legend(&caption(comparison)).as_str()
}
