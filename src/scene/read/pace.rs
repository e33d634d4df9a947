//! Warnings of what is shorter than a step, or faster than one can follow.

use super::fit::free_inertia;
use crate::attitude::inertia;
use crate::guidance::{Peaks, Reference};
use crate::plant::{Disturbance, NoiseKind};
use crate::quantity::{Key, Unit};
use crate::scene::error::Mistake;
use crate::scene::key::Place;
use crate::scene::{Controller, Event, Scene, Setup, Timing};

/// A slew or a payload's move needs this many steps for its start, middle and end to be seen.
const FEWEST_STEPS: f64 = 5.0;
/// A wave or a decay may advance this far in a step, rad. RK4 then has a sine's impulse to 0.04 %.
const LONGEST_PHASE: f64 = 1.0;

/// Something that takes its own time.
struct Pace {
    /// Continues "… is too long for".
    what: String,
    /// The longest step that follows it, s.
    longest_step: f64,
}

impl Pace {
    fn of_move(what: &str, duration: f64) -> Self {
        Self {
            what: format!("{what}, which lasts {}", Unit::SECOND.show(duration)),
            longest_step: duration / FEWEST_STEPS,
        }
    }

    fn of_wave(what: &str, rate: f64) -> Self {
        let period = Unit::SECOND.show(std::f64::consts::TAU / rate);
        Self { what: format!("{what}, which repeats every {period}"), longest_step: LONGEST_PHASE / rate }
    }

    fn of_turn(what: &str, rate: f64) -> Self {
        let what = format!("{what}, which turns at {}", Unit::RATE.show(rate));
        Self { what, longest_step: Timing::LONGEST_TURN / rate.abs() }
    }

    fn of_motion(what: &str, Peaks { rate, acceleration }: Peaks) -> Vec<Self> {
        let abrupt = format!("{what}, whose rate changes by {}", Unit::ACCELERATION.show(acceleration));
        let longest_step = (Timing::LONGEST_TURN / acceleration).sqrt();
        vec![Self::of_turn(what, rate), Self { what: abrupt, longest_step }]
    }
}

/// What the integrator must follow.
fn of_plant(setup: &Setup) -> Vec<Pace> {
    let least_inertia = inertia::principal_values(&setup.body.inertia)[0];
    let twice_an_orbit = || Some(2.0 * setup.world.orbit?.lowest().lvlh().rate.norm());
    let disturbance = |disturbance: &Disturbance| match *disturbance {
        Disturbance::Sine { torque, rate, .. } if torque.norm() > 0.0 => Some(Pace::of_wave("the sine torque", rate)),
        Disturbance::GravityGradient => Some(Pace::of_wave("gravity gradient", twice_an_orbit()?)),
        Disturbance::Drag { .. } | Disturbance::SolarPressure { .. } | Disturbance::Magnetic { .. } => {
            Some(Pace::of_wave("the orbit's torque", twice_an_orbit()?))
        }
        Disturbance::Friction { coefficient } => {
            let time = least_inertia / coefficient;
            let what = format!("friction, which slows the craft in {}", Unit::SECOND.show(time));
            Some(Pace { what, longest_step: LONGEST_PHASE * time })
        }
        _ => None,
    };
    let moving = setup.payload().filter(|payload| payload.from != payload.to);
    let payload = moving.map(|payload| Pace::of_move("the payload's move", payload.duration));
    let devices = setup.controllers.iter().flat_map(|controller| {
        let free = free_inertia(setup, controller);
        setup.devices(controller).filter_map(move |device| device.pace(&free))
    });
    let devices = devices.map(|pace| Pace {
        what: format!("{}, which moves in {}", pace.what, Unit::SECOND.show(pace.rate.recip())),
        longest_step: LONGEST_PHASE / pace.rate,
    });
    setup.disturbances.iter().filter_map(disturbance).chain(payload).chain(devices).collect()
}

/// What a law must see.
fn of_controller(setup: &Setup, controller: &Controller, duration: f64) -> Vec<Pace> {
    if let Some(file) = controller.replayed() {
        return Pace::of_motion("the attitude file", file.motion.peaks);
    }
    let mut paces = match setup.reference_of(controller) {
        Reference::Fixed { .. } => Vec::new(),
        Reference::Waypoints(tour) => {
            tour.shortest_slew().map(|it| Pace::of_move("a waypoint's slew", it)).into_iter().collect()
        }
        // Its peak is slow to find, and has been found already.
        Reference::GroundTarget(_) | Reference::Align(_) | Reference::Modes(_) => {
            vec![Pace::of_turn("the reference", controller.sizing.reference_rate)]
        }
        reference => Pace::of_motion("the reference", reference.peaks(duration, &setup.world)),
    };
    let sensors = &setup.sensors;
    if sensors.noise == NoiseKind::Smooth && sensors.quaternion_noise + sensors.rate_noise > 0.0 {
        paces.push(Pace::of_wave("the smooth noise", sensors.noise_rate));
    }
    paces
}

/// Two events that set one of its keys, with none of its samples from the first up to the second.
fn unseen_change<'a>(events: &'a [Event], controller: &Controller) -> Option<(&'a Event, &'a str)> {
    let table = controller.table();
    let is_read = |key: &&Key| [&*table, "reference", "sensors"].iter().any(|own| key.starts_with(own));
    events.iter().enumerate().filter(|_| controller.stride > 1).find_map(|(index, event)| {
        let sample = event.step.next_multiple_of(controller.stride);
        let mut before_sample = events[index + 1..].iter().take_while(|later| later.step <= sample);
        let undone = |later: &Event| event.keys.iter().filter(is_read).find(|key| later.keys.contains(key));
        Some((event, &**before_sample.find_map(|later| undone(later).filter(|_| later.step > event.step))?))
    })
}

/// At most one for the step, and one for each control period.
pub fn warnings(scene: &Scene) -> Vec<Mistake> {
    let timing = &scene.timing;
    let first = &*scene.setup;
    let changed = scene.events_flown().iter().filter(|event| !event.keys.is_empty() || event.load.is_some());
    let setups = || std::iter::once(first).chain(changed.clone().map(|event| &*event.setup));
    let flown = first.controllers.iter().filter(|controller| controller.replayed().is_none());
    let spins = flown.map(|controller| Pace::of_turn("the craft", first.first_state(controller).rate.norm()));
    let mut of_step: Vec<_> = spins.chain(setups().filter(|_| !first.only_replays()).flat_map(of_plant)).collect();
    let mut found = Vec::new();
    for (index, controller) in first.controllers.iter().enumerate() {
        let paces = setups().flat_map(|setup| of_controller(setup, &setup.controllers[index], timing.duration()));
        if controller.stride == 1 || controller.replayed().is_some() {
            of_step.extend(paces);
            continue;
        }
        let key = format!("{}.period", controller.table());
        let period = timing.time(controller.stride);
        let unseen = unseen_change(scene.events_flown(), controller).map(|(event, changed)| {
            let time = Unit::SECOND.show(timing.time(event.step));
            let message = format!("`{key}` is so long that the law never sees what `{changed}` is set to at {time}");
            Mistake::new(message).help("shorten it; it can be as short as `time.step`")
        });
        let place = Place::default().key("controller").entry(index).key("period");
        found.extend(too_long(&key, period, paces).or(unseen).map(|mistake| mistake.at(place)));
    }
    let place = Place::default().key("time").key("step");
    found.extend(too_long("time.step", timing.step, of_step).map(|mistake| mistake.at(place)));
    found.into_iter().map(Mistake::advice).collect()
}

fn too_long(key: &str, step: f64, paces: impl IntoIterator<Item = Pace>) -> Option<Mistake> {
    let missed = paces.into_iter().filter(|pace| step > pace.longest_step * (1.0 + 1e-9));
    let Pace { what, longest_step } = missed.min_by(|a, b| a.longest_step.total_cmp(&b.longest_step))?;
    let [step, longest] = [step, longest_step].map(|time| Unit::SECOND.show(time));
    let also = if key == "time.step" { "" } else { ", and `time.step` too if need be" };
    Some(
        Mistake::new(format!("`{key}` is {step}, too long for {what}"))
            .help(format!("shorten it to under {longest}{also}")),
    )
}
