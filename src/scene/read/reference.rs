//! `[reference]`, `[pointing]` and `[[keep_out]]`

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::environment::needs_orbit;
use crate::attitude::{Rotation, Vector};
use crate::control::Sizing;
use crate::guidance::{GroundTarget, Reference, Waypoint, Waypoints, equilibrium_pitch};
use crate::plant::{Body, Disturbance, EARTH_RADIUS, Orbit, constant_torque};
use crate::quantity::{Keys, Param, Unit, choices};
use crate::scene::KeepOut;
use crate::scene::error::Mistake;
use crate::scene::table::Table;

const KIND: Param = Param::new("kind", "reference", "How the target attitude moves.");
const ATTITUDE: Param =
    Param::new("attitude", "target attitude", "The reference's attitude in the inertial frame, before any motion.")
        .symbol("q_r");
const OFFSET: Param =
    Param::new("attitude", "offset from LVLH", "The reference's attitude in the LVLH frame.").symbol("q_r");
const RATE: Param = Param::new(
    "rate",
    "target rate",
    "Constant, in the reference's own axes. Raise it, and tracking needs a better inertia.",
)
.symbol("ω_r")
.signed(Unit::RATE);
const HALF_ANGLE: Param = Param::new(
    "half_angle",
    "coning angle",
    "Between the reference's z axis and the axis that it circles.",
)
.within(-PI, PI, Unit::ANGLE);
const PRECESSION: Param = Param::new("precession", "precession", "How fast the z axis circles.").signed(Unit::RATE);
const SPIN: Param = Param::new("spin", "spin", "How fast the reference turns about its own z axis.").signed(Unit::RATE);
const LATITUDE: Param = Param::new("latitude", "latitude", "Of the place on the ground, north of the equator.").within(
    -FRAC_PI_2,
    FRAC_PI_2,
    Unit::ANGLE,
);
const LONGITUDE: Param = Param::new("longitude", "longitude", "Of the place on the ground, east of Greenwich.").within(
    -TAU,
    TAU,
    Unit::ANGLE,
);

const SLEW_START: Param = Param::new(
    "start",
    "slew starts",
    "When the slew to this attitude begins. Unless given, it follows the one before at once.",
)
.non_negative(Unit::SECOND);
const SLEW_DURATION: Param =
    Param::new("duration", "slew lasts", "Raise it for a gentler slew.").positive(Unit::SECOND);
const SLEW_ATTITUDE: Param = Param::new("attitude", "attitude", "Where the slew ends, in the inertial frame.");

const CONE: Param = Param::new(
    "cone",
    "pointing cone",
    "The half angle that counts as on target. A run has settled once its error stays within it.",
)
.within(0.0, PI, Unit::ANGLE);
const NAME: Param = Param::new("name", "name", "What the boresight must avoid.");
const DIRECTION: Param = Param::new("direction", "direction", "Towards it, in inertial axes.");
const KEEP_OUT_ANGLE: Param =
    Param::new("half_angle", "half angle", "How close the boresight may come.").within(0.0, PI, Unit::ANGLE);

choices! {
    enum Kind {
        Fixed = "fixed",
        Lvlh = "lvlh",
        Spin = "spin",
        Coning = "coning",
        Waypoints = "waypoints",
        GroundTarget = "ground-target",
        TorqueEquilibrium = "torque-equilibrium",
        File = "file",
    }
}

/// What a reference may depend on.
pub struct World<'a> {
    pub orbit: Option<Orbit>,
    pub body: &'a Body,
    pub boresight: Vector,
    pub disturbances: &'a [Disturbance],
    pub sizing: Sizing,
    /// Where paths start from.
    pub folder: &'a std::path::Path,
}

pub fn read(mut table: Table, world: &World) -> Reference {
    let kind = table.choice(&KIND, Kind::Fixed);
    read_kind(&mut table, kind, world).unwrap_or_else(|mistake| {
        table.refuse(&KIND, mistake);
        table.skip_rest();
        Reference::Fixed { attitude: Rotation::identity() }
    })
}

fn read_kind(table: &mut Table, kind: Kind, world: &World) -> Result<Reference, Mistake> {
    let (orbit, rate) = (world.orbit.ok_or_else(needs_orbit), 0.3 * world.sizing.bandwidth);
    Ok(match kind {
        Kind::Fixed => Reference::Fixed { attitude: table.attitude(&ATTITUDE) },
        Kind::Lvlh => Reference::Lvlh { orbit: orbit?, offset: table.attitude(&OFFSET) },
        Kind::Spin => Reference::Spin {
            attitude: table.attitude(&ATTITUDE),
            rate: table.vector_or(&RATE, Vector::z() * rate, rate),
        },
        Kind::Coning => Reference::Coning {
            attitude: table.attitude(&ATTITUDE),
            half_angle: table.number(&HALF_ANGLE, 30f64.to_radians()),
            precession: table.number(&PRECESSION, rate),
            spin: table.amount(&SPIN, rate),
        },
        Kind::Waypoints => Reference::Waypoints(waypoints(table, &world.sizing)),
        Kind::File => super::recorded::read(table, world)
            .map_or(Reference::Fixed { attitude: Rotation::identity() }, Reference::Recorded),
        Kind::GroundTarget => {
            let orbit = orbit?;
            if orbit.at_periapsis().radius(0.0)[0] < 1.01 * EARTH_RADIUS {
                return Err(Mistake::new("needs an orbit that is well above the ground")
                    .help("raise the altitude, or lower the orbit's rate"));
            }
            let (latitude, longitude) = (table.amount(&LATITUDE, 1.0), table.number(&LONGITUDE, orbit.longitude));
            Reference::GroundTarget(GroundTarget { orbit, latitude, longitude, boresight: world.boresight })
        }
        Kind::TorqueEquilibrium => {
            let orbit = orbit?;
            if !world.disturbances.contains(&Disturbance::GravityGradient) {
                return Err(Mistake::new("needs gravity gradient to balance against")
                    .help("add a [[disturbance]] with `kind = \"gravity-gradient\"`"));
            }
            let pitch =
                equilibrium_pitch(&world.body.at(0.0).inertia, orbit.rate, constant_torque(world.disturbances).y)
                    .ok_or_else(|| {
                        Mistake::new(
                            "has no equilibrium: the constant pitch torque is more than gravity gradient can balance",
                        )
                    })?;
            Reference::Lvlh { orbit, offset: Rotation::from_scaled_axis(Vector::y() * pitch) }
        }
    })
}

fn waypoints(table: &mut Table, craft: &Sizing) -> Waypoints {
    let first = table.attitude(&ATTITUDE);
    let mut free_from = 0.0;
    let read = |mut stop: Table| {
        let start = stop.number_near(&SLEW_START, free_from, 5.0 / craft.bandwidth);
        if start < free_from * (1.0 - 1e-12) {
            stop.refuse(
                &SLEW_START,
                Mistake::new(format!("is before the last slew ends, at {}", Unit::SECOND.show(free_from))),
            );
        }
        let duration = stop.number(&SLEW_DURATION, 5.0 / craft.bandwidth);
        free_from = start + duration;
        Waypoint { start, duration, attitude: stop.attitude(&SLEW_ATTITUDE) }
    };
    Waypoints::new(first, &table.list("waypoint", 256).into_iter().map(read).collect::<Vec<_>>())
}

pub fn cone(mut table: Table) -> f64 {
    table.number(&CONE, 3f64.to_radians())
}

pub fn keep_outs(root: &mut Table) -> Vec<KeepOut> {
    let read = |mut table: Table| {
        table.require(&DIRECTION, "[1, 0, 0]");
        KeepOut {
            name: table.text(&NAME, "keep out"),
            direction: table.direction(&DIRECTION, Vector::x()),
            half_angle: table.number(&KEEP_OUT_ANGLE, 30f64.to_radians()),
        }
    };
    root.list("keep_out", 32).into_iter().map(read).collect()
}
