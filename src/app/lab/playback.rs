//! Playback: the playhead's time, and how it advances.

/// How long the last frame stays before a loop starts again, s.
const PAUSE_AT_END: f64 = 2.0;
/// Cap on a frame's duration, so that the playhead never leaps, s.
const MAX_FRAME_TIME: f64 = 0.4;

pub struct Playback {
    /// The playhead: the simulated time that is on screen, s.
    pub time: f64,
    pub playing: bool,
    pub looping: bool,
    /// Hides the run beyond the playhead, so that a class can predict it.
    pub future_hidden: bool,
    /// Scales fit the whole run even while its future is hidden, so that a clip's axes stand still.
    pub autoscales_to_whole_run: bool,
    /// Real time for which the playhead has rested at the end of the run, s.
    time_at_end: f64,
    /// Whether the last frame was playing. Idle time before playback starts must not advance the playhead.
    was_playing: bool,
    /// Whether the run plays only when the user asks, and only once.
    has_reduced_motion: bool,
    /// Whether the user has started this playback, which a new scene or an answer also can.
    is_users: bool,
}

impl Default for Playback {
    fn default() -> Self {
        Self {
            time: 0.0,
            playing: true,
            looping: true,
            future_hidden: false,
            autoscales_to_whole_run: false,
            time_at_end: 0.0,
            was_playing: false,
            has_reduced_motion: false,
            is_users: false,
        }
    }
}

impl Playback {
    pub fn restart(&mut self) {
        self.time = 0.0;
        self.playing = true;
        self.time_at_end = 0.0;
        self.is_users = false;
    }

    pub(super) fn restart_for_user(&mut self) {
        self.restart();
        self.is_users = true;
    }

    pub fn toggle(&mut self, duration: f64) {
        if !self.playing && self.time >= duration {
            self.restart()
        } else {
            self.playing = !self.playing
        }
        self.is_users = true;
    }

    pub(super) fn set_reduced_motion(&mut self, is_reduced: bool) {
        self.has_reduced_motion = is_reduced;
        self.playing &= self.is_users || !is_reduced;
    }

    /// The simulated time up to which results may be shown, s: the playhead while the future is hidden, else infinity.
    pub fn revealed_until(&self) -> f64 {
        if self.future_hidden { self.time } else { f64::INFINITY }
    }

    /// The simulated time up to which axes and gauges fit their scales to the data, s. `None` means the whole run.
    pub fn autoscale_until(&self) -> Option<f64> {
        (self.future_hidden && !self.autoscales_to_whole_run).then_some(self.time)
    }

    pub(super) fn seek(&mut self, time: f64) {
        self.time = time;
        self.time_at_end = 0.0;
    }

    /// Advances the playhead. It waits at the last simulated time while the run is incomplete.
    pub(super) fn advance(&mut self, elapsed: f64, speed: f64, simulated_until: f64, is_complete: bool) {
        let running = std::mem::replace(&mut self.was_playing, self.playing) && self.playing;
        let elapsed = if running { elapsed.min(MAX_FRAME_TIME) } else { 0.0 };
        if self.time < simulated_until {
            self.time = (self.time + elapsed * speed).min(simulated_until);
        } else if is_complete {
            self.time = simulated_until;
            self.time_at_end += elapsed;
            self.playing &= self.looping && !self.has_reduced_motion;
            if self.playing && self.time_at_end > PAUSE_AT_END {
                self.restart();
            }
        }
    }
}
