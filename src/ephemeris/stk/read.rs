//! From an STK file's lines to an [`Ephemeris`].

use super::{Form, NAME, SEGMENTS};
use crate::attitude::EulerSequence;
use crate::ephemeris::axes::StkAxes;
use crate::ephemeris::omissions::Omissions;
use crate::ephemeris::rows::{self, Rows, radians};
use crate::ephemeris::{Axes, DateOrder, Ephemeris, Epoch, FileError, Hints, Record, date, epoch};
use crate::quantity::Choice;
use crate::text::excerpt;

/// Characters of `CoordinateAxes` that are kept. The value may hold an object's path.
const MAX_AXES_LENGTH: usize = 100;

struct Reader {
    whole: Ephemeris,
    axes: StkAxes,
    sequence: EulerSequence,
    has_dates: bool,
    stated_count: Option<usize>,
    segment_starts: Vec<usize>,
}

pub fn read(text: &str, hints: &Hints) -> Result<Ephemeris, FileError> {
    let mut reader = Reader {
        whole: Ephemeris::default(),
        axes: StkAxes { words: "Inertial".to_owned(), epoch: None },
        sequence: EulerSequence::ZXZ,
        has_dates: false,
        stated_count: None,
        segment_starts: Vec::new(),
    };
    let mut rows = Rows::default();
    let mut omissions = Omissions::of(text, hints);
    let mut form = None;
    let mut count = 0;
    let mut last = 1;
    let mut has_ended = false;
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        reader.comment(line);
        let line = line.split('#').next().unwrap_or(line).trim();
        let (keyword, value) =
            line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
        match form {
            _ if line.is_empty() => continue,
            None => form = reader.keyword(keyword, value).map_err(|error| error.at(number))?,
            Some(_) if keyword.eq_ignore_ascii_case("END") || keyword.eq_ignore_ascii_case("BEGIN") => {
                has_ended = true;
                break;
            }
            Some(form) => {
                count += 1;
                if reader.segment_starts.binary_search(&count).is_ok() {
                    rows.end_segment(&mut omissions)?;
                }
                if let Some(record) = omissions.sift(number, reader.record(form, line))? {
                    rows.add(number, record, &omissions)?;
                }
            }
        }
        last = number;
    }
    let form = form.ok_or_else(|| FileError::new("there is no keyword such as AttitudeTimeQuaternions").at(last))?;
    rows.end_segment(&mut omissions)?;
    let count_note = reader.note_on_count(count, has_ended);
    let Reader { mut whole, axes, .. } = reader;
    whole.warnings.extend(count_note.into_iter().chain(omissions.notes()));
    whole.advice.extend(omissions.note_on_bad_rows());
    let axes = Some(Axes::from_stk(axes, whole.other_world(), whole.name.as_deref()));
    Ok(Ephemeris { segments: rows.finish(&omissions)?, form: form.words().to_owned(), axes, ..whole })
}

impl Reader {
    fn comment(&mut self, line: &str) {
        if let Some(name) = line.strip_prefix(NAME) {
            self.whole.name = Some(excerpt(name));
        } else if let Some(starts) = line.strip_prefix(SEGMENTS) {
            let room = rows::MOST_SEGMENTS.saturating_sub(self.segment_starts.len());
            self.segment_starts.extend(starts.split_whitespace().flat_map(str::parse::<usize>).take(room));
        }
    }

    /// Gives the form of the rows, if they start here. Keywords that do not bear on the attitude are passed over.
    fn keyword(&mut self, keyword: &str, value: &str) -> Result<Option<Form>, FileError> {
        let wrong =
            |allowed: &str| FileError::new(format!("{keyword} cannot be `{}`: it can be {allowed}", excerpt(value)));
        match excerpt(keyword).to_lowercase().as_str() {
            "scenarioepoch" => self.whole.epoch = Some(Epoch::parse(value)?),
            "centralbody" => self.whole.centre = Some(excerpt(value)).filter(|centre| !centre.is_empty()),
            "coordinateaxes" => {
                let words = value.split_whitespace().collect::<Vec<_>>().join(" ");
                self.axes.words = words.chars().filter(|c| !c.is_control()).take(MAX_AXES_LENGTH).collect();
            }
            "coordinateaxesepoch" => self.axes.epoch = Some(excerpt(value)),
            "sequence" => self.sequence = EulerSequence::parse(value).ok_or_else(|| wrong("like 313"))?,
            "numberofattitudepoints" => self.stated_count = value.parse().ok(),
            "timeformat" => match value.to_lowercase().as_str() {
                "epsec" => self.has_dates = false,
                "utcg" | "iso-ymd" => self.has_dates = true,
                _ => return Err(wrong("EpSec, UTCG or ISO-YMD")),
            },
            word if word.starts_with("attitudetime") => {
                let known = Form::ALL.iter().find(|form| form.name().eq_ignore_ascii_case(word));
                let unknown =
                    || format!("{} is not read: export it as one of {}", excerpt(keyword), Form::NAMES.join(", "));
                return known.map(|form| Some(*form)).ok_or_else(|| FileError::new(unknown()));
            }
            _ => {}
        }
        Ok(None)
    }

    fn record(&mut self, form: Form, line: &str) -> Result<Record, FileError> {
        let (time, rest) = rows::split_time(line, self.has_dates);
        let time = time.trim_end_matches([',', ';']);
        let values = rows::values(rest, form.width(), form.name())?;
        let time = if self.has_dates {
            let now = epoch::ticks_of(&date::read_dated(time, DateOrder::Auto)?, "UTC");
            epoch::seconds(now - self.whole.epoch.get_or_insert_with(|| Epoch::utc(now)).ticks)
        } else {
            rows::spaced_number(time)?
        };
        let attitude = match form {
            Form::Quaternions | Form::QuaternionsAndRates => rows::unit(rows::scalar_last(&values))?,
            Form::ScalarFirst => rows::unit(rows::scalar_first(&values))?,
            Form::Euler | Form::EulerAndRates => self.sequence.rotation(&radians(&values)),
            Form::Matrix | Form::MatrixAndRates => rows::matrix(&values)?,
        };
        let last_three = radians(&values[values.len() - 3..]);
        let rate = match form {
            Form::QuaternionsAndRates | Form::MatrixAndRates => Some(last_three),
            Form::EulerAndRates => Some(self.sequence.body_rate(&radians(&values), &last_three)),
            _ => None,
        };
        Ok(Record { time, attitude, rate })
    }

    fn note_on_count(&self, count: usize, has_ended: bool) -> Option<String> {
        let stated = |stated| format!("NumberOfAttitudePoints is {stated}, and there are {count} rows");
        Some(match self.stated_count {
            Some(promised) if has_ended && promised != count => format!("{}; all are used", stated(promised)),
            _ if has_ended => return None,
            Some(promised) if promised == count => format!("there is no END Attitude, but all {count} rows are there"),
            Some(promised) => format!("there is no END Attitude, so the file may be cut short: {}", stated(promised)),
            None => "there is no END Attitude, so the file may be cut short".to_owned(),
        })
    }
}
