//! Measurements on the plots: the two cursors, and step-response metrics.

use super::Lab;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlotCursor {
    A,
    B,
}

impl PlotCursor {
    pub const BOTH: [Self; 2] = [Self::A, Self::B];

    pub fn name(self) -> &'static str {
        match self {
            Self::A => "A",
            Self::B => "B",
        }
    }
}

#[derive(Default)]
pub struct Measuring {
    pub shows_step_metrics: bool,
    /// The times of cursors A and B while they are on, s.
    cursors: Option<[f64; 2]>,
}

impl Lab {
    /// The times of cursors A and B, s, if they are on. They stay within a run that has been shortened.
    pub fn cursor_times(&self) -> Option<[f64; 2]> {
        let duration = self.runs.shown.scene.timing.duration();
        Some(self.measuring.cursors?.map(|time| time.min(duration)))
    }

    pub(super) fn toggle_cursors(&mut self) {
        self.measuring.cursors = self.measuring.cursors.is_none().then(|| self.first_cursor_times());
    }

    /// Moves a cursor to `time`, s, and turns the cursors on.
    pub(super) fn move_cursor(&mut self, cursor: PlotCursor, time: f64) {
        if time.is_finite() {
            let mut times = self.cursor_times().unwrap_or_else(|| self.first_cursor_times());
            times[cursor as usize] = time.clamp(0.0, self.runs.shown.scene.timing.duration());
            self.measuring.cursors = Some(times);
        }
    }

    /// A quarter and three quarters of the way along the time axis.
    fn first_cursor_times(&self) -> [f64; 2] {
        let span = self.view.time_window.clone().unwrap_or(0.0..self.runs.shown.scene.timing.duration());
        [0.25, 0.75].map(|fraction| span.start + fraction * (span.end - span.start))
    }
}
