//! The configuration of the spacecraft, its environment and its controllers between two events.

use std::sync::Arc;

use super::syntax::aliased_key;
use super::{LinkedFile, Model, Role, Setting, Shape, Value};
use crate::attitude::{Frame, Matrix, Rotation, Vector};
use crate::control::script::Program;
use crate::control::{AnyLaw, ControlObjective, Filters, LawInfo, TypicalScales};
use crate::devices::Payload;
use crate::estimation::{self, EstimatorConfig};
use crate::guidance::{KeepOut, OptimalSlew, RecordedAttitude, Reference};
use crate::plant::device::{AnyActuator, AnyDevice, AnyUnloader, DeviceContext, SecondOrderResponse};
use crate::plant::{
    Body, Conditions, Direction, Disturbance, EnvironmentModel, Hardware, NamedDirection, Plant, ReadoutColumns,
    Sensors, State, StepConditions, Target, TorqueSource,
};
use crate::quantity::{Choice, Key, KeySegment, choices};

/// Everything that the simulation needs, which stays constant from one event to the next.
#[derive(Debug)]
pub struct Setup {
    /// The 3D model that is drawn.
    pub model: Model,
    pub body: Body,
    /// Fractional inertia error: each axis of the assumed inertia is scaled by 1 + this.
    pub inertia_error: Vector,
    /// The boresight, a unit vector in body axes.
    pub boresight: Vector,
    /// The initial attitude and body rate.
    pub initial: InitialState,
    pub environment_model: EnvironmentModel,
    /// The ground sites and satellites that can be pointed at.
    pub targets: Vec<Arc<Target>>,
    pub reference: Reference,
    /// The control law of each mode that has its own, with the mode's key.
    pub mode_laws: Vec<(Key, AnyLaw)>,
    /// The half angle of the pointing cone, rad.
    pub pointing_cone: f64,
    pub keep_outs: Vec<KeepOut>,
    pub disturbances: Vec<Disturbance>,
    pub sensors: Sensors,
    pub bounds: Bounds,
    pub controllers: Vec<Controller>,
    pub scales: TypicalScales,
    /// The attitude files that the scene names.
    pub attitude_files: Vec<LinkedFile>,
    /// Every key that was read, with its value or default.
    pub settings: Vec<Setting>,
}

/// One `[[controller]]`: a control law with its timing, hardware and estimator. Each has its own spacecraft.
#[derive(Debug)]
pub struct Controller {
    pub name: String,
    /// The name that the window shows.
    pub title: String,
    /// Index into the window's colours.
    pub colour: usize,
    pub law: AnyLaw,
    /// The control period, in integration steps.
    pub period_steps: u64,
    /// The delay from measurement to actuation, in steps.
    pub delay_steps: u64,
    pub filters: Filters,
    /// The assumed inertia Ĵ, with the inertia error applied, kg m².
    pub assumed_inertia: Matrix,
    /// Whether the error quaternion's sign is chosen so that the rotation is at most 180°.
    pub shortest_path: bool,
    /// A reference that overrides the scene's.
    pub reference: Option<Reference>,
    /// The controller's own actuator, or else the scene's.
    pub actuator: ActuatorConfig,
    /// The device that desaturates the actuator, if any.
    pub unloading: Option<Box<AnyUnloader>>,
    pub estimation: Option<EstimatorConfig>,
    pub scales: TypicalScales,
}

#[derive(Clone, Debug)]
pub struct ActuatorConfig {
    pub device: Box<AnyActuator>,
    /// Torque noise, uniform within ± this on each axis, N m.
    pub noise: f64,
}

/// The uncertainty bounds, in SI units, that de Ruiter's theorems on the ultimate attitude error assume.
/// A bound that is `None` is derived from the scene.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    pub inertia_mismatch: Option<f64>,
    pub inertia_min: Option<f64>,
    pub inertia_max: Option<f64>,
    pub reference_rate: Option<f64>,
    pub reference_acceleration: Option<f64>,
    pub disturbance: Option<f64>,
    pub attitude_error: Option<f64>,
    pub rate_error: Option<f64>,
    pub attitude_error_rate: Option<f64>,
    pub rate_error_rate: Option<f64>,
}

choices! {
    /// The frame that the initial attitude and rate are measured from.
    pub enum InitialFrame {
        Inertial = "inertial",
        Lvlh = "lvlh",
        Reference = "reference",
    }
}

/// The initial attitude and body rate (rad/s, in body axes), relative to a frame.
#[derive(Debug)]
pub struct InitialState {
    pub relative_to: InitialFrame,
    pub attitude: Rotation,
    pub rate: Vector,
}

impl InitialState {
    /// The state in the inertial frame. `reference` gives the reference frame at t = 0.
    pub fn in_inertial_frame(&self, environment_model: &EnvironmentModel, reference: impl FnOnce() -> Frame) -> Frame {
        let parent = match self.relative_to {
            InitialFrame::Reference => reference(),
            InitialFrame::Lvlh => environment_model.at(0.0).lvlh(),
            InitialFrame::Inertial => Frame::default(),
        };
        parent.compose(&Frame { attitude: self.attitude, rate: self.rate, ..Frame::default() })
    }
}

impl Controller {
    pub fn info(&self) -> &'static LawInfo {
        self.law.kind().info()
    }

    pub fn script(&self) -> Option<&Program> {
        if let AnyLaw::Script(script) = &self.law { script.program.as_deref() } else { None }
    }

    /// Whether the law is a script or external. The plots and columns of such a law are known only once it has run.
    pub fn is_user_defined(&self) -> bool {
        matches!(self.law, AnyLaw::Script(_) | AnyLaw::External(_))
    }

    /// The attitude history that the spacecraft follows in place of being simulated, for the law `replay`.
    pub fn replayed(&self) -> Option<&RecordedAttitude> {
        if let AnyLaw::Replay(replay) = &self.law { replay.0.as_ref() } else { None }
    }

    /// Whether the law commands the actuators. They are off for an uncontrolled or a replayed spacecraft.
    pub fn commands_actuators(&self) -> bool {
        !matches!(self.law, AnyLaw::Uncontrolled(_) | AnyLaw::Replay(_))
    }

    pub fn stores_momentum(&self) -> bool {
        self.actuator.device.info().stores_momentum
    }

    /// Whether the commanded torque reaches the actuator with no delay and no filter.
    pub fn has_no_delay_or_filter(&self) -> bool {
        self.delay_steps == 0 && self.filters.iter().all(Option::is_none)
    }

    pub fn law_name(&self) -> &'static str {
        self.law.kind().name()
    }

    /// Whether `table` holds this controller's gains, filters, estimator or hardware.
    pub fn owns(&self, table: &str) -> bool {
        let is_own = |part| part != KeySegment::Reference.name() && Shape::at(Key::CONTROLLERS).inner(part).is_some();
        table
            .strip_prefix(&*self.table())
            .is_some_and(|rest| rest.is_empty() || rest.strip_prefix('.').is_some_and(is_own))
    }

    /// The prefix of this controller's scene keys.
    pub fn table(&self) -> Key {
        Key::CONTROLLERS.entry(&self.name)
    }
}

/// S J S with S = diag(√(1 + error)): each axis's moment is scaled, and J stays symmetric.
pub fn scale_inertia(inertia: &Matrix, error: &Vector) -> Matrix {
    Matrix::from_fn(|i, j| inertia[(i, j)] * ((1.0 + error[i]) * (1.0 + error[j])).max(0.0).sqrt())
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
impl Setup {
    /// The controller's own reference attitude, or else the scene's.
    pub fn reference_of<'a>(&'a self, controller: &'a Controller) -> &'a Reference {
        controller.reference.as_ref().unwrap_or(&self.reference)
    }

    /// The place in `mode_laws` of the law that replaces a controller's in the mode with this index.
    pub fn mode_law_index(&self, controller: &Controller, mode: usize) -> Option<usize> {
        let mode = self.reference_of(controller).modes()?.0.get(mode)?;
        self.mode_laws.iter().position(|(table, _)| *table == mode.table)
    }

    /// Whether the mode decides a controller's reference, or replaces its law.
    pub fn is_mode_dependent(&self, controller: &Controller) -> bool {
        self.reference_of(controller).switches_modes() || self.mode_law_index(controller, 0).is_some()
    }

    /// A controller's reference attitude and motion at `time`, s.
    pub fn reference_at(&self, controller: &Controller, time: f64) -> Frame {
        self.reference_of(controller).evaluate(time, &self.environment_model)
    }

    /// As [`Self::reference_at`], but for an optimal slew it is the attitude at the end, which needs no plan.
    pub fn target_at(&self, controller: &Controller, time: f64) -> Frame {
        match self.reference_of(controller) {
            Reference::Optimal(slew, _) => Frame::fixed(slew.problem().target),
            _ => self.reference_at(controller, time),
        }
    }

    /// Each reference that is an optimal slew, with its table.
    pub fn optimal_slews(&self) -> impl Iterator<Item = (Key, &OptimalSlew)> {
        let own = self.controllers.iter().filter_map(|controller| {
            let slew = controller.reference.as_ref()?.optimal()?;
            Some((controller.table().child(KeySegment::Reference), slew))
        });
        self.reference.optimal().map(|slew| (Key::REFERENCE.clone(), slew)).into_iter().chain(own)
    }

    /// Runs one round of the search for a slew that has no plan yet. Returns false if there is no such slew.
    pub fn advance_planning(&self) -> bool {
        self.optimal_slews().find(|(_, slew)| slew.result().is_none()).map(|(_, slew)| slew.advance()).is_some()
    }

    /// Whether every spacecraft replays an attitude file, so that there is nothing to control or to score.
    pub fn only_replays(&self) -> bool {
        self.controllers.iter().all(|controller| controller.replayed().is_some())
    }

    /// The first controller that replays an attitude file: its index and the file's attitudes.
    pub fn first_replayed_file(&self) -> Option<(usize, &RecordedAttitude)> {
        self.controllers.iter().enumerate().find_map(|(index, controller)| Some((index, controller.replayed()?)))
    }

    #[inline]
    pub fn plant(&self) -> Plant<'_> {
        Plant { body: &self.body, disturbances: &self.disturbances, environment_model: &self.environment_model }
    }

    pub fn step_conditions(&self, time: f64) -> StepConditions {
        let mut devices = self.controllers.iter().flat_map(|controller| self.devices(controller));
        StepConditions::new(time, &self.plant(), devices.any(|device| device.info().is_magnetic()))
    }

    /// All devices on one controller's spacecraft, in the order of their readouts.
    pub fn devices<'a>(&'a self, controller: &'a Controller) -> impl Iterator<Item = &'a AnyDevice> + Clone {
        let unloader = controller.unloading.as_deref().map(|unloader| unloader as &AnyDevice);
        let parts = self.body.parts.iter().map(|part| &**part);
        [&*controller.actuator.device as &AnyDevice].into_iter().chain(unloader).chain(parts)
    }

    pub fn hardware(&self, controller: &Controller) -> Hardware {
        Hardware::new(controller.actuator.device.clone(), controller.unloading.clone(), self.body.parts.clone())
    }

    /// The output columns of a controller's devices, sensors and estimator.
    pub fn readout_columns(&self, controller: &Controller) -> Vec<ReadoutColumns> {
        let mut all = ReadoutColumns::for_devices(self.devices(controller));
        all.extend(estimation::readout_columns(&self.sensors, controller.estimation.is_some()));
        all
    }

    /// Whether any controller has an attitude estimator.
    pub fn has_estimator(&self) -> bool {
        self.controllers.iter().any(|controller| controller.estimation.is_some())
    }

    /// Every direction that a key can name: the built-in ones, and the targets.
    pub fn directions(&self) -> impl Iterator<Item = Direction> {
        let built_in = NamedDirection::ALL.iter().filter(|named| self.environment_model.meets(named.requirement()));
        built_in.copied().map(Direction::Named).chain(self.targets.iter().cloned().map(Direction::Target))
    }

    /// Whether the scene uses the Sun, so that eclipses matter.
    pub fn uses_sun(&self) -> bool {
        let names_sun =
            |setting: &Setting| setting.param.is_direction && setting.value == Value::Text("sun".to_owned());
        self.disturbances.iter().any(|disturbance| disturbance.source() == TorqueSource::Solar)
            || self.settings.iter().any(|setting| setting.table == "sun" && setting.is_stated || names_sun(setting))
    }

    /// Whether any control law only detumbles.
    pub fn detumbles(&self) -> bool {
        self.controllers.iter().any(|controller| controller.info().objective == ControlObjective::Detumble)
    }

    /// The magnitude of the disturbance torque from one source, without its random part, N m.
    pub fn disturbance_magnitude(&self, source: TorqueSource, time: f64, state: &State) -> f64 {
        let mut own = self.disturbances.iter().filter(|disturbance| disturbance.source() == source).peekable();
        if own.peek().is_none() {
            return 0.0;
        }
        let mut conditions = Conditions::new(time, &Plant { disturbances: &[], ..self.plant() });
        conditions.set_disturbances(time, own);
        conditions.disturbance_torque(&state.attitude, &state.rate).norm()
    }

    /// What a device needs to know about its controller and the environment.
    pub fn device_context(&self, controller: &Controller) -> DeviceContext {
        let default_response = SecondOrderResponse { bandwidth: controller.scales.bandwidth, damping: 0.707 };
        DeviceContext {
            assumed_inertia: controller.assumed_inertia,
            response: controller.law.response().unwrap_or(default_response),
            period: controller.scales.period,
            orbit: self.environment_model.orbit,
            has_gravity_gradient: self.disturbances.contains(&Disturbance::GravityGradient),
            free_axis: (controller.info().objective == ControlObjective::Pointing).then_some(self.boresight),
            is_control_shared: controller.unloading.as_ref().is_some_and(|it| it.shares_control()),
            follows_lvlh: matches!(self.reference_of(controller), Reference::Lvlh { .. }),
        }
    }

    /// Whether any controller's actuator stores momentum.
    pub fn stores_momentum(&self) -> bool {
        self.controllers.iter().any(Controller::stores_momentum)
    }

    pub fn payload(&self) -> Option<&Payload> {
        self.body.part()
    }

    /// Applies the scene's inertia error to a true inertia.
    pub fn with_inertia_error(&self, inertia: &Matrix) -> Matrix {
        scale_inertia(inertia, &self.inertia_error)
    }

    /// The state of a controller's spacecraft at t = 0.
    pub fn initial_state(&self, controller: &Controller) -> State {
        let simulated = || self.initial.in_inertial_frame(&self.environment_model, || self.target_at(controller, 0.0));
        let body = controller.replayed().map_or_else(simulated, |file| file.at(0.0));
        let actuator = &controller.actuator.device;
        State {
            attitude: body.attitude,
            rate: body.rate,
            stored_momentum: actuator.stored_momentum(&actuator.initial_states()),
        }
    }

    pub fn settings_in(&self, table: &str) -> impl Iterator<Item = &Setting> {
        self.settings.iter().filter(move |setting| setting.table == table)
    }

    /// Whether tuning may search the keys of `table` for a controller: its own tables, and its modes' laws.
    pub fn is_tunable(&self, controller: &Controller, table: &Key) -> bool {
        let mut modes = self.reference_of(controller).modes().into_iter().flat_map(|modes| &modes.0);
        controller.owns(table) || modes.any(|mode| mode.table.child(KeySegment::Control) == *table)
    }

    /// A law's own keys, or a script's params.
    pub fn gains_of(&self, controller: &Controller) -> Vec<&Setting> {
        if let AnyLaw::External(_) = controller.law {
            return Vec::new();
        }
        let table = if controller.script().is_some() {
            controller.table().child(KeySegment::Params)
        } else {
            controller.table()
        };
        self.settings.iter().filter(|setting| setting.table == table && !setting.param.is_common).collect()
    }

    /// The keys that `table` has whatever its kind or law.
    pub fn common_keys(&self, table: &str) -> Vec<&'static str> {
        self.settings_in(table).filter(|setting| setting.param.is_common).map(|setting| setting.param.key).collect()
    }

    /// Whether `table` is the key of a pointing mode.
    pub fn is_mode(&self, table: &str) -> bool {
        self.settings_in(table).any(|setting| setting.is(KeySegment::When))
    }

    /// Whether an event may give a canonical key a new value.
    pub fn can_change_during_run(&self, key: &str) -> bool {
        Role::of(key).is_some_and(Role::allows_events)
            && self.setting(key).is_none_or(|setting| !setting.param.is_fixed && !setting.param.is_locked)
    }

    /// The setting at a dotted key, which may end in an alias.
    pub fn setting(&self, key: &str) -> Option<&Setting> {
        let (table, key) = key.rsplit_once('.').unwrap_or(("", key));
        let key = aliased_key(table, key).unwrap_or(key);
        self.settings.iter().find(|setting| setting.param.key == key && setting.table == table)
    }
}
