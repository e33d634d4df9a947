//! Rows that are one motion, and the part of them that is to be used.

use std::ops::Range;

use crate::attitude::{Rotation, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Record {
    pub time: f64,
    pub attitude: Rotation,
    /// In body axes.
    pub rate: Option<Vector>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    /// There is at least one, and their time rises.
    pub rows: Vec<Record>,
    /// If it is less than they cover. The rows outside it only steady the interpolation.
    pub useable: Option<Range<f64>>,
}

/// A segment, up to where the next takes over.
pub struct Spell<'a> {
    pub rows: &'a [Record],
    pub useable: Option<Range<f64>>,
}

impl From<Vec<Record>> for Segment {
    fn from(rows: Vec<Record>) -> Self {
        Self { rows, useable: None }
    }
}

impl Record {
    /// The reference frame's motion as the body sees it.
    pub(super) fn inverse(self) -> Self {
        Self { attitude: self.attitude.inverse(), rate: self.rate.map(|rate| -(self.attitude * rate)), ..self }
    }
}

impl Segment {
    pub fn span(&self) -> Range<f64> {
        self.useable.clone().unwrap_or(self.rows[0].time..self.rows[self.rows.len() - 1].time)
    }

    pub fn useable_rows(&self) -> &[Record] {
        self.until(f64::INFINITY).useable_rows()
    }

    /// `end` is not before its start.
    pub(super) fn until(&self, end: f64) -> Spell<'_> {
        match &self.useable {
            Some(span) => Spell { rows: &self.rows, useable: Some(span.start..span.end.min(end)) },
            None => Spell { rows: &self.rows[..self.rows.partition_point(|row| row.time <= end)], useable: None },
        }
    }

    /// `None` if no part of it is within `limits`.
    pub(super) fn within(self, limits: &Range<f64>) -> Option<Self> {
        let whole = self.span();
        let part = whole.start.max(limits.start)..whole.end.min(limits.end);
        (part.start <= part.end).then(|| Self { useable: Some(part).filter(|part| *part != whole), ..self })
    }
}

impl<'a> Spell<'a> {
    /// If the useable time lies between two rows, it is those two.
    pub fn useable_rows(&self) -> &'a [Record] {
        let Some(span) = &self.useable else { return self.rows };
        let first = self.rows.partition_point(|row| row.time < span.start);
        let end = self.rows.partition_point(|row| row.time <= span.end);
        if first < end { &self.rows[first..end] } else { &self.rows[first - 1..=first] }
    }
}
