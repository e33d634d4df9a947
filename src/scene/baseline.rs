//! A baseline: an earlier version of a scene, which the window compares the current run with.

use crate::quantity::Key;

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Baseline {
    /// The key of its `[[baseline]]` table.
    pub table: Key,
    pub name: String,
    /// The whole scene as it stood, less its baselines. Only the window parses this.
    pub text: String,
}

impl Baseline {
    pub const MAX_COUNT: usize = 4;
    pub const MAX_BYTES: usize = 512 << 10;
}
