//! Parsing of one column's name into words and units, ignoring case and punctuation.

use std::f64::consts::{PI, TAU};

use crate::attitude_files::TimeUnit;

/// A column's parsed name.
pub struct ColumnHeading {
    /// The words of the name, in lower case and without the unit.
    pub words: Vec<String>,
    /// The factor that converts the column's unit to rad or rad/s.
    pub angle_unit: Option<f64>,
    /// The unit of time. It is meaningful only for a time column, since "s" and "d" may name components.
    pub time_unit: Option<TimeUnit>,
    /// Whether the name has a part like `body_to_eci` or `b2i`, which people use for both directions.
    pub names_direction: bool,
    /// The words that are in brackets.
    pub bracket_words: Vec<String>,
    /// Whether the brackets hold a multiple of a unit, as in `(10 ms)`, or an unsupported unit of time, as in
    /// `(weeks)`.
    pub has_unsupported_time_unit: bool,
}

fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for c in text.chars().take(200) {
        let c = "₀₁₂₃₄".chars().zip('0'..).find(|(small, _)| *small == c).map_or(c, |(_, digit)| digit);
        let starts_word = c.is_uppercase() && last.is_lowercase() || c.is_ascii_digit() != last.is_ascii_digit();
        match c {
            '°' | 'º' => spaced += " deg ",
            _ if c.is_alphanumeric() => spaced.extend(starts_word.then_some(' ').into_iter().chain(c.to_lowercase())),
            _ => spaced.push(' '),
        }
        last = c;
    }
    let mut words = spaced.split_whitespace().map(str::to_owned).collect();
    join_prefixes(&mut words);
    words
}

fn angle_unit(word: &str) -> Option<f64> {
    Some(match word {
        "deg" | "degs" | "degree" | "degrees" | "dps" | "degps" => PI / 180.0,
        "rad" | "rads" | "radian" | "radians" | "radps" => 1.0,
        "cdeg" | "centidegree" | "centidegrees" => PI / 18_000.0,
        "mdeg" | "mdps" | "millidegree" | "millidegrees" => PI / 180_000.0,
        "mrad" | "milliradian" | "milliradians" => 1e-3,
        "urad" | "µrad" | "μrad" | "microradian" | "microradians" => 1e-6,
        "arcmin" | "arcmins" | "arcminute" | "arcminutes" => PI / 10_800.0,
        "arcsec" | "arcsecs" | "arcsecond" | "arcseconds" => PI / 648_000.0,
        "rpm" => TAU / 60.0,
        _ => return None,
    })
}

fn time_unit(word: &str) -> Option<TimeUnit> {
    Some(match word {
        "s" | "sec" | "secs" | "second" | "seconds" | "epsec" => TimeUnit::Second,
        "ms" | "msec" | "msecs" | "milli" | "millisec" | "millisecs" | "millisecond" | "millis" | "milliseconds" => {
            TimeUnit::Milli
        }
        "us" | "µs" | "μs" | "usec" | "usecs" | "µsec" | "μsec" | "microsec" | "microsecs" | "microsecond"
        | "micros" | "microseconds" => TimeUnit::Micro,
        "ns" | "nsec" | "nsecs" | "nanosec" | "nanosecs" | "nanosecond" | "nanos" | "nanoseconds" => TimeUnit::Nano,
        "min" | "mins" | "minute" | "minutes" => TimeUnit::Minute,
        "h" | "hr" | "hrs" | "hour" | "hours" => TimeUnit::Hour,
        "d" | "day" | "days" => TimeUnit::Day,
        _ => return None,
    })
}

/// The time unit in a name, as in `time_hour`. In `hour`, `day_time` and `time_of_day` the word is not a unit.
fn time_unit_in_name(words: &[String]) -> Option<TimeUnit> {
    let is_unit = |index: &usize| {
        let ends_name = *index > 0 && index + 1 == words.len();
        !["minute", "hour", "day"].contains(&words[*index].as_str())
            || ends_name
                && !["of", "the"].contains(&words[index - 1].as_str())
                && time_unit(&words[index - 1]).is_none()
    };
    (0..words.len()).rev().filter(is_unit).find_map(|index| time_unit(&words[index]))
}

/// The first time unit in the brackets. `(time of day)` has none.
fn time_unit_in_brackets(words: &[String]) -> Option<TimeUnit> {
    let is_unit = |index: &usize| *index == 0 || words[index - 1] != "of" || words[*index].ends_with('s');
    (0..words.len()).filter(is_unit).find_map(|index| time_unit(&words[index]))
}

fn is_unsupported_time_unit(bracket_words: &[String]) -> bool {
    const UNSUPPORTED: [&str; 11] =
        ["tick", "count", "cycle", "week", "year", "orbit", "centisecond", "decisecond", "picosecond", "cs", "ps"];
    let bracket_words = bracket_words.strip_prefix(&["unit".to_owned()]).unwrap_or(bracket_words);
    let digits = bracket_words.iter().take_while(|word| word.starts_with(|c: char| c.is_ascii_digit())).count();
    let is_unsupported =
        |word: &str| UNSUPPORTED.iter().any(|unit| word == *unit || word.strip_suffix('s') == Some(unit));
    match bracket_words.split_at(digits) {
        ([], [only]) => is_unsupported(only),
        ([one], _) if one == "1" => false,
        ([_, ..], [unit]) => time_unit(unit).is_some(),
        _ => false,
    }
}

/// Rejoins "milli" and "seconds" after a capital or a space has split them.
fn join_prefixes(words: &mut Vec<String>) {
    let is_split =
        |pair: &[String]| ["milli", "micro", "nano"].contains(&pair[0].as_str()) && time_unit(&pair.concat()).is_some();
    if let Some(index) = words.windows(2).position(is_split) {
        let unit = words.remove(index + 1);
        words[index] += &unit;
    }
}

/// Whether a cell could stand in a row of units.
pub fn is_unit(cell: &str) -> bool {
    words(cell).first().is_some_and(|word| angle_unit(word).is_some() || time_unit(word).is_some())
}

impl ColumnHeading {
    pub fn new(cell: &str) -> Self {
        let (name, bracketed) = cell.split_once(['(', '[', '{']).unwrap_or((cell, ""));
        let mut bracket_words = words(bracketed);
        let has_unsupported_time_unit = is_unsupported_time_unit(&bracket_words);
        let mut words = words(name);
        // An index in brackets, as in q[0], is part of the name.
        let is_index = |word: &String| word.parse::<u8>().is_ok() || ["x", "y", "z", "w"].contains(&word.as_str());
        let has_index = words.len() > 1 && words.last().is_some_and(is_index)
            || words.concat().starts_with('q') && words.concat().len() == 2;
        if bracket_words.first().is_some_and(is_index) && !has_index {
            words.push(bracket_words.remove(0));
        }
        if let Some(index) = words.iter().skip(1).position(|word| angle_unit(word).is_some()) {
            bracket_words.splice(..0, words.drain(index + 1..));
        }
        let is_name = |word: &String| word.chars().all(char::is_alphabetic);
        let link = (1..words.len().saturating_sub(1)).find(|index| {
            let is_two = words[*index] == "2" && is_joined_by_two(cell);
            (words[*index] == "to" || is_two) && is_name(&words[index - 1]) && is_name(&words[index + 1])
        });
        if let Some(index) = link {
            let joined = words[index - 1..=index + 1].concat();
            words.splice(index - 1..=index + 1, [joined]);
        }
        let time_unit = time_unit_in_brackets(&bracket_words).or_else(|| time_unit_in_name(&words));
        // Xsens sensors count time in units of 100 µs.
        let time_unit = time_unit.or((words.concat() == "sampletimefine").then_some(TimeUnit::TenthMilli));
        let seconds_per_unit = time_unit_in_brackets(&bracket_words).map_or(1.0, |unit| unit.seconds(1.0));
        let angle_unit = bracket_words.iter().find_map(|word| angle_unit(word)).map(|scale| scale / seconds_per_unit);
        Self { words, angle_unit, time_unit, names_direction: link.is_some(), bracket_words, has_unsupported_time_unit }
    }

    pub fn has_any_word(&self, wanted: &[&str]) -> bool {
        self.words.iter().any(|word| wanted.contains(&word.as_str()))
    }

    /// The name of the vector or matrix that the column belongs to, and its component: "q" and "x".
    pub fn component(&self) -> Option<(String, String)> {
        let is_part = |word: &String| {
            word.len() == 1 && "xyzwijksrabcd01234".contains(word.as_str())
                || word.len() == 2 && word.parse::<u8>().is_ok()
        };
        let mut words = self.words.clone();
        for word in words.iter_mut().filter(|word| ["scalar", "real"].contains(&word.as_str())) {
            *word = "w".to_owned();
        }
        let is_certain = |word: &String| is_part(word) && !"ijksrabcd".contains(word.as_str());
        let is_suffix =
            words.first()?.len() == 2 && words[0].starts_with(['q', 'w']) && words[0].ends_with(['x', 'y', 'z', 'w']);
        let part = match words.iter().rposition(is_certain).or(words.iter().rposition(is_part)) {
            _ if is_suffix => words[0].pop()?.to_string(),
            Some(index) => words.remove(index),
            None => words.last_mut()?.pop()?.to_string(),
        };
        Some((words.concat(), part))
    }
}

/// Whether a "2" stands for "to", as in `b2i` but not in `q2_body`.
fn is_joined_by_two(cell: &str) -> bool {
    cell.as_bytes()
        .windows(3)
        .any(|three| three[1] == b'2' && three[0].is_ascii_alphabetic() && three[2].is_ascii_alphabetic())
}
