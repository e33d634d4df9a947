//! What can be wrong with a lesson's formulas, and with the numbers that it claims.

use crate::quantity::UnitError;

#[derive(Debug, thiserror::Error)]
pub enum FormulaError {
    #[error("in `{formula}`, {cause}")]
    Evaluation { formula: String, cause: String },
    #[error("`{0}` is not a number")]
    NotANumber(String),
    #[error("`{0}` is neither true nor false")]
    NotABoolean(String),
    #[error("`{0}` must be a number, with its unit if it has one")]
    ClaimWithoutNumber(String),
    #[error("`{shown}` {cause}")]
    ClaimWithBadUnit { shown: String, cause: UnitError },
    #[error("by hand it is {by_hand}, but the run gives {simulated}")]
    HandCalculationDisagrees { by_hand: String, simulated: String },
}
