//! Reading and writing CSV. There is no standard layout, so the header determines each column's meaning.

mod assumptions;
mod cells;
mod decoder;
mod header;
mod heading;
mod layout;
mod read;
mod scale;
mod selection;
mod split;
mod table;
mod time_column;
mod unnamed;

use std::io::{self, Write};

pub use read::read;

use super::{AttitudeEphemeris, FileFrameKind, ImportOptions};

/// Whether the text looks like a table of numbers.
pub fn has_table(text: &str) -> bool {
    table::find(text, &ImportOptions::default()).is_ok() || header::is_tabular(text)
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn column_names(text: &str) -> Vec<String> {
    header::find(text).ok().flatten().map(|header| selection::column_selectors(&header)).unwrap_or_default()
}

/// Writes the file. Returns a sentence for each piece of information that a CSV cannot hold.
pub fn write(ephemeris: &AttitudeEphemeris, out: &mut impl Write) -> io::Result<Vec<String>> {
    let has_rates = ephemeris.records().any(|row| row.rate.is_some());
    let has_segments = ephemeris.segments.len() > 1;
    let rates = if has_rates { ",w_x,w_y,w_z" } else { "" };
    let numbered = if has_segments { ",segment" } else { "" };
    writeln!(out, "t,q_x,q_y,q_z,q_w{rates}{numbered}")?;
    for (number, segment) in (1..).zip(&ephemeris.segments) {
        let ending = if has_segments { format!(",{number}") } else { String::new() };
        for row in segment.useable_rows() {
            write!(out, "{:?}", row.time + 0.0)?;
            row.attitude
                .coords
                .iter()
                .chain(row.rate.iter().flatten())
                .try_for_each(|x| write!(out, ",{:?}", x + 0.0))?;
            writeln!(out, "{}{ending}", if has_rates && row.rate.is_none() { ",,," } else { "" })?;
        }
    }
    let mut losses = Vec::new();
    if let Some((epoch, date)) = ephemeris.epoch.as_ref().and_then(|epoch| Some((epoch, epoch.to_iso(0.0).ok()?))) {
        losses.push(format!("a CSV has no place for the date: t counts from {date} {}", epoch.time_system));
    }
    if let Some(frame) = ephemeris.frame.as_ref().filter(|frame| frame.kind != FileFrameKind::Inertial) {
        losses.push(format!(
            "a CSV has no place for the frame: these attitudes are measured from {}, which rotates",
            frame.name
        ));
    }
    if let Some(centre) = ephemeris.non_earth_centre() {
        let frame = ephemeris.frame.as_ref().map_or("", |frame| &frame.name);
        losses.push(format!(
            "a CSV has no place for the centre: these attitudes are measured from {frame}, about {centre}"
        ));
    }
    Ok(losses)
}
