//! What a user says of a file that does not say it itself.

use super::FileError;
use crate::attitude::EulerSequence;
use crate::quantity::{Choice, Param, Unit, choices};

choices! { pub enum Order { Auto = "auto", Xyzw = "xyzw", Wxyz = "wxyz" } }
choices! { pub enum AngleUnit { Auto = "auto", Degrees = "deg", Radians = "rad" } }
choices! { pub enum AttitudeForm { Auto = "auto", Mrp = "mrp", Euler = "euler" } }
choices! { pub enum DateOrder { Auto = "auto", DayFirst = "dmy", MonthFirst = "mdy" } }
choices! {
    pub enum Direction { Auto = "auto", ReferenceToBody = "reference-to-body", BodyToReference = "body-to-reference" }
}
choices! {
    pub enum TimeUnit {
        Auto = "auto", Second = "s", Milli = "ms", Micro = "us", Nano = "ns", Minute = "min", Hour = "h", Day = "day",
        TenthMilli = "100us",
    }
}

/// Offered for a file that has no times, s.
const USUAL_PERIODS: [f64; 5] = [0.001, 0.01, 0.02, 0.1, 1.0];

/// Limit on the length of `time_column`, in characters.
const MAX_TIME_COLUMN: usize = 200;
/// Limit on the length of `attitude_columns`, in characters.
const MAX_ATTITUDE_COLUMNS: usize = 2000;

#[derive(Clone, Debug, PartialEq)]
pub struct Hints {
    pub order: Order,
    pub angle_unit: AngleUnit,
    pub time_unit: TimeUnit,
    pub direction: Direction,
    pub date_order: DateOrder,
    /// Of roll, pitch and yaw in a CSV.
    pub sequence: EulerSequence,
    /// Counted from 1; 0 takes them all.
    pub segment: usize,
    /// Between the rows of a table, s; 0 takes their times from a column.
    pub sample_period: f64,
    /// A column's name, or its number from 1. If empty, the header decides.
    pub time_column: String,
    /// Names or numbers, separated by commas. If empty, the header decides.
    pub attitude_columns: String,
    /// What three `attitude_columns` hold.
    pub attitude_form: AttitudeForm,
    pub skip_bad_rows: bool,
}

/// A doubt that was settled by convention.
#[derive(Clone, Debug, PartialEq)]
pub struct Assumption {
    pub doubt: Doubt,
    /// Why there is a doubt.
    pub reason: String,
    /// "the scalar is taken to be last"
    pub taken: String,
    pub line: usize,
    /// The file's numbers speak against it.
    pub is_unlikely: bool,
}

impl std::fmt::Display for Assumption {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}, and {}", self.reason, self.taken)
    }
}

/// A question that a file leaves open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    Order,
    AngleUnit,
    TimeUnit,
    Direction,
    DateOrder,
    /// Among so many, which cannot be joined.
    Segment(usize),
    SamplePeriod,
    TimeColumn,
    AttitudeColumns,
    AttitudeForm,
    /// Whether to read on past a row that cannot be read.
    BadRows,
}

impl Default for Hints {
    fn default() -> Self {
        Self {
            order: Order::Auto,
            angle_unit: AngleUnit::Auto,
            time_unit: TimeUnit::Auto,
            direction: Direction::Auto,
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

impl Hints {
    pub const SEQUENCE: Param =
        Param::new("sequence", "Euler sequence", "The order of the turns, for roll, pitch and yaw in a CSV.");

    /// With the answer that has this place among the doubt's.
    pub fn answering(mut self, doubt: Doubt, answer: usize) -> Self {
        match doubt {
            Doubt::Order => self.order = Order::ALL[answer + 1],
            Doubt::AngleUnit => self.angle_unit = AngleUnit::ALL[answer + 1],
            Doubt::TimeUnit => self.time_unit = TimeUnit::ALL[answer + 1],
            Doubt::Direction => self.direction = Direction::ALL[answer + 1],
            Doubt::DateOrder => self.date_order = DateOrder::ALL[answer + 1],
            Doubt::Segment(_) => self.segment = answer + 1,
            Doubt::SamplePeriod => self.sample_period = USUAL_PERIODS[answer],
            Doubt::AttitudeForm => self.attitude_form = AttitudeForm::ALL[answer + 1],
            Doubt::BadRows => self.skip_bad_rows = true,
            Doubt::TimeColumn | Doubt::AttitudeColumns => {}
        }
        self
    }

    /// The scene keys that say the same.
    pub fn keys(&self) -> Vec<(&'static str, toml_edit::Value)> {
        let words = [
            (Doubt::Order, self.order.name()),
            (Doubt::AngleUnit, self.angle_unit.name()),
            (Doubt::TimeUnit, self.time_unit.name()),
            (Doubt::Direction, self.direction.name()),
            (Doubt::DateOrder, self.date_order.name()),
            (Doubt::AttitudeForm, self.attitude_form.name()),
        ];
        let columns = [(Doubt::TimeColumn, &self.time_column), (Doubt::AttitudeColumns, &self.attitude_columns)];
        let columns = columns.into_iter().filter(|(_, names)| !names.trim().is_empty());
        let stated =
            words.into_iter().filter(|(_, word)| *word != "auto").map(|(doubt, word)| (doubt.param().key, word.into()));
        let is_reordered = self.sequence != EulerSequence::YAW_PITCH_ROLL;
        stated
            .chain((self.segment > 0).then(|| (Doubt::Segment(0).param().key, (self.segment as i64).into())))
            .chain((self.sample_period > 0.0).then(|| (Doubt::SamplePeriod.param().key, self.sample_period.into())))
            .chain(is_reordered.then(|| (Self::SEQUENCE.key, self.sequence.to_string().into())))
            .chain(columns.map(|(doubt, names)| (doubt.param().key, names.as_str().into())))
            .chain(self.skip_bad_rows.then(|| (Doubt::BadRows.param().key, true.into())))
            .collect()
    }

    pub(super) fn check_lengths(&self) -> Result<(), FileError> {
        for (doubt, text, limit) in [
            (Doubt::TimeColumn, &self.time_column, MAX_TIME_COLUMN),
            (Doubt::AttitudeColumns, &self.attitude_columns, MAX_ATTITUDE_COLUMNS),
        ] {
            if text.chars().nth(limit).is_some() {
                let message = format!("`{}` may have {limit} characters: give columns by number", doubt.param().key);
                return Err(FileError::doubt(doubt, message));
            }
        }
        Ok(())
    }

    /// A note on the hints that were given and apply to no AEM or STK file.
    pub(super) fn note_on_table_hints(&self) -> Option<String> {
        let for_tables =
            [Doubt::TimeColumn, Doubt::AttitudeColumns, Doubt::AttitudeForm, Doubt::TimeUnit, Doubt::AngleUnit];
        let is_for_tables = |key: &&str| for_tables.iter().any(|doubt| doubt.param().key == *key);
        let given: Vec<_> = self.keys().into_iter().map(|(key, _)| key).filter(is_for_tables).collect();
        (!given.is_empty())
            .then(|| format!("the format fixes the columns and their units, so `{}` is not used", given.join("`, `")))
    }

    pub(super) fn choose_segment<T>(&self, segments: &mut Vec<T>) -> Result<(), FileError> {
        if self.segment > segments.len() {
            let message = format!("there is no segment {}: the file has {}", self.segment, segments.len());
            return Err(FileError::doubt(Doubt::Segment(segments.len()), message));
        }
        if let Some(index) = self.segment.checked_sub(1) {
            *segments = vec![segments.swap_remove(index)];
        }
        Ok(())
    }
}

impl TimeUnit {
    /// It divides where it can, since 300/1000 is the nearest number to 0.3 and 300 × 0.001 may not be.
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

impl Doubt {
    /// The scene key that settles it. Its flag has the same name.
    pub fn param(self) -> &'static Param {
        const PARAMS: [Param; 11] = [
            Param::new("order", "quaternion order", "Whether the scalar is last or first, if the file does not say."),
            Param::new("angle_unit", "angle unit", "Of angles and rates whose columns have none."),
            Param::new("time_unit", "time unit", "Of a time column that has none."),
            Param::new(
                "direction",
                "direction",
                "`reference-to-body` is the body's attitude in the reference frame, as CCSDS and STK give it, and a matrix that turns reference components into body ones. The other is its inverse.",
            ),
            Param::new("date_order", "date order", "Whether 03/04/2025 has the day or the month first."),
            Param::new("segment", "segment", "The one to use, counted from 1. With 0, all are."),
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
                "Names or numbers of a table's columns, separated by commas: four for a quaternion, three for MRPs or for roll, pitch and yaw, or nine for a direction cosine matrix by rows. At most 2000 characters.",
            ),
            Param::new(
                "attitude_form",
                "attitude form",
                "Whether three attitude columns are modified Rodrigues parameters or Euler angles, if their names do not say.",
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

    /// Empty where the answer is a choice among the file's own columns.
    pub fn answers(self) -> Vec<String> {
        let names = match self {
            Self::Order => Order::NAMES,
            Self::AngleUnit => AngleUnit::NAMES,
            Self::TimeUnit => TimeUnit::NAMES,
            Self::Direction => Direction::NAMES,
            Self::DateOrder => DateOrder::NAMES,
            Self::AttitudeForm => AttitudeForm::NAMES,
            Self::BadRows => return vec!["true".to_owned()],
            Self::TimeColumn | Self::AttitudeColumns => return Vec::new(),
            Self::Segment(count) => return (1..=count.min(8)).map(|number| number.to_string()).collect(),
            Self::SamplePeriod => return USUAL_PERIODS.map(|period| period.to_string()).into(),
        };
        names[1..].iter().map(|name| (*name).to_owned()).collect()
    }

    /// What to add to a scene: "`order = …`, with one of "xyzw", "wxyz""
    pub fn scene_key(self) -> String {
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

    /// "--order xyzw or --order wxyz"
    pub fn flags(self) -> String {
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
