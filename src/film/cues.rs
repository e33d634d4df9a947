//! A film's captions and chapters in film time, and the captions as WebVTT.

use std::ops::Range;

use super::Film;

/// Text that holds for a span of film time, s.
#[derive(Clone, Debug, PartialEq)]
pub struct Cue {
    pub span: Range<f64>,
    pub text: String,
}

/// Cues that each last until the next starts. Blank ones and those of no length are dropped, and repeats are joined.
fn until_next(mut starts: Vec<(f64, String)>, end: f64) -> Vec<Cue> {
    starts.dedup_by(|later, earlier| later.1 == earlier.1);
    let ends: Vec<_> = starts.iter().skip(1).map(|(start, _)| *start).chain([end]).collect();
    let cues = starts.into_iter().zip(ends).map(|((start, text), end)| Cue { span: start..end, text });
    cues.filter(|cue| cue.span.end - cue.span.start > 1e-6 && !cue.text.trim().is_empty()).collect()
}

impl Film {
    pub fn captions(&self) -> Vec<Cue> {
        let starts = self
            .shots
            .iter()
            .flat_map(|shot| shot.captions.iter().map(|(at, text)| (shot.start + at.min(shot.length), text.clone())));
        until_next(starts.collect(), self.length())
    }

    /// The chapters that the shots name, or else one for each shot. The first starts with the film.
    pub fn chapters(&self) -> Vec<Cue> {
        let named = self.shots.iter().filter(|shot| !shot.chapter.trim().is_empty());
        let mut starts: Vec<_> = named.map(|shot| (shot.start, shot.chapter.clone())).collect();
        if starts.is_empty() && self.shots.iter().all(|shot| !shot.is_clip) {
            let numbered = self.shots.iter().zip(1..);
            starts = numbered.map(|(shot, number)| (shot.start, format!("{number}. {}", shot.name()))).collect();
        } else if starts.first().is_some_and(|(start, _)| *start > 0.0) {
            starts.insert(0, (0.0, "Opening".to_owned()));
        }
        until_next(starts, self.length())
    }
}

impl Cue {
    /// The parts of `cues` that lie in `span`, timed from its start.
    pub fn within(cues: Vec<Self>, span: &Range<f64>) -> Vec<Self> {
        let shift = |time: f64| time.clamp(span.start, span.end) - span.start;
        let shifted = cues.into_iter().map(|cue| Self { span: shift(cue.span.start)..shift(cue.span.end), ..cue });
        shifted.filter(|cue| cue.span.end - cue.span.start > 1e-6).collect()
    }

    /// A WebVTT file. Markup is escaped, and blank lines are dropped, since one would end its cue.
    pub fn to_web_vtt(cues: &[Self]) -> String {
        let stamp = |time: f64| {
            let ms = (1000.0 * time).round() as u64;
            format!("{:02}:{:02}:{:02}.{:03}", ms / 3_600_000, ms / 60_000 % 60, ms / 1000 % 60, ms % 1000)
        };
        let block = |Self { span, text }: &Self| {
            let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
            let lines: Vec<_> = escaped.split(char::is_control).map(str::trim).filter(|it| !it.is_empty()).collect();
            format!("\n{} --> {}\n{}\n", stamp(span.start), stamp(span.end), lines.join("\n"))
        };
        format!("WEBVTT\n{}", cues.iter().map(block).collect::<String>())
    }
}
