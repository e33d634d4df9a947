//! The Script card: an editor for the selected controller's script. The scene is re-run as it is typed.

use egui::text::LayoutJob;
use egui::{Align2, Color32, FontId, Margin, Popup, RichText, ScrollArea, TextEdit, TextFormat, Ui};

use crate::app::lab::Lab;
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use crate::control::script::{Program, examples};

const GUTTER: i8 = 34;
const KEYWORDS: [&str; 11] = ["fn", "let", "const", "if", "else", "for", "in", "while", "loop", "return", "this"];
const GUIDE: [(&str, &str); 12] = [
    ("m.mrp", "the attitude error σ; also m.error_vector ε and m.error_scalar η"),
    ("m.rate_error", "the rate error δω, in rad/s; also m.rate ω"),
    ("m.reference_rate", "in body axes; also m.reference_acceleration"),
    ("m.inertia", "the assumed inertia Ĵ"),
    ("m.t  m.dt", "the time, and the control period"),
    ("p.name", "a parameter. Use a new name, and it gets a slider"),
    ("this.name", "kept between calls. Set it in fn init(p)"),
    ("+ - * /", "on numbers, vectors and matrices. 1/2 is 0: write 0.5"),
    ("x**2  sqrt ln", "a power is **, not ^. Also exp, log10, sin, atan2, PI()"),
    ("cross dot norm", "also vector(x, y, z), v.x, sign, limit(v, max)"),
    ("diag outer", "also identity(), transpose, inverse"),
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

pub fn show(ui: &mut Ui, lab: &mut Lab, height: f32) {
    let scene = lab.document.scene.clone();
    let controller = &scene.setup.controllers[lab.selected_in(&scene.setup)];
    let palette = lab.palette();
    let Some(program) = controller.script() else { return };
    let typed =
        lab.document.draft.as_ref().map(|draft| draft.script.as_ref().filter(|it| it.controller == controller.name));
    let is_locked = matches!(typed, Some(None));
    let mut source = typed.flatten().map_or(&program.source, |typed| &typed.source).clone();
    let diagnostic = script_error(lab, &controller.name).or_else(|| warning(program, palette));
    header(ui, lab);

    let marked = diagnostic.as_ref().filter(|_| !is_locked);
    let area = ScrollArea::both().id_salt("script").max_height(height - 84.0).auto_shrink([false, true]);
    let edited = area.show(ui, |ui| ui.add_enabled_ui(!is_locked, |ui| editor(ui, &mut source, marked)).inner);
    if edited.inner {
        lab.set_typed_script(controller, source);
    }
    // A fixed height, so that the plots stay still as errors come and go.
    ui.allocate_ui(egui::vec2(ui.available_width(), 38.0), |ui| {
        ui.set_min_height(38.0);
        match diagnostic {
            Some(ScriptMessage { lines, text, colour }) => {
                let line_prefix = lines.first().map(|line| format!("Line {line}: ")).unwrap_or_default();
                ui.label(RichText::new(line_prefix + text.replace('`', "").as_str()).color(colour))
            }
            None => ui.weak(match lab.script_path(controller).and_then(|path| path.file_name()) {
                Some(file) => format!("The run updates as you type. Save writes {}.", file.display()),
                None => "The run updates as you type. Save keeps the script in the scene.".to_owned(),
            }),
        }
    });
}

fn header(ui: &mut Ui, lab: &mut Lab) {
    ui.horizontal(|ui| {
        let table = lab.selected_controller().table();
        let scales = lab.selected_controller().scales;
        Popup::menu(&widgets::text_button(ui, "Start from an example ▾", false)).show(|ui| {
            for example in &examples::ALL {
                if widgets::with_accessible_name(ui.button(example.title), &format!("Example: {}", example.title))
                    .clicked()
                {
                    lab.edit(|editor, _| editor.use_example_script(&table, example, &scales));
                }
            }
        });
        widgets::form_popup(&widgets::text_button(ui, "What can I use? ▾", false)).show(|ui| {
            egui::Grid::new("guide").show(ui, |ui| {
                for (code, meaning) in GUIDE {
                    ui.monospace(code);
                    ui.add(egui::Label::new(meaning).extend());
                    ui.end_row();
                }
            });
        });
        if lab.document.draft.is_some() && ui.button("Discard this edit").clicked() {
            lab.document.draft = None;
        }
    });
}

/// The code editor, with line numbers. Returns whether the text changed.
fn editor(ui: &mut Ui, source: &mut String, marked: Option<&ScriptMessage>) -> bool {
    let palette = Palette::of(ui);
    let font = FontId::monospace(theme::TEXT_SIZE);
    let mut layouter =
        |ui: &Ui, text: &dyn egui::TextBuffer, _| ui.painter().layout_job(highlighted(text.as_str(), palette));
    let frame =
        egui::Frame::new().fill(palette.inset_background).inner_margin(Margin { left: GUTTER, ..Margin::same(5) });
    let field = TextEdit::multiline(source).code_editor().frame(frame).desired_rows(8).desired_width(f32::INFINITY);
    let output = field.layouter(&mut layouter).show(ui);
    for (index, row) in output.galley.rows.iter().enumerate() {
        let row_rect = row.rect().translate(output.galley_pos.to_vec2());
        let mark =
            marked.filter(|diagnostic| diagnostic.lines.contains(&(index + 1))).map(|diagnostic| diagnostic.colour);
        if let Some(colour) = mark {
            let band = egui::Rect::from_x_y_ranges(output.response.rect.x_range(), row_rect.y_range());
            ui.painter().rect_filled(band, 0.0, colour.gamma_multiply(0.2));
        }
        let colour = mark.unwrap_or(palette.muted.gamma_multiply(0.7));
        ui.painter().text(
            row_rect.left_top() - egui::vec2(9.0, 0.0),
            Align2::RIGHT_TOP,
            index + 1,
            font.clone(),
            colour,
        );
    }
    output.response.widget_info(|| egui::WidgetInfo {
        label: Some("Script text".to_owned()),
        ..egui::WidgetInfo::text_edit(true, "", source.as_str(), "")
    });
    output.response.changed()
}

fn highlighted(source: &str, palette: &Palette) -> LayoutJob {
    let mut job = LayoutJob::default();
    let mut append =
        |text: &str, colour| job.append(text, 0.0, TextFormat::simple(FontId::monospace(theme::TEXT_SIZE), colour));
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    // An empty text still needs a line of the right height.
    append("", palette.text);
    for line in source.split_inclusive('\n') {
        let (code, comment) = line.split_at(line.find("//").unwrap_or(line.len()));
        for piece in code.split_inclusive(|c| !is_word(c)) {
            let (word, after) = piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len());
            let is_number = word.starts_with(|c: char| c.is_ascii_digit());
            append(
                word,
                if KEYWORDS.contains(&word) {
                    palette.accent
                } else if is_number {
                    palette.on_target
                } else {
                    palette.text
                },
            );
            append(after, palette.text);
        }
        append(comment, palette.muted);
    }
    job
}
