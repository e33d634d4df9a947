//! Quaternions, with rates if every row has them. STK needs each row to be later than the last.

use std::io::{self, Write};

use chrono::Datelike;

use super::{Form, NAME, SEGMENTS};
use crate::attitude::principal_angle;
use crate::ephemeris::{Axes, Ephemeris, Epoch, Record, date, has_rates, inert, write_numbers};
use crate::quantity::Choice;

/// As STK writes, which gives every number back exactly.
const DIGITS: usize = 17;
/// A jump at one time is spread over this long, s.
const JUMP_TIME: f64 = 1e-3;

#[derive(Default)]
struct Listing {
    rows: Vec<Record>,
    /// Of each segment after the first, counted from 1.
    starts: Vec<usize>,
    jumps: usize,
}

impl Listing {
    /// A segment that goes on from the last one's last row is joined to it.
    fn add(&mut self, rows: &[Record]) {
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
                self.rows.push(Record { time, ..last });
            }
        }
        self.starts.extend((!is_joined).then_some(self.rows.len() + 1));
        self.rows.extend(rows);
    }
}

pub fn write(whole: &Ephemeris, out: &mut impl Write) -> io::Result<Vec<String>> {
    let timeline = whole.timeline();
    let mut listing = Listing::default();
    let mut losses = Vec::new();
    timeline.iter().for_each(|spell| listing.add(spell.useable_rows()));
    let Listing { rows, starts, jumps } = listing;
    let in_time = timeline.iter().map(|spell| spell.useable_rows().len()).sum();
    if let lost @ 1.. = whole.records().count().saturating_sub(in_time) {
        losses.push(format!("STK's time cannot go back, so {lost} rows that later segments overlap are left out; --segment takes one alone"));
    }
    if jumps > 0 {
        losses.push(format!(
            "STK cannot have two rows at one time, so each of {jumps} jumps between segments takes up to a millisecond"
        ));
    }
    let with_rates = has_rates(&rows);
    if !with_rates && whole.records().any(|row| row.rate.is_some()) {
        losses.push("only some rows have rates, so none are written".to_owned());
    }
    let mut own = whole.epoch.clone().unwrap_or_else(Epoch::usual);
    if own.elapsed_days(0.0).is_some() {
        losses.push(format!(
            "{} is elapsed time and STK needs a date, so t = 0 ({}) is put at noon on 1 January 2000; --epoch gives another",
            own.system,
            own.iso(0.0)?
        ));
        own = Epoch::usual();
    }
    let (day, time) = own
        .in_utc()
        .unwrap_or_else(|| {
            losses.push(format!("STK's epoch is in UTC, and the date in {} is written as if it were", own.system));
            own.clone()
        })
        .calendar(0.0)?;
    writeln!(out, "stk.v.12.0\n\n# WrittenBy Slewlab")?;
    whole.name.iter().try_for_each(|name| writeln!(out, "{NAME} {}", inert(name)))?;
    for starts in starts.chunks(20) {
        writeln!(out, "{SEGMENTS} {}", starts.iter().map(usize::to_string).collect::<Vec<_>>().join(" "))?;
    }
    writeln!(out, "\nBEGIN Attitude\n\nNumberOfAttitudePoints {}", rows.len())?;
    writeln!(out, "ScenarioEpoch {} {} {:04} {time}", day.day(), date::MONTHS[day.month0() as usize], day.year())?;
    write_frame(whole, out, &mut losses)?;
    writeln!(out, "\n{}", if with_rates { Form::QuaternionsAndRates } else { Form::Quaternions }.name())?;
    for row in &rows {
        write!(out, "{:23.16e}", row.time)?;
        write_numbers(out, row, with_rates, DIGITS)?;
    }
    writeln!(out, "\nEND Attitude")?;
    Ok(losses)
}

fn write_frame(whole: &Ephemeris, out: &mut impl Write, losses: &mut Vec<String>) -> io::Result<()> {
    let axes = whole.axes.clone().unwrap_or_else(Axes::inertial);
    let centre = match whole.other_world() {
        Some(centre) if axes.are_the_earths() => {
            losses.push(format!("{} is the Earth's frame, so CentralBody is Earth, not {centre}", axes.name));
            "Earth".to_owned()
        }
        centre => body_name(centre.unwrap_or("Earth")),
    };
    let stated = axes.in_stk.as_ref();
    let usual = axes.stk_words(whole.name.as_deref());
    if let Some(words) = usual.as_ref().filter(|_| stated.is_none() && axes.follows_orbit()) {
        losses.push(format!("in `CoordinateAxes {words}`, the satellite's name must be the one in your STK scenario"));
    }
    let words = stated.map(|stated| inert(&stated.words)).or(usual).unwrap_or_else(|| {
        losses.push(format!("STK may not know the frame {}: check CoordinateAxes", axes.name));
        inert(&axes.name).replace(' ', "_")
    });
    writeln!(out, "CentralBody {centre}\nCoordinateAxes {words}")?;
    let Some(date) = stated.and_then(|stated| stated.epoch.as_ref()) else { return Ok(()) };
    writeln!(out, "CoordinateAxesEpoch {}", date.split(':').map(inert).collect::<Vec<_>>().join(":"))
}

/// CCSDS's MARS BARYCENTER is STK's Mars.
fn body_name(centre: &str) -> String {
    let name = inert(centre.strip_suffix(" BARYCENTER").unwrap_or(centre)).replace(' ', "_");
    if name == name.to_uppercase() { format!("{}{}", &name[..1], name[1..].to_lowercase()) } else { name }
}
