//! Parses units as people write them ("slug ft^2", "N·m", "deg/s"), and formats values for display.

use std::f64::consts::{PI, TAU};

use super::{UnitError, format_significant, time_of_day};

/// The SI unit of a value, by its symbol.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit(pub &'static str);

/// The unit in which a value is shown.
#[derive(Clone, Copy)]
pub struct DisplayUnit {
    pub symbol: &'static str,
    /// Display units per SI unit.
    pub per_si: f64,
}

impl DisplayUnit {
    /// Formats an SI value in this unit: "30°", "1.36 N m".
    pub fn show(self, value: f64) -> String {
        let gap = if self.symbol.is_empty() || self.symbol.starts_with('°') { "" } else { " " };
        format!("{}{gap}{}", format_significant(value * self.per_si, 3), self.symbol)
    }
}

impl Unit {
    pub const NONE: Self = Self("");
    /// A pure number that is shown in per cent.
    pub const FRACTION: Self = Self("1");
    /// For a value whose dimension only the user knows: any unit is accepted, and converted to SI.
    pub const ANY: Self = Self("any");
    pub const SECOND: Self = Self("s");
    /// A time after midnight, which is shown as a clock shows it.
    pub const TIME_OF_DAY: Self = Self("seconds");
    pub const METRE: Self = Self("m");
    /// A length that is shown in kilometres.
    pub const DISTANCE: Self = Self("metres");
    pub const KILOGRAM: Self = Self("kg");
    pub const ANGLE: Self = Self("rad");
    /// An angle that is shown in arcseconds.
    pub const FINE_ANGLE: Self = Self("radians");
    pub const RATE: Self = Self("rad/s");
    /// An angular rate that is shown in rpm.
    pub const ROTOR_SPEED: Self = Self("rad s⁻¹");
    /// An angular rate that is shown in degrees per hour.
    pub const GYRO_BIAS: Self = Self("rad·s⁻¹");
    /// A gyro's angle random walk.
    pub const ANGLE_RANDOM_WALK: Self = Self("rad/√s");
    /// A gyro's rate random walk.
    pub const RATE_RANDOM_WALK: Self = Self("rad/s^1.5");
    pub const ACCELERATION: Self = Self("rad/s²");
    pub const PER_SECOND: Self = Self("1/s");
    pub const PER_SECOND_SQUARED: Self = Self("1/s²");
    pub const TORQUE: Self = Self("N m");
    pub const MOMENTUM: Self = Self("N m s");
    pub const INERTIA: Self = Self("kg m²");
    pub const ENERGY: Self = Self("J");
    pub const DIPOLE: Self = Self("A m²");
    pub const MAGNETIC_FIELD: Self = Self("T");
    pub const AREA: Self = Self("m²");
    pub const DENSITY: Self = Self("kg/m³");
    pub const DECIBEL: Self = Self("dB");
    /// A modal coordinate or coupling of a flexible mode that is normalised to unit modal mass.
    pub const MODAL: Self = Self("√kg m");

    /// The unit of a bare number. Several constants differ from a plain SI unit only in how they are displayed.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn si_symbol(self) -> &'static str {
        match self {
            Self::FRACTION | Self::ANY => "",
            Self::DISTANCE => "m",
            Self::TIME_OF_DAY => "s",
            Self::FINE_ANGLE => "rad",
            Self::ROTOR_SPEED | Self::GYRO_BIAS => "rad/s",
            Self(symbol) => symbol,
        }
    }

    pub fn display_unit(self) -> DisplayUnit {
        let (symbol, per_si) = match self {
            Self::ANGLE => ("°", 180.0 / PI),
            Self::RATE => ("°/s", 180.0 / PI),
            Self::ROTOR_SPEED => ("rpm", 60.0 / TAU),
            Self::ACCELERATION => ("°/s²", 180.0 / PI),
            Self::FINE_ANGLE => ("arcsec", 648_000.0 / PI),
            Self::GYRO_BIAS => ("°/h", 3600.0 * 180.0 / PI),
            Self::ANGLE_RANDOM_WALK => ("°/√h", 60.0 * 180.0 / PI),
            Self::RATE_RANDOM_WALK => ("°/h/√h", 216_000.0 * 180.0 / PI),
            Self::DISTANCE => ("km", 1e-3),
            Self::TIME_OF_DAY => ("h", 1.0 / 3600.0),
            Self::MAGNETIC_FIELD => ("µT", 1e6),
            Self::FRACTION => ("%", 100.0),
            Self::ANY => ("", 1.0),
            Self(symbol) => (symbol.strip_prefix('1').unwrap_or(symbol), 1.0),
        };
        DisplayUnit { symbol, per_si }
    }

    /// Formats an SI value in this quantity's display unit.
    pub fn show(self, value: f64) -> String {
        if self == Self::TIME_OF_DAY { time_of_day::text(value) } else { self.display_unit().show(value) }
    }

    /// Parses a value and its unit into SI. `bare` is the factor for a number with no unit.
    pub fn read(self, text: &str, bare: f64) -> Result<f64, UnitError> {
        if self == Self::TIME_OF_DAY && text.contains(':') {
            return time_of_day::parse(text).ok_or(UnitError::NoTimeOfDay);
        }
        let (number, unit) = split_number(text).ok_or_else(|| UnitError::NoNumber(text.to_owned()))?;
        let value = number * if unit.is_empty() { bare } else { self.factor_from(&unit, None)? };
        if value.is_finite() { Ok(value) } else { Err(UnitError::Infinite) }
    }

    /// The factor that converts from the unit `written` to this one. It fails if their dimensions differ.
    pub fn factor_from(self, written: &str, orbit_period: Option<f64>) -> Result<f64, UnitError> {
        if self == Self::DECIBEL {
            let is_same = written.trim().eq_ignore_ascii_case(self.0);
            return if is_same { Ok(1.0) } else { Err(UnitError::NotDecibels(written.to_owned())) };
        }
        // Elsewhere these letters are the tonne and the gram.
        if self == Self::MAGNETIC_FIELD {
            let symbols = [("T", 1.0), ("G", 1e-4), ("mG", 1e-7)];
            if let Some((_, factor)) = symbols.iter().find(|(symbol, _)| *symbol == written.trim()) {
                return Ok(*factor);
            }
        }
        // A pound is a force or a mass, whichever makes the unit fit.
        let parts = || written.split_inclusive(|c: char| !c.is_alphabetic());
        let name_of = |part: &str| part.trim_end_matches(|c: char| !c.is_alphabetic()).to_lowercase();
        let is_pound = |part: &str| ["lb", "lbs"].contains(&name_of(part).as_str());
        if self != Self::ANY && parts().any(is_pound) {
            let respelt = |pound: &str| -> String {
                parts()
                    .map(|part| {
                        if is_pound(part) {
                            format!("{pound}{}", &part[name_of(part).len()..])
                        } else {
                            part.to_owned()
                        }
                    })
                    .collect()
            };
            return self
                .factor_from(&respelt("lbf"), orbit_period)
                .or_else(|_| self.factor_from(&respelt("lbm"), orbit_period));
        }
        let given = ParsedUnit::parse(written, orbit_period)?;
        if self == Self::ANY {
            return Ok(given.factor);
        }
        let symbol = if self == Self::MAGNETIC_FIELD { "tesla" } else { self.0 };
        let wanted = ParsedUnit::parse(symbol, None).map_err(|_| UnitError::UnitNotAllowed(self.0))?;
        // Radians are ignored in compound units (N m/rad is N m), but a plain angle is not dimensionless.
        let angle_matters = wanted.powers[..ANGLE] == [0; ANGLE];
        let compared = if angle_matters { ANGLE + 1 } else { ANGLE };
        if given.powers[..compared] == wanted.powers[..compared] {
            Ok(given.factor)
        } else if wanted.powers == DIMENSIONLESS {
            Err(UnitError::Dimensionless(written.to_owned()))
        } else {
            Err(UnitError::WrongDimension { wanted: self.0, written: written.to_owned() })
        }
    }
}

/// Splits "30 deg" or "1e-3N m" into its number and its unit.
pub fn split_number(text: &str) -> Option<(f64, String)> {
    let mut text = text.trim().replace(['−', '–'], "-");
    // A decimal comma, unless it could be marking thousands.
    if let Some((integer_part, rest)) = text.split_once(',')
        && integer_part
            .parse::<i64>()
            .is_ok_and(|integer_part| integer_part == 0 || rest.chars().take_while(char::is_ascii_digit).count() != 3)
    {
        text = format!("{integer_part}.{rest}");
    }
    let longest = text.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c)).unwrap_or(text.len());
    (1..=longest.min(400)).rev().find_map(|end| Some((text[..end].parse().ok()?, text[end..].trim().to_owned())))
}

/// Index of the radian in [`ParsedUnit::powers`].
const ANGLE: usize = 4;
const DIMENSIONLESS: [i32; 5] = [0; 5];
/// Data sheets' spellings of square roots, each with the form that the parser reads.
const ROOTS: [(&str, &str); 9] = [
    ("sqrt", "√"),
    ("root-", "√"),
    ("rt-", "√"),
    ("/rt", "/√"),
    ("^(1/2)", "^0.5"),
    ("^1/2", "^0.5"),
    ("^(3/2)", "^1.5"),
    ("^3/2", "^1.5"),
    ("½", "^0.5"),
];

/// A parsed unit: its factor to SI, and its powers of kg, m, s, A and rad. `parse` counts the powers in halves.
struct ParsedUnit {
    factor: f64,
    powers: [i32; 5],
}

impl ParsedUnit {
    fn parse(text: &str, orbit_period: Option<f64>) -> Result<Self, UnitError> {
        let text = text.replace("**", "^").replace('²', "2").replace('³', "3").replace('⁴', "4");
        let text = text.replace('¹', "1").replace(['⁻', '−'], "-").replace(" per ", "/").replace(['˚', 'º'], "°");
        if text.starts_with(',') {
            return Err(UnitError::Comma);
        }
        let text = if text.trim_start().starts_with('/') { format!("1{text}") } else { text };
        // In "kgm²" and "Am²" the exponent applies only to the metre, so separate the symbols.
        let text = ["kgm", "Kgm", "KGM", "KgM"].iter().fold(text, |text, glued| text.replace(glued, "kg m"));
        let text = text.replace("Am^", "A m^").replace("Am2", "A m2");
        let text = ROOTS.iter().fold(text, |text, (written, plain)| text.replace(written, plain));
        let mut product_unit = Self { factor: 1.0, powers: DIMENSIONLESS };
        // Everything after a slash divides.
        for (part, product) in text.split('/').enumerate() {
            let mut rest = product;
            loop {
                rest = rest.trim_start_matches(|c: char| c.is_whitespace() || "*·⋅∙•×.-()[]".contains(c));
                if rest.is_empty() {
                    break;
                }
                if part == 0 && rest.trim_end() == "1" {
                    break;
                }
                let is_root = rest.starts_with('√');
                rest = rest.trim_start_matches(['√', '(', ' ']);
                let (name, tail) = rest.split_at(rest.find(|c: char| !is_unit_letter(c)).unwrap_or(rest.len()));
                let (power, tail) = if is_root { (Some(1), tail) } else { split_halves(tail) };
                let power = power.filter(|_| !name.is_empty()).ok_or_else(|| UnitError::Unreadable(text.clone()))?;
                let power = if part == 0 { power } else { -power };
                let base = match name {
                    // A noise density's bandwidth is in cycles, which do not count as an angle.
                    _ if power % 2 != 0 && name.eq_ignore_ascii_case("hz") => {
                        Self { factor: 1.0, powers: [0, 0, -1, 0, 0] }
                    }
                    _ => Self::named(name, orbit_period)?,
                };
                product_unit.factor *=
                    if power % 2 == 0 { base.factor.powi(power / 2) } else { base.factor.sqrt().powi(power) };
                for (sum, each) in product_unit.powers.iter_mut().zip(base.powers) {
                    *sum += each * power;
                }
                rest = tail;
            }
        }
        Ok(product_unit)
    }

    fn named(name: &str, orbit_period: Option<f64>) -> Result<Self, UnitError> {
        const FOOT: f64 = 0.3048;
        const POUND: f64 = 0.453_592_37;
        const POUND_FORCE: f64 = POUND * 9.806_65;
        let mass = [1, 0, 0, 0, 0];
        let length = [0, 1, 0, 0, 0];
        let time = [0, 0, 1, 0, 0];
        let angle = [0, 0, 0, 0, 1];
        let force = [1, 1, -2, 0, 0];
        let torque = [1, 2, -2, 0, 0];
        let momentum = [1, 2, -1, 0, 0];
        let rate = [0, 0, -1, 0, 1];
        let field = [1, 0, -2, -1, 0];
        // A capital M is mega, which no unit here takes: "MN" must not pass for "mN".
        let folded = if name.starts_with("MN") { name.to_owned() } else { name.to_lowercase() };
        let (factor, powers) = match folded.as_str() {
            "%" | "percent" => (0.01, DIMENSIONLESS),
            "kg" | "kilogram" | "kilograms" => (1.0, mass),
            "g" => (1e-3, mass),
            "t" | "tonne" | "tonnes" => (1e3, mass),
            "lbm" => (POUND, mass),
            "slug" | "slugs" => (POUND_FORCE / FOOT, mass),
            "m" | "metre" | "metres" | "meter" | "meters" => (1.0, length),
            "mm" => (1e-3, length),
            "cm" => (1e-2, length),
            "km" => (1e3, length),
            "ft" | "foot" | "feet" => (FOOT, length),
            "in" | "inch" | "inches" => (FOOT / 12.0, length),
            "s" | "sec" | "secs" | "second" | "seconds" => (1.0, time),
            "ms" | "msec" | "millisecond" | "milliseconds" => (1e-3, time),
            "us" | "µs" | "μs" => (1e-6, time),
            "min" | "mins" | "minute" | "minutes" => (60.0, time),
            "h" | "hr" | "hrs" | "hour" | "hours" => (3600.0, time),
            "d" | "day" | "days" => (86400.0, time),
            "orbit" | "orbits" => (orbit_period.ok_or(UnitError::NoOrbit)?, time),
            "rad" | "rads" | "radian" | "radians" => (1.0, angle),
            "mrad" => (1e-3, angle),
            "urad" | "µrad" | "μrad" => (1e-6, angle),
            "°" | "deg" | "degs" | "degree" | "degrees" => (PI / 180.0, angle),
            "arcmin" => (PI / 10_800.0, angle),
            "arcsec" => (PI / 648_000.0, angle),
            "rev" | "revs" | "turn" | "turns" => (TAU, angle),
            "rpm" => (TAU / 60.0, rate),
            "dps" => (PI / 180.0, rate),
            "hz" => (TAU, rate),
            "n" | "newton" | "newtons" => (1.0, force),
            "mn" => (1e-3, force),
            "un" | "µn" | "μn" => (1e-6, force),
            "kn" => (1e3, force),
            "lbf" => (POUND_FORCE, force),
            "lb" | "lbs" => return Err(UnitError::Pounds),
            "a" | "amp" | "amps" => (1.0, [0, 0, 0, 1, 0]),
            "nm" | "j" | "joule" | "joules" => (1.0, torque),
            "mnm" => (1e-3, torque),
            "unm" | "µnm" | "μnm" => (1e-6, torque),
            "knm" => (1e3, torque),
            "nms" => (1.0, momentum),
            "tesla" => (1.0, field),
            "mt" => (1e-3, field),
            "gauss" | "gs" => (1e-4, field),
            "ut" | "µt" | "μt" => (1e-6, field),
            "mgauss" => (1e-7, field),
            "nt" => (1e-9, field),
            "pt" => (1e-12, field),
            "mnms" => (1e-3, momentum),
            _ => return Err(UnitError::Unknown(name.to_owned())),
        };
        Ok(Self { factor, powers })
    }
}

fn is_unit_letter(c: char) -> bool {
    c.is_alphabetic() || c == '°' || c == '%'
}

/// Splits a leading exponent ("^2", "2", "-1", "^1.5") from the text, and returns twice its value.
/// The exponent is 1 if none is written. The result is `None` if its magnitude is over 9.
fn split_halves(text: &str) -> (Option<i32>, &str) {
    let bare = text.strip_prefix('^').unwrap_or(text);
    let unsigned = bare.strip_prefix('-').unwrap_or(bare);
    let tail = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    if tail.len() == unsigned.len() {
        return (Some(2), text);
    }
    let tail = tail.strip_prefix(".5").unwrap_or(tail);
    let power = bare[..bare.len() - tail.len()].parse::<f64>().ok().filter(|power| power.abs() <= 9.0);
    (power.map(|power| (2.0 * power) as i32), tail)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_match_nist_sp_811() {
        for (unit, written, factor) in [
            (Unit::INERTIA, "slug ft^2", 1.355_818),
            (Unit::INERTIA, "kg*m^2", 1.0),
            (Unit::INERTIA, "kg·m²", 1.0),
            (Unit::INERTIA, "lbm in2", 2.926_397e-4),
            (Unit::TORQUE, "ft-lbf", 1.355_818),
            (Unit::TORQUE, "ft-lb", 1.355_818),
            (Unit::INERTIA, "lb in^2", 2.926_397e-4),
            (Unit::INERTIA, "kgm²", 1.0),
            (Unit::RATE, "Degrees per second", 1.745_329e-2),
            (Unit::TORQUE, "N.m", 1.0),
            (Unit::TORQUE, "mNm", 1e-3),
            (Unit::RATE, "rpm", 0.104_719_8),
            (Unit::RATE, "°/s", 1.745_329e-2),
            (Unit::RATE, "deg s^-1", 1.745_329e-2),
            (Unit::PER_SECOND, "1/min", 1.0 / 60.0),
            (Unit::FRACTION, "%", 0.01),
            (Unit::ROTOR_SPEED, "rpm", 0.104_719_8),
            (Unit::DIPOLE, "Am^2", 1.0),
            (Unit::DENSITY, "g/cm3", 1e3),
        ] {
            let found = unit.factor_from(written, None).unwrap();
            assert!((found / factor - 1.0).abs() < 1e-6, "{written}: {found}");
        }
    }

    #[test]
    fn each_named_unit_has_its_defined_size() {
        for (unit, factor, names) in [
            (Unit::KILOGRAM, 1e-3, "g"),
            (Unit::KILOGRAM, 1e3, "t tonne"),
            (Unit::KILOGRAM, 0.453_592_4, "lbm lb"),
            (Unit::KILOGRAM, 14.593_90, "slug"),
            (Unit::METRE, 1e-3, "mm"),
            (Unit::METRE, 1e-2, "cm"),
            (Unit::METRE, 1e3, "km"),
            (Unit::METRE, 0.3048, "ft"),
            (Unit::METRE, 0.0254, "in"),
            (Unit::SECOND, 1e-6, "us µs"),
            (Unit::SECOND, 1e-3, "ms"),
            (Unit::SECOND, 60.0, "min"),
            (Unit::SECOND, 3600.0, "h"),
            (Unit::SECOND, 86_400.0, "day"),
            (Unit::ANGLE, 1e-6, "urad µrad"),
            (Unit::ANGLE, 1e-3, "mrad"),
            (Unit::ANGLE, 1.745_329e-2, "deg °"),
            (Unit::ANGLE, 2.908_882e-4, "arcmin"),
            (Unit::ANGLE, 4.848_137e-6, "arcsec"),
            (Unit::ANGLE, 360.0 * 1.745_329e-2, "rev turn"),
            (Unit::RATE, 1.745_329e-2, "dps"),
            (Unit::RATE, 60.0 * 0.104_719_8, "Hz"),
            (Unit::TORQUE, 1e-6, "µN·m uNm"),
            (Unit::TORQUE, 1e-3, "mN·m mNm"),
            (Unit::TORQUE, 1.0, "N·m Nm"),
            (Unit::TORQUE, 1e3, "kN·m kNm"),
            (Unit::MAGNETIC_FIELD, 1.0, "T tesla"),
            (Unit::MAGNETIC_FIELD, 1e-4, "G gauss"),
            (Unit::MAGNETIC_FIELD, 1e-6, "µT uT"),
            (Unit::MAGNETIC_FIELD, 1e-7, "mG mgauss"),
            (Unit::MAGNETIC_FIELD, 1e-9, "nT"),
            (Unit::MOMENTUM, 1e-3, "mNms"),
            (Unit::MOMENTUM, 1.0, "Nms"),
        ] {
            for name in names.split(' ') {
                let found = unit.factor_from(name, None).unwrap();
                assert!((found / factor - 1.0).abs() < 1e-6, "{name}: {found}");
            }
        }
    }

    /// 1°/√h is 2.909e-4 rad/√s, and 1°/s/√Hz is 60°/√h (IEEE 952).
    #[test]
    fn random_walks_are_read_as_data_sheets_write_them() {
        for (unit, factor, names) in [
            (
                Unit::ANGLE_RANDOM_WALK,
                2.908_882e-4,
                "deg/h^0.5 °/√h deg/sqrt(hr) deg/rt-hr deg/rthr deg/h^(1/2) deg*h^-0.5",
            ),
            (Unit::ANGLE_RANDOM_WALK, 60.0 * 2.908_882e-4, "°/s/√Hz dps/sqrt(Hz) deg/s^0.5"),
            (Unit::RATE_RANDOM_WALK, 2.908_882e-4 / 3600.0, "deg/h^1.5 °/h/√h deg/hr^(3/2)"),
        ] {
            for name in names.split(' ') {
                assert!((unit.factor_from(name, None).unwrap() / factor - 1.0).abs() < 1e-6, "{name}");
            }
        }
    }

    #[test]
    fn units_of_another_kind_are_refused() {
        for (unit, written) in [
            (Unit::ANGLE_RANDOM_WALK, "deg/h"),
            (Unit::RATE, "deg/h^0.5"),
            (Unit::SECOND, "deg"),
            (Unit::ANGLE, "%"),
            (Unit::NONE, "deg"),
            (Unit::ANY, "ft lb"),
            (Unit::TORQUE, "MN m"),
            (Unit::SECOND, "orbits"),
            (Unit::SECOND, ",5 s"),
            (Unit::SECOND, "s^99999999999"),
        ] {
            assert!(unit.factor_from(written, None).is_err(), "{written}");
        }
    }
}
