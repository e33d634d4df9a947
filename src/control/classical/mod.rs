//! Classical control laws, as baselines for the laws from the papers.

mod lqr;
mod min_time;
mod pid;

pub use lqr::Lqr;
pub use min_time::MinTime;
pub use pid::Pid;

use super::Symbol;

const PAPER: &str = "Classical";
const ANGLE: Symbol = Symbol::new(r"\theta", "The attitude error as a rotation vector: its axis, times its angle.");
