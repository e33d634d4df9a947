//! Writes an AEM: quaternions from frame A to frame B, scalar last. No line has a tab or exceeds 254 characters.

use std::f64::consts::PI;
use std::io::{self, Write};

use super::TIME_ZERO_COMMENT;
use crate::attitude_files::{
    AttitudeEphemeris, AttitudeRecord, Epoch, FileFrame, Format, has_rates, sanitise, write_numbers,
};
use crate::host::SystemTime;

const BODY: &str = "SC_BODY_1";
/// The most significant digits that CCSDS allows in a mantissa.
const DIGITS: usize = 16;

pub fn write(ephemeris: &AttitudeEphemeris, format: Format, out: &mut impl Write) -> io::Result<Vec<String>> {
    let is_version_1 = format == Format::Aem1;
    let epoch = ephemeris.epoch.clone().unwrap_or_else(Epoch::noon_2000);
    let now = Epoch::from_unix(SystemTime::UNIX_EPOCH.elapsed().map_or(0.0, |since| since.as_secs() as f64));
    writeln!(out, "CCSDS_AEM_VERS = {}", if is_version_1 { "1.0" } else { "2.0" })?;
    if ephemeris.segments[0].rows[0].time != 0.0 {
        writeln!(out, "COMMENT {TIME_ZERO_COMMENT} {}", epoch.to_iso(0.0)?)?;
    }
    writeln!(out, "CREATION_DATE = {}\nORIGINATOR = SLEWLAB", now.to_iso(0.0)?)?;
    let [name, id] = [&ephemeris.name, &ephemeris.id].map(|text| sanitise(text.as_deref().unwrap_or_default()));
    let frame = sanitise(&ephemeris.frame.clone().unwrap_or_else(FileFrame::inertial).name);
    let centre = ephemeris.centre.as_deref().map(|centre| sanitise(centre).to_uppercase());
    for segment in &ephemeris.segments {
        let rows = &segment.rows;
        let useable = segment.useable.as_ref();
        let useable_start = useable.map(|span| epoch.to_iso(span.start)).transpose()?;
        let useable_stop = useable.map(|span| epoch.to_iso(span.end)).transpose()?;
        // Version 1 is offered for GMAT, which accepts no rates.
        let with_rates = !is_version_1 && has_rates(rows);
        let keywords = [
            ("OBJECT_NAME", Some(name.as_str())),
            ("OBJECT_ID", Some(&id)),
            ("CENTER_NAME", centre.as_deref()),
            ("REF_FRAME_A", Some(&frame)),
            ("REF_FRAME_B", Some(BODY)),
            ("ATTITUDE_DIR", is_version_1.then_some("A2B")),
            ("TIME_SYSTEM", Some(&sanitise(&epoch.time_system))),
            ("START_TIME", Some(&epoch.to_iso(rows[0].time)?)),
            ("USEABLE_START_TIME", useable_start.as_deref()),
            ("USEABLE_STOP_TIME", useable_stop.as_deref()),
            ("STOP_TIME", Some(&epoch.to_iso(rows[rows.len() - 1].time)?)),
            ("ATTITUDE_TYPE", Some(if with_rates { "QUATERNION/ANGVEL" } else { "QUATERNION" })),
            ("QUATERNION_TYPE", is_version_1.then_some("LAST")),
            ("ANGVEL_FRAME", with_rates.then_some(BODY)),
            // GMAT refuses quaternions with any other method, or with none.
            ("INTERPOLATION_METHOD", is_version_1.then_some("LINEAR")),
            ("INTERPOLATION_DEGREE", is_version_1.then_some("1")),
        ]
        .map(|(key, value)| value.map(|value| format!("{key} = {value}\n")).unwrap_or_default());
        writeln!(out, "\nMETA_START\n{}META_STOP\n\nDATA_START", keywords.concat())?;
        for row in rows {
            write!(out, "{}", epoch.to_iso(row.time)?)?;
            write_numbers(out, row, with_rates, DIGITS)?;
        }
        writeln!(out, "DATA_STOP")?;
    }
    Ok(if is_version_1 { notes_on_version_1(ephemeris, &frame, &epoch) } else { Vec::new() })
}

fn notes_on_version_1(ephemeris: &AttitudeEphemeris, frame: &str, epoch: &Epoch) -> Vec<String> {
    let passes_half_turn =
        |pair: &[AttitudeRecord]| pair[0].rate.is_some_and(|rate| rate.norm() * (pair[1].time - pair[0].time) > PI);
    let mut pairs = ephemeris.segments.iter().flat_map(|segment| segment.rows.windows(2));
    let notes = [
        (
            ephemeris.records().any(|row| row.rate.is_some()),
            "version 1 has the attitudes alone; version 2 keeps the rates".to_owned(),
        ),
        (
            pairs.any(passes_half_turn),
            "some rows are over half a turn apart, so with no rates they will read as a slower turn".to_owned(),
        ),
        (frame != "EME2000", format!("GMAT reads only EME2000, and this is in {frame}")),
        (epoch.time_system != "UTC", format!("GMAT reads only UTC, and this is in {}", epoch.time_system)),
    ];
    notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect()
}
