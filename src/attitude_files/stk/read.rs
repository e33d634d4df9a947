//! Parses an STK attitude file into an [`AttitudeEphemeris`].

use super::{NAME_COMMENT, SEGMENTS_COMMENT, StkDataFormat};
use crate::attitude::EulerSequence;
use crate::attitude_files::frame::StkAxes;
use crate::attitude_files::row_filter::RowFilter;
use crate::attitude_files::rows::{self, SegmentBuilder, degrees_to_radians};
use crate::attitude_files::{
    AttitudeEphemeris, AttitudeRecord, DateOrder, Epoch, FileError, FileFrame, ImportOptions, date, epoch,
};
use crate::quantity::Choice;
use crate::text::excerpt;

/// The limit on the length of `CoordinateAxes`, in characters. The value may hold an object's path.
const MAX_AXES_LENGTH: usize = 100;

struct StkReader {
    ephemeris: AttitudeEphemeris,
    frame: StkAxes,
    sequence: EulerSequence,
    has_dates: bool,
    /// The value of `NumberOfAttitudePoints`.
    declared_count: Option<usize>,
    segment_starts: Vec<usize>,
}

pub fn read(text: &str, options: &ImportOptions) -> Result<AttitudeEphemeris, FileError> {
    let mut reader = StkReader {
        ephemeris: AttitudeEphemeris::default(),
        frame: StkAxes { value: "Inertial".to_owned(), epoch: None },
        sequence: EulerSequence::ZXZ,
        has_dates: false,
        declared_count: None,
        segment_starts: Vec::new(),
    };
    let mut builder = SegmentBuilder::default();
    let mut row_filter = RowFilter::new(text, options);
    let mut form = None;
    let mut count = 0;
    let mut last_line = 1;
    let mut has_ended = false;
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        reader.comment(line);
        let line = line.split('#').next().unwrap_or(line).trim();
        let (keyword, value) =
            line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
        match form {
            _ if line.is_empty() => continue,
            None => form = reader.keyword(keyword, value).map_err(|error| error.at_line(number))?,
            Some(_) if keyword.eq_ignore_ascii_case("END") || keyword.eq_ignore_ascii_case("BEGIN") => {
                has_ended = true;
                break;
            }
            Some(form) => {
                count += 1;
                if reader.segment_starts.binary_search(&count).is_ok() {
                    builder.end_segment(&mut row_filter)?;
                }
                if let Some(record) = row_filter.filter_row(number, reader.record(form, line))? {
                    builder.add(number, record, &row_filter)?;
                }
            }
        }
        last_line = number;
    }
    let form =
        form.ok_or_else(|| FileError::new("there is no keyword such as AttitudeTimeQuaternions").at_line(last_line))?;
    builder.end_segment(&mut row_filter)?;
    let count_note = reader.note_on_count(count, has_ended);
    let StkReader { mut ephemeris, frame, .. } = reader;
    ephemeris.warnings.extend(count_note.into_iter().chain(row_filter.notes()));
    ephemeris.advice.extend(row_filter.note_on_bad_rows());
    let frame = Some(FileFrame::from_stk(frame, ephemeris.non_earth_centre(), ephemeris.name.as_deref()));
    Ok(AttitudeEphemeris {
        segments: builder.finish(&row_filter)?,
        representation: form.description().to_owned(),
        frame,
        ..ephemeris
    })
}

impl StkReader {
    fn comment(&mut self, line: &str) {
        if let Some(name) = line.strip_prefix(NAME_COMMENT) {
            self.ephemeris.name = Some(excerpt(name));
        } else if let Some(starts) = line.strip_prefix(SEGMENTS_COMMENT) {
            let room = rows::MAX_SEGMENTS.saturating_sub(self.segment_starts.len());
            self.segment_starts.extend(starts.split_whitespace().flat_map(str::parse::<usize>).take(room));
        }
    }

    /// Reads a header keyword. Returns the data format if the rows start here. Keywords that do not affect the attitude
    /// are ignored.
    fn keyword(&mut self, keyword: &str, value: &str) -> Result<Option<StkDataFormat>, FileError> {
        let invalid_value =
            |allowed: &str| FileError::new(format!("{keyword} cannot be `{}`: it can be {allowed}", excerpt(value)));
        match excerpt(keyword).to_lowercase().as_str() {
            "scenarioepoch" => self.ephemeris.epoch = Some(Epoch::parse(value)?),
            "centralbody" => self.ephemeris.centre = Some(excerpt(value)).filter(|centre| !centre.is_empty()),
            "coordinateaxes" => {
                let words = value.split_whitespace().collect::<Vec<_>>().join(" ");
                self.frame.value = words.chars().filter(|c| !c.is_control()).take(MAX_AXES_LENGTH).collect();
            }
            "coordinateaxesepoch" => self.frame.epoch = Some(excerpt(value)),
            "sequence" => self.sequence = EulerSequence::parse(value).ok_or_else(|| invalid_value("like 313"))?,
            "numberofattitudepoints" => self.declared_count = value.parse().ok(),
            "timeformat" => match value.to_lowercase().as_str() {
                "epsec" => self.has_dates = false,
                "utcg" | "iso-ymd" => self.has_dates = true,
                _ => return Err(invalid_value("EpSec, UTCG or ISO-YMD")),
            },
            word if word.starts_with("attitudetime") => {
                let known = StkDataFormat::ALL.iter().find(|form| form.name().eq_ignore_ascii_case(word));
                let unknown = || {
                    format!("{} is not read: export it as one of {}", excerpt(keyword), StkDataFormat::NAMES.join(", "))
                };
                return known.map(|form| Some(*form)).ok_or_else(|| FileError::new(unknown()));
            }
            _ => {}
        }
        Ok(None)
    }

    fn record(&mut self, form: StkDataFormat, line: &str) -> Result<AttitudeRecord, FileError> {
        let (time, rest) = rows::split_time(line, self.has_dates);
        let time = time.trim_end_matches([',', ';']);
        let values = rows::parse_values(rest, form.value_count(), form.name())?;
        let time = if self.has_dates {
            let now = epoch::to_ticks(&date::parse_with_date(time, DateOrder::Auto)?, "UTC");
            epoch::ticks_to_seconds(now - self.ephemeris.epoch.get_or_insert_with(|| Epoch::utc(now)).ticks)
        } else {
            rows::parse_spaced_cell(time)?
        };
        let attitude = match form {
            StkDataFormat::Quaternions | StkDataFormat::QuaternionsAndRates => {
                rows::attitude_from_quaternion(rows::scalar_last(&values))?
            }
            StkDataFormat::ScalarFirst => rows::attitude_from_quaternion(rows::scalar_first(&values))?,
            StkDataFormat::Euler | StkDataFormat::EulerAndRates => self.sequence.rotation(&degrees_to_radians(&values)),
            StkDataFormat::Matrix | StkDataFormat::MatrixAndRates => rows::attitude_from_dcm(&values)?,
        };
        let last_three = degrees_to_radians(&values[values.len() - 3..]);
        let rate = match form {
            StkDataFormat::QuaternionsAndRates | StkDataFormat::MatrixAndRates => Some(last_three),
            StkDataFormat::EulerAndRates => Some(self.sequence.body_rate(&degrees_to_radians(&values), &last_three)),
            _ => None,
        };
        Ok(AttitudeRecord { time, attitude, rate })
    }

    /// A warning if the file has no END, or a different number of rows than it states.
    fn note_on_count(&self, count: usize, has_ended: bool) -> Option<String> {
        let stated = |stated| format!("NumberOfAttitudePoints is {stated}, and there are {count} rows");
        Some(match self.declared_count {
            Some(expected) if has_ended && expected != count => format!("{}; all are used", stated(expected)),
            _ if has_ended => return None,
            Some(expected) if expected == count => format!("there is no END Attitude, but all {count} rows are there"),
            Some(expected) => format!("there is no END Attitude, so the file may be cut short: {}", stated(expected)),
            None => "there is no END Attitude, so the file may be cut short".to_owned(),
        })
    }
}
