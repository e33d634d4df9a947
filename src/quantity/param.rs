//! A scene key is declared once, as a [`Param`]. Its validation, slider and documentation are derived from that.

use super::{Unit, format_significant};
use crate::attitude::{Matrix, Vector};

/// The declaration of one scene key: its name, unit, valid range and help.
#[derive(Debug, PartialEq)]
pub struct Param {
    pub key: &'static str,
    pub symbol: &'static str,
    /// The label of the key's slider.
    pub name: &'static str,
    pub unit: Unit,
    pub domain: Domain,
    /// What the quantity is, and then what raising it does.
    pub help: &'static str,
    /// The value is the size of one sample of white noise, not a spectral density.
    pub is_per_sample: bool,
    /// The value is part of how the spacecraft is built, so no event can change it.
    pub is_fixed: bool,
    /// The key sets the run's initial state or its structure, so no event may name it, even to repeat its value.
    pub is_locked: bool,
    /// The table has this key whatever its kind or law. It is not a gain, and it stays when the kind is switched.
    pub is_common: bool,
    /// The value is a time that must be a whole number of steps.
    pub is_whole_steps: bool,
    /// What the value is the name of, if anything.
    pub referent: Option<Referent>,
    pub sizing: Sizing,
    /// The value is a direction: an inertial vector, or the name of a target such as the Sun.
    pub is_direction: bool,
    /// The key belongs to a law but is not a gain, so tuning leaves it alone unless it is named.
    pub is_untuned: bool,
    /// The value is a gain, which is one number or one for each body axis.
    pub is_per_axis: bool,
    /// The key is the one in proportion to which an actuator's torque is limited.
    pub limits_torque: bool,
    /// The value is an optional upper limit, so a huge one is the same as none.
    pub is_upper_limit: bool,
}

impl Param {
    pub const fn new(key: &'static str, name: &'static str, help: &'static str) -> Self {
        Self {
            key,
            symbol: "",
            name,
            unit: Unit::NONE,
            domain: Domain::Any,
            help,
            is_per_sample: false,
            is_fixed: false,
            is_locked: false,
            is_common: false,
            is_whole_steps: false,
            referent: None,
            sizing: Sizing::ByType,
            is_direction: false,
            is_untuned: false,
            is_per_axis: false,
            limits_torque: false,
            is_upper_limit: false,
        }
    }

    pub const fn symbol(self, symbol: &'static str) -> Self {
        Self { symbol, ..self }
    }

    /// Sets the unit of a value that may have either sign.
    pub const fn signed(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    pub const fn positive(self, unit: Unit) -> Self {
        Self { unit, domain: Domain::Positive, ..self }
    }

    pub const fn non_negative(self, unit: Unit) -> Self {
        Self { unit, domain: Domain::NonNegative, ..self }
    }

    pub const fn within(self, lower: f64, upper: f64, unit: Unit) -> Self {
        Self { unit, domain: Domain::Within(lower, upper), ..self }
    }

    pub const fn per_sample(self) -> Self {
        Self { is_per_sample: true, ..self }
    }

    /// Forbids events from changing the value.
    pub const fn fixed(self) -> Self {
        Self { is_fixed: true, ..self }
    }

    /// Forbids events from naming the key.
    pub const fn locked(self) -> Self {
        Self { is_locked: true, ..self }
    }

    pub const fn common(self) -> Self {
        Self { is_common: true, ..self }
    }

    /// Marks a time that is a whole number of steps, as its default is too.
    pub const fn whole_steps(self) -> Self {
        Self { is_whole_steps: true, ..self.sized(Sizing::Independent) }
    }

    pub const fn names(self, referent: Referent) -> Self {
        Self { referent: Some(referent), ..self }
    }

    pub const fn sized(self, sizing: Sizing) -> Self {
        Self { sizing, ..self }
    }

    pub const fn direction(self) -> Self {
        Self { is_direction: true, ..self.names(Referent::Entry("target")) }
    }

    /// Excludes the key from automatic tuning by default.
    pub const fn untuned(self) -> Self {
        Self { is_untuned: true, ..self }
    }

    /// Marks a gain that [`KeyReader::gains`] reads.
    pub const fn per_axis(self) -> Self {
        Self { is_per_axis: true, ..self }
    }

    pub const fn torque_limit(self) -> Self {
        Self { limits_torque: true, ..self }
    }

    pub const fn upper_limit(self) -> Self {
        Self { is_upper_limit: true, ..self }
    }

    /// Why a value is outside the key's domain, worded to follow the key's name. `None` if it is valid.
    pub fn domain_error(&self, value: f64) -> Option<String> {
        match self.domain {
            Domain::Positive if value <= 0.0 => Some("must be greater than zero".into()),
            Domain::NonNegative if value < 0.0 => Some("must not be negative".into()),
            Domain::Within(lower, upper) if value < lower - 1e-12 || value > upper + 1e-12 => {
                let shown = self.unit.display_unit();
                Some(format!(
                    "must be between {} and {}",
                    format_significant(lower * shown.per_si, 4),
                    self.unit.show(upper)
                ))
            }
            _ => None,
        }
    }
}

/// What a key's value names. Edits keep such a value in step with what it names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Referent {
    /// A key of the scene, or several. The reference is dropped when that key goes.
    Key,
    /// As `Key`, but the reference stays when that key goes.
    LastingKey,
    /// An entry of this top-level list.
    Entry(&'static str),
    File,
}

/// Whether a key's default is sized from the inertia. A study that varies the inertia holds such defaults at nominal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sizing {
    /// A number or a symmetric matrix is taken to be, and a vector is not.
    ByType,
    FromInertia,
    /// The default is a constant, or it follows another key.
    Independent,
}

/// The values that a number may take. For a matrix, its eigenvalues.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Domain {
    Any,
    Positive,
    NonNegative,
    Within(f64, f64),
}

/// An enum that scenes spell as a word.
pub trait Choice: Copy + 'static {
    const ALL: &'static [Self];
    const NAMES: &'static [&'static str];
    fn index(self) -> usize;

    fn name(self) -> &'static str {
        Self::NAMES[self.index()]
    }
}

/// Declares a [`Choice`] with its spellings.
macro_rules! choices {
    ($(#[$meta:meta])* $visibility:vis enum $name:ident { $($(#[$doc:meta])* $variant:ident = $word:literal),+ $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $visibility enum $name { $($(#[$doc])* $variant),+ }

        impl $crate::quantity::Choice for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            const NAMES: &'static [&'static str] = &[$($word),+];
            fn index(self) -> usize {
                self as usize
            }
        }
    };
}

pub(crate) use choices;

/// Reads the keys of one table of a scene. An invalid value is reported to the user, and reads as the default.
pub trait KeyReader {
    fn number(&mut self, param: &'static Param, default: f64) -> f64;
    /// A gain for each body axis: one number for them all, or three.
    fn gains(&mut self, param: &'static Param, default: f64) -> Vector;
    /// A number that is zero unless given. `typical` sizes its slider.
    fn number_or_zero(&mut self, param: &'static Param, typical: f64) -> f64;
    /// A number that may be left out.
    fn optional(&mut self, param: &'static Param, typical: f64) -> Option<f64>;
    /// A symmetric matrix: one number, three for the diagonal, or three rows.
    fn symmetric(&mut self, param: &'static Param, default: Matrix) -> Matrix;
    /// Any 3×3 matrix; zero unless given.
    fn matrix(&mut self, param: &'static Param, typical: f64) -> Matrix;
    /// Three components; zero unless given.
    fn vector(&mut self, param: &'static Param, typical: f64) -> Vector;
    /// A list of up to three numbers, padded with zeros.
    fn up_to_three(&mut self, param: &'static Param, typical: f64) -> Vector;
    fn flag(&mut self, param: &'static Param, default: bool) -> bool;
    fn choice<C: Choice>(&mut self, param: &'static Param, default: C) -> C;
}
