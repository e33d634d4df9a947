//! An AEM segment's metadata, and the conversion of a data line to an attitude record.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, TAU};

use crate::attitude::{EulerSequence, Rotation, Vector};
use crate::attitude_files::rows::{self, degrees_to_radians};
use crate::attitude_files::{
    Ambiguity, AttitudeRecord, FileError, FileFrame, ImportOptions, QuaternionOrder, RotationDirection,
};
use crate::text::excerpt;

/// A segment's keywords, in capitals, each with its value and its line number.
pub type Keywords<'a> = HashMap<String, (&'a str, usize)>;

/// The metadata keywords of versions 1 and 2.
const KNOWN_KEYWORDS: &str = "OBJECT_NAME OBJECT_ID CENTER_NAME REF_FRAME_A REF_FRAME_B ATTITUDE_DIR TIME_SYSTEM \
    START_TIME USEABLE_START_TIME USEABLE_STOP_TIME STOP_TIME ATTITUDE_TYPE QUATERNION_TYPE EULER_ROT_SEQ RATE_FRAME \
    ANGVEL_FRAME INTERPOLATION_METHOD INTERPOLATION_DEGREE";

/// The first unknown keyword, with its line number.
pub fn unknown_keyword<'a>(keywords: &'a Keywords) -> Option<(usize, &'a str)> {
    let unknown = keywords.iter().filter(|(key, _)| !KNOWN_KEYWORDS.split(' ').any(|known| known == *key));
    unknown.map(|(key, (_, line))| (*line, key.as_str())).min()
}

/// The metadata of one segment.
pub struct Metadata {
    pub name: Option<String>,
    pub id: Option<String>,
    pub centre: Option<String>,
    pub frame: FileFrame,
    /// The `TIME_SYSTEM`.
    pub time_system: String,
    /// The `ATTITUDE_TYPE`.
    pub form: String,
    attitude: AttitudeType,
    rates: RateType,
    /// Whether `ATTITUDE_DIR` is B2A: the rotation is from `REF_FRAME_B` to `REF_FRAME_A`.
    is_b_to_a: bool,
    /// Whether `REF_FRAME_A`, and not `REF_FRAME_B`, is the body frame.
    is_body_a: bool,
}

/// The attitude representation in a data line.
enum AttitudeType {
    Quaternion { is_scalar_first: bool },
    Euler(EulerSequence),
    Spin,
}

/// The rate data that follows the attitude in a data line.
enum RateType {
    None,
    /// Three numbers that are not used, such as version 1's `/RATE`, whose meaning is disputed.
    Skipped,
    /// The time derivatives of the attitude parameters, or the spin rate.
    Derivative,
    AngularVelocity {
        is_in_a: bool,
    },
    /// The spin rate, and the nutation angle, period and phase.
    Nutation,
    /// The spin rate, the right ascension and declination of the angular momentum, and the nutation rate about it.
    Momentum,
}

impl Metadata {
    pub fn new(keywords: &Keywords, is_version_1: bool, options: &ImportOptions) -> Result<Self, FileError> {
        let text = |key: &str| keywords.get(key).map(|(value, _)| excerpt(value));
        let word = |key: &str| text(key).map(|value| value.to_uppercase());
        let required =
            |key: &str| word(key).ok_or_else(|| FileError::new(format!("this segment has no {key}: add it")));
        let invalid_value = |key: &str, allowed: &str| {
            let (value, line) = keywords.get(key).copied().unwrap_or_default();
            FileError::new(format!("{key} cannot be `{}`: it can be {allowed}", excerpt(value))).at_line(line)
        };
        // Version 2 has fixed values for QUATERNION_TYPE and ATTITUDE_DIR, but a file that still states them is obeyed.
        let either = |key: &str, [usual, other]: [&str; 2], requested: Option<bool>, ambiguity| match word(key) {
            Some(value) if value == usual || value == other => Ok(value == other),
            Some(_) => Err(invalid_value(key, &format!("{usual} or {other}"))),
            None if is_version_1 => requested
                .ok_or_else(|| FileError::needs_option(ambiguity, format!("this version 1 segment has no {key}"))),
            None => Ok(false),
        };
        let form = required("ATTITUDE_TYPE")?.replace(' ', "");
        let (kind, extra) = form.split_once('/').unwrap_or((&form, ""));
        let unknown = || invalid_value("ATTITUDE_TYPE", "QUATERNION, EULER_ANGLE or SPIN, with or without rates");
        let attitude = match kind {
            "QUATERNION" => {
                let requested =
                    (options.order != QuaternionOrder::Auto).then_some(options.order == QuaternionOrder::Wxyz);
                AttitudeType::Quaternion {
                    is_scalar_first: either("QUATERNION_TYPE", ["LAST", "FIRST"], requested, Ambiguity::Order)?,
                }
            }
            "EULER_ANGLE" => AttitudeType::Euler(
                EulerSequence::parse(&required("EULER_ROT_SEQ")?)
                    .ok_or_else(|| invalid_value("EULER_ROT_SEQ", "like 321 or ZXZ"))?,
            ),
            "SPIN" => AttitudeType::Spin,
            _ => return Err(unknown()),
        };
        let centre = text("CENTER_NAME").filter(|centre| !centre.is_empty());
        let [a, b] = [required("REF_FRAME_A")?, required("REF_FRAME_B")?]
            .map(|name| FileFrame::from_ccsds(&name).with_centre(centre.as_deref().unwrap_or_default()));
        let rates = match (kind == "SPIN", extra) {
            (false, "") => RateType::None,
            (false, "RATE") => RateType::Skipped,
            (false, "DERIVATIVE") | (true, "") => RateType::Derivative,
            (false, "ANGVEL") => {
                let rate_frame = required("ANGVEL_FRAME").or_else(|missing| word("RATE_FRAME").ok_or(missing))?;
                match [(&a, "REF_FRAME_A"), (&b, "REF_FRAME_B")]
                    .map(|(frame, key)| rate_frame == frame.name || rate_frame == key)
                {
                    [false, false] => RateType::Skipped,
                    [_, is_in_b] => RateType::AngularVelocity { is_in_a: !is_in_b },
                }
            }
            (true, "NUTATION") => RateType::Nutation,
            (true, "NUTATION_MOM") => RateType::Momentum,
            _ => return Err(unknown()),
        };
        let requested = (options.direction != RotationDirection::Auto)
            .then_some(options.direction == RotationDirection::BodyToReference);
        let is_body_a = a.is_spacecraft_frame() && !b.is_spacecraft_frame() || b.is_known() && !a.is_known();
        Ok(Self {
            name: text("OBJECT_NAME"),
            id: text("OBJECT_ID"),
            centre,
            time_system: required("TIME_SYSTEM")?,
            is_b_to_a: either(
                "ATTITUDE_DIR",
                ["A2B", "B2A"],
                requested.map(|is_from_body| is_from_body != is_body_a),
                Ambiguity::Direction,
            )?,
            frame: if is_body_a { b } else { a },
            form: form.clone(),
            attitude,
            rates,
            is_body_a,
        })
    }

    pub fn skips_rates(&self) -> bool {
        matches!(self.rates, RateType::Skipped)
    }

    /// Parses the values that follow a data line's epoch. The record's time is left at zero.
    pub fn record(&self, row: &str) -> Result<AttitudeRecord, FileError> {
        let attitude_count = if matches!(self.attitude, AttitudeType::Quaternion { .. }) { 4 } else { 3 };
        let extra = match (&self.rates, &self.attitude) {
            (RateType::None, _) => 0,
            (RateType::Derivative, AttitudeType::Spin) => 1,
            (RateType::Derivative, _) => attitude_count,
            (RateType::Skipped | RateType::AngularVelocity { .. }, _) => 3,
            (RateType::Nutation | RateType::Momentum, _) => 4,
        };
        let values = rows::parse_values(row, attitude_count + extra, &self.form)?;
        let (parameters, extra) = values.split_at(attitude_count);
        let is_derivative = matches!(self.rates, RateType::Derivative);
        let (attitude, rate) = match self.attitude {
            AttitudeType::Quaternion { is_scalar_first } => {
                let read = if is_scalar_first { rows::scalar_first } else { rows::scalar_last };
                // ω = 2 q*⊗q̇
                (
                    rows::attitude_from_quaternion(read(parameters))?,
                    is_derivative.then(|| 2.0 * (read(parameters).conjugate() * read(extra)).imag()),
                )
            }
            AttitudeType::Euler(sequence) => {
                let angles = degrees_to_radians(parameters);
                (
                    sequence.rotation(&angles),
                    is_derivative.then(|| sequence.body_rate(&angles, &degrees_to_radians(extra))),
                )
            }
            AttitudeType::Spin => {
                let attitude = spin_axis_rotation(parameters[0], parameters[1])
                    * Rotation::from_scaled_axis(Vector::z() * parameters[2].to_radians());
                let nutation = match self.rates {
                    RateType::Nutation => nutation(extra[1], extra[2], extra[3]),
                    RateType::Momentum => {
                        attitude.inverse()
                            * spin_axis_rotation(extra[1], extra[2])
                            * Vector::z()
                            * extra[3].to_radians()
                    }
                    _ => Vector::zeros(),
                };
                (attitude, Some(Vector::z() * extra[0].to_radians() + nutation))
            }
        };
        let record = AttitudeRecord { time: 0.0, attitude, rate };
        let mut b_in_a = if self.is_b_to_a { record.inverse() } else { record };
        if let RateType::AngularVelocity { is_in_a } = self.rates {
            b_in_a.rate = Some(if is_in_a {
                b_in_a.attitude.inverse() * degrees_to_radians(extra)
            } else {
                degrees_to_radians(extra)
            });
        }
        Ok(if self.is_body_a { b_in_a.inverse() } else { b_in_a })
    }
}

/// The rotation that takes z to the given right ascension and declination, in degrees.
fn spin_axis_rotation(right_ascension: f64, declination: f64) -> Rotation {
    let angles = Vector::new(right_ascension.to_radians() + FRAC_PI_2, FRAC_PI_2 - declination.to_radians(), 0.0);
    EulerSequence::ZXZ.rotation(&angles)
}

/// The angular velocity of nutation about the angular momentum, in body axes, rad/s. The arguments are in degrees and
/// seconds. It is zero for a zero nutation angle.
fn nutation(angle: f64, period: f64, phase: f64) -> Vector {
    let angle = angle.to_radians();
    let phase = phase.to_radians();
    let momentum = Vector::new(angle.sin() * phase.cos(), -angle.sin() * phase.sin(), angle.cos());
    if angle == 0.0 || period == 0.0 { Vector::zeros() } else { TAU / period * momentum }
}
