//! Reads the date, and the keys of `[orbit]` that need one or perturb the orbit: `tle`, `j2`, `ltan` and `field`.

use std::f64::consts::{PI, TAU};

use toml_edit::Item;

use super::orbit::{self, ELEMENTS, INCLINATION, LONGITUDE, NODE};
use crate::attitude_files::{Epoch, FileError};
use crate::plant::sky::{
    Date, Ephemeris, EphemerisSource, FieldModel, IGRF_LAST_DAY, IGRF_YEARS, MEAN_SUN_RATE, Tle, Trajectory,
    mean_sun_right_ascension,
};
use crate::plant::{Elements, Orbit, Planet};
use crate::quantity::time_of_day::{self, DAY};
use crate::quantity::{KeyReader, Param, Unit, format_significant};
use crate::scene::Value;
use crate::scene::error::Diagnostic;
use crate::scene::key::TomlPath;
use crate::scene::numbers::describe_type;
use crate::scene::table::Table;

/// The age at which an element set is warned of, and at which it is refused, s.
const STALE_AGE: f64 = 30.0 * DAY;
const MAX_AGE: f64 = 1827.0 * DAY;

const EPOCH: Param = Param::new(
    "epoch",
    "date (UTC)",
    "The date of t = 0, in UTC, such as \"2026-03-10T06:00:00Z\". With it the inertial axes are GCRS, and the Sun, the Moon and the Earth's rotation follow from the date.",
);
const TLE: Param = Param::new(
    "tle",
    "element set (TLE)",
    "A two-line element set, with or without its name, which SGP4 propagates in place of the elements. With no `time.epoch`, the run starts at its epoch.",
);
const J2: Param = Param::new(
    "j2",
    "oblateness J₂",
    "Whether the planet's oblateness makes the node, the periapsis and the mean anomaly drift. The elements are then mean elements.",
);
const LTAN: Param = Param::new(
    "ltan",
    "local time of the node",
    "Makes the orbit Sun-synchronous, with this mean local time at the ascending node, such as \"10:30\". It sets `inclination`, `node` and `j2`, and needs a date.",
)
.within(0.0, DAY, Unit::TIME_OF_DAY);
const FIELD: Param =
    Param::new("field", "field model", "The geomagnetic field. With a date, the default is `igrf`, which is IGRF-14.");

pub fn needs_date() -> Diagnostic {
    Diagnostic::new("needs a date").help("add `epoch = \"2026-03-10T06:00:00Z\"` to [time], say")
}

/// Reads `time.epoch`, which is text or one of TOML's own dates. Empty text is no date.
pub fn date(time: &mut Table) -> Option<Date> {
    let text = time.parse(&EPOCH, |_, item| clock_text(item)).unwrap_or_default();
    time.record(&EPOCH, Value::Text(text.clone()), 1.0);
    let wrong = |cause: FileError| {
        Diagnostic::new(format!("is not a date: {}", cause.message)).help("write it as \"2026-03-10T06:00:00Z\"")
    };
    let parsed = Some(text).filter(|text| !text.trim().is_empty()).map(|text| Epoch::parse(&text))?;
    let date = Date::new(parsed.map_err(|cause| time.error(&EPOCH, wrong(cause))).ok()?);
    span_error(&date, 0.0).map_or(Some(date), |diagnostic| {
        time.error(&EPOCH, diagnostic);
        None
    })
}

fn clock_text(item: &Item) -> Result<String, Diagnostic> {
    let text = item.as_str().map(str::to_owned).or(item.as_datetime().map(ToString::to_string));
    text.ok_or_else(|| Diagnostic::new(format!("must be a date in quotes, not {}", describe_type(item))))
}

fn span_error(date: &Date, time: f64) -> Option<Diagnostic> {
    let (first, last) = (Date::YEARS.start, Date::YEARS.end);
    let message = format!(
        "puts the run in {}, and the Sun and the Moon are modelled from {first} to {last}",
        date.year(time).floor()
    );
    (!Date::YEARS.contains(&date.year(time))).then(|| Diagnostic::new(message))
}

/// Reads `[orbit]`, for a scene whose `time.epoch` is `date`.
pub fn source(mut table: Table, date: Option<Date>) -> EphemerisSource {
    if !table.exists() {
        return EphemerisSource { date, trajectory: None };
    }
    let text = table.text(&TLE, "");
    let parsed = Some(text).filter(|text| !text.trim().is_empty()).map(|text| Tle::parse(&text));
    let tle = parsed.and_then(|parsed| parsed.map_err(|error| table.error(&TLE, Diagnostic::new(error))).ok());
    let date = date.or(tle.as_ref().map(|tle| tle.date.clone()));
    let from_tle = tle.as_ref().zip(date.as_ref()).and_then(|(tle, date)| orbit_of(&mut table, tle, date));
    let orbit = from_tle.unwrap_or_else(|| from_elements(&mut table, date.as_ref()));
    let field = table.choice(&FIELD, if date.is_some() { FieldModel::Igrf } else { FieldModel::Dipole });
    if field == FieldModel::Igrf && date.is_none() {
        table.error(&FIELD, needs_date());
    }
    if date.is_some() && orbit.planet != Planet::Earth {
        let message = format!("is {}, and a date is modelled only for the Earth", orbit.planet.constants().title);
        table.error(&orbit::BODY, Diagnostic::new(message).help("remove `time.epoch`, and give `sun.direction`"));
    }
    if date.is_some() && table.raw_item(LONGITUDE.key).is_some() {
        table.warn(&LONGITUDE, set_by_date());
    }
    EphemerisSource { date, trajectory: Some(Trajectory { orbit, tle: tle.filter(|_| from_tle.is_some()), field }) }
}

pub fn set_by_date() -> Diagnostic {
    Diagnostic::new("is not used, since the date sets it").help("remove it").mark_as_advice()
}

fn orbit_of(table: &mut Table, tle: &Tle, date: &Date) -> Option<Orbit> {
    for param in ELEMENTS.into_iter().chain([&orbit::BODY, &J2, &LTAN]) {
        if table.raw_item(param.key).is_some() {
            table.error(param, Diagnostic::new("and `orbit.tle` both give the orbit").help("keep one"));
        }
    }
    let age = date.seconds_since(&tle.date);
    let days =
        format!("is from {}, {} days from `time.epoch`", tle.date.text(0.0), format_significant(age.abs() / DAY, 3));
    let help = "use an element set from nearer the date, or remove `time.epoch`";
    if age.abs() > MAX_AGE {
        table.error(&TLE, Diagnostic::new(format!("{days}, and the limit is five years")).help(help));
        return None;
    } else if age.abs() > STALE_AGE {
        table.warn(&TLE, Diagnostic::new(format!("{days}, so the position is unreliable")).help(help).mark_as_advice());
    }
    let orbit = tle.orbit_on(date);
    if orbit.is_none() {
        table.error(&TLE, decayed(tle, tle.decay_age(age).unwrap_or(age)));
    }
    orbit
}

fn decayed(tle: &Tle, age: f64) -> Diagnostic {
    Diagnostic::new(format!("gives an orbit that has decayed by {}", tle.date.text(age)))
        .help("use a newer element set, an earlier `time.epoch` or a shorter run")
}

fn from_elements(table: &mut Table, date: Option<&Date>) -> Orbit {
    let is_sun_synchronous = table.has(&LTAN);
    let orbit = orbit::read(table, !is_sun_synchronous, date.is_none());
    let local_time = local_time(table);
    let has_j2 = table.flag(&J2, is_sun_synchronous);
    let mut elements = Elements { has_j2, ..*orbit };
    for param in [&INCLINATION, &NODE].into_iter().filter(|_| is_sun_synchronous) {
        if table.raw_item(param.key).is_some() {
            table.error(param, Diagnostic::new("is set by `orbit.ltan`").help("keep one"));
        }
    }
    let cosine = -MEAN_SUN_RATE / orbit.j2_rate();
    match (local_time, date) {
        (Some(_), None) => table.error(&LTAN, needs_date()),
        (Some(_), _) if cosine < -1.0 => {
            let diagnostic =
                Diagnostic::new("cannot be kept: at this altitude J₂ is too weak for the node to follow the Sun");
            table.error(&LTAN, diagnostic.help("lower the orbit, to under 5970 km if it is circular"));
        }
        (Some(local_time), Some(date)) => {
            elements.inclination = cosine.acos();
            elements.raan = (mean_sun_right_ascension(date) + TAU * local_time / DAY - PI).rem_euclid(TAU);
        }
        (None, _) => {}
    }
    Orbit::new(orbit.planet, elements)
}

/// Reads `ltan`, as a clock time or as a time since midnight, s.
fn local_time(table: &mut Table) -> Option<f64> {
    const TYPICAL: f64 = 10.5 * 3600.0;
    let Some(text) = table.peek(LTAN.key).and_then(|item| clock_text(item).ok()).filter(|text| text.contains(':'))
    else {
        let local_time = table.optional(&LTAN, TYPICAL);
        if local_time.is_some_and(|time| 0.0 < time && time <= 24.0) {
            table.error(
                &LTAN,
                Diagnostic::new("is in seconds after midnight").help("write a time of day, as \"10:30\""),
            );
        }
        return local_time;
    };
    let wrong = || Diagnostic::new("is not a time of day").help("write it as \"10:30\" or \"22:30\"");
    let local_time = table.parse(&LTAN, |_, _| time_of_day::parse(&text).ok_or_else(wrong));
    table.record(&LTAN, Value::Optional(local_time), TYPICAL);
    local_time
}

/// Checks that each model lasts until the end of a run of this duration, s.
pub fn check_span(ephemeris: &Ephemeris, duration: f64) -> Result<(), Diagnostic> {
    let at = |table: &str, key: &str, diagnostic: Diagnostic| {
        let message = format!("`{table}.{key}` {}", diagnostic.message);
        Err(Diagnostic { message, ..diagnostic }.at(TomlPath::default().key(table).key(key)))
    };
    if duration > ephemeris.max_duration() {
        let days = format_significant(ephemeris.max_duration() / DAY, 3);
        return at(
            "time",
            "duration",
            Diagnostic::new(format!("is longer than this orbit's ephemeris, which holds {days} days")),
        );
    }
    let EphemerisSource { date: Some(date), trajectory } = &ephemeris.source else { return Ok(()) };
    if let Some(diagnostic) = span_error(date, duration) {
        return at("time", EPOCH.key, diagnostic);
    }
    let Some(Trajectory { tle, field, .. }) = trajectory else { return Ok(()) };
    if let Some((tle, age)) =
        tle.as_ref().and_then(|tle| Some((tle, tle.decay_age(date.seconds_since(&tle.date) + duration)?)))
    {
        return at("orbit", TLE.key, decayed(tle, age));
    }
    if *field == FieldModel::Igrf && date.utc_days(duration) > IGRF_LAST_DAY {
        let message = format!(
            "is IGRF-14, which ends on 1 January {}, and the run ends on {}",
            IGRF_YEARS.end(),
            date.text(duration)
        );
        return at(
            "orbit",
            FIELD.key,
            Diagnostic::new(message).help("use an earlier date, or set `orbit.field = \"dipole\"`"),
        );
    }
    Ok(())
}
