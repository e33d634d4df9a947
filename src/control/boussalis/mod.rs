//! Model-reference control of a space station (Boussalis, Bayard and Wang 1992).
//! The paper's u is the torque on the CMGs; here it is the torque on the body.

mod linear_model;
mod model_reference;
mod mrac;
mod reference_model;

pub use linear_model::{LinearModel, angle_rates, angles};
pub use model_reference::ModelReference;
pub use mrac::Mrac;

const PAPER: &str = "Boussalis, Bayard and Wang (1992)";
