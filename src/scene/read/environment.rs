//! `[orbit]`, `[sun]` and `[[disturbance]]`

use std::f64::consts::{PI, TAU};

use crate::attitude::Vector;
use crate::control::Sizing;
use crate::plant::{Disturbance, EARTH_RADIUS, Orbit, Surface, TYPICAL_FIELD, air_density};
use crate::quantity::{Keys, Param, Unit, choices, round_significant};
use crate::scene::error::Mistake;
use crate::scene::table::Table;

/// m
const LOWEST_ORBIT: f64 = 100e3;

pub const ORBIT_RATE: Param = Param::new(
    "rate",
    "orbit rate",
    "The mean motion; give this or the altitude. Raise it for a stronger gravity gradient.",
)
.symbol("n")
.positive(Unit::RATE);
const ALTITUDE: Param = Param::new(
    "altitude",
    "altitude",
    "Of the lowest point, above a spherical Earth. Raise it for a slower orbit and a weaker gravity gradient.",
)
.positive(Unit::METRE);
const INCLINATION: Param = Param::new("inclination", "inclination", "The tilt of the orbit from the equator.")
    .symbol("i")
    .within(-PI, PI, Unit::ANGLE);
const LONGITUDE: Param = Param::new(
    "longitude",
    "first longitude",
    "That of inertial +x at the start. With no `node`, `periapsis` or `anomaly`, it is beneath the craft.",
)
.within(-TAU, TAU, Unit::ANGLE);

const ECCENTRICITY: Param = Param::new(
    "eccentricity",
    "eccentricity",
    "0 is a circle. Raise it, and the craft climbs higher and turns unevenly.",
)
.symbol("e")
.within(0.0, 0.99, Unit::NONE);
const NODE: Param = Param::new(
    "node",
    "ascending node",
    "From inertial +x to where the craft crosses the equator northwards.",
)
.within(-TAU, TAU, Unit::ANGLE);
const PERIAPSIS: Param = Param::new("periapsis", "argument of periapsis", "From the node to the lowest point.").within(
    -TAU,
    TAU,
    Unit::ANGLE,
);
const ANOMALY: Param = Param::new("anomaly", "first true anomaly", "From the lowest point to the craft, at the start.")
    .within(-TAU, TAU, Unit::ANGLE);
const SUN: Param = Param::new(
    "direction",
    "Sun's direction",
    "Towards it, in inertial axes. It lights the view, and gives solar pressure.",
);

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

const DRAG_COEFFICIENT: Param =
    Param::new("coefficient", "drag coefficient", "The force is ½ρv² times this and the area.")
        .non_negative(Unit::NONE);
const DENSITY: Param = Param::new("density", "air density", "Unless given, it falls exponentially with the altitude.")
    .symbol("ρ")
    .non_negative(Unit::DENSITY);
const REFLECTIVITY: Param = Param::new(
    "coefficient",
    "solar pressure coefficient",
    "1 for black, and 2 for a mirror. The force is 4.54 µN/m² times this and the area, and none in the Earth's shadow.",
)
.non_negative(Unit::NONE);
const AREA: Param = Param::new("area", "area", "What air or light meets, from any side.").non_negative(Unit::AREA);
const CENTRE: Param =
    Param::new("centre", "centre of pressure", "From the centre of mass, in body axes.").signed(Unit::METRE);
const RESIDUAL_DIPOLE: Param = Param::new(
    "dipole",
    "residual dipole",
    "The craft's own, in body axes. The torque is this crossed with the Earth's field.",
)
.signed(Unit::DIPOLE);

choices! {
    pub enum DisturbanceKind {
        Constant = "constant",
        Sine = "sine",
        GravityGradient = "gravity-gradient",
        Friction = "friction",
        Random = "random",
        Drag = "drag",
        SolarPressure = "solar-pressure",
        Magnetic = "magnetic",
    }
}

pub fn needs_orbit() -> Mistake {
    Mistake::new("needs an orbit").help("add an [orbit] table, with `altitude = \"400 km\"`, say")
}

pub fn orbit(mut table: Table) -> Option<Orbit> {
    if !table.exists() {
        return None;
    }
    let eccentricity = table.amount(&ECCENTRICITY, 0.03);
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
        Orbit::rate_at_altitude(altitude, eccentricity)
    };
    let [inclination, node, periapsis, anomaly, longitude] =
        [&INCLINATION, &NODE, &PERIAPSIS, &ANOMALY, &LONGITUDE].map(|angle| table.amount(angle, 1.0));
    let orbit = Orbit { rate, eccentricity, inclination, node, periapsis, anomaly, longitude };
    if eccentricity > 0.0 && orbit.at_periapsis().radius(0.0)[0] < EARTH_RADIUS {
        let help = "lower it, or give `altitude` in place of `rate`";
        table.refuse(&ECCENTRICITY, Mistake::new("makes an orbit of this rate meet the Earth").help(help));
    }
    Some(orbit)
}

pub fn sun(mut table: Table) -> Vector {
    table.direction(&SUN, Vector::new(0.8, 0.45, 0.4))
}

fn surface(table: &mut Table, coefficient: f64, craft: &Sizing) -> Surface {
    let offset = round_significant(0.2 * craft.reach(), 1);
    Surface {
        coefficient,
        area: table.number(&AREA, round_significant(10.0 * craft.reach().powi(2), 1)),
        centre: table.vector_or(&CENTRE, Vector::z() * offset, offset),
    }
}

pub fn disturbances(root: &mut Table, has_orbit: bool, craft: &Sizing) -> Vec<Disturbance> {
    let typical = craft.disturbance();
    let read = |mut table: Table| {
        let kind = table.kind(&KIND, None)?;
        table.text(&NAME, "");
        if !has_orbit
            && matches!(kind, DisturbanceKind::GravityGradient | DisturbanceKind::Drag | DisturbanceKind::Magnetic)
        {
            table.refuse(&KIND, needs_orbit());
        }
        Some(match kind {
            DisturbanceKind::Constant => Disturbance::Constant { torque: table.vector(&CONSTANT_TORQUE, typical) },
            DisturbanceKind::Sine => Disturbance::Sine {
                torque: table.vector(&SINE_TORQUE, typical),
                rate: table.number(&SINE_RATE, craft.bandwidth),
                phase: table.amount(&PHASE, 1.0),
            },
            DisturbanceKind::GravityGradient => Disturbance::GravityGradient,
            DisturbanceKind::Friction => {
                Disturbance::Friction { coefficient: table.amount(&COEFFICIENT, 0.02 * craft.damping()) }
            }
            DisturbanceKind::Random => Disturbance::Random { torque: table.vector(&RANDOM_TORQUE, typical) },
            DisturbanceKind::Drag => {
                let coefficient = table.number(&DRAG_COEFFICIENT, 2.2);
                let density = table.optional(&DENSITY, air_density(400e3));
                Disturbance::Drag { surface: surface(&mut table, coefficient, craft), density }
            }
            DisturbanceKind::SolarPressure => {
                let coefficient = table.number(&REFLECTIVITY, 1.4);
                Disturbance::SolarPressure { surface: surface(&mut table, coefficient, craft) }
            }
            DisturbanceKind::Magnetic => {
                // About as strong as gravity gradient.
                Disturbance::Magnetic { dipole: table.vector(&RESIDUAL_DIPOLE, 1e-6 * craft.inertia / TYPICAL_FIELD) }
            }
        })
    };
    root.list("disturbance", 64).into_iter().filter_map(read).collect()
}
