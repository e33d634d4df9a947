//! The gain conditions and the error envelope of Ramp and Papadopoulos (2015). The maxima that they need are taken over
//! the simulated run, so the envelope is a measurement, not an a priori guarantee.

use super::assumptions::{random_torque_bound, rigid_body_condition, unmodelled_effects, zero_order_hold_error};
use super::{Condition, Guarantee, Theorem, UltimateBound};
use crate::attitude::{Matrix, TrackingError, inertia};
use crate::control::ramp::{PointingError, TwoSphere};
use crate::plant::Conditions;
use crate::quantity::Unit;
use crate::scene::Scene;
use crate::sim::Track;

/// The maxima of the paper's ‖A₁‖, ‖A₂‖ and Υ over a run.
#[derive(Default)]
pub struct Maxima {
    a1: f64,
    a2: f64,
    upsilon: f64,
    /// The maximum of 1/λmin(W₃), without the factor γ₂λ_J.
    inverse_w3_min: f64,
}

/// The greater of `max` and ‖M‖₂. The Frobenius norm is cheap, and rules most matrices out.
fn max_spectral_norm(max: f64, m: &Matrix) -> f64 {
    if m.norm() <= max { max } else { max.max(inertia::spectral_norm(&m.tr_mul(m)).sqrt()) }
}

impl Maxima {
    /// Updates the maxima with the samples of `track` that follow the scene's last event.
    pub fn add(&mut self, scene: &Scene, index: usize, law: &TwoSphere, track: &Track) {
        let setup = scene.last_setup();
        let end = scene.timing.duration();
        let controller = &setup.controllers[index];
        let assumed = &controller.assumed_inertia;
        let added_disturbance = random_torque_bound(setup, controller)
            + zero_order_hold_error(setup, controller, scene.timing.time(controller.period_steps), end);
        let added_disturbance = added_disturbance / inertia::principal_values(&setup.body.at(end).inertia)[0];
        let since = scene.events_reached().last().map_or(0.0, |event| scene.timing.time(event.step));
        for sample in track.samples.iter().filter(|sample| sample.time >= since) {
            let state = &sample.state;
            let conditions = Conditions::new(sample.time, &setup.plant());
            let reference = setup.reference_of(controller).at(sample.time, &conditions.environment);
            let error = TrackingError::new(&state.attitude, &state.rate, &reference);
            let pointing = PointingError::new(&error, &setup.boresight);
            let mass = &conditions.mass;
            let rate = &state.rate;
            // ΔJ = I − J⁻¹Ĵ
            let mismatch = Matrix::identity() - mass.inverse * assumed;
            self.a1 = max_spectral_norm(self.a1, &(mismatch * law.surface_kinematics(&pointing)));
            self.a2 = max_spectral_norm(self.a2, &(mismatch * error.reference_rate.cross_matrix()));
            // B = η(f − J⁻¹Ĵf̂ − ΔJ Cω̇_r)
            let unmodelled = rate.cross(&((assumed - mass.inertia) * rate))
                + conditions.disturbance_torque(&state.attitude, rate)
                + law.assumed_friction * rate;
            let b = law.eta
                * ((mass.inverse * unmodelled - mismatch * error.reference_acceleration).norm() + added_disturbance);
            let weight = law.lambda + pointing.psi;
            self.upsilon = self.upsilon.max(weight * b);
            // W₃ ∝ [[(Λ + Ψ)², −Ψη], [−Ψη, η²]]; its smaller eigenvalue is its determinant over the larger.
            let first = weight * weight;
            let second = law.eta * law.eta;
            let coupling = pointing.psi * law.eta;
            let larger_eigenvalue = 0.5 * (first + second) + (0.5 * (first - second)).hypot(coupling);
            self.inverse_w3_min = self.inverse_w3_min.max(larger_eigenvalue / (first * second - coupling * coupling));
        }
    }

    /// Checks the paper's gain conditions against the maxima, and computes the envelope.
    pub fn guarantee(&self, scene: &Scene, index: usize, law: &TwoSphere) -> Guarantee {
        let setup = scene.last_setup();
        let end = scene.timing.duration();
        let ratio = TwoSphere::inertia_ratio(&setup.body.at(end).inertia, &setup.controllers[index].assumed_inertia);
        // γ₁ = γ₂ = γ₃ = γ/3, γ₄ = ½γ₃(1 + 4/(Λ + 2)²), γ₅ = γ₃ − γ₄. This split always meets (18f).
        let third = law.gamma / 3.0;
        let gamma5 = third - 0.5 * third * (1.0 + 4.0 / (law.lambda + 2.0).powi(2));
        let margin = gamma5 * ratio - self.a2;
        let radius =
            if ratio > 0.0 { (self.upsilon * self.inverse_w3_min / (third * ratio)).sqrt() } else { f64::INFINITY };
        let sensors = &setup.sensors;
        let exact = sensors.quaternion_noise + sensors.rate_noise + sensors.rate_bias.norm() == 0.0;
        let mut conditions = unmodelled_effects(setup, &setup.controllers[index]);
        conditions.extend([
            Condition::greater_than(
                "The assumed inertia is positive",
                ("λ_J", ratio),
                ("", 0.0),
                Unit::NONE,
                "the assumed inertia is zero about some axis",
            ),
            Condition::greater_than(
                "The gain dominates the reference rate (18g)",
                ("γ₅λ_J", gamma5 * ratio),
                ("max ‖A₂‖", self.a2),
                Unit::PER_SECOND,
                "the reference spins too fast for this error in the inertia; raise γ",
            ),
            Condition::greater_than(
                "The rate weight is high enough (18h)",
                ("η", law.eta),
                ("max ‖A₁‖/(γ₅λ_J − max ‖A₂‖)", if margin > 0.0 { self.a1 / margin } else { f64::INFINITY }),
                Unit::SECOND,
                "the rate weight is too low for this error in the inertia; raise η or γ",
            ),
            Condition::less_than(
                "The envelope is less than the sphere",
                ("radius", radius),
                ("", 1.0),
                Unit::NONE,
                "the model's errors are too large for these gains; raise γ",
            ),
            Condition::boolean("The sensors are exact", exact, "the proof does not cover sensor noise or bias"),
            rigid_body_condition(setup, end),
        ]);
        let bound = Some(UltimateBound { iterates: vec![radius], rate: radius });
        Guarantee { theorem: Theorem::Envelope, conditions, assumed: Vec::new(), bound, least_dead_zone: None }
    }
}
