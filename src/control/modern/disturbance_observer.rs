//! Feedback with a disturbance observer (after Chen 2004), whose internal model is a constant and up to three sinusoids.

use crate::attitude::{Vector, flush_to_zero};
use crate::control::readout::OBSERVED_DISTURBANCE;
use crate::control::{
    Claim, Equations, Halt, Law, LawInfo, LawInput, MODEL_TORQUE, Purpose, ReadoutWriter, Symbol, Term, TorqueCommand,
    Truth, TypicalScales,
};
use crate::quantity::{KeyReader, Param, Unit};

const K: Param = Param::new(
    "k",
    "stiffness",
    "Angular acceleration per unit of the error quaternion. Raise it to slew faster, with more overshoot.",
)
.symbol("k")
.positive(Unit::PER_SECOND_SQUARED);
const D: Param = Param::new(
    "d",
    "damping",
    "Angular acceleration per unit of rate error. Raise it to overshoot less, until delay makes the loop oscillate.",
)
.symbol("d")
.non_negative(Unit::PER_SECOND);
const OBSERVER_RATE: Param = Param::new("observer_rate", "observer rate", "The rate at which the estimate converges to a constant disturbance. Raise it to reject one sooner, with more gyro noise.").symbol("l").non_negative(Unit::PER_SECOND);
const FREQUENCIES: Param = Param::new(
    "frequencies",
    "frequencies",
    "Up to three frequencies of periodic disturbances, in rad/s. A zero is not used.",
)
.symbol("ν")
.non_negative(Unit::PER_SECOND)
.untuned();
const PERIODIC_RATE: Param = Param::new(
    "periodic_rate",
    "periodic rate",
    "The observer's gain at each of its frequencies. Raise it to reject a sinusoid sooner, with less phase margin.",
)
.symbol("l_p")
.non_negative(Unit::PER_SECOND);

#[derive(Clone, Debug, PartialEq)]
pub struct DisturbanceObserver {
    k: f64,
    d: f64,
    observer_rate: f64,
    frequencies: Vector,
    periodic_rate: f64,
}

#[derive(Clone, Default)]
pub struct Observer {
    /// T̂₀
    constant: Vector,
    /// The real and the imaginary part of z_i, for each frequency.
    phasors: [[Vector; 2]; 3],
    /// The rate and the command of the last period, if there has been one.
    last: Option<[Vector; 2]>,
}

impl Observer {
    /// T̂ = T̂₀ + Σ Re z_i
    fn estimate(&self) -> Vector {
        self.constant + self.phasors.iter().map(|[real, _]| real).sum::<Vector>()
    }
}

impl DisturbanceObserver {
    /// Corrects the estimate by the residual of Euler's equation over the last period.
    fn update(&self, observer: &mut Observer, input: &LawInput) {
        let Some([last_rate, command]) = observer.last else { return };
        let (rate, inertia, period) = (input.error.body_rate, input.assumed_inertia, input.period);
        // The law's own command, unlike the actuator's report of it, is a state that the linear model can hold.
        let torque = if input.was_saturated { input.last_torque } else { command };
        let gyroscopic = 0.5 * (last_rate.cross(&(inertia * last_rate)) + rate.cross(&(inertia * rate)));
        let residual = inertia * (rate - last_rate) / period + gyroscopic - torque - observer.estimate();
        observer.constant = (observer.constant + period * self.observer_rate * residual).map(flush_to_zero);
        for (phasor, frequency) in observer.phasors.iter_mut().zip(&self.frequencies) {
            let (sin, cos) = (frequency * period).sin_cos();
            let [real, imaginary] = [phasor[0] + period * self.periodic_rate * residual, phasor[1]];
            let turned = [cos * real - sin * imaginary, sin * real + cos * imaginary];
            *phasor = if *frequency > 0.0 { turned.map(|part| part.map(flush_to_zero)) } else { Default::default() };
        }
    }
}

impl Law for DisturbanceObserver {
    const INFO: LawInfo = LawInfo::new(
        "Disturbance observer",
        "Chen (2004)",
        "Estimates the disturbance torque from Euler's equation, and cancels it.",
        &[&OBSERVED_DISTURBANCE],
    );
    const CLAIM: Claim =
        Claim::new(Purpose::Robust, "known disturbance frequencies", "zero error, with a smooth torque");
    const EQUATIONS: Equations = Equations {
        terms: &[
            (Term::Feedback, r"-`\hat J`(`k``\varepsilon` + `d`\,`\delta\omega`)"),
            (Term::Feedforward, MODEL_TORQUE),
            (Term::Adaptive, r"-`\hat T`"),
        ],
        definitions: &[
            r"`r` = `\hat J``\dot\omega` + `\omega`\times`\hat J``\omega` - `u` - `\hat T`",
            r"`\hat T` = `l`\int`r`\,dt + \sum\operatorname{Re}`z_i`",
            r"`\dot z_i` = j`\nu_i``z_i` + `l_p``r`",
        ],
        symbols: &[
            Symbol::gain("k", &K),
            Symbol::gain("d", &D),
            Symbol::gain("l", &OBSERVER_RATE),
            Symbol::gain(r"\nu_i", &FREQUENCIES),
            Symbol::gain("l_p", &PERIODIC_RATE),
            Symbol::new(r"\hat T", "The estimate of the disturbance torque."),
            Symbol::new("r", "The residual: the torque that the estimate does not yet explain."),
            Symbol::new(r"\dot\omega", "The change in the measured rate over one period, divided by the period."),
            Symbol::new("z_i", "The phasor of the disturbance at one frequency."),
            Symbol::new(r"\dot z_i", "The rate of that phasor."),
        ],
        extends: None,
    };
    type State = Observer;

    fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        Self {
            k: keys.number(&K, 2.0 * scales.bandwidth.powi(2)),
            d: keys.number(&D, 2.0 * scales.bandwidth),
            observer_rate: keys.number(&OBSERVER_RATE, scales.bandwidth),
            frequencies: keys.up_to_three(&FREQUENCIES, 2.0 * scales.bandwidth),
            periodic_rate: keys.number(&PERIODIC_RATE, scales.bandwidth),
        }
    }

    fn start(&self, _: &LawInput) -> Observer {
        Observer::default()
    }

    /// u = −Ĵ(kε + dδω) + Ĵa + ω×Ĵω − T̂
    fn torque(&self, observer: &mut Observer, input: &LawInput) -> Result<TorqueCommand, Halt> {
        self.update(observer, input);
        let feedback = -(input.assumed_inertia * (self.k * input.error.vector() + self.d * input.error.rate));
        let command =
            TorqueCommand::new(feedback, input.model_torque()).plus_term(Term::Adaptive, -observer.estimate());
        observer.last = Some([input.error.body_rate, command.torque]);
        Ok(command)
    }

    fn visit_state(observer: &mut Observer, visit: &mut dyn FnMut(&mut [f64])) {
        let others = observer.phasors.iter_mut().chain(&mut observer.last).flatten();
        [&mut observer.constant].into_iter().chain(others).for_each(|state| visit(state.as_mut_slice()));
    }

    fn report(&self, observer: &Observer, truth: &Truth, out: &mut ReadoutWriter) {
        out.values(&observer.estimate());
        out.values(&truth.constant_torque());
    }
}
