//! What one column's name says, whatever its case and punctuation.

use std::f64::consts::{PI, TAU};

use crate::ephemeris::TimeUnit;

pub struct Heading {
    /// In lower case, without the unit.
    pub words: Vec<String>,
    /// To radians, or to radians a second.
    pub angle_unit: Option<f64>,
    /// It means something only in a column of times, since "s" and "d" may be components.
    pub time_unit: Option<TimeUnit>,
    /// It has something like `body_to_eci` or `b2i`, which people use in both senses.
    pub names_direction: bool,
    /// What stands in brackets, as words.
    pub remark: Vec<String>,
    /// Its brackets hold a multiple of a unit, as in `(10 ms)`, or a unit of time that is not read, as in `(weeks)`.
    pub has_odd_time_unit: bool,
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

/// The unit in a name, as in `time_hour`. In `hour`, `day_time` and `time_of_day` the word is no unit.
fn time_unit_in_name(words: &[String]) -> Option<TimeUnit> {
    let is_unit = |at: &usize| {
        let ends_name = *at > 0 && at + 1 == words.len();
        !["minute", "hour", "day"].contains(&words[*at].as_str())
            || ends_name && !["of", "the"].contains(&words[at - 1].as_str()) && time_unit(&words[at - 1]).is_none()
    };
    (0..words.len()).rev().filter(is_unit).find_map(|at| time_unit(&words[at]))
}

/// The first unit in brackets. In `(time of day)` there is none.
fn time_unit_in_remark(words: &[String]) -> Option<TimeUnit> {
    let is_unit = |at: &usize| *at == 0 || words[at - 1] != "of" || words[*at].ends_with('s');
    (0..words.len()).filter(is_unit).find_map(|at| time_unit(&words[at]))
}

fn is_odd_time_unit(remark: &[String]) -> bool {
    const UNREAD: [&str; 11] =
        ["tick", "count", "cycle", "week", "year", "orbit", "centisecond", "decisecond", "picosecond", "cs", "ps"];
    let remark = remark.strip_prefix(&["unit".to_owned()]).unwrap_or(remark);
    let digits = remark.iter().take_while(|word| word.starts_with(|c: char| c.is_ascii_digit())).count();
    let is_unread = |word: &str| UNREAD.iter().any(|unit| word == *unit || word.strip_suffix('s') == Some(unit));
    match remark.split_at(digits) {
        ([], [only]) => is_unread(only),
        ([one], _) if one == "1" => false,
        ([_, ..], [unit]) => time_unit(unit).is_some(),
        _ => false,
    }
}

/// Joins "milli" and "seconds", which a capital or a space has parted.
fn join_prefixes(words: &mut Vec<String>) {
    let is_parted =
        |pair: &[String]| ["milli", "micro", "nano"].contains(&pair[0].as_str()) && time_unit(&pair.concat()).is_some();
    if let Some(at) = words.windows(2).position(is_parted) {
        let unit = words.remove(at + 1);
        words[at] += &unit;
    }
}

/// Whether a cell could stand in a row of units.
pub fn is_unit(cell: &str) -> bool {
    words(cell).first().is_some_and(|word| angle_unit(word).is_some() || time_unit(word).is_some())
}

impl Heading {
    pub fn new(cell: &str) -> Self {
        let (name, bracketed) = cell.split_once(['(', '[', '{']).unwrap_or((cell, ""));
        let mut remark = words(bracketed);
        let has_odd_time_unit = is_odd_time_unit(&remark);
        let mut words = words(name);
        // q[0]
        let is_index = |word: &String| word.parse::<u8>().is_ok() || ["x", "y", "z", "w"].contains(&word.as_str());
        let has_index = words.len() > 1 && words.last().is_some_and(is_index)
            || words.concat().starts_with('q') && words.concat().len() == 2;
        if remark.first().is_some_and(is_index) && !has_index {
            words.push(remark.remove(0));
        }
        if let Some(at) = words.iter().skip(1).position(|word| angle_unit(word).is_some()) {
            remark.splice(..0, words.drain(at + 1..));
        }
        let is_name = |word: &String| word.chars().all(char::is_alphabetic);
        let link = (1..words.len().saturating_sub(1)).find(|at| {
            let is_two = words[*at] == "2" && is_joined_by_two(cell);
            (words[*at] == "to" || is_two) && is_name(&words[at - 1]) && is_name(&words[at + 1])
        });
        if let Some(at) = link {
            let joined = words[at - 1..=at + 1].concat();
            words.splice(at - 1..=at + 1, [joined]);
        }
        let time_unit = time_unit_in_remark(&remark).or_else(|| time_unit_in_name(&words));
        // Xsens's counter.
        let time_unit = time_unit.or((words.concat() == "sampletimefine").then_some(TimeUnit::TenthMilli));
        let per = time_unit_in_remark(&remark).map_or(1.0, |unit| unit.seconds(1.0));
        let angle_unit = remark.iter().find_map(|word| angle_unit(word)).map(|size| size / per);
        Self { words, angle_unit, time_unit, names_direction: link.is_some(), remark, has_odd_time_unit }
    }

    pub fn has(&self, wanted: &[&str]) -> bool {
        self.words.iter().any(|word| wanted.contains(&word.as_str()))
    }

    /// The vector or matrix that it belongs to, and its place there: "q" and "x".
    pub fn component(&self) -> Option<(String, String)> {
        let is_part = |word: &String| {
            word.len() == 1 && "xyzwijksrabcd01234".contains(word.as_str())
                || word.len() == 2 && word.parse::<u8>().is_ok()
        };
        let mut words = self.words.clone();
        for word in words.iter_mut().filter(|word| ["scalar", "real"].contains(&word.as_str())) {
            *word = "w".to_owned();
        }
        let is_sure = |word: &String| is_part(word) && !"ijksrabcd".contains(word.as_str());
        let is_glued =
            words.first()?.len() == 2 && words[0].starts_with(['q', 'w']) && words[0].ends_with(['x', 'y', 'z', 'w']);
        let part = match words.iter().rposition(is_sure).or(words.iter().rposition(is_part)) {
            _ if is_glued => words[0].pop()?.to_string(),
            Some(at) => words.remove(at),
            None => words.last_mut()?.pop()?.to_string(),
        };
        Some((words.concat(), part))
    }
}

/// As in `b2i`, and not as in `q2_body`.
fn is_joined_by_two(cell: &str) -> bool {
    cell.as_bytes()
        .windows(3)
        .any(|three| three[1] == b'2' && three[0].is_ascii_alphabetic() && three[2].is_ascii_alphabetic())
}
