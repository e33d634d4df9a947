//! What can be said of a run: its score, and what theory guarantees of it.

pub mod assignment;
pub mod coasting;
pub mod goals;
pub mod guarantees;
pub mod linear;
mod score;
pub mod study;
pub mod tuning;
pub mod warnings;

pub use score::{Score, Status};
