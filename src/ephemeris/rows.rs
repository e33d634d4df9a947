//! What the readers share: checking a row, and gathering rows into segments.

use std::f64::consts::PI;
use std::ops::Range;

use nalgebra::Quaternion;

use super::omissions::{self, Damage};
use super::{FileError, MOST_ROWS, Record, Segment};
use crate::attitude::{self, Matrix, Rotation, Vector, principal_angle};
use crate::text::{self, DecimalMark, excerpt};

pub const MOST_SEGMENTS: usize = 100_000;
/// For a time in seconds, and for anything else in a row.
pub const LARGEST: f64 = 1e15;
/// Rows that are closer than this are at one time, s.
const INSTANT: f64 = 1e-12;

#[derive(Default)]
pub struct Rows {
    segments: Vec<Segment>,
    is_open: bool,
    count: usize,
}

impl Rows {
    pub fn end_segment(&mut self) {
        self.is_open = false;
    }

    pub fn segment_count(&self) -> usize {
        self.segments.len()
    }

    /// Of the segments from this one on, only so much is to be used. Says whether that leaves any.
    pub fn limit(&mut self, first: usize, useable: &Range<f64>) -> bool {
        let limited = self.segments.split_off(first).into_iter().filter_map(|segment| segment.within(useable));
        self.segments.extend(limited);
        self.segments.len() > first
    }

    /// Signs are made continuous. A row that repeats the last is dropped, and a jump at one time starts a segment.
    pub fn push(&mut self, mut record: Record) -> Result<(), FileError> {
        if !(record.time.abs() <= LARGEST && record.rate.is_none_or(|rate| rate.norm() <= LARGEST)) {
            return Err(FileError::new(format!("the time or the rate is too large: the limit is {LARGEST:e}")));
        }
        if let Some(last) = self.segments.last().and_then(|segment| segment.rows.last()) {
            if last.attitude.dot(&record.attitude) < 0.0 {
                record.attitude = Rotation::new_unchecked(-record.attitude.into_inner());
            }
            if self.is_open && record.time < last.time {
                return Err(FileError::new(
                    "the time goes back here: sort the rows, or give this part a segment of its own",
                ));
            }
            if self.is_open && record.time - last.time < INSTANT {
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
        if self.count > MOST_ROWS || self.segments.len() > MOST_SEGMENTS {
            return Err(too_many());
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Vec<Segment>, FileError> {
        if self.segments.is_empty() {
            Err(FileError::new("the file has no whole rows of attitudes"))
        } else {
            Ok(self.segments)
        }
    }
}

pub fn too_many() -> FileError {
    FileError::new(format!("a file may have {MOST_ROWS} rows and {MOST_SEGMENTS} segments: thin it, or split it"))
}

pub fn number(cell: &str, decimal: DecimalMark) -> Result<f64, FileError> {
    let refuse = |fault| FileError::new(format!("`{}` is {fault}: mend this row, or remove it", excerpt(cell)));
    let value = text::number(cell, decimal).ok_or_else(|| refuse("not a number"))?;
    if value.abs() < 1e30 {
        Ok(value)
    } else {
        Err(refuse(if value.is_finite() { "too large" } else { "not a finite number" }))
    }
}

/// With either decimal mark, for files whose rows are parted by spaces.
pub fn spaced_number(cell: &str) -> Result<f64, FileError> {
    number(cell, DecimalMark::shown_by(cell).unwrap_or(DecimalMark::Point))
}

/// Such a row's time, and the rest. A date may have spaces before its clock.
pub fn split_time(line: &str, is_date: bool) -> (&str, &str) {
    let from = if is_date { line.find(':').unwrap_or(0) } else { 0 };
    line.split_at(line[from..].find(char::is_whitespace).map_or(line.len(), |at| from + at))
}

/// The values after a row's time, in a file whose rows are parted by spaces.
pub fn values(row: &str, count: usize, form: &str) -> Result<Vec<f64>, FileError> {
    let cells: Vec<_> = row.split_whitespace().take(20).map(|cell| cell.trim_end_matches([',', ';'])).collect();
    if cells.len() != count {
        let message = format!("a row of {form} has a time and {count} numbers, and this has {}", cells.len());
        return Err(FileError { damage: (cells.len() < count).then_some(Damage::Short), ..FileError::new(message) });
    }
    if cells.iter().any(|cell| omissions::is_missing(cell)) {
        return Err(omissions::dropout());
    }
    cells.into_iter().map(spaced_number).collect()
}

pub fn scalar_last(values: &[f64]) -> Quaternion<f64> {
    Quaternion::new(values[3], values[0], values[1], values[2])
}

pub fn scalar_first(values: &[f64]) -> Quaternion<f64> {
    Quaternion::new(values[0], values[1], values[2], values[3])
}

pub fn radians(degrees: &[f64]) -> Vector {
    Vector::from_fn(|axis, _| degrees[axis].to_radians())
}

/// One that is of unit length to rounding keeps its very digits.
pub fn unit(q: Quaternion<f64>) -> Result<Rotation, FileError> {
    if (q.norm() - 1.0).abs() < 1e-14 {
        Ok(Rotation::new_unchecked(q))
    } else if q.norm() == 0.0 {
        // As a tracker writes until it has a fix.
        Err(omissions::dropout())
    } else {
        attitude::from_typed(q).map_err(about_row)
    }
}

/// Nine values by rows, which turn reference components into body ones.
pub fn matrix(values: &[f64]) -> Result<Rotation, FileError> {
    attitude::from_dcm(&Matrix::from_row_slice(&values[..9])).map_err(about_row)
}

fn about_row(fault: attitude::NoRotation) -> FileError {
    FileError::new(format!("this row's attitude {fault}"))
}

/// How far the stated rates, times `scale`, miss the attitudes: 0 is exact, and 1 is no better than none. It looks
/// across many rows at a time, so that noise in the attitudes does not count against a good gyro.
pub(super) fn misfit(rows: &[Record], scale: f64) -> f64 {
    let block = (rows.len() / 32).clamp(1, 200);
    let mut missed = 0.0;
    let mut turned = 1e-9;
    for start in (0..rows.len().saturating_sub(block)).step_by(block.max(rows.len() / 256)) {
        let mut carried = rows[start].attitude;
        let mut path = 0.0;
        for pair in rows[start..=start + block].windows(2) {
            let (Some(first), Some(second)) = (pair[0].rate, pair[1].rate) else { return f64::INFINITY };
            let turn = 0.5 * scale * (first + second) * (pair[1].time - pair[0].time);
            carried *= Rotation::from_scaled_axis(turn);
            path += turn.norm();
        }
        let from_end = |attitude: Rotation| principal_angle(&(attitude.inverse() * rows[start + block].attitude));
        missed += from_end(carried);
        turned += from_end(rows[start].attitude).max(path.min(PI));
    }
    missed / turned
}

/// Whether the rows state rates, and those agree with their attitudes.
pub fn rates_fit(rows: &[Record]) -> bool {
    super::has_rates(rows) && misfit(rows, 1.0) < 0.25
}
