//! Why a number with its unit cannot be read.

/// Each message continues a sentence that starts with the name of the value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum UnitError {
    #[error("must be a number, not \"{0}\"")]
    NoNumber(String),
    #[error("is not a time of day, such as 10:30 or 22:30")]
    NoTimeOfDay,
    #[error("must be a finite number")]
    Infinite,
    #[error("has a comma that may mark decimals or thousands: write 1.234 or 1234")]
    Comma,
    #[error("has a unit that cannot be read, `{0}`")]
    Unreadable(String),
    #[error("has the unknown unit `{0}`")]
    Unknown(String),
    #[error("is in `lb`, which may be a mass or a force: write `lbm` or `lbf`")]
    Pounds,
    #[error("is in orbits, but the scene has no [orbit]")]
    NoOrbit,
    #[error("must be in `dB`, not `{0}`")]
    NotDecibels(String),
    #[error("is a bare number, in {0}")]
    UnitNotAllowed(&'static str),
    #[error("is a pure number, so it cannot be in `{0}`")]
    Dimensionless(String),
    #[error("needs a unit like `{wanted}`, not `{written}`")]
    WrongDimension { wanted: &'static str, written: String },
}
