//! STK's attitude file, `.a`.

mod read;
mod write;

pub use read::read;
pub use write::write;

use crate::quantity::choices;

/// The format has no place for these, so comments that start so keep them.
const NAME: &str = "# Object:";
const SEGMENTS: &str = "# Segments start at rows:";

choices! {
    enum Form {
        Quaternions = "AttitudeTimeQuaternions",
        ScalarFirst = "AttitudeTimeQuatScalarFirst",
        QuaternionsAndRates = "AttitudeTimeQuatAngVels",
        Euler = "AttitudeTimeEulerAngles",
        EulerAndRates = "AttitudeTimeEulerAnglesAndRates",
        Matrix = "AttitudeTimeDCM",
        MatrixAndRates = "AttitudeTimeDCMAngVels",
    }
}

impl Form {
    fn words(self) -> &'static str {
        match self {
            Self::Quaternions | Self::ScalarFirst => "quaternions",
            Self::QuaternionsAndRates => "quaternions and rates",
            Self::Euler | Self::EulerAndRates => "Euler angles",
            Self::Matrix | Self::MatrixAndRates => "matrices",
        }
    }

    /// How many numbers follow the time.
    fn width(self) -> usize {
        match self {
            Self::Euler => 3,
            Self::Quaternions | Self::ScalarFirst => 4,
            Self::EulerAndRates => 6,
            Self::QuaternionsAndRates => 7,
            Self::Matrix => 9,
            Self::MatrixAndRates => 12,
        }
    }
}
