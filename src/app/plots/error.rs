//! Why a plot cannot be drawn or exported.

use crate::analysis::linear::Obstacle;
use crate::exchange::WriteError;

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("the run is still being flown")]
    Flying,
    #[error("it is still being worked out")]
    Working,
    #[error("this scene has nothing to show in the plot `{0}`")]
    Empty(&'static str),
    #[error("no law in this scene has this readout")]
    NoReadout,
    #[error("no linear model holds, since {0}")]
    NotLinear(Obstacle),
    #[error(transparent)]
    Csv(#[from] csv::Error),
    #[error(transparent)]
    Image(#[from] std::io::Error),
    #[error(transparent)]
    Write(#[from] WriteError),
}
