//! The frames that files measure attitudes from, by their CCSDS and STK names.

use super::inert;
use crate::text::excerpt;

#[derive(Clone, Debug, PartialEq)]
pub struct Axes {
    /// As CCSDS has it, if it has one.
    pub name: String,
    pub kind: AxesKind,
    /// What an STK file said of them, where their name would not give that back.
    pub(super) in_stk: Option<StkAxes>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct StkAxes {
    /// `CoordinateAxes`
    pub words: String,
    /// `CoordinateAxesEpoch`
    pub epoch: Option<String>,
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
const KNOWN: [(&str, &str, AxesKind); 22] = [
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
    ("TEMEOFDATE", "TEMEOfDate", AxesKind::Inertial),
    ("TRUEOFDATE", "TrueOfDate", AxesKind::Inertial),
    ("MEANOFDATE", "MeanOfDate", AxesKind::Inertial),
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

/// STK has these for each central body, so about the Moon they are the Moon's.
const OF_BODY: [(&str, AxesKind); 4] = [
    ("Inertial", AxesKind::Inertial),
    ("TrueOfDate", AxesKind::Inertial),
    ("MeanOfDate", AxesKind::Inertial),
    ("Fixed", AxesKind::Unmodelled),
];

/// CCSDS's registry of spacecraft frames. A name is one of these, with a label after it.
const ON_BODY: [&str; 16] = [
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

/// ICRF3, ITRF-93 and LVLH_ROTATING are kinds of ICRF, ITRF and LVLH.
fn row(name: &str) -> Option<(&'static str, &'static str, AxesKind)> {
    let name = name.trim_end_matches("_ROTATING").trim_end_matches("_EARTH");
    let family = name.trim_end_matches(|c: char| c.is_ascii_digit() || "-_".contains(c));
    KNOWN.into_iter().find(|(known, ..)| [name, family].contains(known))
}

/// Inertial frames that STK has no plain name for: those of an epoch, and those of date about other bodies.
fn is_other_inertial(name: &str) -> bool {
    let family = name.split('_').next().unwrap_or(name);
    ["MOD", "TOD", "MOE", "TOE", "J2000", "J2000A", "INERTIAL"].contains(&family)
        || name.ends_with("OFEPOCH")
        || name.ends_with("ATEPOCH")
}

impl Axes {
    pub fn inertial() -> Self {
        Self::from_ccsds("EME2000")
    }

    pub fn from_ccsds(name: &str) -> Self {
        let name = excerpt(name).to_uppercase();
        let otherwise = if is_other_inertial(&name) { AxesKind::Inertial } else { AxesKind::Unmodelled };
        Self { kind: row(&name).map_or(otherwise, |(.., kind)| kind), name, in_stk: None }
    }

    /// One of a central body's own, such as MOON_INERTIAL.
    fn of_body(centre: &str, (word, kind): (&str, AxesKind)) -> Self {
        let in_stk = Some(StkAxes { words: word.to_owned(), epoch: None });
        Self { name: format!("{centre}_{word}").to_uppercase(), kind, in_stk }
    }

    /// The name may be one that is known only with the centre.
    pub(super) fn about(self, centre: &str) -> Self {
        OF_BODY.into_iter().map(|own| Self::of_body(centre, own)).find(|own| own.name == self.name).unwrap_or(self)
    }

    /// Such as "J2000", or "AWB VVLH Satellite/Probe". `other_world` is a central body that is not the Earth.
    pub(super) fn from_stk(stated: StkAxes, other_world: Option<&str>, object: Option<&str>) -> Self {
        let is_prefix = |word: &&str| ["awb", "custom"].contains(&word.to_lowercase().as_str());
        let word = stated.words.split_whitespace().find(|word| !is_prefix(word)).unwrap_or_default();
        let own = other_world.zip(OF_BODY.into_iter().find(|(own, _)| own.eq_ignore_ascii_case(word)));
        let known = KNOWN.iter().find(|(_, stk, _)| stk.eq_ignore_ascii_case(word)).map_or(word, |row| row.0);
        let axes = own.map_or_else(|| Self::from_ccsds(known), |(centre, own)| Self::of_body(centre, own));
        let is_usual = axes.stk_name() == Some(&stated.words) || axes.stk_words(object).as_ref() == Some(&stated.words);
        Self { in_stk: (!is_usual || stated.epoch.is_some()).then_some(stated), ..axes }
    }

    pub fn follows_orbit(&self) -> bool {
        matches!(self.kind, AxesKind::Lvlh | AxesKind::Radial)
    }

    /// The value of `CoordinateAxes`. An orbital frame belongs to a satellite, so STK takes it only as an Analysis
    /// Workbench component with that satellite's path.
    pub(super) fn stk_words(&self, object: Option<&str>) -> Option<String> {
        let name = self.stk_name()?;
        let allowed = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
        let object = object.map(inert);
        let object = object.as_deref().filter(|object| *object != "UNKNOWN").unwrap_or("Satellite1");
        let object: String = object.chars().take(60).map(allowed).collect();
        Some(if self.follows_orbit() { format!("AWB {name} Satellite/{object}") } else { name.to_owned() })
    }

    fn stk_name(&self) -> Option<&'static str> {
        row(&self.name).map(|(_, stk, _)| stk)
    }

    /// Whether STK would take their name for another frame, about another body.
    pub(super) fn are_the_earths(&self) -> bool {
        self.stk_name().is_some_and(|name| name == "TEMEOfDate" || OF_BODY.iter().any(|(word, _)| *word == name))
    }

    pub(super) fn is_known(&self) -> bool {
        row(&self.name).is_some() || is_other_inertial(&self.name)
    }

    /// A part of the craft, by CCSDS's names or by a word in another.
    pub(super) fn is_on_body(&self) -> bool {
        let parts = ["BODY", "INSTRUMENT", "ACTUATOR", "SENSOR", "GYRO", "STARTRACKER", "IMU", "AST_", "CSS", "DSS"];
        let family = self.name.split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
        ON_BODY.contains(&family) || parts.iter().any(|part| self.name.contains(part))
    }
}
