//! What a table leaves to convention, which is then said.

use super::clock::Guess;
use super::layout::Form;
use super::table::Table;
use crate::ephemeris::{Assumption, Direction, Doubt, Ephemeris, Hints, Record, rates_fit};

/// A component this large puts an attitude within 36° of no turn, if it is the scalar, or else of a half turn.
const DOMINANT: f64 = 0.95;
const FORMS: [&str; 10] = ["quaternion", "quat", "orientation", "attitude", "att", "q", "mrp", "sigma", "σ", "beta"];
const FRAMES: [&str; 14] =
    ["body", "sc", "sensor", "imu", "inertial", "eci", "ecef", "icrf", "world", "ned", "enu", "nav", "lvlh", "orbit"];
const FRAME_LETTERS: &str = "bsincerolw";

/// Of numbered columns. q1 to q4 is the textbooks' scalar last, and also MATLAB's scalar first.
pub fn order(table: &Table, is_scalar_first: bool, whole: &Ephemeris) -> Option<Assumption> {
    if whole.segments.iter().all(|segment| rates_fit(&segment.rows)) {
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
    Some(Assumption { doubt: Doubt::Order, reason, taken, line: table.line, is_unlikely })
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
        taken: "it is taken for the body's attitude, reference-to-body",
        line: table.line,
        is_unlikely: false,
    })
}

pub fn time_unit(table: &Table, guess: Guess) -> Assumption {
    let reason = format!("the times are whole numbers {} apart, with no unit", guess.step);
    let taken = "they are taken for seconds";
    Assumption { doubt: Doubt::TimeUnit, reason, taken, line: table.line, is_unlikely: guess.is_counter }
}
