//! The assumptions made where a table is ambiguous, and the notes that report them to the user.

use super::decoder::{angle_scales, hinted_angle_scale};
use super::layout::ColumnRepresentation;
use super::table::CsvTable;
use super::time_column::TimeUnitGuess;
use crate::attitude_files::{
    Ambiguity, Assumption, AttitudeEphemeris, AttitudeForm, AttitudeRecord, ImportOptions, QuaternionOrder,
    RotationDirection, TimeUnit, rates_match_attitudes,
};
use crate::quantity::Choice;

/// A quaternion component this large puts the attitude within 36° of the identity if it is the scalar, or else of a
/// 180° rotation.
const DOMINANT_COMPONENT: f64 = 0.95;
const FORMS: [&str; 10] = ["quaternion", "quat", "orientation", "attitude", "att", "q", "mrp", "sigma", "σ", "beta"];
const FRAMES: [&str; 14] =
    ["body", "sc", "sensor", "imu", "inertial", "eci", "ecef", "icrf", "world", "ned", "enu", "nav", "lvlh", "orbit"];
const FRAME_LETTERS: &str = "bsincerolw";

/// The order assumed for numbered quaternion columns. Textbooks' q1 to q4 has the scalar last, and MATLAB's has it
/// first.
pub fn order(table: &CsvTable, is_scalar_first: bool, ephemeris: &AttitudeEphemeris) -> Option<Assumption> {
    if ephemeris.segments.iter().all(|segment| rates_match_attitudes(&segment.rows)) && !ephemeris.has_noisy_rates() {
        return None;
    }
    let other_scalar = |row: &AttitudeRecord| if is_scalar_first { row.attitude.k } else { row.attitude.i }.abs();
    let mean = ephemeris.records().map(other_scalar).sum::<f64>() / ephemeris.records().count() as f64;
    let looks_swapped = mean.max(other_scalar(ephemeris.records().next()?)) > DOMINANT_COMPONENT;
    let [first, last] = [0, 3].map(|column| table.name(table.layout.attitude[column]));
    let (reason, resolution) = match (looks_swapped, is_scalar_first) {
        (false, true) => return None,
        (false, false) => (format!("either `{first}` or `{last}` may be the scalar"), "it is taken to be last"),
        (true, true) => (format!("`{last}` looks more like the scalar than `{first}`"), "it is taken to be first"),
        (true, false) => (format!("`{first}` looks more like the scalar than `{last}`"), "it is taken to be last"),
    };
    // A heading of 180° is too common to count as evidence against q0 being the scalar.
    let is_unlikely = looks_swapped && !is_scalar_first;
    Some(Assumption {
        ambiguity: Ambiguity::Order,
        reason,
        resolution: resolution.to_owned(),
        line: table.header.line,
        is_unlikely,
    })
}

/// The direction assumed for names like q_BI, which authors use both for B's attitude in I and for I's in B.
pub fn direction(table: &CsvTable, options: &ImportOptions) -> Option<Assumption> {
    let first = table.layout.attitude[0];
    let (stem, _) =
        table.layout.headings[first].component().filter(|_| table.layout.form != ColumnRepresentation::EulerAngles)?;
    let rest = FORMS.iter().find_map(|form| stem.strip_prefix(form)).unwrap_or(&stem);
    let is_two_letters = rest.len() == 2 && rest != "sc" && rest.chars().all(|letter| FRAME_LETTERS.contains(letter));
    let names_two_frames = is_two_letters || FRAMES.iter().filter(|frame| rest.contains(**frame)).count() > 1;
    (names_two_frames && options.direction == RotationDirection::Auto).then(|| Assumption {
        ambiguity: Ambiguity::Direction,
        reason: format!("a name like `{}` is used both for an attitude and for its inverse", table.name(first)),
        resolution: "it is taken for the body's attitude, reference-to-body".to_owned(),
        line: table.header.line,
        is_unlikely: false,
    })
}

/// The assumption that whole-number times with no unit are in seconds.
pub fn time_unit(table: &CsvTable, guess: TimeUnitGuess) -> Assumption {
    let reason = format!("the times are whole numbers {} apart, with no unit", guess.step);
    let resolution = "they are taken for seconds".to_owned();
    Assumption {
        ambiguity: Ambiguity::TimeUnit,
        reason,
        resolution,
        line: table.header.line,
        is_unlikely: guess.is_counter,
    }
}

/// The assumption that the first column is the time.
pub fn time_column(table: &CsvTable) -> Assumption {
    Assumption {
        ambiguity: Ambiguity::TimeColumn,
        reason: "no column is named as the time".to_owned(),
        resolution: format!("the first, `{}`, is taken for it", table.name(0)),
        line: table.header.line,
        is_unlikely: false,
    }
}

/// The unit assumed for a numeric time column whose brackets hold an unrecognised unit.
pub fn unsupported_time_unit(table: &CsvTable, options: &ImportOptions) -> Option<Assumption> {
    let column = table.layout.time?;
    let heading = &table.layout.headings[column];
    (heading.has_unsupported_time_unit && options.time_unit == TimeUnit::Auto).then(|| Assumption {
        ambiguity: Ambiguity::TimeUnit,
        reason: format!("the unit of `{}` is not understood", table.name(column)),
        resolution: format!("it is taken to be {}", heading.time_unit.unwrap_or(TimeUnit::Second).name()),
        line: table.header.line,
        is_unlikely: true,
    })
}

/// The columns assumed when several sets could be the MRPs: `sigma1_2` may be the first component for the second
/// spacecraft, or the reverse.
pub fn other_mrps(table: &CsvTable) -> Option<Assumption> {
    let other = table.layout.other_attitude.filter(|_| table.layout.form == ColumnRepresentation::Mrp)?;
    let used: Vec<_> = table.layout.attitude.iter().map(|column| table.name(*column)).collect();
    Some(Assumption {
        ambiguity: Ambiguity::AttitudeColumns,
        reason: format!("columns like `{}` may hold the MRPs too", table.name(other)),
        resolution: format!("`{}` are used", used.join("`, `")),
        line: table.header.line,
        is_unlikely: false,
    })
}

/// A sentence for each disagreement between the import options and the header, saying which applies.
pub fn conflicts(table: &CsvTable, options: &ImportOptions) -> Vec<String> {
    let layout = &table.layout;
    let mut notes = Vec::new();
    let time = layout.time.unwrap_or(0);
    if options.sample_period > 0.0 && !options.time_column.trim().is_empty() {
        notes.push(format!("the sample period is used, not the time column `{}`", table.name(time)));
    }
    let header_unit = layout
        .time
        .map(|column| &layout.headings[column])
        .filter(|heading| !heading.has_unsupported_time_unit)
        .and_then(|heading| heading.time_unit);
    if let Some(stated) = header_unit.filter(|stated| ![*stated, TimeUnit::Auto].contains(&options.time_unit)) {
        let (stated, given) = (stated.name(), options.time_unit.name());
        notes.push(format!("`{}` is in {stated} by its name, and is read in {given} as asked", table.name(time)));
    }
    let header_scales =
        angle_scales(layout, &layout.attitude).filter(|_| layout.form == ColumnRepresentation::EulerAngles);
    if header_scales
        .zip(hinted_angle_scale(options))
        .is_some_and(|(stated, given)| stated.iter().any(|scale| *scale != given))
    {
        notes.push(format!("the angles' own unit is used, not {}", options.angle_unit.name()));
    }
    if layout.form == ColumnRepresentation::NamedScalarQuaternion && options.order != QuaternionOrder::Auto {
        let scalar = layout.attitude[3];
        if (scalar < layout.attitude[0]) != (options.order == QuaternionOrder::Wxyz) {
            let (scalar, given) = (table.name(scalar), options.order.name());
            notes.push(format!("`{scalar}` is the scalar by its name, so the order {given} is not used"));
        }
    }
    let form = match layout.form {
        ColumnRepresentation::Mrp => AttitudeForm::Mrp,
        ColumnRepresentation::EulerAngles => AttitudeForm::Euler,
        _ => AttitudeForm::Auto,
    };
    if ![form, AttitudeForm::Auto].contains(&options.attitude_form) {
        let given = options.attitude_form.name();
        notes.push(format!("the attitude form {given} is not used, since it is for three chosen attitude columns"));
    }
    notes
}
