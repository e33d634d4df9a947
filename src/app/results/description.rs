//! A run in words, for those who cannot see its plots.

use super::SceneResults;
use crate::analysis::step_response::StepResponse;
use crate::quantity::{Unit, format_significant};

/// An overshoot below this fraction is none.
const NEGLIGIBLE_OVERSHOOT: f64 = 0.005;

/// A sentence on one controller's attitude error over a complete run.
pub fn attitude_error(run: &SceneResults, controller: usize) -> Option<String> {
    let score = run.scores.get(controller).filter(|_| run.is_complete)?;
    let time_unit = run.scene.time_unit();
    if score.diverged_at.is_some() {
        return Some(format!("The run {}.", score.settling_text(time_unit)));
    } else if score.only_detumbles {
        return Some(format!("The body rate ends at {}.", score.final_rate_text()));
    }
    let subject = if score.scored_by_pointing { "Pointing error" } else { "Attitude error" };
    let [first, cone] = [score.first_error_deg.to_radians(), run.scene.setup.pointing_cone];
    let starts_outside = first > cone;
    let [first, cone] = [first, cone].map(|angle| Unit::ANGLE.show(angle));
    let course = match score.settling_time {
        Some(0.0) => return Some(format!("{subject} stays within {cone} throughout.")),
        Some(time) if starts_outside => format!("falls from {first} to within {cone} at {}", time_unit.show(time)),
        Some(time) => {
            format!("starts at {first}, leaves the {cone} cone, and is back within it at {}", time_unit.show(time))
        }
        None => format!("goes from {first} to {}, and does not settle within {cone}", score.final_error_text()),
    };
    let response = StepResponse::of(&run.scene, controller, run.history.tracks.get(controller)?, f64::INFINITY);
    let overshoot = match response.overshoot {
        Some(fraction) if fraction < NEGLIGIBLE_OVERSHOOT => ", with no overshoot".to_owned(),
        Some(fraction) => format!(", with {} % overshoot", format_significant(100.0 * fraction, 2)),
        None => String::new(),
    };
    Some(format!("{subject} {course}{overshoot}."))
}
