//! `[orbit]` and `[[disturbance]]`

use std::f64::consts::{PI, TAU};

use crate::control::Sizing;
use crate::plant::{Disturbance, Orbit};
use crate::quantity::{Keys, Param, Unit, choices};
use crate::scene::error::Mistake;
use crate::scene::table::Table;

/// m
const LOWEST_ORBIT: f64 = 100e3;

pub const ORBIT_RATE: Param = Param::new(
    "rate",
    "orbit rate",
    "The mean motion of the circular orbit; give this or the altitude. Raise it for a stronger gravity gradient.",
)
.symbol("n")
.positive(Unit::RATE);
const ALTITUDE: Param = Param::new(
    "altitude",
    "altitude",
    "Above a spherical Earth. Raise it for a slower orbit and a weaker gravity gradient.",
)
.positive(Unit::METRE);
const INCLINATION: Param = Param::new("inclination", "inclination", "The tilt of the orbit from the equator.")
    .symbol("i")
    .within(-PI, PI, Unit::ANGLE);
const LONGITUDE: Param = Param::new(
    "longitude",
    "first longitude",
    "The longitude beneath the craft at the start, when it crosses the equator.",
)
.within(-TAU, TAU, Unit::ANGLE);

const KIND: Param = Param::new("kind", "kind", "What makes the torque.");
const NAME: Param = Param::new("name", "name", "What `--set` and events call it. Unless given, it is the kind.");
pub const CONSTANT_TORQUE: Param = Param::new(
    "torque",
    "constant torque",
    "A steady torque in body axes, as from a leak. Raise it, and laws that cannot learn it settle off target.",
)
.signed(Unit::TORQUE);
const SINE_TORQUE: Param =
    Param::new("torque", "sine torque", "The amplitude on each body axis. Raise it to rock the craft harder.")
        .signed(Unit::TORQUE);
const SINE_RATE: Param = Param::new(
    "rate",
    "sine frequency",
    "Raise it past the law's bandwidth, and the craft's own inertia smooths the torque away.",
)
.non_negative(Unit::RATE);
const PHASE: Param =
    Param::new("phase", "sine phase", "The torque is its amplitude times sin(rate · t + phase).").signed(Unit::ANGLE);
const COEFFICIENT: Param =
    Param::new("coefficient", "friction", "A torque of −cω. Raise it to damp every motion, wanted or not.")
        .symbol("c")
        .non_negative(Unit::MOMENTUM);
const RANDOM_TORQUE: Param = Param::new(
    "torque",
    "random torque",
    "Uniform within ± this on each body axis, drawn each step, so a shorter step averages more of it away. Raise it for more jitter.",
)
.signed(Unit::TORQUE)
.per_sample();

choices! {
    pub enum DisturbanceKind {
        Constant = "constant",
        Sine = "sine",
        GravityGradient = "gravity-gradient",
        Friction = "friction",
        Random = "random",
    }
}

pub fn needs_orbit() -> Mistake {
    Mistake::new("needs an orbit").help("add an [orbit] table, with `altitude = \"400 km\"`, say")
}

pub fn orbit(mut table: Table) -> Option<Orbit> {
    if !table.exists() {
        return None;
    }
    let rate = if table.has(&ORBIT_RATE) {
        if table.item(ALTITUDE.key).is_some() {
            table.refuse(&ALTITUDE, Mistake::new("and `orbit.rate` say the same thing").help("keep one"));
        }
        table.number(&ORBIT_RATE, 0.0011)
    } else {
        table.item(ORBIT_RATE.key);
        let altitude = table.number(&ALTITUDE, 400e3);
        if altitude < LOWEST_ORBIT {
            let mistake = Mistake::new(format!("is {}, which is inside the atmosphere", Unit::METRE.show(altitude)));
            table.warn(&ALTITUDE, mistake.help("a bare number is in metres; write kilometres as \"400 km\""));
        }
        Orbit::rate_at_altitude(altitude)
    };
    Some(Orbit { rate, inclination: table.amount(&INCLINATION, 1.0), longitude: table.amount(&LONGITUDE, 1.0) })
}

pub fn disturbances(root: &mut Table, has_orbit: bool, craft: &Sizing) -> Vec<Disturbance> {
    let typical = craft.disturbance();
    let read = |mut table: Table| {
        let kind = table.kind(&KIND, None)?;
        table.text(&NAME, "");
        Some(match kind {
            DisturbanceKind::Constant => Disturbance::Constant { torque: table.vector(&CONSTANT_TORQUE, typical) },
            DisturbanceKind::Sine => Disturbance::Sine {
                torque: table.vector(&SINE_TORQUE, typical),
                rate: table.number(&SINE_RATE, craft.bandwidth),
                phase: table.amount(&PHASE, 1.0),
            },
            DisturbanceKind::GravityGradient => {
                if !has_orbit {
                    table.refuse(&KIND, needs_orbit());
                }
                Disturbance::GravityGradient
            }
            DisturbanceKind::Friction => {
                Disturbance::Friction { coefficient: table.amount(&COEFFICIENT, 0.02 * craft.damping()) }
            }
            DisturbanceKind::Random => Disturbance::Random { torque: table.vector(&RANDOM_TORQUE, typical) },
        })
    };
    root.list("disturbance", 64).into_iter().filter_map(read).collect()
}
