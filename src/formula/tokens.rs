//! Splits a formula into tokens, whether it was typed or pasted from a typeset page.

use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TokenKind {
    Number(f64),
    Name,
    Symbol(char),
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub follows_space: bool,
}

/// The text with typographic signs, superscripts and mathematical italics in their plain forms.
pub fn plain_text(text: &str) -> String {
    let is_superscript = |c: char| matches!(c, '²' | '³' | '\u{b9}' | '\u{2070}' | '\u{2074}'..='\u{207b}');
    let mut plain = String::new();
    let mut characters = text.chars().peekable();
    while let Some(first) = characters.next() {
        if is_superscript(first) {
            let exponent = [first].into_iter().chain(std::iter::from_fn(|| characters.next_if(|c| is_superscript(*c))));
            plain += &format!("^({})", exponent.nfkc().collect::<String>());
        } else if ('\u{1d400}'..='\u{1d7ff}').contains(&first) {
            plain.extend([first].into_iter().nfkc());
        } else {
            plain.push(first);
        }
    }
    let plain_sign = |c: char| match c {
        '−' | '\u{2010}'..='\u{2014}' => '-',
        '×' | '·' | '\u{22c5}' | '\u{2217}' => '*',
        '\u{f7}' | '\u{2044}' | '\u{2215}' => '/',
        '\u{ba}' | '\u{25e6}' => '°',
        '[' | '{' => '(',
        ']' | '}' => ')',
        // Equation editors put these invisible operators after a function's name and between factors.
        '\u{2061}' | '\u{2062}' => ' ',
        other => other,
    };
    plain.chars().map(plain_sign).collect::<String>().replace("**", "^")
}

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() && c != 'π' || c == '_'
}

pub fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit()
}

/// The length of the number that starts `text`. An `e` belongs to it only if an exponent's digits follow.
fn number_length(text: &str) -> usize {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let after_exponent = rest
        .strip_prefix(['e', 'E'])
        .map(|exponent| exponent.strip_prefix(['+', '-']).unwrap_or(exponent))
        .filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()))
        .map(|digits| digits.trim_start_matches(|c: char| c.is_ascii_digit()));
    text.len() - after_exponent.unwrap_or(rest).len()
}

/// Whatever is neither a number nor a name is a symbol, for the parser to accept or to report.
pub fn tokens(mut text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    loop {
        let follows_space = text.starts_with(char::is_whitespace);
        text = text.trim_start();
        let Some(first) = text.chars().next() else { return tokens };
        let (length, kind) = if first.is_ascii_digit() || first == '.' {
            let length = number_length(text);
            (length, text[..length].parse().map_or(TokenKind::Symbol('.'), TokenKind::Number))
        } else if starts_name(first) {
            (text.find(|c| !continues_name(c)).unwrap_or(text.len()), TokenKind::Name)
        } else {
            (first.len_utf8(), if matches!(first, 'π' | '°') { TokenKind::Name } else { TokenKind::Symbol(first) })
        };
        tokens.push(Token { kind, text: &text[..length], follows_space });
        text = &text[length..];
    }
}
