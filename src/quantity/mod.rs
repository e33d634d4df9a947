//! Named, dimensioned values: units, and the declarations that scenes, sliders and docs share.

mod format;
mod param;
mod scale;
mod unit;

pub use format::{round_significant, significant};
pub(crate) use param::choices;
pub use param::{Choice, Domain, Keys, Param};
pub use scale::Scale;
pub use unit::{Unit, split_number};
