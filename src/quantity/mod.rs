//! Named, dimensioned values: units, and the declarations that scenes, sliders and docs share.

mod error;
mod format;
mod key;
mod param;
mod readout;
mod scale;
mod sizing;
mod unit;

pub use error::UnitError;
pub use format::{round_significant, significant};
pub use key::{Key, KeySegment};
pub(crate) use param::choices;
pub use param::{Choice, Domain, Keys, Param};
pub use readout::{Readout, Report};
pub use scale::Scale;
pub use sizing::Sizing;
pub use unit::{DisplayUnit, Unit, split_number};
