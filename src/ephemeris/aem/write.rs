//! Quaternions from A to B, scalar last. No line has a tab, or passes 254 characters.

use std::io::{self, Write};
use std::time::SystemTime;

use super::TIME_ZERO;
use crate::ephemeris::{Axes, Ephemeris, Epoch, Format, has_rates, inert, write_numbers};

const BODY: &str = "SC_BODY_1";

pub fn write(whole: &Ephemeris, format: Format, out: &mut impl Write) -> io::Result<Vec<String>> {
    let (is_version_1, epoch) = (format == Format::Aem1, whole.epoch.clone().unwrap_or_else(Epoch::usual));
    let now = Epoch::from_unix(SystemTime::UNIX_EPOCH.elapsed().map_or(0.0, |since| since.as_secs() as f64));
    writeln!(out, "CCSDS_AEM_VERS = {}", if is_version_1 { "1.0" } else { "2.0" })?;
    if whole.segments[0][0].time != 0.0 {
        writeln!(out, "COMMENT {TIME_ZERO} {}", epoch.iso(0.0)?)?;
    }
    writeln!(out, "CREATION_DATE = {}\nORIGINATOR = SLEWLAB", now.iso(0.0)?)?;
    let [name, id] = [&whole.name, &whole.id].map(|text| inert(text.as_deref().unwrap_or_default()));
    let axes = inert(&whole.axes.clone().unwrap_or_else(Axes::inertial).name);
    for rows in &whole.segments {
        // GMAT, for which version 1 is here, takes no rates.
        let with_rates = !is_version_1 && has_rates(rows);
        let keywords = [
            ("OBJECT_NAME", Some(name.as_str())),
            ("OBJECT_ID", Some(&id)),
            ("REF_FRAME_A", Some(&axes)),
            ("REF_FRAME_B", Some(BODY)),
            ("ATTITUDE_DIR", is_version_1.then_some("A2B")),
            ("TIME_SYSTEM", Some(&inert(&epoch.system))),
            ("START_TIME", Some(&epoch.iso(rows[0].time)?)),
            ("STOP_TIME", Some(&epoch.iso(rows[rows.len() - 1].time)?)),
            ("ATTITUDE_TYPE", Some(if with_rates { "QUATERNION/ANGVEL" } else { "QUATERNION" })),
            ("QUATERNION_TYPE", is_version_1.then_some("LAST")),
            ("ANGVEL_FRAME", with_rates.then_some(BODY)),
        ]
        .map(|(key, value)| value.map(|value| format!("{key} = {value}\n")).unwrap_or_default());
        writeln!(out, "\nMETA_START\n{}META_STOP\n\nDATA_START", keywords.concat())?;
        for row in rows {
            write!(out, "{}", epoch.iso(row.time)?)?;
            write_numbers(out, row, with_rates)?;
        }
        writeln!(out, "DATA_STOP")?;
    }
    let drops_rates = is_version_1 && whole.records().any(|row| row.rate.is_some());
    Ok(drops_rates
        .then(|| "version 1 has the attitudes alone; version 2 keeps the rates".to_owned())
        .into_iter()
        .collect())
}
