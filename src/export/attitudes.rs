//! Exports runs as attitude files.

use std::io::BufWriter;
use std::path::Path;

use super::{PendingFile, WriteError};
use crate::attitude_files::{AttitudeEphemeris, AttitudeRecord, Epoch, FileFrame, Format, MAX_ROWS};
use crate::scene::Scene;
use crate::sim::Track;

/// Writes an attitude file. Returns a sentence for each thing that the format cannot hold.
pub fn save_attitude_file(
    ephemeris: &AttitudeEphemeris,
    format: Format,
    path: &Path,
) -> Result<Vec<String>, WriteError> {
    let mut file = BufWriter::new(PendingFile::new(path)?);
    let losses = ephemeris.write(format, &mut file).map_err(|error| WriteError::new(path, error))?;
    PendingFile::commit_buffered(file).map(|()| losses)
}

/// A run's attitudes, buffered because AEM and STK files state their length before their rows.
pub struct AttitudeRows(pub Vec<AttitudeRecord>);

impl AttitudeRows {
    /// Fails if `files` attitude files of this scene would have too many rows in all.
    pub fn check_row_limit(scene: &Scene, files: usize, path: &Path) -> Result<(), WriteError> {
        let rows = (scene.timing.steps / scene.timing.output_stride + 2) * files as u64;
        let message = format!("that would be {rows} rows, and the limit is {MAX_ROWS}: lengthen `time.output_period`");
        if rows > MAX_ROWS as u64 { Err(WriteError::new(path, std::io::Error::other(message))) } else { Ok(()) }
    }

    /// Appends the samples of the next chunk of a run.
    pub fn add(&mut self, track: &Track) {
        let states = track.samples.iter().map(|sample| (sample.time, sample.state));
        self.0.extend(states.map(|(time, state)| AttitudeRecord {
            time,
            attitude: state.attitude,
            rate: Some(state.rate),
        }));
    }

    /// Writes the file. `name` is the spacecraft's name in it, and `epoch` is the date of t = 0.
    pub fn save(self, name: &str, epoch: Option<Epoch>, format: Format, path: &Path) -> Result<(), WriteError> {
        if self.0.is_empty() {
            return Err(WriteError::new(path, std::io::Error::other("the run stopped before its first row")));
        }
        let name = Some(name.to_owned());
        let frame = Some(FileFrame::inertial());
        save_attitude_file(
            &AttitudeEphemeris { name, frame, epoch, segments: vec![self.0.into()], ..AttitudeEphemeris::default() },
            format,
            path,
        )
        .map(drop)
    }
}
