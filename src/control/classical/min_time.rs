//! A near-minimum-time eigenaxis slew: full torque, a coast at the rate limit, and a braking curve.
//! After Wie and Lu (1995), with a curve that straightens near the target, so that the torque does not chatter.

use super::{ANGLE, PAPER};
use crate::attitude::{Vector, rotation_vector};
use crate::control::{
    Claim, Equations, Halt, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, ReadoutWriter, Symbol, Term, TorqueCommand,
    Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const MAX_TORQUE: Param = Param::new(
    "max_torque",
    "torque to use",
    "The largest torque that the law commands on any axis. It defaults to the actuator's limit, if there is one.",
)
.symbol("U")
.positive(Unit::TORQUE)
.untuned();
const MAX_RATE: Param = Param::new("max_rate", "rate limit", "The slew rate limit, relative to the reference.")
    .symbol("V")
    .positive(Unit::RATE)
    .untuned()
    .upper_limit();
const BRAKING: Param = Param::new(
    "braking",
    "braking share",
    "The fraction of the torque that the law plans to brake with. Lower it to leave a margin for inertia error.",
)
.symbol("β")
.within(0.05, 1.0, Unit::FRACTION);
const BANDWIDTH: Param = Param::new(
    "bandwidth",
    "final bandwidth",
    "The bandwidth of the linear region near the target. Raise it to come nearer the minimum time, with less margin.",
)
.symbol("k")
.positive(Unit::PER_SECOND);

#[derive(Clone, Debug, PartialEq)]
pub struct MinTime {
    max_torque: f64,
    max_rate: f64,
    braking: f64,
    bandwidth: f64,
}

impl MinTime {
    /// The braking curve: the rate v from which the spacecraft can still stop within `angle`, and dv/dθ.
    fn braking_curve(&self, angle: f64, deceleration: f64) -> [f64; 2] {
        let root = (1.0 + 2.0 * angle * self.bandwidth.powi(2) / deceleration).sqrt();
        let speed = 2.0 * self.bandwidth * angle / (1.0 + root);
        if speed < self.max_rate { [speed, self.bandwidth / root] } else { [self.max_rate, 0.0] }
    }

    /// The largest fraction of `wanted` that can be added to `taken` within the limit. Scaling preserves the eigenaxis.
    fn feasible_fraction(&self, wanted: &Vector, taken: &Vector) -> f64 {
        wanted.zip_fold(taken, 1.0, |share: f64, wanted, taken| {
            share.min((self.max_torque - taken * wanted.signum()) / wanted.abs())
        })
    }
}

impl Law for MinTime {
    const INFO: LawInfo = LawInfo::new(
        "Near-minimum time",
        PAPER,
        "Slews about the eigenaxis at full torque, coasts at its rate limit, and brakes at the last moment.",
        &[],
    );
    const CLAIM: Claim = Claim::new(Purpose::Constrained, "a torque limit and a known inertia", "a bang-bang slew");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (Term::Feedback, r"-`c``\hat J`\big(2`k`(`\delta\omega` + `v``e`) + `v'`\,`\delta\omega`\big)"),
            (Term::Feedforward, MODEL_TORQUE),
        ],
        definitions: &[
            r"`v` = \min\big(`V`, (2`\alpha`|`\theta`| + `\alpha`^2/`k`^2)^{1/2} - `\alpha`/`k`\big)",
            r"`\alpha` = `\beta``U`/\max|`\hat J``e`|",
        ],
        symbols: &[
            ANGLE,
            Symbol::new("e", "The eigenaxis of the attitude error."),
            Symbol::new("v", "The rate from which the spacecraft can still stop at the target."),
            Symbol::new("v'", "The slope of the braking curve: the derivative of v with respect to the angle."),
            Symbol::new("c", "The largest scale factor, up to 1, that keeps each axis within the torque to use."),
            Symbol::new(r"\alpha", "The planned deceleration."),
            Symbol::gain("U", &MAX_TORQUE),
            Symbol::gain("V", &MAX_RATE),
            Symbol::gain(r"\beta", &BRAKING),
            Symbol::gain("k", &BANDWIDTH),
        ],
        extends: None,
    };
    type State = ();

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            max_torque: keys
                .number(&MAX_TORQUE, scales.max_torque.filter(|most| *most > 0.0).unwrap_or(scales.torque())),
            max_rate: keys.optional(&MAX_RATE, 0.5 * scales.bandwidth).unwrap_or(f64::INFINITY),
            braking: keys.number(&BRAKING, 0.9),
            bandwidth: keys.number(&BANDWIDTH, 2.0 * scales.bandwidth),
        }
    }

    fn start(&self, _: &LawInput) {}

    fn torque(&self, (): &mut (), input: &LawInput) -> Result<TorqueCommand, Halt> {
        let error = rotation_vector(&input.error.attitude);
        let rate = input.error.rate;
        let axis = error.try_normalize(0.0).unwrap_or(Vector::x());
        let deceleration = self.braking * self.max_torque / (input.assumed_inertia * axis).amax();
        let [speed, slope] = self.braking_curve(error.norm(), deceleration);
        let feedback = -(input.assumed_inertia * (2.0 * self.bandwidth * (rate + speed * axis) + slope * rate));
        // In a fast tumble the feedforward alone would saturate, leaving no torque for feedback.
        let model = input.model_torque();
        let model = model * (0.5 * self.max_torque / model.amax()).min(1.0);
        Ok(TorqueCommand::new(self.feasible_fraction(&feedback, &model) * feedback, model))
    }

    fn report(&self, (): &(), _: &Truth, _: &mut ReadoutWriter) {}
}
