//! What `python/` is built on: the commands, as functions that give plain data. It is no part of the public interface.

mod design;
#[cfg(feature = "gui")]
mod figures;
mod flying;
mod piloting;
mod scenes;
mod stepping;
mod studies;
mod watch;

pub use design::{Search, bounds, margins, tune};
#[cfg(feature = "gui")]
pub use figures::{figures, named_site};
pub use flying::{Flown, fly};
pub use piloting::Plot;
pub use scenes::{Document, Edit, built_in};
pub use stepping::{Loop, Runs};
pub use studies::{Batch, study};
pub use watch::Watch;

pub use crate::attitude::{Matrix, Vector};
pub use crate::control::external::{Crew, Pilot};
pub use crate::control::{Measurement, Plotted};
use crate::exchange::{PendingFile, WriteError};
pub use crate::host::locked;
use crate::report::limits::MAX_JOBS;
use crate::scene::{EditError, SceneError};

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Scene(#[from] SceneError),
    #[error(transparent)]
    Write(#[from] WriteError),
    /// What was asked cannot be done with this scene, or is past a limit.
    #[error("{0}")]
    Refused(String),
    /// By the caller's [`Watch`].
    #[error("it was stopped")]
    Stopped,
}

impl Error {
    fn refused(reason: impl ToString) -> Self {
        Self::Refused(reason.to_string())
    }
}

impl From<EditError> for Error {
    fn from(error: EditError) -> Self {
        Self::refused(error)
    }
}

/// The file appears whole or not at all.
pub fn save_text(path: &std::path::Path, text: &str) -> Result<(), Error> {
    Ok(PendingFile::save(path, text.as_bytes())?)
}

#[cfg(not(feature = "gui"))]
pub fn figures(_: &Document, _: Option<&str>, _: Option<&str>, _: &mut Watch) -> Result<Vec<String>, Error> {
    Err(Error::Refused("this build of Slewlab draws no plots: it was made without the `gui` feature".to_owned()))
}

/// Only the window knows of one.
#[cfg(not(feature = "gui"))]
pub fn named_site() -> String {
    String::new()
}

fn within(name: &str, value: u64, range: std::ops::RangeInclusive<u64>) -> Result<u64, Error> {
    let refusal = || Error::Refused(format!("`{name}` must be from {} to {}, not {value}", range.start(), range.end()));
    range.contains(&value).then_some(value).ok_or_else(refusal)
}

/// One for each core, unless it is given.
fn jobs(asked: Option<u64>) -> Result<usize, Error> {
    let most = u64::from(MAX_JOBS);
    asked.map_or(Ok(crate::host::work::cores()), |jobs| Ok(within("jobs", jobs, 1..=most)? as usize))
}
