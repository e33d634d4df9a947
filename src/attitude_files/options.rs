//! Import options: what the user specifies about a file that the file leaves ambiguous.

use super::FileError;
use crate::attitude::EulerSequence;
use crate::quantity::{Choice, Param, Unit, choices};

choices! { pub enum QuaternionOrder { Auto = "auto", Xyzw = "xyzw", Wxyz = "wxyz" } }
choices! { pub enum AngleUnit { Auto = "auto", Degrees = "deg", Radians = "rad" } }
choices! { pub enum AttitudeForm { Auto = "auto", Mrp = "mrp", Euler = "euler" } }
choices! { pub enum DateOrder { Auto = "auto", DayFirst = "dmy", MonthFirst = "mdy" } }
choices! {
    pub enum RotationDirection { Auto = "auto", ReferenceToBody = "reference-to-body", BodyToReference = "body-to-reference" }
}
choices! {
    pub enum TimeUnit {
        Auto = "auto", Second = "s", Milli = "ms", Micro = "us", Nano = "ns", Minute = "min", Hour = "h", Day = "day",
        TenthMilli = "100us",
    }
}

/// The sample periods offered for a file that has no time column, s.
const COMMON_PERIODS: [f64; 5] = [0.001, 0.01, 0.02, 0.1, 1.0];

/// Limit on the length of `time_column`, in characters.
const MAX_TIME_COLUMN: usize = 200;
/// Limit on the length of `attitude_columns`, in characters.
const MAX_ATTITUDE_COLUMNS: usize = 2000;

/// The user's import options. Each is a scene key and a command-line flag.
#[derive(Clone, Debug, PartialEq)]
pub struct ImportOptions {
    /// Whether a quaternion's scalar is last or first.
    pub order: QuaternionOrder,
    pub angle_unit: AngleUnit,
    pub time_unit: TimeUnit,
    /// Whether the file gives the body's attitude or its inverse.
    pub direction: RotationDirection,
    pub date_order: DateOrder,
    /// The Euler sequence of roll, pitch and yaw in a CSV.
    pub sequence: EulerSequence,
    /// The segment to read, counted from 1. With 0, all are read.
    pub segment: usize,
    /// The time between the rows of a table, s. With 0, the times come from a column.
    pub sample_period: f64,
    /// The time column's name, or its number from 1. If empty, the header decides.
    pub time_column: String,
    /// The attitude columns' names or numbers, separated by commas. If empty, the header decides.
    pub attitude_columns: String,
    /// Whether three `attitude_columns` are MRPs or Euler angles.
    pub attitude_form: AttitudeForm,
    pub skip_bad_rows: bool,
}

/// An ambiguity that was resolved by convention.
#[derive(Clone, Debug, PartialEq)]
pub struct Assumption {
    pub ambiguity: Ambiguity,
    /// Why the file is ambiguous.
    pub reason: String,
    /// What was assumed, as a clause: "the scalar is taken to be last".
    pub resolution: String,
    /// The line of the file that the assumption concerns.
    pub line: usize,
    /// Whether the file's numbers suggest that the assumption is wrong.
    pub is_unlikely: bool,
}

impl std::fmt::Display for Assumption {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}, and {}", self.reason, self.resolution)
    }
}

/// What the user must specify or correct to read a file. Each variant names one of the [`ImportOptions`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ambiguity {
    Order,
    AngleUnit,
    TimeUnit,
    Direction,
    DateOrder,
    /// Which segment to read, of this many that cannot be joined.
    Segment(usize),
    SamplePeriod,
    TimeColumn,
    AttitudeColumns,
    AttitudeForm,
    /// Whether to skip rows that cannot be read.
    BadRows,
}

impl Default for ImportOptions {
    fn default() -> Self {
        Self {
            order: QuaternionOrder::Auto,
            angle_unit: AngleUnit::Auto,
            time_unit: TimeUnit::Auto,
            direction: RotationDirection::Auto,
            date_order: DateOrder::Auto,
            sequence: EulerSequence::YAW_PITCH_ROLL,
            segment: 0,
            sample_period: 0.0,
            time_column: String::new(),
            attitude_columns: String::new(),
            attitude_form: AttitudeForm::Auto,
            skip_bad_rows: false,
        }
    }
}

impl ImportOptions {
    pub const SEQUENCE: Param =
        Param::new("sequence", "Euler sequence", "The Euler rotation sequence of roll, pitch and yaw in a CSV.");

    /// Resolves an ambiguity. `answer` is an index into [`Ambiguity::answers`].
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn with_answer(mut self, ambiguity: Ambiguity, answer: usize) -> Self {
        match ambiguity {
            Ambiguity::Order => self.order = QuaternionOrder::ALL[answer + 1],
            Ambiguity::AngleUnit => self.angle_unit = AngleUnit::ALL[answer + 1],
            Ambiguity::TimeUnit => self.time_unit = TimeUnit::ALL[answer + 1],
            Ambiguity::Direction => self.direction = RotationDirection::ALL[answer + 1],
            Ambiguity::DateOrder => self.date_order = DateOrder::ALL[answer + 1],
            Ambiguity::Segment(_) => self.segment = answer + 1,
            Ambiguity::SamplePeriod => self.sample_period = COMMON_PERIODS[answer],
            Ambiguity::AttitudeForm => self.attitude_form = AttitudeForm::ALL[answer + 1],
            Ambiguity::BadRows => self.skip_bad_rows = true,
            Ambiguity::TimeColumn | Ambiguity::AttitudeColumns => {}
        }
        self
    }

    /// The equivalent scene keys and values, for the options that differ from their defaults.
    pub fn keys(&self) -> Vec<(&'static str, toml_edit::Value)> {
        let words = [
            (Ambiguity::Order, self.order.name()),
            (Ambiguity::AngleUnit, self.angle_unit.name()),
            (Ambiguity::TimeUnit, self.time_unit.name()),
            (Ambiguity::Direction, self.direction.name()),
            (Ambiguity::DateOrder, self.date_order.name()),
            (Ambiguity::AttitudeForm, self.attitude_form.name()),
        ];
        let columns =
            [(Ambiguity::TimeColumn, &self.time_column), (Ambiguity::AttitudeColumns, &self.attitude_columns)];
        let columns = columns.into_iter().filter(|(_, names)| !names.trim().is_empty());
        let stated = words
            .into_iter()
            .filter(|(_, word)| *word != "auto")
            .map(|(ambiguity, word)| (ambiguity.param().key, word.into()));
        let is_reordered = self.sequence != EulerSequence::YAW_PITCH_ROLL;
        stated
            .chain((self.segment > 0).then(|| (Ambiguity::Segment(0).param().key, (self.segment as i64).into())))
            .chain((self.sample_period > 0.0).then(|| (Ambiguity::SamplePeriod.param().key, self.sample_period.into())))
            .chain(is_reordered.then(|| (Self::SEQUENCE.key, self.sequence.to_string().into())))
            .chain(columns.map(|(ambiguity, names)| (ambiguity.param().key, names.as_str().into())))
            .chain(self.skip_bad_rows.then(|| (Ambiguity::BadRows.param().key, true.into())))
            .collect()
    }

    pub(super) fn check_lengths(&self) -> Result<(), FileError> {
        for (ambiguity, text, limit) in [
            (Ambiguity::TimeColumn, &self.time_column, MAX_TIME_COLUMN),
            (Ambiguity::AttitudeColumns, &self.attitude_columns, MAX_ATTITUDE_COLUMNS),
        ] {
            if text.chars().nth(limit).is_some() {
                let message =
                    format!("`{}` may have {limit} characters: give columns by number", ambiguity.param().key);
                return Err(FileError::needs_option(ambiguity, message));
            }
        }
        Ok(())
    }

    /// A note that lists the given options that do not apply to an AEM or STK file.
    pub(super) fn note_on_table_options(&self) -> Option<String> {
        let for_tables = [
            Ambiguity::TimeColumn,
            Ambiguity::AttitudeColumns,
            Ambiguity::AttitudeForm,
            Ambiguity::TimeUnit,
            Ambiguity::AngleUnit,
        ];
        let is_for_tables = |key: &&str| for_tables.iter().any(|ambiguity| ambiguity.param().key == *key);
        let given: Vec<_> = self.keys().into_iter().map(|(key, _)| key).filter(is_for_tables).collect();
        (!given.is_empty())
            .then(|| format!("the format fixes the columns and their units, so `{}` is not used", given.join("`, `")))
    }

    /// Keeps only the chosen segment, if one is chosen.
    pub(super) fn choose_segment<T>(&self, segments: &mut Vec<T>) -> Result<(), FileError> {
        if self.segment > segments.len() {
            let message = format!("there is no segment {}: the file has {}", self.segment, segments.len());
            return Err(FileError::needs_option(Ambiguity::Segment(segments.len()), message));
        }
        if let Some(index) = self.segment.checked_sub(1) {
            *segments = vec![segments.swap_remove(index)];
        }
        Ok(())
    }
}

impl TimeUnit {
    /// Converts a count of this unit to seconds. It divides where it can, since 300/1000 is the nearest number to 0.3
    /// and 300 × 0.001 may not be.
    pub(super) fn seconds(self, count: f64) -> f64 {
        match self {
            Self::Auto | Self::Second => count,
            Self::Milli => count / 1e3,
            Self::TenthMilli => count / 1e4,
            Self::Micro => count / 1e6,
            Self::Nano => count / 1e9,
            Self::Minute => count * 60.0,
            Self::Hour => count * 3600.0,
            Self::Day => count * 86400.0,
        }
    }
}

impl Ambiguity {
    /// The scene key that resolves this ambiguity. The command-line flag has the same name.
    pub fn param(self) -> &'static Param {
        const PARAMS: [Param; 11] = [
            Param::new(
                "order",
                "quaternion order",
                "Whether a quaternion's scalar is last or first, if the file does not say.",
            ),
            Param::new("angle_unit", "angle unit", "The unit of angles and rates whose columns state none."),
            Param::new("time_unit", "time unit", "The unit of a time column that states none."),
            Param::new(
                "direction",
                "direction",
                "The sense of the rotation. `reference-to-body` is the body's attitude in the reference frame, as \
                 CCSDS and STK give it: its matrix takes reference components to body components. `body-to-reference` \
                 is the inverse.",
            ),
            Param::new("date_order", "date order", "Whether a date like 03/04/2025 has the day or the month first."),
            Param::new("segment", "segment", "The segment of the file to use, counted from 1. With 0, all are used."),
            Param::new(
                "sample_period",
                "sample period",
                "The time between the rows of a table that has no times, or whose times are not to be used.",
            )
            .within(0.0, 1e6, Unit::SECOND),
            Param::new(
                "time_column",
                "time column",
                "The name of a table's time column, or its number counted from 1. At most 200 characters.",
            ),
            Param::new(
                "attitude_columns",
                "attitude columns",
                "Names or numbers of a table's columns, separated by commas: four for a quaternion, three for MRPs \
                 or for roll, pitch and yaw, or nine for a direction cosine matrix by rows. At most 2000 \
                 characters.",
            ),
            Param::new(
                "attitude_form",
                "attitude form",
                "Whether three attitude columns are modified Rodrigues parameters or Euler angles, if their names do \
                 not say.",
            ),
            Param::new(
                "skip_bad_rows",
                "skip bad rows",
                "Leave out the rows that cannot be read or are out of time order, and report how many.",
            ),
        ];
        &PARAMS[match self {
            Self::Order => 0,
            Self::AngleUnit => 1,
            Self::TimeUnit => 2,
            Self::Direction => 3,
            Self::DateOrder => 4,
            Self::Segment(_) => 5,
            Self::SamplePeriod => 6,
            Self::TimeColumn => 7,
            Self::AttitudeColumns => 8,
            Self::AttitudeForm => 9,
            Self::BadRows => 10,
        }]
    }

    /// The values to offer the user. Empty if the answer is a choice among the file's columns.
    pub fn answers(self) -> Vec<String> {
        let names = match self {
            Self::Order => QuaternionOrder::NAMES,
            Self::AngleUnit => AngleUnit::NAMES,
            Self::TimeUnit => TimeUnit::NAMES,
            Self::Direction => RotationDirection::NAMES,
            Self::DateOrder => DateOrder::NAMES,
            Self::AttitudeForm => AttitudeForm::NAMES,
            Self::BadRows => return vec!["true".to_owned()],
            Self::TimeColumn | Self::AttitudeColumns => return Vec::new(),
            Self::Segment(count) => return (1..=count.min(8)).map(|number| number.to_string()).collect(),
            Self::SamplePeriod => return COMMON_PERIODS.map(|period| period.to_string()).into(),
        };
        names[1..].iter().map(|name| (*name).to_owned()).collect()
    }

    /// Help text on the scene key that resolves this ambiguity, such as "`order = …`, with one of "xyzw", "wxyz"".
    pub fn scene_key_help(self) -> String {
        let key = self.param().key;
        let answers = match self {
            Self::TimeColumn => return format!("`{key} = \"NAME\"`"),
            Self::AttitudeColumns => return format!("`{key} = \"A,B,C,…\"`"),
            Self::BadRows => return format!("`{key} = true`"),
            Self::Segment(_) | Self::SamplePeriod => self.answers().join(", "),
            _ => format!("\"{}\"", self.answers().join("\", \"")),
        };
        format!("`{key} = …`, with one of {answers}")
    }

    /// Help text on the flags that resolve this ambiguity, such as "--order xyzw or --order wxyz".
    pub fn flag_help(self) -> String {
        let flag = |answer: String| format!("--{} {answer}", self.param().key.replace('_', "-"));
        match self {
            Self::TimeUnit => flag(self.answers().join(" | ")),
            Self::SamplePeriod => flag("0.01, or whatever it is in seconds".to_owned()),
            Self::TimeColumn => flag("NAME".to_owned()),
            Self::AttitudeColumns => flag("A,B,C,…, by name or by number".to_owned()),
            Self::BadRows => "--skip-bad-rows".to_owned(),
            _ => self.answers().into_iter().take(4).map(flag).collect::<Vec<_>>().join(" or "),
        }
    }
}
