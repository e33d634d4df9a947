//! What a run leaves behind. Everything that is shown or exported reads this.

use std::mem;
use std::ops::Range;

use nalgebra::Vector3;

use super::{Stop, Tally};
use crate::attitude::{Rotation, Vector, principal_angle};
use crate::control::{Command, Plotted, Readout, Report, Term};
use crate::plant::{Reading, State};
use crate::quantity::Choice;
use crate::scene::{Controller, Scene};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct History {
    /// In the order of the scene's controllers.
    pub tracks: Vec<Track>,
}

/// One controller's run.
#[derive(Clone, Debug, PartialEq)]
pub struct Track {
    pub samples: Vec<Sample>,
    pub tally: Tally,
    pub stop: Option<Stop>,
    /// The law's own, then those that a script has made so far.
    pub readouts: Vec<&'static Readout>,
    /// Of the torque that was asked for, at each sample. They are only shown, so single precision will do.
    terms: Vec<[Vector3<f32>; Term::ALL.len()]>,
    used_terms: [bool; Term::ALL.len()],
    /// `width` numbers for each sample.
    values: Vec<f64>,
    width: usize,
    /// What the craft and its devices report. They come after the law's readouts, which a script may add to.
    pub readings: Vec<Reading>,
    /// `breadth` numbers for each sample.
    read: Vec<f64>,
    breadth: usize,
}

/// The true state at `time`, and the torque held from then.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub time: f64,
    pub state: State,
    /// q_e
    pub error: Rotation,
    /// δω
    pub rate_error: Vector,
    /// The angle from the boresight to where the reference has it.
    pub pointing: f64,
    pub torque: Vector,
}

impl Sample {
    pub fn error_angle(&self) -> f64 {
        principal_angle(&self.error)
    }

    /// q_r
    pub fn reference(&self) -> Rotation {
        self.state.attitude * self.error.inverse()
    }
}

impl History {
    /// A stride that keeps a run of any length within a few hundred megabytes.
    pub fn stride_for(scene: &Scene) -> u64 {
        const MOST_BYTES: u64 = 240 << 20;
        let readouts = |controller: &Controller| match controller.is_users_own() {
            true => 48,
            false => controller.about().readouts.iter().map(|readout| readout.width()).sum(),
        };
        let numbers = |controller| readouts(controller) + breadth(&scene.setup.readings(controller));
        let row = |controller| size_of::<Sample>() + size_of::<[f32; 12]>() + size_of::<f64>() * numbers(controller);
        let bytes: usize = scene.setup.controllers.iter().map(row).sum();
        (scene.timing.steps * bytes as u64).div_ceil(MOST_BYTES)
    }

    pub fn append(&mut self, later: Self) {
        if self.tracks.is_empty() {
            *self = later;
            return;
        }
        for (track, later) in self.tracks.iter_mut().zip(later.tracks) {
            track.widen(&later.readouts);
            track.samples.extend(later.samples);
            track.terms.extend(later.terms);
            track.values.extend(later.values);
            track.read.extend(later.read);
            track.tally = later.tally;
            track.stop = later.stop;
            track.used_terms = later.used_terms;
        }
    }
}

fn breadth(readings: &[Reading]) -> usize {
    readings.iter().map(|reading| reading.columns).sum()
}

impl Track {
    pub(super) fn new(readouts: &'static [&'static Readout], readings: Vec<Reading>) -> Self {
        let width = readouts.iter().map(|readout| readout.width()).sum();
        Self {
            samples: Vec::new(),
            tally: Tally::default(),
            stop: None,
            readouts: readouts.into(),
            terms: Vec::new(),
            used_terms: Default::default(),
            values: Vec::new(),
            width,
            breadth: breadth(&readings),
            readings,
            read: Vec::new(),
        }
    }

    pub(super) fn reserve(&mut self, rows: usize) {
        self.samples.reserve(rows);
        self.terms.reserve(rows);
        self.values.reserve(rows * self.width);
        self.read.reserve(rows * self.breadth);
    }

    /// To a list that starts with the present readouts. Earlier rows have NaN in the new ones.
    pub fn widen(&mut self, readouts: &[&'static Readout]) {
        if readouts.len() > self.readouts.len() {
            let width = readouts.iter().map(|readout| readout.width()).sum();
            let padded = |row| self.values(row).iter().copied().chain(std::iter::repeat(f64::NAN)).take(width);
            self.values = (0..self.samples.len()).flat_map(padded).collect();
            self.readouts = readouts.into();
            self.width = width;
        }
    }

    #[inline]
    pub(super) fn add_plotted(&mut self, plotted: &[Plotted], keeps_row: bool) {
        if plotted.len() > self.readouts.len() {
            self.widen(&plotted.iter().map(|each| each.readout).collect::<Vec<_>>());
        }
        if keeps_row {
            self.values.extend(plotted.iter().flat_map(|each| each.value.iter().take(each.readout.width())));
        }
    }

    /// For the sample that is pushed next.
    pub(super) fn next_readouts(&mut self) -> Report<'_> {
        Report(&mut self.values)
    }

    pub(super) fn next_readings(&mut self) -> Report<'_> {
        Report(&mut self.read)
    }

    pub(super) fn readouts_are_finite(&self) -> bool {
        let are_finite = |all: &[f64], width: usize| {
            all[self.samples.len() * width..].iter().fold(true, |so_far, it| so_far & it.is_finite())
        };
        are_finite(&self.values, self.width) && are_finite(&self.read, self.breadth)
    }

    pub(super) fn drop_readouts(&mut self) {
        self.values.truncate(self.samples.len() * self.width);
        self.read.truncate(self.samples.len() * self.breadth);
    }

    pub(super) fn push(&mut self, sample: Sample, command: &Command) {
        self.samples.push(sample);
        self.terms.push(command.terms.map(|term| term.cast()));
        for (is_used, term) in self.used_terms.iter_mut().zip(&command.terms) {
            // Rounding leaves a little where a term cancels.
            *is_used = *is_used || *term != Vector::zeros() && term.amax() > 1e-9 * command.torque.amax();
        }
        debug_assert_eq!(
            [self.values.len(), self.read.len()],
            [self.width, self.breadth].map(|width| self.samples.len() * width),
            "a law or a device reported other readouts than it declares"
        );
    }

    pub(super) fn retain(&mut self, kept: &[bool]) {
        let rows: Vec<_> = (0..self.samples.len()).filter(|row| kept[*row]).collect();
        self.values = rows.iter().flat_map(|row| self.values(*row)).copied().collect();
        self.read = rows.iter().flat_map(|row| self.read(*row)).copied().collect();
        self.samples = rows.iter().map(|row| self.samples[*row]).collect();
        self.terms = rows.iter().map(|row| self.terms[*row]).collect();
    }

    pub(super) fn take(&mut self, stop: Option<Stop>) -> Self {
        Self {
            samples: mem::take(&mut self.samples),
            values: mem::take(&mut self.values),
            read: mem::take(&mut self.read),
            readings: self.readings.clone(),
            tally: self.tally.clone(),
            stop,
            terms: mem::take(&mut self.terms),
            readouts: self.readouts.clone(),
            ..*self
        }
    }

    /// All the readouts of one sample, each followed by what it is drawn against.
    pub fn values(&self, row: usize) -> &[f64] {
        &self.values[row * self.width..][..self.width]
    }

    /// All the readings of one sample.
    pub fn read(&self, row: usize) -> &[f64] {
        &self.read[row * self.breadth..][..self.breadth]
    }

    /// Where a reading lies in [`Self::read`].
    pub fn place_of(&self, wanted: &Readout) -> Option<Range<usize>> {
        let position = self.readings.iter().position(|reading| reading.readout == wanted)?;
        Some(breadth(&self.readings[..position])..breadth(&self.readings[..=position]))
    }

    /// Three columns of a reading, from this one on.
    pub fn vector(&self, readout: &Readout, first: usize, row: usize) -> Option<Vector> {
        Some(Vector::from_column_slice(self.read(row)[self.place_of(readout)?].get(first..first + 3)?))
    }

    /// Whether its law or its craft reports this.
    pub fn has(&self, readout: &Readout) -> bool {
        self.offset_of(readout).is_some() || self.place_of(readout).is_some()
    }

    pub fn term(&self, row: usize, term: Term) -> Vector {
        self.terms[row][term.index()].cast()
    }

    /// Whether it is ever other than zero.
    pub fn uses(&self, term: Term) -> bool {
        self.used_terms[term.index()]
    }

    /// Where a readout starts in [`Self::values`].
    pub fn offset_of(&self, wanted: &Readout) -> Option<usize> {
        let position = self.readouts.iter().position(|readout| *readout == wanted)?;
        Some(self.readouts[..position].iter().map(|readout| readout.width()).sum())
    }

    /// The last sample that is not after `time`.
    pub fn row_at(&self, time: f64) -> Option<usize> {
        self.samples.partition_point(|sample| sample.time <= time).checked_sub(1)
    }

    /// Between samples the state is interpolated and the torque is held. After the last, it stays.
    pub fn at(&self, time: f64) -> Option<Sample> {
        let row = self.row_at(time)?;
        let before = self.samples[row];
        let Some(after) = self.samples.get(row + 1) else { return Some(before) };
        let share = (time - before.time) / (after.time - before.time);
        let turn = |a: &Rotation, b: &Rotation| a.try_slerp(b, share, 1e-12).unwrap_or(*a);
        Some(Sample {
            time,
            state: State {
                attitude: turn(&before.state.attitude, &after.state.attitude),
                rate: before.state.rate.lerp(&after.state.rate, share),
                stored_momentum: before.state.stored_momentum.lerp(&after.state.stored_momentum, share),
            },
            error: turn(&before.error, &after.error),
            rate_error: before.rate_error.lerp(&after.rate_error, share),
            pointing: before.pointing + share * (after.pointing - before.pointing),
            torque: before.torque,
        })
    }
}
