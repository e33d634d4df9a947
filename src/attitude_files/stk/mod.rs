//! STK's attitude file, `.a`.

mod read;
mod write;

pub use read::read;
pub use write::write;

use crate::quantity::choices;

/// The format has no keywords for the spacecraft's name or for segments, so comments with these prefixes hold them.
const NAME_COMMENT: &str = "# Object:";
const SEGMENTS_COMMENT: &str = "# Segments start at rows:";

choices! {
    enum StkDataFormat {
        Quaternions = "AttitudeTimeQuaternions",
        ScalarFirst = "AttitudeTimeQuatScalarFirst",
        QuaternionsAndRates = "AttitudeTimeQuatAngVels",
        Euler = "AttitudeTimeEulerAngles",
        EulerAndRates = "AttitudeTimeEulerAnglesAndRates",
        Matrix = "AttitudeTimeDCM",
        MatrixAndRates = "AttitudeTimeDCMAngVels",
    }
}

impl StkDataFormat {
    fn description(self) -> &'static str {
        match self {
            Self::Quaternions | Self::ScalarFirst => "quaternions",
            Self::QuaternionsAndRates => "quaternions and rates",
            Self::Euler | Self::EulerAndRates => "Euler angles",
            Self::Matrix | Self::MatrixAndRates => "matrices",
        }
    }

    /// How many numbers follow the time.
    fn value_count(self) -> usize {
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
