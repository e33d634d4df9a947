//! Parses a formula by recursive descent.
//!
//! ```text
//! sum     = product { (+ | -) product }
//! product = factor { [* | /] factor }
//! factor  = signed [deg]
//! signed  = (+ | -) signed | atom [^ signed]
//! atom    = number | name | function ( sum [, sum] ) | ( sum )
//! ```

use std::f64::consts::{E, PI};

use super::expression::{Expression, Function, Operator};
use super::tokens::{self, Token, TokenKind};
use crate::quantity::Choice;

const MAX_LENGTH: usize = 500;
const MAX_DEPTH: usize = 32;
const DEGREE: f64 = PI / 180.0;

const OTHER_SPELLINGS: [(&str, Function); 5] = [
    ("log", Function::Ln),
    ("arcsin", Function::Asin),
    ("arccos", Function::Acos),
    ("arctan", Function::Atan),
    ("sgn", Function::Sign),
];
const TWO_ARGUMENTS: [(&str, Operator); 3] =
    [("atan2", Operator::Atan2), ("min", Operator::Min), ("max", Operator::Max)];

/// Why a text is not a formula. Each message continues a sentence that starts with the formula.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum SyntaxError {
    #[error("is longer than {MAX_LENGTH} characters")]
    TooLong,
    #[error("is nested more than {MAX_DEPTH} deep")]
    TooDeep,
    #[error("ends where a number or a name should follow")]
    Incomplete,
    #[error("has a `(` that is never closed")]
    Unclosed,
    #[error("has an unexpected `{0}`")]
    Unexpected(String),
    #[error("has the unknown name `{0}`")]
    UnknownName(String),
    #[error("needs parentheses directly after `{0}`, as in `{0}(2*t)^2`")]
    BareFunction(String),
    #[error("needs {1} for `{0}`")]
    ArgumentCount(String, &'static str),
    #[error("leaves it unclear whether `{0}` is in the {1}: add parentheses, or a `*`")]
    Ambiguous(String, &'static str),
}

impl SyntaxError {
    /// The names that every formula knows, for a spelling hint.
    pub fn known_names() -> Vec<&'static str> {
        [&["t", "pi", "e", "deg", "log"][..], Function::NAMES, &TWO_ARGUMENTS.map(|(name, _)| name)[..]].concat()
    }
}

fn function(name: &str) -> Option<Function> {
    let mut all = Function::ALL.iter().map(|function| (function.name(), *function)).chain(OTHER_SPELLINGS);
    all.find(|(known, _)| *known == name).map(|(_, function)| function)
}

fn operator(name: &str) -> Option<Operator> {
    TWO_ARGUMENTS.into_iter().find(|(known, _)| *known == name).map(|(_, operator)| operator)
}

/// Whether a constant can have this name. `e` is free, since it is also an eccentricity.
pub fn is_free_name(name: &str) -> bool {
    let is_taken = ["t", "pi", "deg"].contains(&name) || function(name).is_some() || operator(name).is_some();
    name.starts_with(tokens::starts_name) && name.chars().all(tokens::continues_name) && !is_taken
}

pub fn parse(text: &str, constant: &mut dyn FnMut(&str) -> Option<f64>) -> Parsed {
    if text.chars().count() > MAX_LENGTH {
        return Err(SyntaxError::TooLong);
    }
    let text = tokens::plain_text(text);
    let mut parser = Parser { tokens: tokens::tokens(&text), next: 0, depth: 0, exponent_end: None, constant };
    let expression = parser.sum()?;
    parser.peek().map_or(Ok(expression), |extra| Err(SyntaxError::Unexpected(extra.text.to_owned())))
}

type Parsed = Result<Expression, SyntaxError>;

struct Parser<'a, 'b> {
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
    /// The index of the token after the last exponent that had no parentheses.
    exponent_end: Option<usize>,
    constant: &'b mut dyn FnMut(&str) -> Option<f64>,
}

impl<'a> Parser<'a, '_> {
    fn peek(&self) -> Option<Token<'a>> {
        self.tokens.get(self.next).copied()
    }

    /// Moves past the next token if it is `text`.
    fn take(&mut self, text: &str) -> bool {
        let is_next = self.peek().is_some_and(|token| token.text == text);
        self.next += usize::from(is_next);
        is_next
    }

    fn take_operator(&mut self, options: [(&str, Operator); 2]) -> Option<Operator> {
        options.into_iter().find(|(text, _)| self.take(text)).map(|(_, operator)| operator)
    }

    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        while let Some(operator) = self.take_operator([("+", Operator::Add), ("-", Operator::Subtract)]) {
            sum = Expression::binary(operator, sum, self.product()?);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.factor()?;
        let mut operator = Operator::Multiply;
        loop {
            let written = self.take_operator([("*", Operator::Multiply), ("/", Operator::Divide)]);
            let adjacent = self.peek().filter(|token| token.kind == TokenKind::Name || token.text == "(");
            operator = match (written, adjacent) {
                (Some(written), _) => written,
                (None, None) => return Ok(product),
                // People read `1/2t` and `e^-2t` in two ways.
                (None, Some(token)) if operator == Operator::Divide => {
                    return Err(SyntaxError::Ambiguous(token.text.to_owned(), "denominator"));
                }
                (None, Some(token)) if self.exponent_end == Some(self.next) && self.may_continue_exponent(token) => {
                    return Err(SyntaxError::Ambiguous(token.text.to_owned(), "exponent"));
                }
                (None, Some(_)) => Operator::Multiply,
            };
            product = Expression::binary(operator, product, self.factor()?);
        }
    }

    /// `t^2 sin(t)` is plainly a product, and `e^-2 t` is not.
    fn may_continue_exponent(&self, token: Token) -> bool {
        !token.follows_space || token.kind == TokenKind::Name && function(token.text).is_none()
    }

    fn factor(&mut self) -> Parsed {
        let value = self.signed()?;
        let is_degrees = self.take("deg") || self.take("°");
        Ok(if is_degrees { Expression::binary(Operator::Multiply, value, Expression::Number(DEGREE)) } else { value })
    }

    fn signed(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(SyntaxError::TooDeep);
        }
        let value = match self.take_operator([("+", Operator::Add), ("-", Operator::Subtract)]) {
            Some(sign) => Expression::binary(sign, Expression::Number(0.0), self.signed()?),
            None => self.power()?,
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        if !self.take("^") {
            return Ok(base);
        }
        let exponent = self.signed()?;
        self.exponent_end = (self.tokens[self.next - 1].text != ")").then_some(self.next);
        Ok(Expression::binary(Operator::Power, base, exponent))
    }

    fn atom(&mut self) -> Parsed {
        let token = self.peek().ok_or(SyntaxError::Incomplete)?;
        self.next += 1;
        match token.kind {
            TokenKind::Number(value) => Ok(Expression::Number(value)),
            TokenKind::Name => self.named(token.text),
            TokenKind::Symbol('(') => {
                let inner = self.sum()?;
                self.close().map(|()| inner)
            }
            TokenKind::Symbol(_) => Err(SyntaxError::Unexpected(token.text.to_owned())),
        }
    }

    fn close(&mut self) -> Result<(), SyntaxError> {
        let token = self.peek().ok_or(SyntaxError::Unclosed)?;
        if self.take(")") { Ok(()) } else { Err(SyntaxError::Unexpected(token.text.to_owned())) }
    }

    fn named(&mut self, name: &str) -> Parsed {
        if let Some(function) = function(name) {
            let [argument] = self.arguments(name, "one argument")?;
            return Ok(Expression::call(function, argument));
        }
        if let Some(operator) = operator(name) {
            let [first, second] = self.arguments(name, "two arguments")?;
            return Ok(Expression::binary(operator, first, second));
        }
        let value = match name {
            "t" => return Ok(Expression::Time),
            "pi" | "π" => Some(PI),
            "deg" | "°" => Some(DEGREE),
            _ => (self.constant)(name).or((name == "e").then_some(E)),
        };
        value.map(Expression::Number).ok_or_else(|| SyntaxError::UnknownName(name.to_owned()))
    }

    fn arguments<const N: usize>(&mut self, name: &str, count: &'static str) -> Result<[Expression; N], SyntaxError> {
        let wrong_count = || SyntaxError::ArgumentCount(name.to_owned(), count);
        if !self.take("(") {
            return Err(if N == 1 { SyntaxError::BareFunction(name.to_owned()) } else { wrong_count() });
        }
        let mut arguments = vec![self.sum()?];
        while self.take(",") {
            arguments.push(self.sum()?);
        }
        self.close()?;
        arguments.try_into().map_err(|_| wrong_count())
    }
}
