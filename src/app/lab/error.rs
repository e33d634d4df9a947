//! Reasons for which the lab refuses an action. Each message continues a notice, such as "Not saved: ".

use crate::analysis::tuning::TuneError;
use crate::export::WriteError;
use crate::lesson::BundleError;
use crate::lesson::pictures::PictureError;
use crate::quantity::Key;
use crate::scene::{EditError, LinkError, SceneError};

#[derive(Debug, thiserror::Error)]
pub enum LabError {
    #[error("the {card} card has an edit with an error; fix it or discard it first")]
    Draft { card: &'static str },
    #[error("in this lesson you must find the gains yourself")]
    TuningDisabledInLesson,
    #[error("{0}")]
    Unavailable(&'static str),
    #[error("the search failed")]
    SearchFailed,
    #[error("`{0}` does not count in this assignment, so it is locked")]
    NotCounted(Key),
    #[error("{0} does not count in this assignment. To try it all the same, untick “Change only what counts”")]
    Locked(String),
    #[error("the picture {0}")]
    Picture(PictureError),
    #[error("{}", .0.explanation())]
    LinkedLesson(SceneError),
    #[error(transparent)]
    Bundle(#[from] BundleError),
    #[error("its scene has an error. {0}")]
    LinkedScene(SceneError),
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(transparent)]
    FilmEdit(#[from] crate::film::FilmEditError),
    #[error(transparent)]
    Scene(#[from] SceneError),
    #[error(transparent)]
    Link(#[from] LinkError),
    #[error(transparent)]
    TuneError(#[from] TuneError),
    #[error(transparent)]
    Write(#[from] WriteError),
}

/// Refuses an action for this reason, unless `condition` holds.
pub fn require(condition: bool, reason: &'static str) -> Result<(), LabError> {
    if condition { Ok(()) } else { Err(LabError::Unavailable(reason)) }
}
