//! Margins, poles, filters and tuning in the window.

use super::desk::Desk;
use crate::analysis::linear::{Analysis, Complex};
use crate::app::plots::{self, PlotFormat};
use crate::quantity::Choice;
use crate::scene::{LoopPlot, Plot, PlotSubject};

fn analysis(desk: &Desk) -> &Analysis {
    desk.lab().loops.shown.as_ref().unwrap().analysis.as_ref().unwrap()
}

#[test]
fn a_drag_moves_the_poles_along_its_locus_and_the_plots_agree_with_the_flight() {
    let mut desk = Desk::open("delay");
    assert!(desk.says("phase margin".replace(' ', "\u{a0}").as_str()) && desk.scores()[0].settling_time.is_some());
    desk.slide("damping", 0.45);
    let locus = desk.lab().loops.locus.as_ref().unwrap();
    assert!(locus.title.starts_with("damping") && desk.lab().view.shown.locus == "controller.pd.k2");
    let is_here =
        |poles: &Vec<Complex>| poles.iter().zip(&analysis(&desk).poles).take(6).all(|(a, b)| (a - b).norm_sqr() < 1e-3);
    assert!(locus.poles.iter().any(is_here));
    desk.slide("delay", 0.7);
    desk.click("Design");
    assert!(
        !analysis(&desk).is_stable && desk.says("Unstable: an oscillation") && desk.scores()[0].settling_time.is_none()
    );
}

/// A PD loop's gain at half the sampling rate is k_D T/2J.
#[test]
fn each_plot_is_added_from_the_card_and_exports_in_each_form() {
    let mut desk = Desk::open("flip");
    let text =
        "time.step = 0.1\nspacecraft.inertia = 10\ncontroller = [{ law = 'pd', k1 = 4, k2 = 20 }]\nview.plots = []";
    desk.lab_mut().type_text(text.to_owned());
    desk.clicks(&["Design", "Bode", "Nichols", "Nyquist", "Poles"]);
    assert_eq!(desk.lab().plots_shown().len(), LoopPlot::ALL.len());
    for (plot, format) in
        LoopPlot::ALL.iter().flat_map(|plot| PlotFormat::ALL.iter().map(move |format| (*plot, *format)))
    {
        let path = desk.path(&format!("{}.{}", plot.name(), format.name()));
        plots::export(desk.lab(), Plot::linear(PlotSubject::Loop(plot)), format, &path).unwrap();
    }
    let read = |name: &str| std::fs::read_to_string(desk.path(name)).unwrap();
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
    let mut desk = Desk::open("limit-cycle");
    desk.clicks(&["Design", "Bode"]);
    let export = plots::export(desk.lab(), desk.lab().plots_shown()[0], PlotFormat::Svg, &desk.path("a.svg"));
    assert!(desk.says("fire in pulses") && export.unwrap_err().to_string().contains("fire in pulses"));
}

#[test]
fn filters_a_shaper_and_goals_are_added_and_undone() {
    let mut desk = Desk::open("survey");
    let first = desk.text();
    desk.clicks(&[
        "More of this controller",
        "Add a notch",
        "Add a second notch",
        "Add a low-pass filter",
        "More of this controller",
    ]);
    desk.clicks(&[
        "Target and cones",
        "Add an input shaper",
        "Design",
        "Edit the goals",
        "+ Add a goal",
        "Phase margin",
    ]);
    let has = |words: &str| desk.text().contains(words);
    assert!(
        ["notch =", "notch_2 =", "low_pass =", "shaper =", "phase_margin = \"45 deg\""].into_iter().all(has),
        "{}",
        desk.text()
    );
    assert_eq!(
        desk.scores(),
        crate::Scene::parse(&desk.text()).unwrap().fly().iter().map(|it| it.score().clone()).collect::<Vec<_>>()
    );
    desk.clicks(&["Undo"; 5]);
    assert_eq!(desk.text(), first);
}

#[test]
fn tuning_meets_the_goals_as_one_edit_unless_it_is_switched_off() {
    let mut desk = Desk::open("design");
    let first = desk.text();
    assert!(!desk.scores()[0].goals_met);
    desk.click("Tune");
    assert!(desk.scores()[0].goals_met && desk.says("The goals are met") && desk.text().contains("  # N m s\n"));
    desk.click("Undo");
    assert_eq!(desk.text(), first);
    desk.lab_mut().type_text(format!("{first}\n[tune]\nallowed = false\n"));
    desk.clicks(&["Design", "Tune"]);
    assert!(!desk.scores()[0].goals_met && desk.lab().can_tune().is_err());
}

#[test]
fn a_search_can_be_stopped_and_an_edit_ends_it() {
    let mut desk = Desk::open("design");
    let hopeless = desk.text().replace("\"25 s\"", "\"0.1 s\"").replace("\"90 s\"", "\"9000 s\"");
    desk.lab_mut().type_text(hopeless.clone());
    desk.lab_mut().tune();
    assert!(desk.lab().tuning.tries().is_some());
    desk.lab().tuning.stop();
    desk.settle();
    desk.lab_mut().tune();
    desk.lab_mut().type_text(format!("{hopeless}\n"));
    assert!(desk.lab().tuning.tries().is_none() && desk.lab().notice.as_ref().unwrap().text.contains("Tuning stopped"));
}

#[test]
fn a_lesson_keeps_tuning_off() {
    let mut desk = Desk::open("design");
    assert!(desk.lab().can_tune().is_ok());
    let lesson = crate::lesson::builtin::course()[0].clone();
    desk.lab_mut().go(crate::app::lab::Destination::Step(lesson, 0));
    desk.settle();
    assert!(desk.lab().can_tune().unwrap_err().to_string().contains("lesson"));
}
