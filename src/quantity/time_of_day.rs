//! A time of day, as a clock shows it and in seconds after midnight.

pub const DAY: f64 = 86_400.0;

/// Reads "10:30" or "10:30:15", up to "24:00".
pub fn parse(text: &str) -> Option<f64> {
    let parts: Vec<u32> = text.trim().split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let seconds = match parts[..] {
        [hours @ 0..=24, minutes @ 0..60] => 3600 * hours + 60 * minutes,
        [hours @ 0..=24, minutes @ 0..60, seconds @ 0..60] => 3600 * hours + 60 * minutes + seconds,
        _ => return None,
    };
    Some(f64::from(seconds)).filter(|time| *time <= DAY)
}

/// The time to the nearest second, without the seconds if they are zero.
pub fn text(time: f64) -> String {
    let whole = time.round() as u32;
    let (hours, minutes, seconds) = (whole / 3600, whole / 60 % 60, whole % 60);
    if seconds == 0 { format!("{hours:02}:{minutes:02}") } else { format!("{hours:02}:{minutes:02}:{seconds:02}") }
}
