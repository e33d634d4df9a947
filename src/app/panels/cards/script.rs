//! The Script card: an editor for the selected controller's script. The scene is re-run as it is typed.

use egui::{Color32, Id, RichText, ScrollArea, Ui};

use crate::app::lab::{Command, Lab, SceneEdit};
use crate::app::panels::command_button;
use crate::app::theme::Palette;
use crate::app::widgets;
use crate::app::widgets::code_editor::{CodeEditor, Syntax};
use crate::control::script::{Program, examples};

const RHAI: Syntax = Syntax {
    comment: "//",
    keywords: &["fn", "let", "const", "if", "else", "for", "in", "while", "loop", "return", "this", "throw"],
};
const GUIDE: [(&str, &str); 20] = [
    ("m.mrp", "the attitude error σ; also m.error_vector ε and m.error_scalar η"),
    ("m.rate_error", "the rate error δω, in rad/s; also m.rate ω"),
    ("m.reference_rate", "in body axes; also m.reference_acceleration"),
    ("m.inertia", "the assumed inertia Ĵ"),
    ("m.dcm", "the attitude, from inertial to body axes; also m.quaternion"),
    ("m.field  m.sun", "in body axes; also m.nadir, m.boresight, m.keep_outs"),
    ("m.momentum", "also m.wheel_speeds, m.wheel_axes, m.gimbals"),
    ("m.last_torque", "after the actuator's limits; also m.saturated, m.mode"),
    ("m.t  m.dt", "the time, and the control period"),
    ("p.name", "a parameter. Use a new name, and it gets a slider"),
    ("this.name", "kept between calls. Set it in fn init(p)"),
    ("+ - * /", "on numbers, vectors and matrices. 1/2 is 0: write 0.5"),
    ("x**2  sqrt ln", "a power is **, not ^. Also exp, log10, sin, atan2, PI()"),
    ("cross dot norm", "also vector(x, y, z), v.x, sign, limit(v, max)"),
    ("tanh(v)  v**2", "on each axis; also sqrt, abs, signed_pow(v, power)"),
    ("diag outer skew", "also identity(), transpose, inverse, trace, det, solve, pinv"),
    ("[[1, 0, 0], …]", "a matrix, by its rows. Add two lists with add(a, b)"),
    ("q * q  rotate", "also quaternion(x, y, z, w), conjugate, q.vector, q.w"),
    ("#{ dipole: v }", "commands a device; also wheel_torques, gimbal_rates, torque"),
    ("plot(\"name\", v)", "draws a number or a vector"),
];

struct ScriptMessage {
    /// The lines to mark. `text` describes the first.
    lines: Vec<usize>,
    text: String,
    colour: Color32,
}

fn warning(program: &Program, palette: &Palette) -> Option<ScriptMessage> {
    let text = format!("{}.", program.warnings.first()?.message);
    Some(ScriptMessage {
        lines: program.warnings.iter().filter_map(|it| it.line).collect(),
        text,
        colour: palette.accent,
    })
}

/// The error in the script as typed, or else the error from its run.
fn script_error(lab: &Lab, name: &str) -> Option<ScriptMessage> {
    let at = |line: Option<usize>, text| ScriptMessage {
        lines: line.into_iter().collect(),
        text,
        colour: lab.palette().danger,
    };
    if let Some(error) =
        lab.document.draft.as_ref().map(|draft| &draft.error).or(lab.files.referenced_file_error.as_ref())
    {
        return Some(at(error.script_line(), format!("{}. The last good run stays.", error.explanation())));
    }
    let run = &lab.runs.shown;
    let (stop, ending) = match &lab.runs.failed_script {
        Some(failed) => (Some(&failed.stop).filter(|_| failed.controller == name)?, " The last good run stays."),
        None => (run.history.tracks.get(lab.selected_in(&run.scene.setup))?.stop.as_ref()?, ""),
    };
    stop.script_error().map(|fault| at(fault.line, format!("{}.{ending}", fault.message)))
}

pub fn show(ui: &mut Ui, lab: &Lab, height: f32) {
    let scene = lab.document.scene.clone();
    let controller = &scene.setup.controllers[lab.selected_in(&scene.setup)];
    let palette = lab.palette();
    let Some(program) = controller.script() else { return };
    let typed =
        lab.document.draft.as_ref().map(|draft| draft.script.as_ref().filter(|it| it.controller == controller.name));
    let is_locked = matches!(typed, Some(None));
    let source = typed.flatten().map_or(&program.source, |typed| &typed.source);
    let diagnostic = script_error(lab, &controller.name).or_else(|| warning(program, palette));
    header(ui, lab);

    let marked = diagnostic.as_ref().filter(|_| !is_locked);
    let editor = CodeEditor {
        id: Id::new(("script text", lab.document.id, &controller.name)),
        name: "Script text",
        syntax: &RHAI,
        wraps: false,
        marked_lines: marked.map_or(&[], |message| &message.lines),
        mark_colour: marked.map_or(palette.danger, |message| message.colour),
    };
    let area = ScrollArea::both().id_salt(editor.id).max_height(height - 84.0).auto_shrink([false, true]);
    if let Some(typed) = area.show(ui, |ui| ui.add_enabled_ui(!is_locked, |ui| editor.show(ui, source)).inner).inner {
        lab.send(Command::TypeScript(typed));
    }
    // A fixed height, so that the plots stay still as errors come and go.
    ui.allocate_ui(egui::vec2(ui.available_width(), 38.0), |ui| {
        ui.set_min_height(38.0);
        match diagnostic {
            Some(ScriptMessage { lines, text, colour }) => {
                let line_prefix = lines.first().map(|line| format!("Line {line}: ")).unwrap_or_default();
                let text = line_prefix + text.replace('`', "").as_str();
                widgets::announce(ui.ctx(), &text);
                ui.label(RichText::new(text).color(colour))
            }
            None => ui.weak(match lab.script_path(controller).and_then(|path| path.file_name()) {
                Some(file) => format!("The run updates as you type. Save writes {}.", file.display()),
                None => "The run updates as you type. Save keeps the script in the scene.".to_owned(),
            }),
        }
    });
}

fn header(ui: &mut Ui, lab: &Lab) {
    ui.horizontal(|ui| {
        widgets::menu(&widgets::text_button(ui, "Start from an example ▾")).show(|ui| {
            for example in &examples::ALL {
                if widgets::with_accessible_name(ui.button(example.title), &format!("Example: {}", example.title))
                    .clicked()
                {
                    lab.send(Command::Edit(SceneEdit::UseExampleScript(example)));
                }
            }
        });
        widgets::form_popup(&widgets::text_button(ui, "What can I use? ▾")).show(|ui| {
            egui::Grid::new("guide").show(ui, |ui| {
                for (code, meaning) in GUIDE {
                    ui.monospace(code);
                    ui.add(egui::Label::new(meaning).extend());
                    ui.end_row();
                }
            });
        });
        if lab.document.draft.is_some() {
            command_button::button(ui, lab, Command::DiscardDraft);
        }
    });
}
