//! Margins, poles, filters and tuning in the window.

use super::harness::TestWindow;
use crate::analysis::linear::{Complex, LoopAnalysis};
use crate::app::plots::{self, PlotFormat};
use crate::quantity::Choice;
use crate::scene::{LoopPlot, Plot, PlotSubject};

fn analysis(window: &TestWindow) -> &LoopAnalysis {
    window.lab().linear_analysis.shown.as_ref().unwrap().analysis.as_ref().unwrap()
}

#[test]
fn a_drag_moves_the_poles_along_its_locus_and_the_plots_agree_with_the_run() {
    let mut window = TestWindow::open("delay");
    assert!(
        window.shows_text("phase margin".replace(' ', "\u{a0}").as_str()) && window.scores()[0].settling_time.is_some()
    );
    window.slide("damping", 0.45);
    let locus = window.lab().linear_analysis.locus.as_ref().unwrap();
    assert!(locus.title.starts_with("damping") && window.lab().view.settings.locus == "controller.pd.k2");
    let matches_poles = |poles: &Vec<Complex>| {
        poles.iter().zip(&analysis(&window).poles).take(6).all(|(a, b)| (a - b).norm_sqr() < 1e-3)
    };
    assert!(locus.poles.iter().any(matches_poles));
    window.slide("delay", 0.7);
    window.click("Design");
    assert!(
        !analysis(&window).is_stable
            && window.shows_text("Unstable: an oscillation")
            && window.scores()[0].settling_time.is_none()
    );
}

/// A PD loop's gain at half the sampling rate is k_D T/2J.
#[test]
fn each_plot_is_added_from_the_card_and_exports_in_each_form() {
    let mut window = TestWindow::open("flip");
    let text =
        "time.step = 0.1\nspacecraft.inertia = 10\ncontroller = [{ law = 'pd', k1 = 4, k2 = 20 }]\nview.plots = []";
    window.lab_mut().set_typed_text(text.to_owned());
    window.click_all(&["Design", "Bode", "Nichols", "Nyquist", "Poles"]);
    assert_eq!(window.lab().plots_shown().len(), LoopPlot::ALL.len());
    for (plot, format) in
        LoopPlot::ALL.iter().flat_map(|plot| PlotFormat::ALL.iter().map(move |format| (*plot, *format)))
    {
        let path = window.path(&format!("{}.{}", plot.name(), format.name()));
        plots::export(window.lab(), Plot::linear(PlotSubject::Loop(plot)), format, &path).unwrap();
    }
    let read = |name: &str| std::fs::read_to_string(window.path(name)).unwrap();
    let last: Vec<f64> =
        read("bode.csv").lines().last().unwrap().split(',').map(|cell| cell.parse().unwrap()).collect();
    assert!(
        last.iter().zip([10.0 * std::f64::consts::PI, -20.0, -180.0]).all(|(a, b)| (a - b).abs() < 1e-6),
        "{last:?}"
    );
    assert!(read("nyquist.svg").contains("gain margin 20 dB") && read("poles.csv").lines().count() == 7);
}

#[test]
fn with_no_linear_model_the_card_and_an_export_say_why() {
    let mut window = TestWindow::open("limit-cycle");
    window.click_all(&["Design", "Bode"]);
    let export = plots::export(window.lab(), window.lab().plots_shown()[0], PlotFormat::Svg, &window.path("a.svg"));
    assert!(window.shows_text("fire in pulses") && export.unwrap_err().to_string().contains("fire in pulses"));
}

#[test]
fn filters_a_shaper_and_goals_are_added_and_undone() {
    let mut window = TestWindow::open("survey");
    let first = window.text();
    window.click_all(&[
        "More of this controller",
        "Add a notch",
        "Add a second notch",
        "Add a low-pass filter",
        "More of this controller",
    ]);
    window.click_all(&[
        "Target and cones",
        "Add an input shaper",
        "Design",
        "Edit the goals",
        "+ Add a goal",
        "Phase margin",
    ]);
    let has = |words: &str| window.text().contains(words);
    assert!(
        ["notch =", "notch_2 =", "low_pass =", "shaper =", "phase_margin = \"45 deg\""].into_iter().all(has),
        "{}",
        window.text()
    );
    assert_eq!(
        window.scores(),
        crate::Scene::parse(&window.text()).unwrap().fly().iter().map(|it| it.score().clone()).collect::<Vec<_>>()
    );
    window.click_all(&["Undo"; 5]);
    assert_eq!(window.text(), first);
}

#[test]
fn tuning_meets_the_goals_as_one_edit_unless_it_is_switched_off() {
    let mut window = TestWindow::open("design");
    let first = window.text();
    assert!(!window.scores()[0].goals_met);
    window.click("Tune");
    assert!(
        window.scores()[0].goals_met && window.shows_text("The goals are met") && window.text().contains("  # N m s\n")
    );
    window.click("Undo");
    assert_eq!(window.text(), first);
    window.lab_mut().set_typed_text(format!("{first}\n[tune]\nallowed = false\n"));
    window.click_all(&["Design", "Tune"]);
    assert!(!window.scores()[0].goals_met && window.lab().can_tune().is_err());
}

#[test]
fn a_search_can_be_stopped_and_an_edit_ends_it() {
    let mut window = TestWindow::open("design");
    let hopeless = window.text().replace("\"25 s\"", "\"0.1 s\"").replace("\"90 s\"", "\"9000 s\"");
    window.lab_mut().set_typed_text(hopeless.clone());
    window.lab_mut().tune();
    assert!(window.lab().tuning.tries().is_some());
    window.lab().tuning.stop();
    window.settle();
    window.lab_mut().tune();
    window.lab_mut().set_typed_text(format!("{hopeless}\n"));
    assert!(
        window.lab().tuning.tries().is_none() && window.lab().notice.as_ref().unwrap().text.contains("Tuning stopped")
    );
}

#[test]
fn a_lesson_keeps_tuning_off() {
    let mut window = TestWindow::open("design");
    assert!(window.lab().can_tune().is_ok());
    let lesson = crate::lesson::builtin::course()[0].clone();
    window.lab_mut().switch_to(crate::app::lab::NextDocument::Step(lesson, 0));
    window.settle();
    assert!(window.lab().can_tune().unwrap_err().to_string().contains("lesson"));
}
