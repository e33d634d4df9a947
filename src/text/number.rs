//! Parses numbers as spreadsheets, Fortran and people write them.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DecimalMark {
    Point,
    Comma,
}

impl DecimalMark {
    /// The decimal mark that a cell uses, for a number that is too small to have a thousands separator.
    pub fn used_in(cell: &str) -> Option<Self> {
        cell.rfind(['.', ',']).map(|at| if cell[at..].starts_with('.') { Self::Point } else { Self::Comma })
    }
}

/// Parses a cell, which may be NaN or infinite. The mark that is not `decimal` is a thousands separator if it groups
/// digits in threes, and a decimal mark otherwise.
pub fn parse_number(cell: &str, decimal: DecimalMark) -> Option<f64> {
    let cell = cell.trim();
    if let Ok(plain) = cell.parse()
        && (decimal == DecimalMark::Point || !cell.contains('.'))
    {
        return Some(plain);
    }
    if cell.len() > 400 {
        return None;
    }
    let tidy = |c| match c {
        '−' | '–' => '-',
        'd' | 'D' => 'e',
        '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’' => ' ',
        other => other,
    };
    let mut text: String = cell.trim_start_matches('\'').trim_end_matches('°').trim().chars().map(tidy).collect();
    let other = if decimal == DecimalMark::Point { ',' } else { '.' };
    for mark in [other, ' '] {
        if text.contains(mark) && is_grouped(&text, mark) {
            text.retain(|c| c != mark);
        }
    }
    text.replace(',', ".").parse().ok()
}

/// Whether the whole part is like 12,345,678.
fn is_grouped(text: &str, mark: char) -> bool {
    let integer_part =
        text.split(|c| c != mark && ['.', ','].contains(&c)).next().unwrap_or(text).trim_start_matches(['-', '+']);
    let are_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    integer_part.split_once(mark).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && are_digits(first)
            && !first.starts_with('0')
            && rest.split(mark).all(|group| group.len() == 3 && are_digits(group))
    })
}
