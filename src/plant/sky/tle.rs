//! A two-line element set, propagated by SGP4.

use std::f64::consts::TAU;

use super::almanac::inertial_from_teme;
use super::date::Date;
use crate::attitude::Vector;
use crate::attitude_files::Epoch;
use crate::plant::{Elements, Orbit, Planet};
use crate::quantity::time_of_day::DAY;

const LINE_LENGTH: usize = 69;
/// Below this altitude a spacecraft has re-entered, m.
const REENTRY_ALTITUDE: f64 = 80e3;

#[derive(Clone, Debug)]
pub struct Tle {
    /// The element set's own epoch.
    pub date: Date,
    lines: [String; 2],
    /// In rad/s.
    mean_motion: f64,
    constants: Box<sgp4::Constants>,
}

/// Why a text is no element set. The message continues a sentence that starts with the key.
#[derive(Debug, thiserror::Error)]
pub enum TleError {
    #[error("is longer than {} characters, and an element set has about 160", Tle::MAX_LENGTH)]
    TooLong,
    #[error("must be one element set, of two lines or three with a name, and it has {0}")]
    LineCount(usize),
    #[error("has {length} characters in line {line}, which must have {LINE_LENGTH}, spaces included")]
    LineLength { line: usize, length: usize },
    #[error("has a bad checksum in line {line}: the line ends in {stated}, and its digits give {sum}")]
    Checksum { line: usize, stated: char, sum: u32 },
    #[error("cannot be read: {0}")]
    Unreadable(String),
}

impl Tle {
    pub const MAX_LENGTH: usize = 1000;

    pub fn parse(text: &str) -> Result<Self, TleError> {
        if text.len() > Self::MAX_LENGTH {
            return Err(TleError::TooLong);
        }
        // Web pages keep the columns with no-break spaces.
        let text = text.replace(['\u{a0}', '\u{feff}'], " ");
        let lines: Vec<_> = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty()).collect();
        let (&[first, second] | &[_, first, second]) = &lines[..] else { return Err(TleError::LineCount(lines.len())) };
        check_line(first, 1).and(check_line(second, 2))?;
        let unreadable = |cause: &dyn std::fmt::Display| TleError::Unreadable(cause.to_string());
        let elements = sgp4::Elements::from_tle(first.as_bytes(), second.as_bytes()).map_err(|it| unreadable(&it))?;
        let unix = elements.datetime.and_utc().timestamp_micros() as f64 / 1e6;
        Ok(Self {
            date: Date::new(Epoch::from_unix(unix)),
            lines: [first, second].map(str::to_owned),
            mean_motion: elements.mean_motion * TAU / DAY,
            // This mode has the WGS 72 constants, with which element sets are fitted.
            constants: sgp4::Constants::from_elements_afspc_compatibility_mode(&elements)
                .map_err(|it| unreadable(&it))?
                .into(),
        })
    }

    /// The position (m) and the velocity (m/s) in TEME, at `age` seconds after the element set's epoch. It is `None`
    /// once the orbit has decayed.
    pub(super) fn state(&self, age: f64) -> Option<[Vector; 2]> {
        let prediction = self.constants.propagate(sgp4::MinutesSinceEpoch(age / 60.0)).ok()?;
        let state = [prediction.position, prediction.velocity].map(|kilometres| 1e3 * Vector::from(kilometres));
        let radius = state[0].norm();
        (radius > Planet::Earth.constants().radius + REENTRY_ALTITUDE && radius.is_finite()).then_some(state)
    }

    /// The first age, up to `until` seconds, at which the orbit is found decayed. SGP4 gives positions again long
    /// after a decay, so the whole span is searched.
    pub fn decay_age(&self, until: f64) -> Option<f64> {
        (0..=400).map(|sample| until * f64::from(sample) / 400.0).find(|age| self.state(*age).is_none())
    }

    /// The osculating orbit on `date`, with the element set's mean motion.
    pub fn orbit_on(&self, date: &Date) -> Option<Orbit> {
        let [position, velocity] =
            self.state(date.seconds_since(&self.date))?.map(|it| inertial_from_teme(date, 0.0) * it);
        let elements = Elements::osculating(Planet::Earth, &position, &velocity)?;
        Some(Orbit::new(Planet::Earth, Elements { mean_motion: self.mean_motion, ..elements }))
    }
}

impl PartialEq for Tle {
    fn eq(&self, other: &Self) -> bool {
        self.lines == other.lines
    }
}

/// Checks a line's length, and its checksum: the sum of its digits, with 1 for each minus sign, modulo 10.
fn check_line(text: &str, line: usize) -> Result<(), TleError> {
    let characters: Vec<char> = text.chars().collect();
    if characters.len() != LINE_LENGTH {
        return Err(TleError::LineLength { line, length: characters.len() });
    }
    let value = |character: &char| character.to_digit(10).unwrap_or(u32::from(*character == '-'));
    let (sum, stated) =
        (characters[..LINE_LENGTH - 1].iter().map(value).sum::<u32>() % 10, characters[LINE_LENGTH - 1]);
    if stated.to_digit(10) == Some(sum) { Ok(()) } else { Err(TleError::Checksum { line, stated, sum }) }
}
