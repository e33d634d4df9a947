//! Writes an STK attitude file: quaternions, with rates if every row has them. Times must strictly increase.

use std::io::{self, Write};

use chrono::Datelike;

use super::{NAME_COMMENT, SEGMENTS_COMMENT, StkDataFormat};
use crate::attitude::principal_angle;
use crate::attitude_files::{
    AttitudeEphemeris, AttitudeRecord, Epoch, FileFrame, date, has_rates, sanitise, write_numbers,
};
use crate::quantity::Choice;

/// The significant digits that STK writes, with which every number reads back exactly.
const DIGITS: usize = 17;
/// An instantaneous jump in attitude is spread over this time, s.
const JUMP_TIME: f64 = 1e-3;

/// The rows of all segments, merged into one list with strictly increasing times.
#[derive(Default)]
struct MergedRows {
    rows: Vec<AttitudeRecord>,
    /// The first row of each segment after the first, counted from 1.
    starts: Vec<usize>,
    jumps: usize,
}

impl MergedRows {
    /// Appends a segment. If it continues from the previous segment's last row, the two are joined.
    fn add(&mut self, rows: &[AttitudeRecord]) {
        let first = rows[0];
        let mut is_joined = self.rows.is_empty();
        while let Some(last) = self.rows.pop_if(|last| last.time >= first.time) {
            let is_same = principal_angle(&(last.attitude.inverse() * first.attitude)) < 1e-12;
            let was_alone = self.starts.pop_if(|start| *start > self.rows.len()).is_some() || self.rows.is_empty();
            is_joined = self.rows.is_empty() || is_same && !was_alone;
            self.jumps += usize::from(!is_same);
            let before = self.rows.last().map_or(f64::INFINITY, |before| before.time);
            let time = first.time - JUMP_TIME.min(0.5 * (first.time - before));
            if !is_same && !was_alone && before < time && time < first.time {
                self.rows.push(AttitudeRecord { time, ..last });
            }
        }
        self.starts.extend((!is_joined).then_some(self.rows.len() + 1));
        self.rows.extend(rows);
    }
}

pub fn write(ephemeris: &AttitudeEphemeris, out: &mut impl Write) -> io::Result<Vec<String>> {
    let timeline = ephemeris.trimmed_segments();
    let mut merged = MergedRows::default();
    let mut losses = Vec::new();
    timeline.iter().for_each(|segment| merged.add(segment.useable_rows()));
    let MergedRows { rows, starts, jumps } = merged;
    let merged_count = timeline.iter().map(|segment| segment.useable_rows().len()).sum();
    if let lost @ 1.. = ephemeris.records().count().saturating_sub(merged_count) {
        losses.push(format!("STK's time cannot go back, so {lost} rows that later segments overlap are left out; --segment takes one alone"));
    }
    if jumps > 0 {
        losses.push(format!(
            "STK cannot have two rows at one time, so each of {jumps} jumps between segments takes up to a millisecond"
        ));
    }
    let with_rates = has_rates(&rows);
    if !with_rates && ephemeris.records().any(|row| row.rate.is_some()) {
        losses.push("only some rows have rates, so none are written".to_owned());
    }
    let mut epoch = ephemeris.epoch.clone().unwrap_or_else(Epoch::noon_2000);
    if epoch.elapsed_days(0.0).is_some() {
        losses.push(format!(
            "{} is elapsed time and STK needs a date, so t = 0 ({}) is put at noon on 1 January 2000; --epoch gives another",
            epoch.time_system,
            epoch.to_iso(0.0)?
        ));
        epoch = Epoch::noon_2000();
    }
    let (day, time) = epoch
        .to_utc()
        .unwrap_or_else(|| {
            losses
                .push(format!("STK's epoch is in UTC, and the date in {} is written as if it were", epoch.time_system));
            epoch.clone()
        })
        .date_and_time(0.0)?;
    writeln!(out, "stk.v.12.0\n\n# WrittenBy Slewlab")?;
    ephemeris.name.iter().try_for_each(|name| writeln!(out, "{NAME_COMMENT} {}", sanitise(name)))?;
    for starts in starts.chunks(20) {
        writeln!(out, "{SEGMENTS_COMMENT} {}", starts.iter().map(usize::to_string).collect::<Vec<_>>().join(" "))?;
    }
    writeln!(out, "\nBEGIN Attitude\n\nNumberOfAttitudePoints {}", rows.len())?;
    writeln!(out, "ScenarioEpoch {} {} {:04} {time}", day.day(), date::MONTHS[day.month0() as usize], day.year())?;
    write_frame(ephemeris, out, &mut losses)?;
    writeln!(
        out,
        "\n{}",
        if with_rates { StkDataFormat::QuaternionsAndRates } else { StkDataFormat::Quaternions }.name()
    )?;
    for row in &rows {
        write!(out, "{:23.16e}", row.time)?;
        write_numbers(out, row, with_rates, DIGITS)?;
    }
    writeln!(out, "\nEND Attitude")?;
    Ok(losses)
}

fn write_frame(ephemeris: &AttitudeEphemeris, out: &mut impl Write, losses: &mut Vec<String>) -> io::Result<()> {
    let frame = ephemeris.frame.clone().unwrap_or_else(FileFrame::inertial);
    let centre = match ephemeris.non_earth_centre() {
        Some(centre) if frame.is_earth_specific() => {
            losses.push(format!("{} is the Earth's frame, so CentralBody is Earth, not {centre}", frame.name));
            "Earth".to_owned()
        }
        centre => body_name(centre.unwrap_or("Earth")),
    };
    let stated = frame.stk_axes.as_ref();
    let canonical = frame.to_stk_value(ephemeris.name.as_deref());
    if let Some(words) = canonical.as_ref().filter(|_| stated.is_none() && frame.is_orbital()) {
        losses.push(format!("in `CoordinateAxes {words}`, the satellite's name must be the one in your STK scenario"));
    }
    let words = stated.map(|stated| sanitise(&stated.value)).or(canonical).unwrap_or_else(|| {
        losses.push(format!("STK may not know the frame {}: check CoordinateAxes", frame.name));
        sanitise(&frame.name).replace(' ', "_")
    });
    writeln!(out, "CentralBody {centre}\nCoordinateAxes {words}")?;
    let Some(date) = stated.and_then(|stated| stated.epoch.as_ref()) else { return Ok(()) };
    writeln!(out, "CoordinateAxesEpoch {}", date.split(':').map(sanitise).collect::<Vec<_>>().join(":"))
}

/// Converts a central body's name to STK's form: CCSDS's MARS BARYCENTER is STK's Mars.
fn body_name(centre: &str) -> String {
    let name = sanitise(centre.strip_suffix(" BARYCENTER").unwrap_or(centre)).replace(' ', "_");
    if name == name.to_uppercase() { format!("{}{}", &name[..1], name[1..].to_lowercase()) } else { name }
}
