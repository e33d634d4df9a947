//! A numerical problem: the student calculates a value by hand, and it is compared with the simulated one.

use super::error::FormulaError;
use super::evaluator::{FormulaEvaluator, NEVER};
use crate::quantity::{Unit, UnitError, format_significant, round_significant, split_number};

#[derive(Debug)]
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Problem {
    /// What is asked for: "The period".
    pub name: String,
    /// The unit of the answer, which may be empty.
    pub unit: String,
    /// The factor from `unit` to SI.
    pub(super) factor: f64,
    /// The formula that measures the quantity in the run.
    pub(super) run_formula: String,
    /// The formula of the hand calculation that a student is expected to do.
    pub(super) by_hand_formula: String,
    /// The tolerance, as a fraction of the run's value.
    pub relative_tolerance: f64,
}

/// How a student's answer compares with the simulated value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum AnswerMark {
    Right,
    TooHigh,
    TooLow,
}

/// The factor from `unit` to SI. Decibels are not a multiple of an SI unit, and are kept as they are.
pub(super) fn si_factor(unit: &str) -> Result<f64, UnitError> {
    match unit {
        "" | "dB" => Ok(1.0),
        _ if unit.starts_with('/') => Unit::ANY.factor_from(&format!("1{unit}"), None),
        _ => Unit::ANY.factor_from(unit, None),
    }
}

/// Each unit's symbol, with the words that a student may write for it.
const SPELLINGS: [(&str, &[&str]); 8] = [
    ("s", &["sec", "secs", "second", "seconds"]),
    ("min", &["min", "mins", "minute", "minutes"]),
    ("°", &["deg", "degs", "degree", "degrees"]),
    ("rad", &["rad", "rads", "radian", "radians"]),
    ("arcsec", &["arcsec", "arcsecs", "arcsecond", "arcseconds"]),
    ("g", &["gram", "grams"]),
    ("rpm", &["rpm"]),
    ("/", &["per"]),
];

/// A unit written in symbols, with no spaces: "degrees per sec" is "°/s".
fn in_symbols(unit: &str) -> String {
    let mut symbols = String::new();
    for piece in unit.trim_end_matches('.').split_inclusive(|c: char| !c.is_alphabetic()) {
        let word = piece.trim_end_matches(|c: char| !c.is_alphabetic());
        let known = SPELLINGS.iter().find(|(_, words)| words.iter().any(|known| known.eq_ignore_ascii_case(word)));
        symbols.push_str(known.map_or(word, |(symbol, _)| *symbol));
        symbols.push_str(piece[word.len()..].trim());
    }
    symbols
}

/// The error for an entry that is not one number in the problem's unit.
#[derive(Debug, thiserror::Error)]
#[error("Give one number{}{unit}.", if unit.is_empty() { "" } else { ", in " })]
pub struct InvalidAnswer {
    unit: String,
}

impl Problem {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub const MAX_ENTRY_LENGTH: usize = 40;

    /// The value measured in the run, in the problem's unit.
    pub fn measure(&self, evaluator: &FormulaEvaluator) -> Result<f64, FormulaError> {
        Ok(evaluator.number(&self.run_formula)? / self.factor)
    }

    /// Parses a student's answer, which may end in the unit.
    pub fn parse_answer(&self, entry: &str) -> Result<f64, InvalidAnswer> {
        let is_expected = |unit: &str| unit.is_empty() || in_symbols(unit) == in_symbols(&self.unit);
        match split_number(entry) {
            Some((number, unit)) if number.is_finite() && is_expected(&unit) => Ok(number),
            _ => Err(InvalidAnswer { unit: self.unit.clone() }),
        }
    }

    /// Compares a student's answer with the value measured in the run. Both are in the problem's unit.
    pub fn mark(&self, answer: f64, measured: f64) -> AnswerMark {
        match answer - measured {
            gap if gap.abs() <= self.relative_tolerance * measured.abs() => AnswerMark::Right,
            gap if gap > 0.0 => AnswerMark::TooHigh,
            _ => AnswerMark::TooLow,
        }
    }

    /// Formats a number to three significant figures, with the problem's unit.
    pub fn show(&self, number: f64) -> String {
        let gap = if self.unit.is_empty() || self.unit.starts_with('°') { "" } else { " " };
        format!("{}{gap}{}", format_significant(number, 3), self.unit)
    }

    /// The value of the hand calculation, in the problem's unit.
    pub fn by_hand_value(&self, evaluator: &FormulaEvaluator) -> Result<f64, FormulaError> {
        Ok(evaluator.number(&self.by_hand_formula)? / self.factor)
    }

    /// Checks that the expected hand calculation passes, even when it is rounded to three digits.
    pub(super) fn validate(&self, evaluator: &FormulaEvaluator) -> Result<(), FormulaError> {
        let measured = self.measure(evaluator)?;
        let worked = round_significant(self.by_hand_value(evaluator)?, 3);
        match self.mark(worked, measured) {
            AnswerMark::Right if measured.abs() < NEVER / self.factor => Ok(()),
            _ => Err(FormulaError::HandCalculationDisagrees {
                by_hand: self.show(worked),
                simulated: self.show(measured),
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Problem;

    fn answer(unit: &str, entry: &str) -> Option<f64> {
        let problem = Problem {
            name: String::new(),
            unit: unit.to_owned(),
            factor: 1.0,
            run_formula: String::new(),
            by_hand_formula: String::new(),
            relative_tolerance: 0.1,
        };
        problem.parse_answer(entry).ok()
    }

    #[test]
    fn an_answer_may_spell_out_its_unit_but_not_give_another() {
        for entry in ["12", "12 s", "12 sec", "12secs", "12 Seconds", "12 sec."] {
            assert_eq!(answer("s", entry), Some(12.0), "{entry}");
        }
        for (unit, entry) in
            [("°", "12 degs"), ("°/s", "12 degrees per second"), ("°/s", "12 deg/sec"), ("N m s", "12 Nms")]
        {
            assert_eq!(answer(unit, entry), Some(12.0), "{entry}");
        }
        for (unit, entry) in [("s", "12 mins"), ("s", "12 ms"), ("°", "12 rad"), ("arcsec", "12 sec")] {
            assert_eq!(answer(unit, entry), None, "{entry}");
        }
    }
}
