//! What can be said of a run: its score, and what theory guarantees of it.

pub mod coasting;
pub mod goals;
pub mod guarantees;
pub mod pace;
mod score;
pub mod study;

pub use score::{Score, Status};
