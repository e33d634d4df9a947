//! The frames that files measure attitudes from, by their CCSDS and STK names.

use crate::text::excerpt;

#[derive(Clone, Debug, PartialEq)]
pub struct Axes {
    /// As CCSDS has it, if it has one.
    pub name: String,
    pub kind: AxesKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AxesKind {
    /// Frames "of date" count too: they turn by under an arcminute a year.
    Inertial,
    Lvlh,
    /// x up, y along the track, z along the orbit's normal. STK calls this LVLH.
    Radial,
    Unmodelled,
}

/// CCSDS's name, then STK's. The first row that fits is used.
const KNOWN: [(&str, &str, AxesKind); 19] = [
    ("EME2000", "J2000", AxesKind::Inertial),
    ("ICRF", "ICRF", AxesKind::Inertial),
    ("ICRF", "Inertial", AxesKind::Inertial),
    ("GCRF", "ICRF", AxesKind::Inertial),
    ("J2000", "J2000", AxesKind::Inertial),
    ("ECI", "ICRF", AxesKind::Inertial),
    ("INERTIAL", "ICRF", AxesKind::Inertial),
    ("TOD", "TrueOfDate", AxesKind::Inertial),
    ("MOD", "MeanOfDate", AxesKind::Inertial),
    ("TEME", "TEMEOfDate", AxesKind::Inertial),
    ("B1950", "B1950", AxesKind::Inertial),
    ("LVLH", "VVLH", AxesKind::Lvlh),
    ("VVLH", "VVLH", AxesKind::Lvlh),
    ("RSW", "LVLH", AxesKind::Radial),
    ("QSW", "LVLH", AxesKind::Radial),
    ("RTN", "LVLH", AxesKind::Radial),
    ("RIC", "LVLH", AxesKind::Radial),
    ("ITRF", "Fixed", AxesKind::Unmodelled),
    ("ECEF", "Fixed", AxesKind::Unmodelled),
];

/// ICRF3, ITRF-93 and LVLH_ROTATING are kinds of ICRF, ITRF and LVLH.
fn row(name: &str) -> Option<(&'static str, &'static str, AxesKind)> {
    let name = name.trim_end_matches("_ROTATING").trim_end_matches("_EARTH");
    let family = name.trim_end_matches(|c: char| c.is_ascii_digit() || "-_".contains(c));
    KNOWN.into_iter().find(|(known, ..)| [name, family].contains(known))
}

impl Axes {
    pub fn inertial() -> Self {
        Self::from_ccsds("EME2000")
    }

    pub fn from_ccsds(name: &str) -> Self {
        let name = excerpt(name).to_uppercase();
        Self { kind: row(&name).map_or(AxesKind::Unmodelled, |(.., kind)| kind), name }
    }

    /// Such as "J2000", or "AWB VVLH Satellite/Probe".
    pub(super) fn from_stk(value: &str) -> Self {
        let is_prefix = |word: &&str| ["awb", "custom"].contains(&word.to_lowercase().as_str());
        let word = value.split_whitespace().find(|word| !is_prefix(word)).unwrap_or_default();
        Self::from_ccsds(KNOWN.iter().find(|(_, stk, _)| stk.eq_ignore_ascii_case(word)).map_or(word, |row| row.0))
    }

    pub(super) fn stk_name(&self) -> Option<&'static str> {
        row(&self.name).map(|(_, stk, _)| stk)
    }

    pub(super) fn is_known(&self) -> bool {
        row(&self.name).is_some()
    }

    /// A part of the craft, as CCSDS names them.
    pub(super) fn is_on_body(&self) -> bool {
        let parts = ["BODY", "INSTRUMENT", "ACTUATOR", "SENSOR", "GYRO", "STARTRACKER", "IMU", "AST_", "CSS", "DSS"];
        parts.iter().any(|part| self.name.contains(part))
    }
}
