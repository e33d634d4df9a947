//! STK's attitude file, `.a`.

use std::io::{self, Write};

use chrono::Datelike;

use super::rows::{self, Rows, radians};
use super::{Axes, DateOrder, Ephemeris, Epoch, FileError, Record, date, epoch, has_rates, inert, write_numbers};
use crate::attitude::EulerSequence;
use crate::quantity::{Choice, choices};
use crate::text::excerpt;

/// The format has no place for these, so comments that start so keep them.
const NAME: &str = "# Object:";
const SEGMENTS: &str = "# Segments start at rows:";

choices! {
    enum Form {
        Quaternions = "AttitudeTimeQuaternions",
        ScalarFirst = "AttitudeTimeQuatScalarFirst",
        QuaternionsAndRates = "AttitudeTimeQuatAngVels",
        Euler = "AttitudeTimeEulerAngles",
        EulerAndRates = "AttitudeTimeEulerAnglesAndRates",
        Matrix = "AttitudeTimeDCM",
        MatrixAndRates = "AttitudeTimeDCMAngVels",
    }
}

impl Form {
    fn words(self) -> &'static str {
        match self {
            Self::Quaternions | Self::ScalarFirst => "quaternions",
            Self::QuaternionsAndRates => "quaternions and rates",
            Self::Euler | Self::EulerAndRates => "Euler angles",
            Self::Matrix | Self::MatrixAndRates => "matrices",
        }
    }

    /// How many numbers follow the time.
    fn width(self) -> usize {
        match self {
            Self::Euler => 3,
            Self::Quaternions | Self::ScalarFirst => 4,
            Self::EulerAndRates => 6,
            Self::QuaternionsAndRates => 7,
            Self::Matrix => 9,
            Self::MatrixAndRates => 12,
        }
    }
}

struct Reader {
    whole: Ephemeris,
    sequence: EulerSequence,
    has_dates: bool,
    stated_count: Option<usize>,
    segment_starts: Vec<usize>,
}

pub fn read(text: &str) -> Result<Ephemeris, FileError> {
    let whole = Ephemeris { axes: Some(Axes::from_stk("Inertial")), ..Ephemeris::default() };
    let mut reader = Reader {
        whole,
        sequence: EulerSequence::ZXZ,
        has_dates: false,
        stated_count: None,
        segment_starts: Vec::new(),
    };
    let (mut form, mut rows, mut count, mut last) = (None, Rows::default(), 0, 1);
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        reader.comment(line);
        let line = line.split('#').next().unwrap_or(line).trim();
        let (keyword, value) =
            line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
        match form {
            _ if line.is_empty() => continue,
            None => form = reader.keyword(keyword, value).map_err(|error| error.at(number))?,
            Some(form) if keyword.eq_ignore_ascii_case("END") || keyword.eq_ignore_ascii_case("BEGIN") => {
                return reader.finish(form, rows, count);
            }
            Some(form) => {
                count += 1;
                if reader.segment_starts.binary_search(&count).is_ok() {
                    rows.end_segment();
                }
                reader.record(form, line).and_then(|record| rows.push(record)).map_err(|error| error.at(number))?;
            }
        }
        last = number;
    }
    let lack = if form.is_some() {
        "END Attitude, so the file may be cut short"
    } else {
        "keyword such as AttitudeTimeQuaternions"
    };
    Err(FileError::new(format!("there is no {lack}")).at(last))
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
            "coordinateaxes" => self.whole.axes = Some(Axes::from_stk(value)),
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
        let time = if self.has_dates {
            let now = epoch::ticks_of(&date::read_dated(time, DateOrder::Auto)?, "UTC");
            epoch::seconds(now - self.whole.epoch.get_or_insert_with(|| Epoch::utc(now)).ticks)
        } else {
            rows::spaced_number(time)?
        };
        let values = rows::values(rest.split_whitespace(), form.width(), form.name())?;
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

    fn finish(mut self, form: Form, rows: Rows, count: usize) -> Result<Ephemeris, FileError> {
        if let Some(stated) = self.stated_count.filter(|stated| *stated != count) {
            self.whole
                .warnings
                .push(format!("NumberOfAttitudePoints is {stated}, and there are {count} rows; all are used"));
        }
        Ok(Ephemeris { segments: rows.finish()?, form: form.words().to_owned(), ..self.whole })
    }
}

pub fn write(whole: &Ephemeris, out: &mut impl Write) -> io::Result<Vec<String>> {
    let (timeline, mut losses) = (whole.timeline(), Vec::new());
    let (count, with_rates) =
        (timeline.iter().map(|rows| rows.len()).sum::<usize>(), timeline.iter().all(|rows| has_rates(rows)));
    if let lost @ 1.. = whole.records().count() - count {
        losses.push(format!("STK's time cannot go back, so {lost} rows that later segments overlap are left out; --segment takes one alone"));
    }
    if !with_rates && whole.records().any(|row| row.rate.is_some()) {
        losses.push("only some segments have rates, so none are written".to_owned());
    }
    let own = whole.epoch.clone().unwrap_or_else(Epoch::usual);
    let (day, time) = own
        .in_utc()
        .unwrap_or_else(|| {
            losses.push(format!("STK's epoch is in UTC, and the date in {} is written as if it were", own.system));
            own.clone()
        })
        .calendar(0.0)?;
    let axes = whole.axes.clone().unwrap_or_else(Axes::inertial);
    let axes = axes.stk_name().map(str::to_owned).unwrap_or_else(|| {
        losses.push(format!("STK may not know the frame {}: check CoordinateAxes", axes.name));
        inert(&axes.name).replace(' ', "_")
    });
    writeln!(out, "stk.v.12.0\n\n# WrittenBy Slewlab")?;
    whole.name.iter().try_for_each(|name| writeln!(out, "{NAME} {}", inert(name)))?;
    let starts = timeline.iter().scan(1, |row, rows| Some(std::mem::replace(row, *row + rows.len()).to_string()));
    starts
        .skip(1)
        .collect::<Vec<_>>()
        .chunks(20)
        .try_for_each(|starts| writeln!(out, "{SEGMENTS} {}", starts.join(" ")))?;
    writeln!(out, "\nBEGIN Attitude\n\nNumberOfAttitudePoints {count}")?;
    writeln!(out, "ScenarioEpoch {} {} {:04} {time}", day.day(), date::MONTHS[day.month0() as usize], day.year())?;
    let form = if with_rates { Form::QuaternionsAndRates } else { Form::Quaternions };
    writeln!(out, "CentralBody Earth\nCoordinateAxes {axes}\n\n{}", form.name())?;
    for row in timeline.into_iter().flatten() {
        write!(out, "{:23.16e}", row.time)?;
        write_numbers(out, row, with_rates)?;
    }
    writeln!(out, "\nEND Attitude")?;
    Ok(losses)
}
