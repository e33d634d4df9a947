//! The flags that supply what an attitude file leaves ambiguous, such as its units or its quaternion order.

use clap::Args;

use super::FlagError;
use super::choice;
use crate::attitude::EulerSequence;
use crate::attitude_files::{
    Ambiguity, AngleUnit, AttitudeForm, DateOrder, ImportOptions, QuaternionOrder, RotationDirection, TimeUnit,
};
use crate::quantity::Unit;

/// The heading of these flags in `--help`.
pub const IMPORT_HEADING: &str = "For an ambiguous attitude file";

#[derive(Args)]
pub struct ImportFlags {
    /// Read only this segment, counted from 1
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true, help_heading = IMPORT_HEADING)]
    segment: usize,
    /// The CCSDS name of the attitudes' reference frame. In `convert` it relabels the frame, and rotates nothing; in a
    /// scene it sets `relative_to` [default: the file's own, or EME2000]
    #[arg(long, value_name = "NAME", help_heading = IMPORT_HEADING)]
    pub frame: Option<String>,
    /// Whether a quaternion's scalar is last or first
    #[arg(long, default_value = "auto", value_parser = choice::<QuaternionOrder>(), ignore_case = true, help_heading = IMPORT_HEADING)]
    order: QuaternionOrder,
    /// The unit of angles and rates
    #[arg(long, value_name = "UNIT", default_value = "auto", value_parser = choice::<AngleUnit>(), ignore_case = true, help_heading = IMPORT_HEADING)]
    angle_unit: AngleUnit,
    /// The unit of the times
    #[arg(long, value_name = "UNIT", default_value = "auto", value_parser = choice::<TimeUnit>(), ignore_case = true, help_heading = IMPORT_HEADING)]
    time_unit: TimeUnit,
    /// The time between the rows of a table that has no times, such as 0.01 or "10 ms"
    #[arg(long, value_name = "T", value_parser = period, help_heading = IMPORT_HEADING)]
    sample_period: Option<f64>,
    /// The direction of the rotation; reference-to-body is the body's attitude in the reference frame, as CCSDS and STK
    /// give it
    #[arg(long, default_value = "auto", value_parser = choice::<RotationDirection>(), ignore_case = true, help_heading = IMPORT_HEADING)]
    direction: RotationDirection,
    /// Whether 03/04/2025 has the day or the month first
    #[arg(long, value_name = "ORDER", default_value = "auto", value_parser = choice::<DateOrder>(), ignore_case = true, help_heading = IMPORT_HEADING)]
    date_order: DateOrder,
    /// The Euler angle sequence, for roll, pitch and yaw
    #[arg(long, default_value = "321", value_parser = sequence, help_heading = IMPORT_HEADING)]
    sequence: EulerSequence,
    /// The time column of a table, by name or by number from 1
    #[arg(long, value_name = "NAME", help_heading = IMPORT_HEADING)]
    time_column: Option<String>,
    /// The attitude columns of a table, by name or by number (2-5 is a range): 4 for a quaternion, 3 for MRPs or for
    /// roll, pitch and yaw, or 9 for a matrix by rows
    #[arg(long, value_name = "A,B,C", help_heading = IMPORT_HEADING)]
    attitude_columns: Option<String>,
    /// Whether three attitude columns are modified Rodrigues parameters or Euler angles
    #[arg(long, value_name = "FORM", default_value = "auto", value_parser = choice::<AttitudeForm>(), ignore_case = true, help_heading = IMPORT_HEADING)]
    attitude_form: AttitudeForm,
    /// Leave out the rows that cannot be read or are out of time order, and report how many
    #[arg(long, help_heading = IMPORT_HEADING)]
    skip_bad_rows: bool,
}

fn sequence(text: &str) -> Result<EulerSequence, &'static str> {
    EulerSequence::parse_asymmetric(text).ok_or("name each axis once, as 321 does")
}

fn period(text: &str) -> Result<f64, FlagError> {
    let period = Unit::SECOND.read(text, 1.0)?;
    let violation = if period < 1e-9 {
        Some("must be at least 1 ns".to_owned())
    } else {
        Ambiguity::SamplePeriod.param().domain_error(period)
    };
    violation.map_or(Ok(period), |violation| Err(FlagError::OutOfRange(violation)))
}

impl ImportFlags {
    pub fn options(&self) -> ImportOptions {
        ImportOptions {
            order: self.order,
            angle_unit: self.angle_unit,
            time_unit: self.time_unit,
            direction: self.direction,
            date_order: self.date_order,
            sequence: self.sequence,
            segment: self.segment,
            sample_period: self.sample_period.unwrap_or(0.0),
            time_column: self.time_column.clone().unwrap_or_default(),
            attitude_columns: self.attitude_columns.clone().unwrap_or_default(),
            attitude_form: self.attitude_form,
            skip_bad_rows: self.skip_bad_rows,
        }
    }
}
