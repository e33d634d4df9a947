//! The lab's work in a frame, before the interface is laid out.

use super::lab::{FigureRequest, Lab};
use super::{plots, video};

/// Advances the lab by `elapsed` seconds of real time, and starts on the clip or figure that the user has asked for.
pub fn advance(lab: &mut Lab, elapsed: f64) {
    lab.tick(elapsed);
    if let Some(request) = lab.requested_clip.take() {
        lab.recording = Some(video::start(request));
    }
    // A figure waits for the run of the latest edit.
    let is_ready = !lab.runs.is_running() && !lab.baselines.is_running();
    if let Some(FigureRequest { plot, format, path }) = lab.requested_figure.take_if(|_| is_ready) {
        let result = plots::export(lab, plot, format, &path);
        if lab.notify_if_failed("exported", result) {
            lab.notify(format!("Exported {}", path.display()));
        }
    }
}
