//! Named, dimensioned values: units, and the declarations that scenes, sliders and docs share.

mod error;
mod format;
mod key;
mod param;
mod readout;
mod slider_scale;
pub mod time_of_day;
mod typical_scales;
mod unit;

pub use error::UnitError;
pub use format::{format_significant, round_significant};
pub use key::{Key, KeySegment};
pub(crate) use param::choices;
pub use param::{Choice, Domain, KeyReader, Param, Referent, Sizing};
pub use readout::{Readout, ReadoutWriter};
pub use slider_scale::SliderScale;
pub use typical_scales::TypicalScales;
pub use unit::{DisplayUnit, Unit, split_number};
