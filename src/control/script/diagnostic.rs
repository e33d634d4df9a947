//! Script errors and warnings, reworded from Rhai's for someone who is not a programmer.

use std::fmt;
use std::ops::Range;

use rhai::{EvalAltResult, ParseError, ParseErrorType, Position};

use super::hints::hint_for_name;
use super::lists::VECTORS_DO_NOT_MULTIPLY;
use super::measurement::FIELDS;
use super::pitfalls::CARET_IS_NOT_POWER;
use super::sandbox::{ExceededLimit, MAX_ELEMENTS, MAX_OPERATIONS};

#[derive(Clone, Debug, PartialEq)]
pub struct ScriptDiagnostic {
    pub message: String,
    /// Lines and columns count from 1.
    pub line: Option<usize>,
    pub column: Option<usize>,
}

impl ScriptDiagnostic {
    pub(super) fn new(message: String) -> Self {
        Self::at(message, Position::NONE)
    }

    pub(super) fn at(message: String, position: Position) -> Self {
        Self { message: message.chars().take(400).collect(), line: position.line(), column: position.position() }
    }

    pub(super) fn with_hint(self, hint: Option<&str>) -> Self {
        Self { message: hinted(self.message, hint), ..self }
    }

    /// The byte range in `source` from the error's position to the end of its line.
    pub fn span(&self, source: &str) -> Range<usize> {
        let mut lines = source.split_inclusive('\n');
        let start = lines.by_ref().take(self.line.unwrap_or(1) - 1).map(str::len).sum::<usize>();
        let line = lines.next().unwrap_or_default().trim_end();
        let column = line.char_indices().nth(self.column.unwrap_or(1).saturating_sub(1));
        start + column.map_or(0, |(at, _)| at)..start + line.len()
    }
}

impl fmt::Display for ScriptDiagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line} of the script: {}", self.message),
            None => write!(f, "in the script: {}", self.message),
        }
    }
}

fn hinted(message: String, hint: Option<&str>) -> String {
    hint.map(|hint| format!("{message}: {hint}")).unwrap_or(message)
}

/// Replaces Rhai's names for types with the manual's.
pub(super) fn with_manual_type_names(text: &str) -> String {
    let names = [("f64", "number"), ("i64", "whole number"), ("&str | ImmutableString | String", "text")];
    names.into_iter().fold(text.to_owned(), |text, (rhai, ours)| text.replace(rhai, ours))
}

impl From<ParseError> for ScriptDiagnostic {
    fn from(ParseError(kind, position): ParseError) -> Self {
        let message = match *kind {
            ParseErrorType::ExprTooDeep => "this is nested too deeply: split it with `let`".to_owned(),
            ParseErrorType::Reserved(word) => format!("`{word}` is a reserved word, which a law cannot use"),
            other => other.to_string(),
        };
        Self::at(message, position)
    }
}

impl From<Box<EvalAltResult>> for ScriptDiagnostic {
    fn from(mut error: Box<EvalAltResult>) -> Self {
        let mut outer = Position::NONE;
        while let EvalAltResult::ErrorInFunctionCall(_, _, inner, position) = *error {
            error = inner;
            outer = position;
        }
        let position = error.take_position().or_else(outer);
        let message = match *error {
            EvalAltResult::ErrorTooManyOperations(_) => {
                format!("stopped after {MAX_OPERATIONS} operations in one call: does a loop never end?")
            }
            EvalAltResult::ErrorTerminated(exceeded_limit, _)
                if exceeded_limit.clone().try_cast() == Some(ExceededLimit::Time) =>
            {
                "stopped, as it takes too long: do less work in each call".to_owned()
            }
            EvalAltResult::ErrorStackOverflow(_) | EvalAltResult::ErrorTerminated(..) => {
                "stopped, as its calls go too deep: does one call itself?".to_owned()
            }
            EvalAltResult::ErrorDataTooLarge(..) | EvalAltResult::ErrorTooManyVariables(_) => {
                format!("stopped, as it holds too much memory: the limit is {MAX_ELEMENTS} elements in one value")
            }
            EvalAltResult::ErrorPropertyNotFound(name, _) => {
                format!("there is no `{name}`: add it to `params`, or set `this.{name}` in `init`")
            }
            EvalAltResult::ErrorDotExpr(text, _) if text.contains("'measurement'") => {
                let name = text.split('\'').nth(1).unwrap_or_default();
                match FIELDS.contains(&name) {
                    true => format!("`m.{name}` is a measurement, which cannot be changed: copy it with `let`"),
                    false => format!("`m` has no `{name}`; it has `{}`", FIELDS.join("`, `")),
                }
            }
            EvalAltResult::ErrorDotExpr(text, _) if text.contains("'T'") => "write `transpose(a)` for `a.T`".to_owned(),
            EvalAltResult::ErrorMismatchDataType(wanted, found, _) if wanted == "i64" && found == "f64" => {
                "a whole number is needed here: convert a parameter, or any other number, with `to_int`".to_owned()
            }
            EvalAltResult::ErrorVariableNotFound(name, _) => {
                let hint = hint_for_name(&name).or(Some("make it with `let`, or write a param as `p.name`"));
                hinted(format!("there is no variable `{name}` here"), hint)
            }
            EvalAltResult::ErrorFunctionNotFound(call, _) if call.starts_with('^') => CARET_IS_NOT_POWER.to_owned(),
            EvalAltResult::ErrorFunctionNotFound(call, _) if call.starts_with("* (vector, vector") => {
                VECTORS_DO_NOT_MULTIPLY.to_owned()
            }
            EvalAltResult::ErrorFunctionNotFound(call, _) if call.starts_with("* (quaternion, vector") => {
                "a quaternion does not multiply a vector: write `rotate(q, v)`, or `q * quaternion(v, 0)`".to_owned()
            }
            EvalAltResult::ErrorFunctionNotFound(call, _) => hinted(
                format!("there is no `{}`", with_manual_type_names(&call)),
                call.split(' ').next().and_then(hint_for_name),
            ),
            EvalAltResult::ErrorRuntime(thrown, _) => thrown.to_string(),
            other => with_manual_type_names(&other.to_string()),
        };
        Self::at(message, position)
    }
}
