//! The adaptive tracker, with projection and a dead zone (de Ruiter 2013, eqs. 41 to 46).

use nalgebra::{Matrix3x6, SMatrix, Vector6};

use super::{LAMBDA, PAPER, SlidingSurface};
use crate::attitude::{Matrix, inertia};
use crate::control::readout::SLIDING;
use crate::control::{
    Claim, Equations, Halt, InertiaUse, LYAPUNOV, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, Readout,
    ReadoutWriter, Symbol, Term, TorqueCommand, Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const K: Param = Param::new(
    "k",
    "feedback gain",
    "Feedback gain: angular acceleration per unit of the sliding variable s. \
     Raise it, and a smaller dead zone is enough for the guarantee.",
)
.symbol("K")
.positive(Unit::PER_SECOND);
const DEAD_ZONE: Param = Param::new(
    "dead_zone",
    "dead zone",
    "The value of ‖s‖ below which adaptation stops. Raise it to keep noise from moving the estimates; \
     the guaranteed bound widens with it.",
)
.symbol("Ω")
.non_negative(Unit::PER_SECOND);
const THETA_GAIN: Param = Param::new(
    "theta_gain",
    "gyroscopic adaptation",
    "Adaptation gain of the 18 gyroscopic coefficients. Raise it to adapt faster.",
)
.symbol("γ")
.positive(Unit("s²"));
const P_GAIN: Param =
    Param::new("p_gain", "inertia adaptation", "Adaptation gain of the inverse inertia. Raise it to adapt faster.")
        .symbol("γ_p")
        .positive(Unit("s²/kg² m⁴"));
const THETA_RADIUS: Param = Param::new(
    "theta_radius",
    "gyroscopic radius",
    "Projection radius: how far the true gyroscopic coefficients may be from their initial estimate. \
     Raise it to cover a larger error.",
)
.symbol("ρ")
.positive(Unit::NONE);
const P_RADIUS: Param = Param::new(
    "p_radius",
    "inertia radius",
    "Projection radius: how far the true inverse inertia may be from its initial estimate. \
     Raise it to cover a larger error; too high, and the estimate may become singular.",
)
.symbol("ρ_p")
.positive(Unit("1/kg m²"));
const PROJECTION_MARGIN: Param = Param::new(
    "projection_margin",
    "projection margin",
    "The boundary layer outside each projection radius, in which outward adaptation fades. \
     Raise it for a gentler stop.",
)
.positive(Unit::NONE);

const INVERSE_INERTIA: Readout = Readout::new(
    "inverse-inertia",
    "Inverse inertia estimates",
    Unit("1/kg m²"),
    &["P11", "P22", "P33", "P12", "P13", "P23"],
    "The law's estimate of the inverse of the inertia, beside the true one.",
)
.compared_with("true");
const PROJECTION: Readout = Readout::new(
    "projection",
    "Parameter projection",
    Unit::NONE,
    &["theta_reach", "p_reach"],
    "How far each set of estimates has moved from its initial value, as a fraction of its projection radius. \
     Projection keeps both below the limit.",
)
.compared_with("limit");

#[derive(Clone, Debug, PartialEq)]
pub struct BoundedAdaptive {
    pub surface: SlidingSurface,
    pub k: Matrix,
    pub dead_zone: f64,
    theta_gain: f64,
    p_gain: f64,
    pub theta_radius: f64,
    pub p_radius: f64,
    pub projection_margin: f64,
}

/// The parameters of Euler's equation in the form ω̇ = −ϑφ(ω) + Pu, with P = J⁻¹.
#[derive(Clone)]
pub struct ModelParameters {
    /// ϑ = J⁻¹G(J), the 18 gyroscopic coefficients.
    pub theta: Matrix3x6<f64>,
    /// p = θ(J⁻¹), the six independent elements of the inverse inertia.
    pub p: Vector6<f64>,
}

impl ModelParameters {
    pub fn of(j: &Matrix) -> Self {
        let inverse = j.try_inverse().unwrap_or_default();
        Self { theta: inverse * inertia::gyroscopic_coefficients(j), p: inertia::parameters(&inverse) }
    }
}

#[derive(Clone)]
pub struct Estimates {
    current: ModelParameters,
    initial: ModelParameters,
}

impl BoundedAdaptive {
    /// The radius of the ball that an estimate never leaves, divided by the projection radius.
    pub fn outer_radius_ratio(&self) -> f64 {
        (1.0 + self.projection_margin).sqrt()
    }

    /// The offset g from the initial estimate, after a step y through the projection operator (eq. 44).
    fn project<const R: usize, const C: usize>(
        &self,
        g: SMatrix<f64, R, C>,
        y: SMatrix<f64, R, C>,
        radius: f64,
    ) -> SMatrix<f64, R, C> {
        let depth = (g.norm_squared() / radius.powi(2) - 1.0) / self.projection_margin;
        let outward = if depth > 0.0 { depth * g.dot(&y).max(0.0) / g.norm_squared() } else { 0.0 };
        // A finite step can still cross the outer radius.
        (g + y - outward * g).cap_magnitude(radius * self.outer_radius_ratio())
    }
}

impl Law for BoundedAdaptive {
    const INFO: LawInfo = LawInfo {
        inertia_use: InertiaUse::Inverts,
        ..LawInfo::new(
            "Bounded adaptive",
            PAPER,
            "Adapts inside known limits until the error is within its dead zone, which sets the guaranteed bound.",
            &[&LYAPUNOV, &INVERSE_INERTIA, &PROJECTION, &SLIDING],
        )
    };
    const CLAIM: Claim =
        Claim::new(Purpose::Adaptive, "bounded parameters and noise", "an ultimate bound on the error");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (Term::Feedback, r"`\hat J``v`"),
            (Term::Feedforward, MODEL_TORQUE),
            (
                Term::Adaptive,
                r"`\hat P`^{-1}\big(`a` + `v` + `\hat\vartheta``\varphi`(`\omega`)\big) - \text{the other two}",
            ),
        ],
        definitions: &[
            r"`v` = -`K``s` - `\Lambda``\dot\varepsilon`, \quad `s` = `\delta\omega` + `\Lambda``\varepsilon`",
            r"\text{and while } \|`s`\| > `\Omega`\text{:}",
            r"`\dot{\hat\vartheta}` = `\gamma`\,`\operatorname{Proj}`_{`\rho`}\big({-}`s`\,`\varphi`(`\omega`)^\top\big)",
            r"`\dot{\hat p}` = `\gamma_p`\,`\operatorname{Proj}`_{`\rho_p`}\big(`L`(`u`)^\top`s`\big)",
        ],
        symbols: &[
            Symbol::new("v", "The acceleration that the feedback commands."),
            Symbol::new(r"\hat P", "The estimate of the inverse of the inertia."),
            Symbol::new(r"\dot{\hat p}", "The update law for the six entries of the inverse inertia."),
            Symbol::new(r"\hat\vartheta", "The estimates of the 18 gyroscopic coefficients."),
            Symbol::new(r"\dot{\hat\vartheta}", "The update law for the gyroscopic coefficients."),
            Symbol::new(
                r"\operatorname{Proj}",
                "Projection: it removes any part of a step that would leave the ball of this radius.",
            ),
            Symbol::gain("K", &K),
            Symbol::gain(r"\Lambda", &LAMBDA),
            Symbol::gain(r"\Omega", &DEAD_ZONE),
            Symbol::gain(r"\gamma", &THETA_GAIN),
            Symbol::gain(r"\gamma_p", &P_GAIN),
            Symbol::gain(r"\rho", &THETA_RADIUS),
            Symbol::gain(r"\rho_p", &P_RADIUS),
        ],
        extends: None,
    };
    type State = Estimates;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            surface: SlidingSurface::read(keys, scales),
            k: keys.symmetric(&K, Matrix::from_diagonal_element(2.0 * scales.bandwidth)),
            dead_zone: keys.number(&DEAD_ZONE, 0.01 * scales.bandwidth),
            theta_gain: keys.number(&THETA_GAIN, 1.0 / scales.typical_acceleration()),
            p_gain: keys.number(&P_GAIN, 0.05 / (scales.typical_acceleration() * scales.max_inertia.powi(2))),
            theta_radius: keys.number(&THETA_RADIUS, 0.5),
            p_radius: keys.number(&P_RADIUS, 0.25 / scales.max_inertia),
            projection_margin: keys.number(&PROJECTION_MARGIN, 0.1),
        }
    }

    fn start(&self, input: &LawInput) -> Estimates {
        Estimates {
            current: ModelParameters::of(input.assumed_inertia),
            initial: ModelParameters::of(input.assumed_inertia),
        }
    }

    /// u = P̂⁻¹(a − Λε̇ − Ks + Φϑ̂), ϑ̂̇ = γ Proj(−Φᵀs), p̂̇ = γ_p Proj(L(u)ᵀs)
    fn torque(&self, Estimates { current, initial }: &mut Estimates, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let sliding = self.surface.sliding_variable(input.error);
        let products = inertia::quadratic_terms(&input.error.body_rate);
        let feedback = -self.surface.lambda * input.error.vector_rate() - self.k * sliding;
        let acceleration = input.error.reference_rate_derivative() + feedback + current.theta * products;
        let singular =
            Halt::Singular("the estimate of the inverse inertia is no longer positive definite: lower p_radius");
        let torque = inertia::from_parameters(&current.p).cholesky().ok_or(singular)?.solve(&acceleration);
        if sliding.norm() > self.dead_zone {
            let theta_step = -input.period * self.theta_gain * sliding * products.transpose();
            let p_step = input.period * self.p_gain * inertia::product_regressor(&torque).tr_mul(&sliding);
            current.theta = initial.theta + self.project(current.theta - initial.theta, theta_step, self.theta_radius);
            current.p = initial.p + self.project(current.p - initial.p, p_step, self.p_radius);
        }
        Ok(TorqueCommand::new(input.assumed_inertia * feedback, input.model_torque()).adapted_to(torque))
    }

    fn visit_state(estimates: &mut Estimates, visit: &mut dyn FnMut(&mut [f64])) {
        visit(estimates.current.theta.as_mut_slice());
        visit(estimates.current.p.as_mut_slice());
    }

    /// V = ½sᵀs + ‖ϑ̃‖²/2γ + ‖p̃‖²/2γ_p
    fn report(&self, Estimates { current, initial }: &Estimates, truth: &Truth, out: &mut ReadoutWriter) {
        let sliding = self.surface.sliding_variable(truth.error);
        let true_model = ModelParameters::of(truth.inertia);
        out.value(
            0.5 * sliding.norm_squared()
                + (current.theta - true_model.theta).norm_squared() / (2.0 * self.theta_gain)
                + (current.p - true_model.p).norm_squared() / (2.0 * self.p_gain),
        );
        out.values(&current.p);
        out.values(&true_model.p);
        out.values(&[
            (current.theta - initial.theta).norm() / self.theta_radius,
            (current.p - initial.p).norm() / self.p_radius,
        ]);
        out.values(&[self.outer_radius_ratio(); 2]);
        out.values(&sliding);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attitude::Vector;
    use crate::plant::{Noise, NoiseSource};

    const RADIUS: f64 = 2.0;
    const MARGIN: f64 = 0.4;

    /// Proj(y), by a step so short that it cannot reach the outer radius, where the clamp would act.
    fn projected(offset: Vector, motion: Vector) -> Vector {
        let law = BoundedAdaptive {
            surface: SlidingSurface { lambda: Matrix::identity() },
            k: Matrix::identity(),
            dead_zone: 0.0,
            theta_gain: 1.0,
            p_gain: 1.0,
            theta_radius: RADIUS,
            p_radius: RADIUS,
            projection_margin: MARGIN,
        };
        (law.project(offset, 1e-6 * motion, RADIUS) - offset) / 1e-6
    }

    #[test]
    fn projection_fades_only_the_outward_motion_across_the_margin() {
        let mut noise = Noise::new(1, NoiseSource::Study);
        for (depth, kept) in [(-2.0, 1.0), (-0.01, 1.0), (0.25, 0.75), (0.5, 0.5), (0.99, 0.01)] {
            let outward = noise.direction();
            let offset = outward * RADIUS * (1.0 + depth * MARGIN).sqrt();
            let along = outward.cross(&noise.direction());
            assert!((projected(offset, along + outward) - (along + kept * outward)).norm() < 1e-8, "{depth}");
            assert!((projected(offset, along - outward) - (along - outward)).norm() < 1e-8, "{depth}");
        }
    }
}
