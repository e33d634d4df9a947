//! Reads `[spacecraft]`: mass properties, boresight, 3D model and initial state.

use std::path::Path;

use crate::attitude::{Matrix, Vector, inertia};
use crate::control::TypicalScales;
use crate::devices::Payload;
use crate::host;
use crate::plant::Body;
use crate::quantity::{KeyReader, Param, Referent, Unit};
use crate::scene::error::Diagnostic;
use crate::scene::setup::InitialFrame;
use crate::scene::table::{Table, parse_choice};
use crate::scene::{BuiltInModel, InitialState, Model, ModelFormat, linked_path};

const MODEL: Param = Param::new(
    "model",
    "model",
    "The 3D model that is drawn: `satellite`, `cubesat`, `telescope`, `retriever`, `station`, `block`, or a .glb, .gltf, .stl or .obj file. It does not change the run.",
).names(Referent::File).locked();
const INERTIA: Param = Param::new(
    "inertia",
    "true inertia",
    "The inertia matrix about the centre of mass, in body axes, with every device locked, and without the payload.",
)
.symbol("J")
.positive(Unit::INERTIA);
const ASSUMED_INERTIA: Param = Param::new(
    "assumed_inertia",
    "assumed inertia",
    "The inertia matrix that the control laws use. Unless given, it is the true inertia at t = 0.",
)
.symbol("Ĵ")
.non_negative(Unit::INERTIA);
const INERTIA_ERROR: Param = Param::new("inertia_error", "inertia error", "The fractional inertia error: the assumed inertia is multiplied by (1 + this). Three values scale the three axes. Raise it, and the control laws overestimate the inertia.").within(-1.0, 1e3, Unit::FRACTION);
const MASS: Param =
    Param::new("mass", "mass", "The mass of the main body. It matters only with a payload or a captured load.")
        .symbol("m")
        .positive(Unit::KILOGRAM);
const BANDWIDTH: Param = Param::new("bandwidth", "default bandwidth", "The natural frequency that gains are sized for where a controller does not state them. Raise it, and a newly added law slews faster.").positive(Unit::PER_SECOND).locked();
const BORESIGHT: Param =
    Param::new("boresight", "boresight", "The axis that is pointed, such as a camera's or an antenna's, in body axes.")
        .symbol("b");
const RELATIVE_TO: Param =
    Param::new("relative_to", "initial state frame", "The frame that the initial attitude and rate are measured from.")
        .locked();
const ATTITUDE: Param =
    Param::new("attitude", "initial attitude", "The body's attitude at t = 0.").symbol("q").locked();
const RATE: Param =
    Param::new("rate", "initial rate", "The angular velocity at t = 0, in body axes. Raise it to start from a tumble.")
        .symbol("ω")
        .signed(Unit::RATE)
        .locked();

pub struct SpacecraftTable {
    pub model: Model,
    pub assumed_inertia: Matrix,
    pub inertia_error: Vector,
    pub boresight: Vector,
    pub start: InitialState,
}

/// Reads the body and its parts. The parts' defaults are sized for `initial`, the body at t = 0.
pub fn body(table: &mut Table, root: &mut Table, initial: Option<&Body>) -> Body {
    table.require(&INERTIA, "[10, 14, 18]");
    let inertia = table.symmetric(&INERTIA, Matrix::identity());
    let [least, middle, greatest] = inertia::principal_values(&inertia);
    if greatest > (least + middle) * (1.0 + 1e-9) {
        let moments = [greatest, least, middle].map(|moment| Unit::INERTIA.show(moment));
        let message = format!(
            "breaks the triangle inequality ({} is more than {} + {}), so no real body has it",
            moments[0], moments[1], moments[2]
        );
        table.warn(&INERTIA, Diagnostic::new(message));
    }
    let scales = TypicalScales::of(initial.map_or(&inertia, |initial| &initial.inertia));
    let mass = table.optional(&MASS, scales.mass).unwrap_or(scales.mass);
    let body = Body { inertia, parts: super::hardware::parts(root, &TypicalScales { mass, ..scales }) };
    if body.part::<Payload>().is_some() {
        table.require(&MASS, "\"500 kg\"");
    }
    body
}

pub fn scales(table: &mut Table, inertia: &Matrix) -> TypicalScales {
    let default_scales = TypicalScales::of(inertia);
    default_scales.with_bandwidth(table.number(&BANDWIDTH, default_scales.bandwidth))
}

pub fn read(
    table: &mut Table,
    initial_inertia: &Matrix,
    has_orbit: bool,
    folder: &Path,
    scales: &TypicalScales,
) -> SpacecraftTable {
    let spacecraft = SpacecraftTable {
        model: model(table, folder),
        assumed_inertia: table.symmetric(&ASSUMED_INERTIA, *initial_inertia),
        inertia_error: table.per_axis(&INERTIA_ERROR),
        boresight: table.direction(&BORESIGHT, Vector::z()),
        start: InitialState {
            relative_to: table.choice(&RELATIVE_TO, InitialFrame::Inertial),
            attitude: table.attitude(&ATTITUDE),
            rate: table.vector(&RATE, 0.3 * scales.bandwidth),
        },
    };
    if spacecraft.start.relative_to == InitialFrame::Lvlh && !has_orbit {
        table.error(&RELATIVE_TO, super::environment_model::needs_orbit());
    }
    spacecraft
}

fn model(table: &mut Table, folder: &Path) -> Model {
    let name = table.text(&MODEL, "satellite");
    if ModelFormat::of(Path::new(&name)).is_some() {
        let path = linked_path(folder, &name);
        if !host::is_file(&path) {
            table.error(&MODEL, Diagnostic::new(format!("names {}, and there is no such file", path.display())));
        }
        return Model::File(path);
    }
    Model::BuiltIn(parse_choice(&name).unwrap_or_else(|diagnostic| {
        let suggestion = unsupported_model_format_hint(Path::new(&name));
        table.error(&MODEL, Diagnostic { help: suggestion.or(diagnostic.help), ..diagnostic });
        BuiltInModel::Satellite
    }))
}

/// A hint on converting a 3D model, if its extension is that of a known format that Slewlab cannot read.
pub fn unsupported_model_format_hint(path: &Path) -> Option<String> {
    let extension = path.extension()?.to_str()?.to_lowercase();
    let remedy = match extension.as_str() {
        "fbx" | "ply" | "dae" | "blend" => "import it in Blender, and export it as glTF 2.0 (.glb)",
        "step" | "stp" | "iges" | "igs" => "open it in FreeCAD or your CAD program, and export it as glTF (.glb)",
        _ => return None,
    };
    Some(format!("Slewlab draws .glb, .gltf, .stl and .obj models, not .{extension}: {remedy}"))
}
