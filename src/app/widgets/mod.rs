//! Controls that know nothing of the lab: they take plain values, and say what the user did.

mod buttons;
mod numbers;
mod scale;
mod slider;

pub use buttons::{dot, heading, icon, named, tab, tabs};
pub use numbers::{Numbers, Typed};
pub use scale::Scale;
pub use slider::track;
