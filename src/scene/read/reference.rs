//! Reads `[reference]`, `[pointing]` and `[[keep_out]]`.

use std::cell::{Cell, RefCell};
use std::f64::consts::PI;

use super::environment_model::{DirectionScope, LATITUDE, LONGITUDE, needs_orbit};
use super::optimal_reference::{self, Vehicle};
use super::{align, formula_reference, modes};
use crate::attitude::{Rotation, Vector};
use crate::control::{AnyLaw, TypicalScales};
use crate::guidance::KeepOut;
use crate::guidance::{GroundTarget, Reference, Shaper, Waypoint, Waypoints, equilibrium_pitch};
use crate::plant::{Body, Direction, Disturbance, Sensors, TargetLocation, constant_torque};
use crate::quantity::{Key, KeyReader, Param, Sizing, Unit, choices};
use crate::scene::error::Diagnostic;
use crate::scene::table::Table;
use crate::scene::{InitialState, Timing};

const KIND: Param = Param::new("kind", "reference", "How the target attitude moves.");
const ATTITUDE: Param =
    Param::new("attitude", "target attitude", "The reference's attitude in the inertial frame, before any motion.")
        .symbol("q_r");
const OFFSET: Param =
    Param::new("attitude", "offset from LVLH", "The reference's attitude in the LVLH frame.").symbol("q_r");
const RATE: Param = Param::new(
    "rate",
    "target rate",
    "The reference's constant angular velocity, in its own axes. Raise it, and tracking needs a more accurate assumed inertia.",
)
.symbol("ω_r")
.signed(Unit::RATE).sized(Sizing::FromInertia);
const HALF_ANGLE: Param = Param::new(
    "half_angle",
    "coning angle",
    "The half angle between the reference's z axis and the axis that it circles.",
)
.within(-PI, PI, Unit::ANGLE);
const PRECESSION: Param =
    Param::new("precession", "precession", "The precession rate of the reference's z axis.").signed(Unit::RATE);
const SPIN: Param =
    Param::new("spin", "spin", "The spin rate of the reference about its own z axis.").signed(Unit::RATE);

const SLEW_START: Param = Param::new(
    "start",
    "slew start",
    "The time at which the slew to this attitude begins. Unless given, it is the end of the previous slew.",
)
.non_negative(Unit::SECOND);
const SLEW_DURATION: Param =
    Param::new("duration", "slew duration", "The duration of the slew. Raise it for a gentler slew.")
        .positive(Unit::SECOND);
const SLEW_ATTITUDE: Param =
    Param::new("attitude", "attitude", "The attitude at the end of the slew, in the inertial frame.");

const CONE: Param = Param::new(
    "cone",
    "pointing cone",
    "The half angle that counts as on target. A run has settled once its error stays within it.",
)
.within(0.0, PI, Unit::ANGLE)
.sized(Sizing::Independent);
const NAME: Param = Param::new("name", "name", "The name of the keep-out cone.");
const DIRECTION: Param =
    Param::new("direction", "direction", "The cone's axis: an inertial vector, or a named direction as `at` takes.")
        .direction();
const KEEP_OUT_ANGLE: Param =
    Param::new("half_angle", "half angle", "The cone's half angle: how close the guarded axis may come to its own.")
        .within(0.0, PI, Unit::ANGLE);
const BODY_AXIS: Param = Param::new(
    "body_axis",
    "guarded axis",
    "The axis that must stay out, such as a star tracker's, in body axes. Unless given, it is the boresight.",
);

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
        Align = "align",
        Modes = "modes",
        Formula = "formula",
        Optimal = "optimal",
    }
}

/// The parts of the scene that reading a reference attitude depends on.
pub struct Scope<'a> {
    pub directions: DirectionScope<'a>,
    pub body: &'a Body,
    pub boresight: Vector,
    pub initial: &'a InitialState,
    pub keep_outs: &'a [KeepOut],
    pub disturbances: &'a [Disturbance],
    pub sensors: &'a Sensors,
    /// The control law of each mode that has been read so far and has one, with the mode's key.
    pub mode_laws: RefCell<Vec<(Key, AnyLaw)>>,
    pub scales: TypicalScales,
    /// The longest period at which the reference that is being read runs its modes' laws, s. It sizes their gains.
    pub mode_period: Cell<f64>,
    pub timing: Timing,
    /// The steps over which the rate formulas that have been read so far are to be integrated.
    pub rate_formula_steps: Cell<u64>,
    /// The folder that relative paths start from.
    pub folder: &'a std::path::Path,
}

const IDENTITY: Reference =
    Reference::Fixed { attitude: Rotation::new_unchecked(nalgebra::Quaternion::new(1.0, 0.0, 0.0, 0.0)) };

pub fn read(mut table: Table, scope: &Scope, vehicle: Vehicle) -> Reference {
    let read = match table.choice(&KIND, Kind::Fixed) {
        Kind::Optimal => Ok(Reference::Optimal(optimal_reference::read(&mut table, scope, vehicle), scope.timing.step)),
        Kind::Fixed if let Some(key) = optimal_reference::own_key(&table).filter(|_| !table.has(&KIND)) => {
            Err(Diagnostic::new(format!("is not given, and a fixed reference has no `{key}`"))
                .help("for a planned slew, add `kind = \"optimal\"`"))
        }
        kind => read_kind(&mut table, kind, scope),
    };
    or_identity(read, table)
}

/// Reads the reference attitude of one pointing mode.
pub fn of_mode(mut table: Table, scope: &Scope) -> Reference {
    let read = match table.choice(&KIND, Kind::Fixed) {
        Kind::Modes => Err(Diagnostic::new("cannot be \"modes\" inside a mode").help("put them all in one list")),
        kind => read_kind(&mut table, kind, scope),
    };
    or_identity(read, table)
}

/// Records any error, and then returns a fixed identity attitude so that reading can go on.
fn or_identity(read: Result<Reference, Diagnostic>, mut table: Table) -> Reference {
    read.unwrap_or_else(|diagnostic| {
        table.error(&KIND, diagnostic);
        table.ignore_unknown_keys();
        IDENTITY
    })
}

fn read_kind(table: &mut Table, kind: Kind, scope: &Scope) -> Result<Reference, Diagnostic> {
    let orbit = scope.directions.environment_model.orbit.ok_or_else(needs_orbit);
    let rate = 0.3 * scope.scales.bandwidth;
    if kind != Kind::Waypoints && table.peek("shaper").is_some() {
        let help = "use `kind = \"waypoints\"`; a waypoint with a short `duration` is a step";
        return Err(Diagnostic::new("has no slews for its `shaper` to shape").help(help));
    }
    Ok(match kind {
        Kind::Fixed => Reference::Fixed { attitude: table.attitude(&ATTITUDE) },
        Kind::Lvlh => orbit.map(|_| Reference::Lvlh { offset: table.attitude(&OFFSET) })?,
        Kind::Spin => Reference::Spin {
            attitude: table.attitude(&ATTITUDE),
            rate: table.vector_or(&RATE, Vector::z() * rate, rate),
        },
        Kind::Coning => Reference::Coning {
            attitude: table.attitude(&ATTITUDE),
            half_angle: table.number(&HALF_ANGLE, 30f64.to_radians()),
            precession: table.number(&PRECESSION, rate),
            spin: table.number_or_zero(&SPIN, rate),
        },
        Kind::Waypoints => Reference::Waypoints(waypoints(table, &scope.scales)),
        Kind::File => super::attitude_file::read(table, scope).map_or(IDENTITY, Reference::RecordedAttitude),
        Kind::Align => align::read(table, scope.directions, scope.boresight).map_or(IDENTITY, Reference::Align),
        Kind::Modes => Reference::Modes(modes::read(table, scope)?),
        Kind::Formula => Reference::Formula(formula_reference::read(table, scope)),
        Kind::Optimal => {
            let help = "a slew is planned from the initial state, so it must be the whole reference";
            return Err(Diagnostic::new("cannot be \"optimal\" inside a mode").help(help));
        }
        Kind::GroundTarget => {
            let orbit = orbit?;
            if orbit.periapsis_altitude() < 0.01 * orbit.planet.constants().radius {
                return Err(Diagnostic::new("needs an orbit that is well above the ground")
                    .help("raise the altitude, or lower the orbit's rate"));
            }
            let latitude = table.number_or_zero(&LATITUDE, 1.0);
            let longitude = table.number(&LONGITUDE, orbit.longitude);
            let location = TargetLocation::Ground { latitude, longitude, min_elevation: 0.0 };
            Reference::GroundTarget(GroundTarget { location, boresight: scope.boresight })
        }
        Kind::TorqueEquilibrium => {
            let orbit = orbit?;
            if !scope.disturbances.contains(&Disturbance::GravityGradient) {
                return Err(Diagnostic::new("needs gravity gradient to balance against")
                    .help("add a [[disturbance]] with `kind = \"gravity-gradient\"`"));
            }
            let pitch = equilibrium_pitch(
                &scope.body.at(0.0).inertia,
                orbit.mean_motion,
                constant_torque(scope.disturbances).y,
            )
            .ok_or_else(|| {
                Diagnostic::new(
                    "has no equilibrium: the constant pitch torque is more than gravity gradient can balance",
                )
            })?;
            Reference::Lvlh { offset: Rotation::from_scaled_axis(Vector::y() * pitch) }
        }
    })
}

fn waypoints(table: &mut Table, scales: &TypicalScales) -> Waypoints {
    let first = table.attitude(&ATTITUDE);
    let mut previous_end = 0.0;
    let read = |mut entry: Table| {
        let start = entry.number_with_typical(&SLEW_START, previous_end, 5.0 / scales.bandwidth);
        if start < previous_end * (1.0 - 1e-12) {
            entry.error(
                &SLEW_START,
                Diagnostic::new(format!("is before the last slew ends, at {}", Unit::SECOND.show(previous_end))),
            );
        }
        let duration = entry.number(&SLEW_DURATION, 5.0 / scales.bandwidth);
        previous_end = start + duration;
        Waypoint { start, duration, attitude: entry.attitude(&SLEW_ATTITUDE) }
    };
    let waypoints: Vec<_> = table.tables("waypoint").into_iter().map(read).collect();
    let shaper = Some(table.table("shaper")).filter(Table::exists).map(|mut own| Shaper::read(&mut own, scales));
    Waypoints::new(first, &waypoints, shaper.unwrap_or_default())
}

/// Reads the half angle of the pointing cone, rad.
pub fn cone(mut table: Table) -> f64 {
    table.number(&CONE, 3f64.to_radians())
}

pub fn keep_outs(root: &mut Table, directions: DirectionScope, boresight: Vector) -> Vec<KeepOut> {
    let read = |mut table: Table| {
        table.require(&DIRECTION, "[1, 0, 0]");
        KeepOut {
            name: table.text(&NAME, "keep out"),
            axis: directions.read(&mut table, &DIRECTION, Direction::Inertial(Vector::x())),
            half_angle: table.number(&KEEP_OUT_ANGLE, 30f64.to_radians()),
            body_axis: Some(table.direction(&BODY_AXIS, boresight))
                .filter(|_| table.has(&BODY_AXIS))
                .unwrap_or(boresight),
        }
    };
    root.tables("keep_out").into_iter().map(read).collect()
}
