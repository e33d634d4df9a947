//! What was released still works: `tests/format-1/` opens whole, and gives the numbers that it did.

mod assignment;
mod comparison;
mod corrections;
mod interface;
mod records;
mod results;
