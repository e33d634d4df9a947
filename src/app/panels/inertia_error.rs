//! The total error in a controller's assumed inertia, in words. The inertia error slider shows only its own part.

use crate::app::lab::Lab;
use crate::attitude::{Matrix, inertia};
use crate::quantity::{KeySegment, format_significant};
use crate::scene::{Setting, Value};

/// The least and the greatest of ωᵀĴω / ωᵀJω, over all ω.
fn ratios(assumed: &Matrix, truth: &Matrix) -> Option<[f64; 2]> {
    let whitening = truth.cholesky()?.l().try_inverse()?;
    let [lowest, _, highest] = inertia::principal_values(&(whitening * assumed * whitening.transpose()));
    Some([lowest, highest])
}

/// Describes the selected controller's inertia error at the playhead. `None` if the slider accounts for all of it.
pub fn describe(lab: &Lab, slider: &Setting) -> Option<String> {
    let time = lab.playback.time;
    let setup = lab.document.scene.setup_at(time);
    let assumed = setup.controllers[lab.selected_in(setup)].assumed_inertia;
    let ratios = ratios(&assumed, &setup.body.at(time).inertia)?;
    let matches_slider = |error: f64| ratios.iter().all(|ratio| (ratio - 1.0 - error).abs() < 0.005);
    // At −100 % every Ĵ is zero, and the words must not vanish from under the pointer.
    let is_given = setup.settings.iter().any(|it| it.is(KeySegment::AssumedInertia) && it.is_stated);
    if !is_given && matches!(slider.value, Value::Vector(errors) if errors.iter().copied().all(matches_slider)) {
        return None;
    }
    let [lowest, highest] = ratios.map(|ratio| format_significant((ratio * 1e6).round() / 1e6, 2));
    Some(match lowest == highest {
        true if lowest == "0" => "The assumed inertia is zero.".to_owned(),
        true => format!("The assumed inertia is {lowest} times the true one."),
        false => format!("The assumed inertia is {lowest} to {highest} times the true one."),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attitude::{Rotation, Vector};

    #[test]
    fn the_ratios_are_those_of_the_principal_moments_in_any_axes() {
        let turn = Rotation::from_scaled_axis(Vector::new(0.3, -1.0, 0.5)).to_rotation_matrix().into_inner();
        let [assumed, truth] = [[1.0, 10.0, 6.0], [10.0, 20.0, 30.0]]
            .map(|moments| turn * Matrix::from_diagonal(&moments.into()) * turn.transpose());
        let [lowest, highest] = ratios(&assumed, &truth).unwrap();
        assert!((lowest - 0.1).abs() < 1e-12 && (highest - 0.5).abs() < 1e-12);
    }
}
