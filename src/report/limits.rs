//! Limits on the work that a command or a Python call may ask for.

/// The most worker threads for a study or a gain search.
pub const MAX_JOBS: u16 = 1024;

/// The most sets of gains that a search may try for one controller.
pub const MAX_TRIES: u64 = 1_000_000;
