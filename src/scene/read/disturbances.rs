//! Reads `[[disturbance]]`: the disturbance torques.

use std::sync::Arc;

use super::environment_model::unmet_need;
use super::formulas;
use crate::attitude::Vector;
use crate::control::TypicalScales;
use crate::plant::{
    Disturbance, EnvironmentModel, EnvironmentRequirement, ExposedSurface, Face, Planet, SurfaceShape,
    TYPICAL_GEOMAGNETIC_FIELD, air_density,
};
use crate::quantity::{KeyReader, Param, Unit, choices, round_significant};
use crate::scene::error::Diagnostic;
use crate::scene::table::Table;

const KIND: Param = Param::new("kind", "kind", "The source of the disturbance torque.");
const NAME: Param =
    Param::new("name", "name", "The disturbance's name in `--set` and events. Unless given, it is the kind.").common();
pub const CONSTANT_TORQUE: Param = Param::new(
    "torque",
    "disturbance torque",
    "A constant external torque in body axes, as from a leak. Raise it, and control laws that cannot estimate it settle off target.",
)
.signed(Unit::TORQUE);
const SINE_TORQUE: Param =
    Param::new("torque", "sine torque", "The torque's amplitude on each body axis. Raise it for a larger oscillation.")
        .signed(Unit::TORQUE);
const SINE_RATE: Param = Param::new(
    "rate",
    "sine frequency",
    "The torque's angular frequency. Raise it past the control bandwidth, and the spacecraft's inertia attenuates the response.",
)
.non_negative(Unit::RATE);
const PHASE: Param =
    Param::new("phase", "sine phase", "The phase at t = 0: the torque is its amplitude times sin(rate · t + phase).")
        .signed(Unit::ANGLE);
const COEFFICIENT: Param = Param::new(
    "coefficient",
    "friction",
    "The viscous friction coefficient: the torque is −cω. Raise it to damp every motion, wanted or not.",
)
.symbol("c")
.non_negative(Unit::MOMENTUM);
const RANDOM_TORQUE: Param = Param::new(
    "torque",
    "random torque",
    "A random torque, uniform within ± this on each body axis, drawn each step, so a shorter step averages more of it away. Raise it for more jitter.",
)
.signed(Unit::TORQUE)
.per_sample();
const FORMULA_TORQUE: Param =
    Param::new("torque", "formula torque", "Formulas of the time t for the torque about each body axis.")
        .signed(Unit::TORQUE);

const DRAG_COEFFICIENT: Param =
    Param::new("coefficient", "drag coefficient", "The drag coefficient: the force is ½ρv² times this and the area.")
        .non_negative(Unit::NONE);
const DENSITY: Param = Param::new(
    "density",
    "atmospheric density",
    "The atmospheric density. Unless given, it falls exponentially with the altitude.",
)
.symbol("ρ")
.non_negative(Unit::DENSITY);
const REFLECTIVITY: Param = Param::new(
    "coefficient",
    "solar pressure coefficient",
    "The solar radiation pressure coefficient: 1 for a black surface, and 2 for a mirror. The force is 4.54 µN/m² times this and the area, and none in the planet's shadow.",
)
.non_negative(Unit::NONE);
const AREA: Param =
    Param::new("area", "area", "The projected area, taken as the same from every direction. With a `[surface]`, leave this and `centre` out to use its faces.").non_negative(Unit::AREA);
const CENTRE: Param =
    Param::new("centre", "centre of pressure", "The centre of pressure relative to the centre of mass, in body axes.")
        .signed(Unit::METRE);
const RESIDUAL_DIPOLE: Param = Param::new(
    "dipole",
    "residual dipole",
    "The spacecraft's residual magnetic dipole, in body axes. The torque is this crossed with the geomagnetic field.",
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
        Formula = "formula",
    }
}

impl DisturbanceKind {
    pub fn requirement(self) -> EnvironmentRequirement {
        match self {
            Self::GravityGradient | Self::Drag => EnvironmentRequirement::Orbit,
            Self::Magnetic => EnvironmentRequirement::Field,
            Self::Constant | Self::Sine | Self::Friction | Self::Random | Self::SolarPressure | Self::Formula => {
                EnvironmentRequirement::Nothing
            }
        }
    }
}

/// The altitudes at which the abridged density table is within 14 % of Vallado's whole one, m.
const RELIABLE_ALTITUDES: std::ops::RangeInclusive<f64> = 150e3..=1000e3;

/// Reads the area and the centre of pressure, unless the disturbance acts on `faces`.
fn surface(table: &mut Table, coefficient: f64, faces: Option<Arc<[Face]>>, scales: &TypicalScales) -> ExposedSurface {
    let offset = round_significant(0.2 * scales.radius_of_gyration(), 1);
    let sphere = || SurfaceShape::Sphere {
        area: table.number(&AREA, round_significant(10.0 * scales.radius_of_gyration().powi(2), 1)),
        centre: table.vector_or(&CENTRE, Vector::z() * offset, offset),
    };
    ExposedSurface { coefficient, shape: faces.map_or_else(sphere, SurfaceShape::Faces) }
}

pub fn read(root: &mut Table, environment_model: &EnvironmentModel, scales: &TypicalScales) -> Vec<Disturbance> {
    let typical = scales.disturbance_torque();
    let faces = super::surface::read(root.table("surface"), scales);
    let read = |mut table: Table| {
        let faces = faces.clone().filter(|_| !table.has(&AREA) && !table.has(&CENTRE));
        let kind: DisturbanceKind = table.kind(&KIND, None)?;
        table.text(&NAME, "");
        if let Some(diagnostic) = unmet_need(environment_model, kind.requirement()) {
            table.error(&KIND, diagnostic);
        }
        Some(match kind {
            DisturbanceKind::Constant => Disturbance::Constant { torque: table.vector(&CONSTANT_TORQUE, typical) },
            DisturbanceKind::Sine => Disturbance::Sine {
                torque: table.vector(&SINE_TORQUE, typical),
                rate: table.number(&SINE_RATE, scales.bandwidth),
                phase: table.number_or_zero(&PHASE, 1.0),
            },
            DisturbanceKind::GravityGradient => Disturbance::GravityGradient,
            DisturbanceKind::Friction => {
                Disturbance::Friction { coefficient: table.number_or_zero(&COEFFICIENT, 0.02 * scales.damping()) }
            }
            DisturbanceKind::Random => Disturbance::Random { torque: table.vector(&RANDOM_TORQUE, typical) },
            DisturbanceKind::Drag => {
                let coefficient = table.number(&DRAG_COEFFICIENT, 2.2);
                let density = table.optional(&DENSITY, air_density(400e3));
                if let Some(orbit) =
                    environment_model.orbit.filter(|orbit| density.is_none() && orbit.planet != Planet::Earth)
                {
                    let message = format!(
                        "needs a `density`, since there is no model of the atmosphere of {}",
                        orbit.planet.constants().title
                    );
                    table.error(&KIND, Diagnostic::new(message).help("add `density = 1e-13`, say"));
                }
                let lowest = environment_model.orbit.filter(|orbit| density.is_none() && orbit.planet == Planet::Earth);
                if let Some(altitude) = lowest
                    .map(|orbit| orbit.periapsis_altitude())
                    .filter(|it| !RELIABLE_ALTITUDES.contains(&it.round()) && environment_model.date().is_none())
                {
                    let message = format!(
                        "is not given, and the density table is coarse at a perigee altitude of {}",
                        Unit::DISTANCE.show(altitude)
                    );
                    let help = "it is 26 % high at 130 km, and 4.6 times low at 1500 km: give a `density`";
                    table.warn(&DENSITY, Diagnostic::new(message).help(help).mark_as_advice());
                }
                Disturbance::Drag { surface: surface(&mut table, coefficient, faces, scales), density }
            }
            DisturbanceKind::SolarPressure => {
                let coefficient = if faces.is_some() { 1.0 } else { table.number(&REFLECTIVITY, 1.4) };
                Disturbance::SolarPressure { surface: surface(&mut table, coefficient, faces, scales) }
            }
            DisturbanceKind::Magnetic => {
                // About as strong as gravity gradient.
                Disturbance::Magnetic {
                    dipole: table.vector(&RESIDUAL_DIPOLE, 1e-6 * scales.inertia / TYPICAL_GEOMAGNETIC_FIELD),
                }
            }
            DisturbanceKind::Formula => {
                let [size, rate] = [typical, scales.bandwidth].map(|number| round_significant(number, 1));
                let example = vec![format!("{size}*sin({rate}*t)"), "0".to_owned(), "0".to_owned()];
                Disturbance::Formula { torque: formulas::read(&mut table, &FORMULA_TORQUE, example) }
            }
        })
    };
    let all: Vec<_> = root.tables("disturbance").into_iter().filter_map(read).collect();
    if faces.is_some() && all.iter().all(|disturbance| disturbance.faces().is_none()) {
        let help = "add a `drag` or `solar-pressure` disturbance that has no `area` and no `centre`";
        let unused = Diagnostic::new("no disturbance acts on the faces of `[surface]`").help(help);
        root.push_advice(unused.at(root.toml_path.key("surface")));
    }
    all
}
