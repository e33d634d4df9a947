//! Shared by the readers: parsing and validating rows, and collecting them into segments.

use std::ops::Range;

use nalgebra::Quaternion;

use super::row_filter::{self, RowDefect, RowFilter};
use super::{AttitudeRecord, FileError, MAX_ROWS, Segment};
use crate::attitude::{self, Matrix, Rotation, Vector};
use crate::text::{self, DecimalMark, excerpt};

pub const MAX_SEGMENTS: usize = 100_000;
/// The limit on the magnitude of a time, s, and of a rate.
pub const MAX_MAGNITUDE: f64 = 1e15;
/// Rows that are closer together than this are simultaneous, s.
const MIN_TIME_STEP: f64 = 1e-12;

/// Collects records into segments.
#[derive(Default)]
pub struct SegmentBuilder {
    segments: Vec<Segment>,
    /// Whether the next record continues the last segment.
    is_open: bool,
    count: usize,
    /// Records with their line numbers, held until their segment ends so that out-of-order ones can be identified.
    pending: Vec<(usize, AttitudeRecord)>,
}

impl SegmentBuilder {
    pub fn add(&mut self, line: usize, record: AttitudeRecord, row_filter: &RowFilter) -> Result<(), FileError> {
        if !row_filter.skips_bad_rows {
            return self.push(record).map_err(|error| error.at_line(line));
        }
        self.pending.push((line, record));
        if self.count + self.pending.len() > MAX_ROWS { Err(size_limit_error().at_line(line)) } else { Ok(()) }
    }

    /// Ends the current segment. It must be called after the last row of every segment.
    pub fn end_segment(&mut self, row_filter: &mut RowFilter) -> Result<(), FileError> {
        let pending = std::mem::take(&mut self.pending);
        let times: Vec<_> = pending.iter().map(|(_, record)| record.time).collect();
        for ((line, record), is_in_order) in pending.into_iter().zip(in_time_order(&times)) {
            let pushed = match is_in_order {
                true => self.push(record),
                false => Err(FileError::new("its time is out of order").skippable()),
            };
            pushed.or_else(|error| row_filter.skip(line, error))?;
        }
        self.is_open = false;
        Ok(())
    }

    pub fn segment_count(&self) -> usize {
        self.segments.len()
    }

    /// Restricts the segments from index `first` on to the useable time. Returns whether any of them remains.
    pub fn restrict_to_useable(&mut self, first: usize, useable: &Range<f64>) -> bool {
        let limited = self.segments.split_off(first).into_iter().filter_map(|segment| segment.restricted_to(useable));
        self.segments.extend(limited);
        self.segments.len() > first
    }

    /// Appends a record, keeping the quaternion's sign continuous. A duplicate of the last record is dropped, and a
    /// different attitude at the same time starts a segment.
    fn push(&mut self, mut record: AttitudeRecord) -> Result<(), FileError> {
        if !(record.time.abs() <= MAX_MAGNITUDE && record.rate.is_none_or(|rate| rate.norm() <= MAX_MAGNITUDE)) {
            return Err(FileError::new(format!("the time or the rate is too large: the limit is {MAX_MAGNITUDE:e}"))
                .skippable());
        }
        if let Some(last) = self.segments.last().and_then(|segment| segment.rows.last()) {
            if last.attitude.dot(&record.attitude) < 0.0 {
                record.attitude = Rotation::new_unchecked(-record.attitude.into_inner());
            }
            if self.is_open && record.time < last.time {
                return Err(FileError::new(
                    "the time goes back here: sort the rows, or give this part a segment of its own",
                )
                .skippable());
            }
            if self.is_open && record.time - last.time < MIN_TIME_STEP {
                if record.attitude == last.attitude {
                    return Ok(());
                }
                self.is_open = false;
            }
        }
        self.count += 1;
        match self.segments.last_mut().filter(|_| self.is_open) {
            Some(segment) => segment.rows.push(record),
            None => self.segments.push(vec![record].into()),
        }
        self.is_open = true;
        if self.count > MAX_ROWS || self.segments.len() > MAX_SEGMENTS {
            return Err(size_limit_error());
        }
        Ok(())
    }

    pub fn finish(self, row_filter: &RowFilter) -> Result<Vec<Segment>, FileError> {
        if self.segments.is_empty() { Err(row_filter.no_rows_left()) } else { Ok(self.segments) }
    }
}

/// Marks a longest increasing subsequence, so that one time far in the future costs one row and not all that follow.
fn in_time_order(times: &[f64]) -> Vec<bool> {
    if times.is_sorted() {
        return vec![true; times.len()];
    }
    // The last row of the best subsequence of each length, and each row's predecessor in its subsequence.
    let mut tails: Vec<usize> = Vec::new();
    let mut previous = Vec::with_capacity(times.len());
    for (row, time) in times.iter().enumerate() {
        let length = tails.partition_point(|tail| times[*tail] < *time);
        previous.push(length.checked_sub(1).map(|shorter| tails[shorter]));
        match tails.get_mut(length) {
            Some(tail) if times[*tail] > *time => *tail = row,
            Some(_) => {}
            None => tails.push(row),
        }
    }
    let mut is_kept = vec![false; times.len()];
    std::iter::successors(tails.last().copied(), |row| previous[*row]).for_each(|row| is_kept[row] = true);
    is_kept
}

pub fn size_limit_error() -> FileError {
    FileError::new(format!("a file may have {MAX_ROWS} rows and {MAX_SEGMENTS} segments: thin it, or split it"))
}

/// Parses a cell as a finite number of plausible size.
pub fn parse_cell(cell: &str, decimal: DecimalMark) -> Result<f64, FileError> {
    let invalid_cell =
        |fault| FileError::new(format!("`{}` is {fault}: correct this row, or remove it", excerpt(cell)));
    let value = text::parse_number(cell, decimal).ok_or_else(|| invalid_cell("not a number"))?;
    if value.abs() < 1e30 {
        Ok(value)
    } else {
        Err(invalid_cell(if value.is_finite() { "too large" } else { "not a finite number" }))
    }
}

/// Parses a cell of a space-separated row, with either decimal mark.
pub fn parse_spaced_cell(cell: &str) -> Result<f64, FileError> {
    parse_cell(cell, DecimalMark::used_in(cell).unwrap_or(DecimalMark::Point))
}

/// Splits a space-separated row into its time and the rest. A date may have spaces before its time of day.
pub fn split_time(line: &str, is_date: bool) -> (&str, &str) {
    let from = if is_date { line.find(':').unwrap_or(0) } else { 0 };
    line.split_at(line[from..].find(char::is_whitespace).map_or(line.len(), |offset| from + offset))
}

/// Parses the `count` values that follow the time in a space-separated row.
pub fn parse_values(row: &str, count: usize, form: &str) -> Result<Vec<f64>, FileError> {
    let cells: Vec<_> = row.split_whitespace().take(20).map(|cell| cell.trim_end_matches([',', ';'])).collect();
    if cells.len() != count {
        let message = format!("a row of {form} has a time and {count} numbers, and this has {}", cells.len());
        return Err(FileError { defect: (cells.len() < count).then_some(RowDefect::Short), ..FileError::new(message) });
    }
    if cells.iter().any(|cell| row_filter::is_missing(cell)) {
        return Err(row_filter::dropout_error());
    }
    cells.into_iter().map(parse_spaced_cell).collect()
}

/// The quaternion whose components are listed as x, y, z, w.
pub fn scalar_last(values: &[f64]) -> Quaternion<f64> {
    Quaternion::new(values[3], values[0], values[1], values[2])
}

/// The quaternion whose components are listed as w, x, y, z.
pub fn scalar_first(values: &[f64]) -> Quaternion<f64> {
    Quaternion::new(values[0], values[1], values[2], values[3])
}

pub fn degrees_to_radians(degrees: &[f64]) -> Vector {
    Vector::from_fn(|axis, _| degrees[axis].to_radians())
}

/// Normalises a quaternion. One that has unit norm to within rounding is kept bit for bit.
pub fn attitude_from_quaternion(q: Quaternion<f64>) -> Result<Rotation, FileError> {
    if (q.norm() - 1.0).abs() < 1e-14 {
        Ok(Rotation::new_unchecked(q))
    } else if q.norm() == 0.0 {
        // A star tracker writes zeros until it has a solution.
        Err(row_filter::dropout_error())
    } else {
        attitude::from_rounded_quaternion(q).map_err(invalid_attitude)
    }
}

/// The attitude of a direction cosine matrix, given by rows, that takes reference components to body components.
pub fn attitude_from_dcm(values: &[f64]) -> Result<Rotation, FileError> {
    attitude::from_dcm(&Matrix::from_row_slice(&values[..9])).map_err(invalid_attitude)
}

fn invalid_attitude(fault: attitude::RotationError) -> FileError {
    FileError::new(format!("this row's attitude {fault}"))
}
