//! Why a plot cannot be drawn or exported.

use crate::analysis::linear::LinearizeError;
use crate::export::WriteError;

#[derive(Debug, thiserror::Error)]
pub enum ExportError {
    #[error("the simulation is still running")]
    Running,
    #[error("the linear model is still being computed")]
    Computing,
    #[error("this scene has nothing to show in the plot `{0}`")]
    Empty(&'static str),
    #[error("no control law in this scene has this readout")]
    NoReadout,
    #[error("no linear model holds, since {0}")]
    NotLinear(LinearizeError),
    #[error(transparent)]
    Csv(#[from] csv::Error),
    #[error(transparent)]
    Image(#[from] std::io::Error),
    #[error(transparent)]
    Write(#[from] WriteError),
}
