//! What a table leaves to convention, which is then said.

use super::clock::Guess;
use super::layout::Form;
use super::meaning::{hinted_size, sizes};
use super::table::Table;
use crate::ephemeris::{
    Assumption, AttitudeForm, Direction, Doubt, Ephemeris, Hints, Order, Record, TimeUnit, rates_fit,
};
use crate::quantity::Choice;

/// A component this large puts an attitude within 36° of no turn, if it is the scalar, or else of a half turn.
const DOMINANT: f64 = 0.95;
const FORMS: [&str; 10] = ["quaternion", "quat", "orientation", "attitude", "att", "q", "mrp", "sigma", "σ", "beta"];
const FRAMES: [&str; 14] =
    ["body", "sc", "sensor", "imu", "inertial", "eci", "ecef", "icrf", "world", "ned", "enu", "nav", "lvlh", "orbit"];
const FRAME_LETTERS: &str = "bsincerolw";

/// Of numbered columns. q1 to q4 is the textbooks' scalar last, and also MATLAB's scalar first.
pub fn order(table: &Table, is_scalar_first: bool, whole: &Ephemeris) -> Option<Assumption> {
    if whole.segments.iter().all(|segment| rates_fit(&segment.rows)) && !whole.has_noisy_rates() {
        return None;
    }
    let other_scalar = |row: &Record| if is_scalar_first { row.attitude.k } else { row.attitude.i }.abs();
    let mean = whole.records().map(other_scalar).sum::<f64>() / whole.records().count() as f64;
    let is_upside_down = mean.max(other_scalar(whole.records().next()?)) > DOMINANT;
    let [first, last] = [0, 3].map(|at| table.name(table.layout.attitude[at]));
    let (reason, taken) = match (is_upside_down, is_scalar_first) {
        (false, true) => return None,
        (false, false) => (format!("either `{first}` or `{last}` may be the scalar"), "it is taken to be last"),
        (true, true) => (format!("`{last}` looks more like the scalar than `{first}`"), "it is taken to be first"),
        (true, false) => (format!("`{first}` looks more like the scalar than `{last}`"), "it is taken to be last"),
    };
    // A heading of 180° is too usual to speak against q0.
    let is_unlikely = is_upside_down && !is_scalar_first;
    Some(Assumption { doubt: Doubt::Order, reason, taken: taken.to_owned(), line: table.header.line, is_unlikely })
}

/// Authors write q_BI both for B's attitude in I, and for I's in B.
pub fn direction(table: &Table, hints: &Hints) -> Option<Assumption> {
    let first = table.layout.attitude[0];
    let (stem, _) = table.layout.headings[first].component().filter(|_| table.layout.form != Form::Angles)?;
    let rest = FORMS.iter().find_map(|form| stem.strip_prefix(form)).unwrap_or(&stem);
    let is_two_letters = rest.len() == 2 && rest != "sc" && rest.chars().all(|letter| FRAME_LETTERS.contains(letter));
    let names_two = is_two_letters || FRAMES.iter().filter(|frame| rest.contains(**frame)).count() > 1;
    (names_two && hints.direction == Direction::Auto).then(|| Assumption {
        doubt: Doubt::Direction,
        reason: format!("a name like `{}` is used both for an attitude and for its inverse", table.name(first)),
        taken: "it is taken for the body's attitude, reference-to-body".to_owned(),
        line: table.header.line,
        is_unlikely: false,
    })
}

pub fn time_unit(table: &Table, guess: Guess) -> Assumption {
    let reason = format!("the times are whole numbers {} apart, with no unit", guess.step);
    let taken = "they are taken for seconds".to_owned();
    Assumption { doubt: Doubt::TimeUnit, reason, taken, line: table.header.line, is_unlikely: guess.is_counter }
}

pub fn time_column(table: &Table) -> Assumption {
    Assumption {
        doubt: Doubt::TimeColumn,
        reason: "no column is named as the time".to_owned(),
        taken: format!("the first, `{}`, is taken for it", table.name(0)),
        line: table.header.line,
        is_unlikely: false,
    }
}

/// Of a column of plain numbers whose brackets hold something that is not read as a unit.
pub fn odd_time_unit(table: &Table, hints: &Hints) -> Option<Assumption> {
    let column = table.layout.time?;
    let heading = &table.layout.headings[column];
    (heading.has_odd_time_unit && hints.time_unit == TimeUnit::Auto).then(|| Assumption {
        doubt: Doubt::TimeUnit,
        reason: format!("the unit of `{}` is not understood", table.name(column)),
        taken: format!("it is taken to be {}", heading.time_unit.unwrap_or(TimeUnit::Second).name()),
        line: table.header.line,
        is_unlikely: true,
    })
}

/// `sigma1_2` may be the first component for the second spacecraft, or the other way round.
pub fn other_mrps(table: &Table) -> Option<Assumption> {
    let other = table.layout.other_attitude.filter(|_| table.layout.form == Form::Mrp)?;
    let used: Vec<_> = table.layout.attitude.iter().map(|at| table.name(*at)).collect();
    Some(Assumption {
        doubt: Doubt::AttitudeColumns,
        reason: format!("columns like `{}` may hold the MRPs too", table.name(other)),
        taken: format!("`{}` are used", used.join("`, `")),
        line: table.header.line,
        is_unlikely: false,
    })
}

/// A sentence for each place where the user's hints and the header disagree, saying which holds.
pub fn conflicts(table: &Table, hints: &Hints) -> Vec<String> {
    let layout = &table.layout;
    let mut notes = Vec::new();
    let time = layout.time.unwrap_or(0);
    if hints.sample_period > 0.0 && !hints.time_column.trim().is_empty() {
        notes.push(format!("the sample period is used, not the time column `{}`", table.name(time)));
    }
    let own_unit =
        layout.time.map(|at| &layout.headings[at]).filter(|it| !it.has_odd_time_unit).and_then(|it| it.time_unit);
    if let Some(own) = own_unit.filter(|own| ![*own, TimeUnit::Auto].contains(&hints.time_unit)) {
        let (own, given) = (own.name(), hints.time_unit.name());
        notes.push(format!("`{}` is in {own} by its name, and is read in {given} as asked", table.name(time)));
    }
    let own_sizes = sizes(layout, &layout.attitude).filter(|_| layout.form == Form::Angles);
    if own_sizes.zip(hinted_size(hints)).is_some_and(|(own, given)| own.iter().any(|size| *size != given)) {
        notes.push(format!("the angles' own unit is used, not {}", hints.angle_unit.name()));
    }
    if layout.form == Form::Lettered && hints.order != Order::Auto {
        let scalar = layout.attitude[3];
        if (scalar < layout.attitude[0]) != (hints.order == Order::Wxyz) {
            let (scalar, given) = (table.name(scalar), hints.order.name());
            notes.push(format!("`{scalar}` is the scalar by its name, so the order {given} is not used"));
        }
    }
    let form = match layout.form {
        Form::Mrp => AttitudeForm::Mrp,
        Form::Angles => AttitudeForm::Euler,
        _ => AttitudeForm::Auto,
    };
    if ![form, AttitudeForm::Auto].contains(&hints.attitude_form) {
        let given = hints.attitude_form.name();
        notes.push(format!("the attitude form {given} is not used, since it is for three chosen attitude columns"));
    }
    notes
}
