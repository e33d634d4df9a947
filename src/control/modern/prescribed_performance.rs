//! Approximation-free prescribed performance control (after Bechlioulis and Rovithakis 2014).

use crate::attitude::{Vector, rotation_vector};
use crate::control::{
    Claim, Equations, Halt, Law, LawInfo, LawInput, Purpose, Readout, ReadoutWriter, Symbol, Term, TorqueCommand,
    Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const START: Param =
    Param::new("start", "funnel start", "The funnel's half angle at the start. It must exceed the initial error.")
        .symbol("ρ₀")
        .positive(Unit::ANGLE)
        .untuned();
const END: Param = Param::new("end", "funnel end", "The half angle that the funnel shrinks to. Lower it for a smaller error, until the control period is too long for it.").symbol("ρ∞").positive(Unit::ANGLE).untuned();
const DECAY: Param = Param::new(
    "decay",
    "funnel decay",
    "The rate at which the funnel shrinks. Raise it to slew faster, with more torque.",
)
.symbol("λ")
.non_negative(Unit::PER_SECOND);
const K1: Param = Param::new(
    "k1",
    "attitude gain",
    "The scale of the commanded rate. Raise it to keep further from the funnel's wall.",
)
.symbol("k₁")
.positive(Unit::RATE);
const K2: Param = Param::new("k2", "rate gain", "The scale of the torque. Raise it to follow the commanded rate more closely, until the control period is too long for it.").symbol("k₂").positive(Unit::TORQUE);
const RATE_WIDTH: Param = Param::new(
    "rate_width",
    "rate funnel",
    "The greatest error from the commanded rate. It must exceed the initial one.",
)
.symbol("ρ_ω")
.positive(Unit::RATE);

pub const FUNNEL: Readout =
    Readout::new("funnel", "Funnel", Unit::ANGLE, &["funnel"], "The prescribed bound ρ on the attitude error.");

const OUTSIDE_FUNNEL: &str =
    "its attitude error is outside the funnel: widen `start` or `end`, lower `decay`, or allow more torque";
const OUTSIDE_RATE_FUNNEL: &str = "its rate error is outside the funnel: raise `rate_width`, lower `decay`, allow more torque, or shorten the control period";

#[derive(Clone, Debug, PartialEq)]
pub struct PrescribedPerformance {
    start: f64,
    end: f64,
    decay: f64,
    k1: f64,
    k2: f64,
    rate_width: f64,
}

impl PrescribedPerformance {
    /// ρ = (ρ₀ − ρ∞) exp(−λt) + ρ∞
    fn funnel(&self, time: f64) -> f64 {
        (self.start - self.end) * (-self.decay * time).exp() + self.end
    }
}

/// x/(1 − xᵀx), which grows without bound towards the unit sphere. `None` on it and outside it.
fn barrier(x: Vector) -> Option<Vector> {
    let room = 1.0 - x.norm_squared();
    (room > 0.0).then(|| x / room)
}

impl Law for PrescribedPerformance {
    const INFO: LawInfo = LawInfo::new(
        "Prescribed performance",
        "Bechlioulis and Rovithakis (2014)",
        "Keeps the error inside a shrinking funnel, with no model. It stops if saturation or sampling breaks the funnel.",
        &[&FUNNEL],
    );
    const CLAIM: Claim = Claim::new(Purpose::Constrained, "unlimited torque", "an error inside a funnel");
    const EQUATIONS: Equations = Equations {
        terms: &[(Term::Feedback, r"-`k_2`\frac{`y`}{1 - `y`^\top`y`}")],
        definitions: &[
            r"`y` = \Big(`\delta\omega` + `k_1`\frac{`x`}{1 - `x`^\top`x`}\Big)/`\rho_\omega`, \quad `x` = `\theta`/`\rho`",
            r"`\rho` = (`\rho_0` - `\rho_\infty`)\exp(-`\lambda`t) + `\rho_\infty`",
        ],
        symbols: &[
            Symbol::gain(r"\rho_0", &START),
            Symbol::gain(r"\rho_\infty", &END),
            Symbol::gain(r"\lambda", &DECAY),
            Symbol::gain("k_1", &K1),
            Symbol::gain("k_2", &K2),
            Symbol::gain(r"\rho_\omega", &RATE_WIDTH),
            Symbol::new(r"\rho", "The funnel: the bound on the attitude error at this time."),
            Symbol::new(r"\theta", "The attitude error as a rotation vector: its axis, times its angle."),
            Symbol::new("x", "The attitude error as a fraction of the funnel."),
            Symbol::new("y", "The error from the commanded rate, as a fraction of the rate funnel."),
        ],
        extends: None,
    };
    /// The funnel ρ at the latest call, rad.
    type State = f64;

    /// At the funnel's end the default attitude loop has the bandwidth k₁/ρ∞, and the rate loop is twice as fast.
    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        let rate_width = 4.0 * scales.bandwidth.max(scales.reference_rate);
        Self {
            start: keys.number(&START, 240f64.to_radians()),
            end: keys.number(&END, 6f64.to_radians()),
            decay: keys.number(&DECAY, 0.35 * scales.bandwidth),
            k1: keys.number(&K1, 0.2 * scales.bandwidth),
            k2: keys.number(&K2, 2.0 * scales.damping() * rate_width),
            rate_width: keys.number(&RATE_WIDTH, rate_width),
        }
    }

    fn start(&self, input: &LawInput) -> f64 {
        self.funnel(input.time)
    }

    fn observe(&self, funnel: &mut f64, input: &LawInput) {
        *funnel = self.funnel(input.time);
    }

    fn torque(&self, _: &mut f64, input: &LawInput) -> Result<TorqueCommand, Halt> {
        let x = rotation_vector(&input.error.attitude) / self.funnel(input.time);
        let y = (input.error.rate + self.k1 * barrier(x).ok_or(Halt::Singular(OUTSIDE_FUNNEL))?) / self.rate_width;
        Ok(TorqueCommand::new(-self.k2 * barrier(y).ok_or(Halt::Singular(OUTSIDE_RATE_FUNNEL))?, Vector::zeros()))
    }

    fn report(&self, funnel: &f64, _: &Truth, out: &mut ReadoutWriter) {
        out.value(*funnel);
    }
}
