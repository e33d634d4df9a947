//! The Equations card: the selected control law, typeset term by term, with each term's torque at the playhead.

use egui::{Align, Layout, RichText, Sense, Ui, vec2};

use crate::app::lab::Lab;
use crate::app::widgets;
use crate::app::widgets::capitalised;
use crate::app::{maths, theme};
use crate::attitude::Vector;
use crate::control::{SymbolMeaning, Term};
use crate::quantity::{Choice, Key, Unit, format_significant};
use crate::scene::Setting;

/// The height of a term with its gauge, in points.
const TERM_HEIGHT: f32 = 49.0;

pub fn show(ui: &mut Ui, lab: &Lab) {
    let controller = lab.selected_controller();
    let info = controller.info();
    let equations = controller.law.kind().equations();
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.horizontal_wrapped(|ui| {
        widgets::title(ui, info.title).on_hover_text(info.summary);
        ui.weak(info.paper);
    });
    if equations.terms.is_empty() {
        ui.label(info.summary);
        return;
    }
    let picked = lab.view.picked_term;
    if !lab.view.is_filmed {
        ui.weak("The torque is the sum of these terms. Point at any symbol.");
    }
    let terms = terms_now(lab);
    // A film's frame cannot be scrolled, so a small one has only the term that it picks out.
    let has_room = ui.max_rect().height() > TERM_HEIGHT * (equations.terms.len() + 1) as f32;
    for (term, tex) in equations.terms.iter().filter(|(term, _)| has_room || picked.is_none_or(|it| it == *term)) {
        ui.add_space(3.0);
        let mut frame = egui::Frame::new();
        if picked == Some(*term) {
            let colour = lab.palette().terms[term.index()];
            frame = frame.fill(colour.gamma_multiply(0.12)).stroke((1.5, colour)).corner_radius(7).inner_margin(6);
        }
        frame.show(ui, |ui| {
            ui.multiply_opacity(if picked.is_none_or(|picked| picked == *term) { 1.0 } else { 0.5 });
            gauge(ui, lab, *term, terms.as_ref());
            formula_with_tooltips(ui, lab, tex);
        });
    }
    if picked.is_some() {
        return;
    }
    if !equations.definitions.is_empty() {
        ui.weak("where");
    }
    for tex in equations.definitions {
        formula_with_tooltips(ui, lab, tex);
    }
}

fn terms_now(lab: &Lab) -> Option<Vec<Vector>> {
    let run = &lab.runs.shown;
    let track = run.history.tracks.get(lab.selected_in(&run.scene.setup))?;
    let row = track.row_at(lab.playback.time)?;
    Some(Term::ALL.iter().map(|term| track.term(row, *term)).collect())
}

/// One term's name, a bar for its share of the sum of the terms' norms, and its norm.
fn gauge(ui: &mut Ui, lab: &Lab, term: Term, terms: Option<&Vec<Vector>>) {
    let palette = lab.palette();
    let torque = terms.map_or(Vector::zeros(), |terms| terms[term.index()]);
    let colour = palette.terms[term.index()];
    let all = terms.into_iter().flatten().map(Vector::norm).sum::<f64>();
    // Treat the rounding residue of a term that cancels as zero.
    let size = if torque.norm() > 1e-9 * all { torque.norm() } else { 0.0 };
    let row = ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(vec2(96.0, 18.0), Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_width(96.0);
            ui.label(RichText::new(capitalised(term.name())).font(theme::bold(theme::TEXT_SIZE)).color(colour));
        });
        let (rail, _) = ui.allocate_exact_size(vec2((ui.available_width() - 108.0).max(10.0), 6.0), Sense::hover());
        ui.painter().rect_filled(rail, 3.0, palette.button_fill);
        if size > 0.0 {
            ui.painter().rect_filled(rail.with_max_x(egui::lerp(rail.x_range(), (size / all) as f32)), 3.0, colour);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(Unit::TORQUE.show(size)));
    });
    let [x, y, z] = [torque.x, torque.y, torque.z].map(|axis| format_significant(axis, 3));
    let hover = ui.interact(row.response.rect, ui.id().with(term), Sense::hover());
    hover.on_hover_text(format!("{}\nNow ({x}, {y}, {z}) N m, in body axes.", term.help()));
}

const HOVERED_KEY: &str = "key of the hovered symbol";

/// The key whose symbol has been under the pointer since the last call.
pub fn take_hovered_key(context: &egui::Context) -> Option<Key> {
    context.data_mut(|data| data.remove_temp(egui::Id::new(HOVERED_KEY))).flatten()
}

/// Typesets a formula with a tooltip on each symbol. Gains have the colour of their sliders.
fn formula_with_tooltips(ui: &mut Ui, lab: &Lab, tex: &str) {
    let controller = lab.selected_controller();
    let palette = lab.palette();
    let equations = controller.law.kind().equations();
    let table = controller.table();
    let own = palette.controller(controller);
    let meaning = |tex: &str| equations.symbol(tex).map(|symbol| &symbol.meaning);
    let symbols =
        maths::show_formula(ui, tex, false, |tex| matches!(meaning(tex), Some(SymbolMeaning::Gain(_))).then_some(own));
    let symbols = symbols.into_iter().filter_map(|(symbol, bounds)| Some((meaning(&symbol)?, symbol, bounds)));
    let symbols: Vec<_> = symbols.collect();
    let Some(whole) = symbols.iter().map(|(.., bounds)| *bounds).reduce(|a, b| a.union(b)) else { return };
    let formula = ui.interact(whole.expand(4.0), ui.id().with(tex), Sense::FOCUSABLE);
    let formula = widgets::with_role(formula, egui::accesskit::Role::Application, "Symbols of this formula");
    let chosen = widgets::navigation::keyboard_cursor(&formula, symbols.len());
    for (index, (meaning, symbol, bounds)) in symbols.into_iter().enumerate() {
        let bounds = bounds.expand2(vec2(1.0, 4.0));
        let response = ui.interact(bounds, ui.id().with((tex, index)), Sense::hover());
        if chosen == Some(index) {
            let words = match meaning {
                SymbolMeaning::Description(words) | SymbolMeaning::Setting(words, _) => words,
                SymbolMeaning::Gain(param) => param.name,
            };
            widgets::announce(ui.ctx(), format!("{}: {words}", maths::formula_in_words(&symbol)));
        } else if !response.hovered() || chosen.is_some() {
            continue;
        }
        ui.painter().rect_filled(bounds.expand2(vec2(2.0, 0.0)), 4.0, palette.accent.gamma_multiply(0.22));
        let key = match meaning {
            SymbolMeaning::Description(_) => None,
            SymbolMeaning::Gain(param) => Some(table.child_for(param)),
            SymbolMeaning::Setting(_, key) => Some(Key::from(*key)),
        };
        let setup = lab.edited_setup();
        let gain = key.as_ref().and_then(|key| setup.setting(key));
        ui.data_mut(|data| data.insert_temp(egui::Id::new(HOVERED_KEY), key));
        response.show_tooltip_ui(|ui| match (meaning, gain) {
            (SymbolMeaning::Description(words) | SymbolMeaning::Setting(words, _), _) => _ = ui.label(*words),
            (SymbolMeaning::Gain(param), gain) => {
                let size = gain.and_then(Setting::scalar_value).map(|size| format!(": {}", param.unit.show(size)));
                ui.label(
                    RichText::new(capitalised(param.name) + size.unwrap_or_default().as_str())
                        .font(theme::bold(theme::TEXT_SIZE)),
                );
                ui.label(param.help);
            }
        });
    }
}
