//! The command palette, the code editors, and what the Monte Carlo card offers and withholds.

use egui::{Event, Key, Modifiers, PointerButton, pos2};
use egui_kittest::kittest::Queryable;

use super::harness::TestWindow;
use crate::app::lab::{Command, Dialog};
use crate::scene::{Card, DerivedPlot, Overlay, PlotSubject};

fn type_text(window: &mut TestWindow, text: &str) {
    window.harness.event(Event::Text(text.to_owned()));
    window.settle();
}

fn search(window: &mut TestWindow, query: &str) {
    window.press(Modifiers::COMMAND, Key::K);
    type_text(window, query);
}

fn choose(window: &mut TestWindow, query: &str) {
    search(window, query);
    window.press(Modifiers::NONE, Key::Enter);
}

fn window_with(text: &str) -> TestWindow {
    let mut window = TestWindow::open("flip");
    window.send(Command::TypeSceneText(text.to_owned()));
    assert_eq!(window.text(), text);
    window
}

#[test]
fn the_palette_finds_each_kind_of_thing_by_name() {
    let mut window = TestWindow::open("retriever");
    choose(&mut window, "LIGHT theme");
    assert!(window.lab().preferences.light_theme && window.lab().dialog.is_none());
    choose(&mut window, "guarantees");
    assert_eq!(window.lab().view.settings.card, Card::Guarantees);
    choose(&mut window, "Sliding mode, fixed Ĵ");
    assert_eq!(window.lab().selected_controller().name, "fixed");
    let was_shown = window.lab().view.shows(Overlay::Ellipsoids);
    choose(&mut window, "inertia ellipsoids");
    assert_ne!(window.lab().view.shows(Overlay::Ellipsoids), was_shown);
    choose(&mut window, "intermediate-axis flip");
    assert_eq!(window.scene().title, "The intermediate-axis flip");
    choose(&mut window, "lesson 1");
    assert!(window.lab().course.session.is_some());
}

#[test]
fn a_slider_is_found_by_its_key_and_its_controller_is_selected() {
    let mut window = TestWindow::open("retriever");
    let setup = window.scene().setup.clone();
    let setting = setup.settings.iter().find(|it| setup.controllers[1].owns(&it.table)).unwrap();
    choose(&mut window, &setting.key());
    assert_eq!(window.lab().selected_controller().name, "fixed");
}

#[test]
fn a_plot_is_added_and_then_enlarged() {
    let mut window = TestWindow::open("retriever");
    window.send(Command::SetPlots(Vec::new()));
    let subject = PlotSubject::Derived(DerivedPlot::PhasePlane);
    choose(&mut window, "plot phase plane");
    assert!(window.lab().plots_shown().iter().any(|plot| plot.subject == subject));
    choose(&mut window, "plot phase plane");
    assert_eq!(window.lab().view.enlarged, Some(subject));
}

#[test]
fn the_arrows_choose_among_matches_and_a_chosen_dialog_stays_open() {
    let mut window = TestWindow::open("flip");
    // "Save" is the whole name, so it comes before "Save as…".
    search(&mut window, "save");
    window.press(Modifiers::NONE, Key::ArrowDown);
    assert!(window.shows_text("Saves the scene under a new name."));
    window.press(Modifiers::NONE, Key::ArrowUp);
    assert!(window.shows_text("Saves the scene with its view."));
    window.press(Modifiers::NONE, Key::Escape);
    assert!(window.lab().dialog.is_none());
    choose(&mut window, "help and shortcuts");
    assert!(window.lab().dialog == Some(Dialog::Help));
    assert!(window.harness.get_by_label("Close").rect().bottom() < 720.0);
}

#[test]
fn a_disabled_command_says_why_and_a_long_query_is_cut() {
    let mut window = TestWindow::open("flip");
    choose(&mut window, "redo");
    assert!(window.lab().dialog == Some(Dialog::Palette) && window.shows_text("There is nothing to redo."));
    window.enter_text(&"é".repeat(5000));
    assert_eq!(window.harness.get_by_label("Find by name").value(), Some("é".repeat(100)));
    assert!(window.shows_text("Nothing has all of those words."));
}

#[test]
fn an_editor_undoes_its_own_typing_and_never_brings_back_another_text() {
    let mut window = TestWindow::open("flip");
    let original = window.text();
    window.send(Command::ShowCard(Card::Text));
    window.harness.get_by_label("Scene text").focus();
    window.settle();
    type_text(&mut window, "# mine");
    assert!(window.text().contains("# mine"));
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.text(), original);

    let replaced = format!("# From elsewhere.\n{original}");
    window.send(Command::TypeSceneText(replaced.clone()));
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.text(), replaced);
}

/// With no control and no spin, a run keeps its initial error, so it never settles.
const ADRIFT: &str = "time = { duration = 1, step = 0.1 }
spacecraft.inertia = [10, 14, 18]
controller = [{ law = 'none' }]
vary = [{ key = 'spacecraft.attitude', kind = 'attitude' }]
";

fn study_adrift() -> TestWindow {
    let mut window = window_with(ADRIFT);
    window.send(Command::SetStudyRuns(20));
    window.send(Command::ShowCard(Card::MonteCarlo));
    window
}

#[test]
fn the_never_bar_opens_the_run_with_the_largest_final_error() {
    let mut window = study_adrift();
    let results = window.lab().study_results().unwrap().clone();
    let error = |index: &usize| results.outcomes[*index].scores[0].final_error_deg;
    let worst = (0..results.outcomes.len()).max_by(|a, b| error(a).total_cmp(&error(b))).unwrap();
    window.click_all(&["Figure", "Settling time"]);
    let histogram = window.rect_of("Histogram of the runs");
    let pos = pos2(histogram.right() - 8.0, histogram.center().y);
    window.harness.event(Event::PointerMoved(pos));
    for pressed in [true, false] {
        let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
        window.harness.event(Event::PointerButton { pos, button, pressed, modifiers });
    }
    window.settle();
    assert_eq!(window.lab().study.open_study_run.as_ref().map(|run| run.number), Some(results.outcomes[worst].number));
}

#[test]
fn a_studys_results_are_withheld_while_the_future_is_hidden() {
    let mut window = study_adrift();
    window.send(Command::Seek(0.5));
    window.send(Command::ToggleHideFuture);
    assert!(!window.shows_text("Median:") && !window.shows_text("Histogram of the runs"));
    window.send(Command::Seek(1.0));
    assert!(window.shows_text("Median:"));
}
