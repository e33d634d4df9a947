//! The reference frames of attitude files, by their CCSDS and STK names.

use super::sanitise;
use crate::text::excerpt;

/// The reference frame that a file's attitudes are relative to.
#[derive(Clone, Debug, PartialEq)]
pub struct FileFrame {
    /// The frame's CCSDS name, if it has one.
    pub name: String,
    pub kind: FileFrameKind,
    /// The frame as an STK file stated it, if writing `name` would not reproduce that.
    pub(super) stk_axes: Option<StkAxes>,
}

/// A reference frame as an STK file states it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct StkAxes {
    /// The value of `CoordinateAxes`.
    pub value: String,
    /// The value of `CoordinateAxesEpoch`.
    pub epoch: Option<String>,
}

/// How Slewlab models a reference frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileFrameKind {
    /// An inertial frame. The frames "of date" count as inertial, since they precess by under an arcminute a year.
    Inertial,
    /// The local-vertical, local-horizontal frame, which STK calls VVLH.
    Lvlh,
    /// The RSW (RTN) frame: x radially outward, y along the track, z along the orbit normal. STK calls this LVLH.
    Radial,
    /// A frame whose rotation Slewlab does not model, such as an Earth-fixed one.
    Unmodelled,
}

/// Each frame's CCSDS name, STK name and kind. The first matching row is used.
const KNOWN_FRAMES: [(&str, &str, FileFrameKind); 22] = [
    ("EME2000", "J2000", FileFrameKind::Inertial),
    ("ICRF", "ICRF", FileFrameKind::Inertial),
    ("ICRF", "Inertial", FileFrameKind::Inertial),
    ("GCRF", "ICRF", FileFrameKind::Inertial),
    ("J2000", "J2000", FileFrameKind::Inertial),
    ("ECI", "ICRF", FileFrameKind::Inertial),
    ("INERTIAL", "ICRF", FileFrameKind::Inertial),
    ("TOD", "TrueOfDate", FileFrameKind::Inertial),
    ("MOD", "MeanOfDate", FileFrameKind::Inertial),
    ("TEME", "TEMEOfDate", FileFrameKind::Inertial),
    ("TEMEOFDATE", "TEMEOfDate", FileFrameKind::Inertial),
    ("TRUEOFDATE", "TrueOfDate", FileFrameKind::Inertial),
    ("MEANOFDATE", "MeanOfDate", FileFrameKind::Inertial),
    ("B1950", "B1950", FileFrameKind::Inertial),
    ("LVLH", "VVLH", FileFrameKind::Lvlh),
    ("VVLH", "VVLH", FileFrameKind::Lvlh),
    ("RSW", "LVLH", FileFrameKind::Radial),
    ("QSW", "LVLH", FileFrameKind::Radial),
    ("RTN", "LVLH", FileFrameKind::Radial),
    ("RIC", "LVLH", FileFrameKind::Radial),
    ("ITRF", "Fixed", FileFrameKind::Unmodelled),
    ("ECEF", "Fixed", FileFrameKind::Unmodelled),
];

/// The frames that STK defines for each central body. With the Moon as the centre, they are the Moon's frames.
const CENTRAL_BODY_FRAMES: [(&str, FileFrameKind); 4] = [
    ("Inertial", FileFrameKind::Inertial),
    ("TrueOfDate", FileFrameKind::Inertial),
    ("MeanOfDate", FileFrameKind::Inertial),
    ("Fixed", FileFrameKind::Unmodelled),
];

/// CCSDS's registry of spacecraft body frames. A frame's name is one of these prefixes followed by a label.
const SPACECRAFT_FRAMES: [&str; 16] = [
    "ACC",
    "ACTUATOR",
    "AST",
    "CSS",
    "DSS",
    "ESA",
    "GYRO",
    "IMU",
    "INSTRUMENT",
    "MTA",
    "RW",
    "SA",
    "SC",
    "SENSOR",
    "STARTRACKER",
    "TAM",
];

/// Looks up a CCSDS name in `KNOWN_FRAMES`. ICRF3, ITRF-93 and LVLH_ROTATING count as ICRF, ITRF and LVLH.
fn known_frame(name: &str) -> Option<(&'static str, &'static str, FileFrameKind)> {
    let name = name.trim_end_matches("_ROTATING").trim_end_matches("_EARTH");
    let family = name.trim_end_matches(|c: char| c.is_ascii_digit() || "-_".contains(c));
    KNOWN_FRAMES.into_iter().find(|(known, ..)| [name, family].contains(known))
}

/// Whether a frame is inertial but has no plain STK name: a frame of an epoch, or of date about another body.
fn is_other_inertial(name: &str) -> bool {
    let family = name.split('_').next().unwrap_or(name);
    ["MOD", "TOD", "MOE", "TOE", "J2000", "J2000A", "INERTIAL"].contains(&family)
        || name.ends_with("OFEPOCH")
        || name.ends_with("ATEPOCH")
}

impl FileFrame {
    /// EME2000, the default frame.
    pub fn inertial() -> Self {
        Self::from_ccsds("EME2000")
    }

    /// The frame with this CCSDS name.
    pub fn from_ccsds(name: &str) -> Self {
        let name = excerpt(name).to_uppercase();
        let fallback = if is_other_inertial(&name) { FileFrameKind::Inertial } else { FileFrameKind::Unmodelled };
        Self { kind: known_frame(&name).map_or(fallback, |(.., kind)| kind), name, stk_axes: None }
    }

    /// A frame of a central body, such as MOON_INERTIAL.
    fn of_central_body(centre: &str, (word, kind): (&str, FileFrameKind)) -> Self {
        let stk_axes = Some(StkAxes { value: word.to_owned(), epoch: None });
        Self { name: format!("{centre}_{word}").to_uppercase(), kind, stk_axes }
    }

    /// Recognises a frame whose name includes that of its central body, such as MOON_INERTIAL.
    pub(super) fn with_centre(self, centre: &str) -> Self {
        CENTRAL_BODY_FRAMES
            .into_iter()
            .map(|body_frame| Self::of_central_body(centre, body_frame))
            .find(|body_frame| body_frame.name == self.name)
            .unwrap_or(self)
    }

    /// Reads a value such as "J2000" or "AWB VVLH Satellite/Probe". `object` is the spacecraft's name.
    pub(super) fn from_stk(stated: StkAxes, non_earth_centre: Option<&str>, object: Option<&str>) -> Self {
        let is_prefix = |word: &&str| ["awb", "custom"].contains(&word.to_lowercase().as_str());
        let word = stated.value.split_whitespace().find(|word| !is_prefix(word)).unwrap_or_default();
        let body_frame =
            non_earth_centre.zip(CENTRAL_BODY_FRAMES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(word)));
        let known = KNOWN_FRAMES.iter().find(|(_, stk, _)| stk.eq_ignore_ascii_case(word)).map_or(word, |row| row.0);
        let frame = body_frame
            .map_or_else(|| Self::from_ccsds(known), |(centre, body_frame)| Self::of_central_body(centre, body_frame));
        let is_canonical =
            frame.stk_name() == Some(&stated.value) || frame.to_stk_value(object).as_ref() == Some(&stated.value);
        Self { stk_axes: (!is_canonical || stated.epoch.is_some()).then_some(stated), ..frame }
    }

    /// Whether the frame rotates with the orbit.
    pub fn is_orbital(&self) -> bool {
        matches!(self.kind, FileFrameKind::Lvlh | FileFrameKind::Radial)
    }

    /// The value of `CoordinateAxes`. An orbital frame belongs to a satellite, so STK takes it only as an Analysis
    /// Workbench component with that satellite's path.
    pub(super) fn to_stk_value(&self, object: Option<&str>) -> Option<String> {
        let name = self.stk_name()?;
        let allowed = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
        let object = object.map(sanitise);
        let object = object.as_deref().filter(|object| *object != "UNKNOWN").unwrap_or("Satellite1");
        let object: String = object.chars().take(60).map(allowed).collect();
        Some(if self.is_orbital() { format!("AWB {name} Satellite/{object}") } else { name.to_owned() })
    }

    fn stk_name(&self) -> Option<&'static str> {
        known_frame(&self.name).map(|(_, stk, _)| stk)
    }

    /// Whether the frame is the Earth's, so that STK would read its name as a different frame about another body.
    pub(super) fn is_earth_specific(&self) -> bool {
        self.stk_name()
            .is_some_and(|name| name == "TEMEOfDate" || CENTRAL_BODY_FRAMES.iter().any(|(word, _)| *word == name))
    }

    pub(super) fn is_known(&self) -> bool {
        known_frame(&self.name).is_some() || is_other_inertial(&self.name)
    }

    /// Whether the frame is fixed to a part of the spacecraft, judging by CCSDS's registry or by a word in its name.
    pub(super) fn is_spacecraft_frame(&self) -> bool {
        let parts = ["BODY", "INSTRUMENT", "ACTUATOR", "SENSOR", "GYRO", "STARTRACKER", "IMU", "AST_", "CSS", "DSS"];
        let family = self.name.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
        SPACECRAFT_FRAMES.contains(&family) || parts.iter().any(|part| self.name.contains(part))
    }
}
