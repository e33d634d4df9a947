//! Momentum desaturation by tilting the spacecraft, so that the gravity gradient removes the stored momentum.
//!
//! Boussalis, Bayard and Wang (1992) do not specify this part of their design. The manager chooses the control
//! law's reference c, as 2-3-1 Euler angles from LVLH, by feedback of x = (θ_m, θ̇_m, h, ∫h). Here h is the stored
//! momentum, and θ_m is the manager's model of the closed loop's response to c.

use nalgebra::{DMatrix, SMatrix, SVector};

use crate::attitude::{EulerSequence, Frame, Matrix, Vector, flush_to_zero};
use crate::control::boussalis::{LinearModel, angle_rates, angles};
use crate::control::riccati;
use crate::plant::device::{
    ConfigurableDevice, DeviceContext, DeviceInfo, DeviceKeys, Dynamics, Presentation, SecondOrderResponse, Unloader,
    ValidationError,
};
use crate::plant::{Environment, EnvironmentRequirement, SensedState};
use crate::quantity::{Param, Readout, ReadoutWriter, TypicalScales, Unit, round_significant};

const ANGLE: Param = Param::new(
    "angle",
    "allowed tilt",
    "The tilt that the LQR design weights as much as `momentum`. Raise it to tilt further, and store less momentum.",
)
.positive(Unit::ANGLE);
const MOMENTUM: Param = Param::new(
    "momentum",
    "allowed momentum",
    "The stored momentum that the LQR design weights as much as `angle`. Raise it to tilt less, and store more \
     momentum.",
)
.positive(Unit::MOMENTUM);

const TILT: Readout = Readout::new(
    "lean",
    "Commanded tilt",
    Unit::ANGLE,
    &["lean_roll", "lean_pitch", "lean_yaw"],
    "The reference attitude that the momentum manager gives the control law, as 2-3-1 Euler angles from LVLH.",
);

type Gain = SMatrix<f64, 3, 12>;

#[derive(Clone, Debug, PartialEq)]
pub struct MomentumManager {
    /// The largest acceptable tilt, for Bryson's rule, rad.
    angle: f64,
    /// The largest acceptable stored momentum, for Bryson's rule, N m s.
    momentum: f64,
    /// The feedback gain G, and the context that it was designed for.
    design: Option<(DeviceContext, Gain)>,
    state: Option<ManagerState>,
}

/// The manager's states.
#[derive(Clone, Copy, Debug, PartialEq)]
struct ManagerState {
    /// The modelled attitude θ_m, rad.
    angles: Vector,
    /// The modelled Euler-angle rates θ̇_m, rad/s.
    rates: Vector,
    /// The integral of the stored momentum ∫h, N m s².
    integral: Vector,
    /// The commanded attitude c, rad.
    commanded_angles: Vector,
}

/// The closed-loop response to design for. Its bandwidth is capped at 30 times the mean motion: a faster loop is
/// effectively instantaneous, and would only make the design ill-conditioned.
fn design_response(context: &DeviceContext) -> SecondOrderResponse {
    let fastest = context.orbit.map_or(f64::INFINITY, |orbit| 30.0 * orbit.mean_motion);
    SecondOrderResponse { bandwidth: context.response.bandwidth.min(fastest), ..context.response }
}

impl MomentumManager {
    /// The LQR gain for weights from Bryson's rule, with time made non-dimensional by the mean motion.
    fn gain(&self, context: &DeviceContext) -> Option<Gain> {
        let n = context.orbit?.mean_motion;
        let j = context.assumed_inertia;
        let identity = Matrix::identity();
        let SecondOrderResponse { bandwidth, damping } = design_response(context);
        let plant = LinearModel::new(&j, n);
        let spring = bandwidth.powi(2);
        let dashpot = 2.0 * damping * bandwidth;
        // θ̈_m = ω_n²(c − θ_m) − 2ζω_n θ̇_m, and ḣ = −(Ĵθ̈_m + Dθ̇_m + Kθ_m) − (0, −n, 0)×h.
        let dynamics = [
            (0, 1, identity),
            (1, 0, -spring * identity),
            (1, 1, -dashpot * identity),
            (2, 0, spring * j - plant.stiffness),
            (2, 1, dashpot * j - plant.damping),
            (2, 2, (n * Vector::y()).cross_matrix()),
            (3, 2, identity),
        ];
        let state_scales = [self.angle, n * self.angle, self.momentum, 4.0 * self.momentum / n];
        let mut a = DMatrix::<f64>::zeros(12, 12);
        let mut b = DMatrix::<f64>::zeros(12, 3);
        for (row, column, block) in dynamics {
            a.fixed_view_mut::<3, 3>(3 * row, 3 * column)
                .copy_from(&(block * state_scales[column] / (state_scales[row] * n)));
        }
        for (row, block) in [(1, spring * identity), (2, -spring * j)] {
            b.fixed_view_mut::<3, 3>(3 * row, 0).copy_from(&(block * self.angle / (state_scales[row] * n)));
        }
        let scaled = riccati::gain(&a, &b)?;
        Some(Gain::from_fn(|row, column| self.angle * scaled[(row, column)] / state_scales[column / 3]))
    }
}

impl ConfigurableDevice for MomentumManager {
    const INFO: DeviceInfo = DeviceInfo {
        needs: EnvironmentRequirement::Orbit,
        chooses_reference: true,
        ..DeviceInfo::new(
            "the momentum manager",
            &[&TILT],
            Some("the proof is for a reference that is known beforehand, and the momentum manager moves it"),
        )
    };

    fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        // The momentum that the gravity gradient adds over one radian of a low orbit, at about the default tilt.
        let stored = 1.5e-4 * scales.inertia;
        Self {
            angle: keys.number(&ANGLE, 2f64.to_radians()),
            momentum: keys.number(&MOMENTUM, round_significant(stored, 1)),
            design: None,
            state: None,
        }
    }

    fn resume_from(&mut self, old: &Self) {
        self.state = old.state;
        self.design = old.design.filter(|_| (self.angle, self.momentum) == (old.angle, old.momentum));
    }

    fn validation_error(&self, context: &DeviceContext) -> Option<ValidationError> {
        let (message, help) = if !context.has_gravity_gradient {
            (
                "needs a gravity-gradient torque to act through",
                "add a [[disturbance]] with `kind = \"gravity-gradient\"`",
            )
        } else if !context.follows_lvlh {
            ("is a tilt from LVLH, but the reference is not LVLH", "give the reference `kind = \"lvlh\"`")
        } else if self.gain(context).is_none() {
            (
                "cannot unload this spacecraft: for the assumed inertia, no tilt gives the torque that is needed",
                "gravity gradient needs three different moments of inertia; or bring `angle` and `momentum` nearer \
                 their defaults",
            )
        } else {
            return None;
        };
        Some(ValidationError::new(&ANGLE, message, help))
    }
}

impl Unloader for MomentumManager {
    /// Applies the feedback c = −Gx, and advances the model by one period.
    fn update_reference(&mut self, sensed: &SensedState, period: f64, context: &DeviceContext) {
        let gain = match self.design {
            Some((designed_for, gain)) if designed_for == *context => gain,
            _ => self.design.insert((*context, self.gain(context).unwrap_or_else(Gain::zeros))).1,
        };
        let state = self.state.get_or_insert_with(|| {
            let angles = angles(&sensed.attitude(), sensed.environment, &Vector::zeros());
            let rates = angle_rates(&angles, &sensed.rate(), sensed.environment.mean_motion());
            ManagerState { angles, rates, integral: Vector::zeros(), commanded_angles: angles }
        });
        let stored = sensed.stored_momentum();
        let SecondOrderResponse { bandwidth, damping } = design_response(context);
        let parts = [state.angles, state.rates, stored, state.integral];
        state.commanded_angles = -gain * SVector::<f64, 12>::from_fn(|row, _| parts[row / 3][row % 3]);
        let acceleration =
            bandwidth * (bandwidth * (state.commanded_angles - state.angles) - 2.0 * damping * state.rates);
        state.angles = (state.angles + period * state.rates).map(flush_to_zero);
        state.rates = (state.rates + period * acceleration).map(flush_to_zero);
        state.integral += period * stored;
    }

    fn reference_override(&self, environment: &Environment) -> Option<Frame> {
        let tilt = EulerSequence::PITCH_YAW_ROLL.rotation_from_roll_pitch_yaw(&self.state?.commanded_angles);
        Some(environment.lvlh().compose(&Frame::fixed(tilt)))
    }
}

impl Dynamics for MomentumManager {}

impl Presentation for MomentumManager {
    fn report(&self, _: &[f64], out: &mut ReadoutWriter) {
        out.values(&self.state.map_or(Vector::zeros(), |state| state.commanded_angles));
    }
}
