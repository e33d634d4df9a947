//! Attitude records, and segments: continuous runs of records, each with its useable time span.

use std::ops::Range;

use crate::attitude::{Rotation, Vector};

/// The attitude, and perhaps the body rate, at one time: a row of a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AttitudeRecord {
    /// Time since the file's epoch, s.
    pub time: f64,
    /// The attitude of the body relative to the file's reference frame.
    pub attitude: Rotation,
    /// The angular velocity in body axes, rad/s.
    pub rate: Option<Vector>,
}

/// A continuous attitude history, which may be interpolated.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    /// The records: at least one, in increasing order of time.
    pub rows: Vec<AttitudeRecord>,
    /// The useable time span in seconds (CCSDS's spelling), if it is shorter than the rows cover. Rows outside it serve
    /// only for interpolation.
    pub useable: Option<Range<f64>>,
}

/// A segment, cut off where the next one starts.
pub struct TrimmedSegment<'a> {
    pub rows: &'a [AttitudeRecord],
    pub useable: Option<Range<f64>>,
}

impl From<Vec<AttitudeRecord>> for Segment {
    fn from(rows: Vec<AttitudeRecord>) -> Self {
        Self { rows, useable: None }
    }
}

impl AttitudeRecord {
    /// The inverse motion: that of the reference frame relative to the body.
    pub(super) fn inverse(self) -> Self {
        Self { attitude: self.attitude.inverse(), rate: self.rate.map(|rate| -(self.attitude * rate)), ..self }
    }
}

impl Segment {
    /// The useable time span, s. It defaults to the span of the rows.
    pub fn span(&self) -> Range<f64> {
        self.useable.clone().unwrap_or(self.rows[0].time..self.rows[self.rows.len() - 1].time)
    }

    /// The rows within the useable time span.
    pub fn useable_rows(&self) -> &[AttitudeRecord] {
        self.trimmed_at(f64::INFINITY).useable_rows()
    }

    /// The segment cut off at `end`, which must not be before its start.
    pub(super) fn trimmed_at(&self, end: f64) -> TrimmedSegment<'_> {
        match &self.useable {
            Some(span) => TrimmedSegment { rows: &self.rows, useable: Some(span.start..span.end.min(end)) },
            None => {
                TrimmedSegment { rows: &self.rows[..self.rows.partition_point(|row| row.time <= end)], useable: None }
            }
        }
    }

    /// Restricts the useable time to `limits`. Returns `None` if no part of the segment is within them.
    pub(super) fn restricted_to(self, limits: &Range<f64>) -> Option<Self> {
        let span = self.span();
        let part = span.start.max(limits.start)..span.end.min(limits.end);
        (part.start <= part.end).then(|| Self { useable: Some(part).filter(|part| *part != span), ..self })
    }
}

impl<'a> TrimmedSegment<'a> {
    /// The rows within the useable time or, if it lies between two rows, those two.
    pub fn useable_rows(&self) -> &'a [AttitudeRecord] {
        let Some(span) = &self.useable else { return self.rows };
        let first = self.rows.partition_point(|row| row.time < span.start);
        let end = self.rows.partition_point(|row| row.time <= span.end);
        if first < end { &self.rows[first..end] } else { &self.rows[first - 1..=first] }
    }
}
