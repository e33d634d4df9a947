//! Reads a reference of `kind = "formula"`.

use toml_edit::Item;

use super::environment_model::needs_orbit;
use super::formulas;
use super::reference::Scope;
use crate::attitude::EulerSequence;
use crate::guidance::{AttitudeForm, FormulaReference, RateIntegral};
use crate::quantity::{Choice, KeyReader, Param, TypicalScales, Unit, choices, round_significant};
use crate::scene::error::Diagnostic;
use crate::scene::table::Table;
use crate::scene::{Value, attitudes};

const MRP: Param = Param::new("mrp", "MRPs", "Formulas of the time t for the three modified Rodrigues parameters.");
const EULER: Param = Param::new(
    "euler",
    "Euler angles",
    "Formulas of the time t for three Euler angles, in the order of the rotations.",
)
.signed(Unit::ANGLE);
const QUATERNION: Param = Param::new(
    "quaternion",
    "quaternion",
    "Formulas of the time t for x, y, z and w: the scalar is last. The quaternion is normalised.",
);
const ROTATION_VECTOR: Param =
    Param::new("rotation_vector", "rotation vector", "Formulas of the time t for the Euler axis times the angle.")
        .signed(Unit::ANGLE);
const RATE: Param = Param::new(
    "rate",
    "angular velocity",
    "Formulas of the time t for the reference's angular velocity in its own axes, which is integrated from `attitude`.",
)
.signed(Unit::RATE);
const SEQUENCE: Param = Param::new("sequence", "Euler sequence", "The axes of the three rotations of `euler`.");
const ATTITUDE: Param =
    Param::new("attitude", "base attitude", "The constant attitude q₀ from which the formulas rotate the reference.");
const RELATIVE_TO: Param =
    Param::new("relative_to", "relative to", "The frame in which the formulas state the motion.");

choices! {
    /// The key that holds a reference's formulas.
    pub enum FormulaKey {
        Mrp = "mrp",
        Euler = "euler",
        Quaternion = "quaternion",
        RotationVector = "rotation_vector",
        Rate = "rate",
    }
}

choices! {
    enum Parent {
        Inertial = "inertial",
        Lvlh = "lvlh",
    }
}

impl FormulaKey {
    pub fn param(self) -> &'static Param {
        match self {
            Self::Mrp => &MRP,
            Self::Euler => &EULER,
            Self::Quaternion => &QUATERNION,
            Self::RotationVector => &ROTATION_VECTOR,
            Self::Rate => &RATE,
        }
    }

    /// A motion that is slow beside the spacecraft's bandwidth.
    pub fn example(self, scales: &TypicalScales) -> Vec<String> {
        let rate = round_significant(0.1 * scales.bandwidth, 1);
        let formulas: &[&str] = match self {
            Self::Mrp | Self::RotationVector => &["0.2*sin(#*t)", "0.3*cos(#*t)", "-0.3*sin(#*t)"],
            Self::Euler => &["30 deg*sin(#*t)", "10 deg*cos(#*t)", "0"],
            Self::Quaternion => &["0", "0", "sin(#*t/2)", "cos(#*t/2)"],
            Self::Rate => &["#*sin(#*t)", "#*cos(#*t)", "0"],
        };
        formulas.iter().map(|formula| formula.replace('#', &rate.to_string())).collect()
    }
}

pub fn read(table: &mut Table, scope: &Scope) -> FormulaReference {
    let stated: Vec<_> = FormulaKey::ALL.iter().copied().filter(|key| table.has(key.param())).collect();
    let key = stated.first().copied().unwrap_or(FormulaKey::Mrp);
    if let Some(second) = stated.get(1) {
        let diagnostic = Diagnostic::new(format!("cannot be given with `{}`", key.name()));
        table.error(second.param(), diagnostic.help("keep one: the attitude and its rate follow from it"));
    }
    let formulas = formulas::read(table, key.param(), key.example(&scope.scales));
    for unused in FormulaKey::ALL.iter().filter(|other| **other != key) {
        table.raw_item(unused.name());
        table.record(unused.param(), Value::Formulas(Vec::new()), 1.0);
    }
    let sequence = table.parse(&SEQUENCE, |_, item| sequence(item)).unwrap_or(EulerSequence::YAW_PITCH_ROLL);
    table.record(&SEQUENCE, Value::Text(sequence.to_string()), 1.0);
    if table.has(&SEQUENCE) && key != FormulaKey::Euler {
        table.error(&SEQUENCE, Diagnostic::new("has no `euler` angles to apply to"));
    }
    let is_in_lvlh = table.choice(&RELATIVE_TO, Parent::Inertial) == Parent::Lvlh;
    let has_orbit = scope.directions.environment_model.orbit.is_some();
    if is_in_lvlh && !has_orbit {
        table.error(&RELATIVE_TO, needs_orbit());
    }
    let form = match key {
        FormulaKey::Mrp => AttitudeForm::Mrp,
        FormulaKey::Euler => AttitudeForm::Euler(sequence),
        FormulaKey::Quaternion => AttitudeForm::Quaternion,
        FormulaKey::RotationVector => AttitudeForm::RotationVector,
        FormulaKey::Rate => {
            let timing = scope.timing;
            scope.rate_formula_steps.update(|steps| steps.saturating_add(timing.steps));
            let error = formulas::too_many_steps(scope.rate_formula_steps.get());
            let steps = error.map(|error| table.error(&RATE, error)).map_or(timing.steps, |()| 0);
            AttitudeForm::Rate(RateIntegral::shared(formulas.clone(), timing.step, steps))
        }
    };
    FormulaReference {
        is_piecewise: formulas.is_piecewise(),
        formulas,
        form,
        attitude: table.attitude(&ATTITUDE),
        is_in_lvlh: is_in_lvlh && has_orbit,
    }
}

fn sequence(item: &Item) -> Result<EulerSequence, Diagnostic> {
    attitudes::sequence(item).ok_or_else(|| {
        Diagnostic::new("must name three axes, with no axis twice in a row").help("write \"321\" or \"313\", say")
    })
}
