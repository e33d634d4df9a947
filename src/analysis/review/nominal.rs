//! Reduces the nominal run, as it is simulated, to the statistics and the curves of a design review.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::analysis::{Score, coasting, warnings};
use crate::control::ControlObjective;
use crate::estimation::KNOWLEDGE_ERROR;
use crate::host::work;
use crate::plant::device::MotorTorque;
use crate::plant::{ReadoutColumns, TorqueSource};
use crate::quantity::{Choice, Unit};
use crate::scene::{Channel, Controller, Scene, Setup, Statistic};
use crate::sim::statistics::Accumulator;
use crate::sim::{self, History, Track};

/// A longer run is sampled at every few steps.
const MAX_ROWS: u64 = 200_000;
/// The intervals of time that a curve is reduced to.
const BINS: usize = 480;

/// One quantity over the run, in SI units.
pub struct Trace {
    pub name: String,
    pub unit: Unit,
    /// The limit on its magnitude.
    pub limit: Option<f64>,
    pub envelope: Envelope,
    sum: f64,
    count: u64,
}

/// The least and the greatest value in each interval of time. Both are NaN in one that has no sample.
pub type Envelope = Vec<[f64; 2]>;

/// The time that is spent in one mode, and the pointing error in it.
pub struct ModePointing {
    pub name: String,
    /// The share of the run.
    pub share: f64,
    /// The median, the 95th percentile and the greatest, rad. They have no value if the mode only detumbles.
    pub error: [Accumulator; 3],
}

pub struct NominalRun {
    pub score: Score,
    pub warnings: Vec<String>,
    /// The integration steps from one sample to the next.
    pub stride: u64,
    pub modes: Vec<ModePointing>,
    /// The interval of each stay in a mode, with the mode's place in `modes`.
    pub mode_intervals: Vec<(Range<f64>, usize)>,
    pub pointing: Trace,
    pub rate: Trace,
    pub knowledge: Option<Trace>,
    /// The magnitude of the torque from each source that the scene has.
    pub disturbances: Vec<Trace>,
    pub control_torque: Trace,
    /// Each quantity of the actuators that has a limit, and the stored momentum.
    pub actuators: Vec<Trace>,
    /// For reaction wheels: the motors' torque over the whole run.
    pub motor_torque: Option<MotorTorque>,
}

impl Trace {
    fn new(name: impl Into<String>, unit: Unit, limit: Option<f64>) -> Self {
        Self { name: name.into(), unit, limit, envelope: vec![[f64::NAN; 2]; BINS], sum: 0.0, count: 0 }
    }

    fn add(&mut self, fraction_of_run: f64, value: f64) {
        let [least, greatest] = &mut self.envelope[((fraction_of_run * BINS as f64) as usize).min(BINS - 1)];
        (*least, *greatest) = (least.min(value), greatest.max(value));
        self.sum += value;
        self.count += 1;
    }

    pub fn mean(&self) -> f64 {
        self.sum / self.count.max(1) as f64
    }

    pub fn peak(&self) -> f64 {
        self.envelope.iter().flatten().fold(0.0, |peak, value| peak.max(value.abs()))
    }
}

/// Where an actuator's trace is read from.
#[derive(Clone, Copy)]
enum ActuatorSignal {
    /// An index into the track's device values.
    Device(usize),
    AxisTorque,
    Momentum,
}

struct Reducer {
    modes: Vec<ModePointing>,
    /// The pointing error, the body rate, the knowledge error and the control torque.
    motion: [Trace; 4],
    disturbances: Vec<(TorqueSource, Trace)>,
    actuators: Vec<(ActuatorSignal, Trace)>,
}

impl NominalRun {
    /// One for each controller. Returns `None` once `stop` is set.
    pub(super) async fn all(scene: &Scene, stop: &AtomicBool) -> Option<Vec<Self>> {
        let stride = scene.timing.steps.div_ceil(MAX_ROWS);
        let mut reducers: Vec<_> =
            scene.setup.controllers.iter().map(|controller| Reducer::new(scene, controller)).collect();
        let mut last = History::default();
        for chunk in sim::simulate_in_chunks(scene, stride) {
            for (index, (reducer, track)) in reducers.iter_mut().zip(&chunk.tracks).enumerate() {
                (0..track.samples.len()).for_each(|row| reducer.add(scene, index, track, row));
            }
            last = (!stop.load(Ordering::Relaxed)).then_some(chunk)?;
            work::yield_if_due().await;
        }
        let results = reducers.into_iter().zip(Score::of_run(scene, &last)).zip(&last.tracks).enumerate();
        Some(
            results
                .map(|(index, ((reducer, score), track))| reducer.finish(scene, index, score, track, stride))
                .collect(),
        )
    }
}

fn mode_name(scene: &Scene, controller: usize, time: f64, mode: usize) -> &str {
    let setup = scene.setup_at(time);
    let modes = setup.reference_of(&setup.controllers[controller]).modes();
    modes.and_then(|modes| modes.0.get(mode)).map_or("the whole run", |mode| &mode.name)
}

fn only_detumbles(setup: &Setup, controller: usize, mode: usize) -> bool {
    let controller = &setup.controllers[controller];
    let law = setup.mode_law_index(controller, mode).map_or(&controller.law, |index| &setup.mode_laws[index].1);
    law.kind().info().objective == ControlObjective::Detumble
}

impl Reducer {
    fn new(scene: &Scene, controller: &Controller) -> Self {
        let acts = |source: &&TorqueSource| {
            scene.setups().flat_map(|setup| &setup.disturbances).any(|it| it.source() == **source)
        };
        let sources = TorqueSource::ALL.iter().filter(acts);
        let motion = [
            ("pointing error", Unit::ANGLE),
            ("body rate", Unit::RATE),
            ("knowledge error", Unit::ANGLE),
            ("control", Unit::TORQUE),
        ];
        Self {
            modes: Vec::new(),
            motion: motion.map(|(name, unit)| Trace::new(name, unit, None)),
            disturbances: sources.map(|source| (*source, Trace::new(source.name(), Unit::TORQUE, None))).collect(),
            actuators: actuator_traces(scene, controller),
        }
    }

    fn add(&mut self, scene: &Scene, controller: usize, track: &Track, row: usize) {
        let sample = &track.samples[row];
        let fraction = sample.time / scene.timing.duration();
        let knowledge = track.device_vector(&KNOWLEDGE_ERROR, 0, row).map(|error| error.norm());
        let values = [Some(sample.pointing), Some(sample.state.rate.norm()), knowledge, Some(sample.torque.norm())];
        for (trace, value) in self.motion.iter_mut().zip(values) {
            value.into_iter().for_each(|value| trace.add(fraction, value));
        }
        for (source, trace) in &mut self.disturbances {
            trace.add(fraction, Channel::TorqueBudget.value(source.index(), scene, sample));
        }
        for (signal, trace) in &mut self.actuators {
            let value = match *signal {
                ActuatorSignal::Device(index) => track.device_values(row)[index],
                ActuatorSignal::AxisTorque => sample.torque.amax(),
                ActuatorSignal::Momentum => sample.state.stored_momentum.norm(),
            };
            trace.add(fraction, value);
        }
        let mode = self.index_of_mode(mode_name(scene, controller, sample.time, sample.mode));
        self.modes[mode].share += 1.0;
        if !only_detumbles(scene.setup_at(sample.time), controller, sample.mode) {
            self.modes[mode].error.iter_mut().for_each(|statistic| statistic.add(sample.pointing, sample.time, 0.0));
        }
    }

    fn index_of_mode(&mut self, name: &str) -> usize {
        self.modes.iter().position(|mode| mode.name == name).unwrap_or_else(|| {
            let error = [Statistic::Percentile(0.5), Statistic::Percentile(0.95), Statistic::Max].map(Accumulator::new);
            self.modes.push(ModePointing { name: name.to_owned(), share: 0.0, error });
            self.modes.len() - 1
        })
    }

    fn finish(mut self, scene: &Scene, index: usize, score: Score, track: &Track, stride: u64) -> NominalRun {
        let rows: f64 = self.modes.iter().map(|mode| mode.share).sum();
        self.modes.iter_mut().for_each(|mode| mode.share /= rows);
        let end = track.stop.as_ref().map_or(scene.timing.duration(), |stop| stop.time);
        let stays = track.metrics.mode_intervals(end);
        let mode_intervals = stays
            .map(|(span, mode)| (span.clone(), self.index_of_mode(mode_name(scene, index, span.start, mode))))
            .collect();
        let of_run = warnings::of_track(scene, &scene.setup.controllers[index], track)
            .into_iter()
            .chain(coasting::note(scene, track));
        let [pointing, rate, knowledge, control_torque] = self.motion;
        let motor_torque = scene.setup.controllers[index].actuator.device.motor_torque();
        NominalRun {
            warnings: track.stop.iter().map(|stop| stop.describe()).chain(of_run).collect(),
            modes: self.modes,
            knowledge: Some(knowledge).filter(|trace| trace.count > 0),
            disturbances: self.disturbances.into_iter().map(|(_, trace)| trace).collect(),
            actuators: self.actuators.into_iter().map(|(_, trace)| trace).collect(),
            motor_torque: motor_torque.map(|it| MotorTorque { peak: track.metrics.peak_motor_torque, ..it }),
            score,
            stride,
            mode_intervals,
            pointing,
            rate,
            control_torque,
        }
    }
}

fn actuator_traces(scene: &Scene, controller: &Controller) -> Vec<(ActuatorSignal, Trace)> {
    let actuator = &controller.actuator.device;
    let mut traces =
        vec![(ActuatorSignal::AxisTorque, Trace::new("torque about a body axis", Unit::TORQUE, actuator.max_torque()))];
    if controller.stores_momentum() {
        traces.push((ActuatorSignal::Momentum, Trace::new("stored momentum", Unit::MOMENTUM, actuator.max_momentum())));
    }
    let mut index: usize = ReadoutColumns::for_devices(std::iter::empty()).iter().map(|it| it.columns).sum();
    for device in scene.setup.devices(controller) {
        for ReadoutColumns { readout, columns } in device.readout_columns() {
            for (column, name) in readout.columns[..columns].iter().enumerate() {
                let limit = device.column_limit(readout, column).filter(|limit| *limit > 0.0);
                traces.extend(
                    limit.map(|_| (ActuatorSignal::Device(index + column), Trace::new(*name, readout.unit, limit))),
                );
            }
            index += columns;
        }
    }
    traces
}
