//! The Monte Carlo card.

use super::harness::TestWindow;
use crate::analysis::Score;
use crate::analysis::study::Study;
use crate::scene::Card;
use crate::sim;

#[test]
fn a_run_that_is_opened_is_the_run_of_the_study_and_back_leaves_it() {
    let mut window = TestWindow::open("robustness");
    assert!(window.shows_text("of 200") && window.lab().study_results().unwrap().outcomes.len() == 200);
    let before = window.text();
    let scene = Study::new(window.scene()).unwrap().trial(17).unwrap().scene;
    window.lab_mut().open_study_run(17);
    window.settle();
    assert_eq!(window.scores(), Score::of_run(&scene, &sim::simulate(&scene, 1)));
    window.click("Back to the study");
    assert_eq!(window.text(), before);
}

#[test]
fn two_swept_gains_make_a_map_of_whole_grids() {
    let mut window = TestWindow::open("eigenaxis");
    window.lab_mut().view.settings.card = Card::MonteCarlo;
    window.settle();
    for gain in window.scene().setup.clone().settings_in(&window.lab().selected_controller().table()) {
        if ["k", "d", "k1", "k2"].contains(&gain.param.key) {
            let (first, rest) = gain.param.name.split_at(1);
            window.click_all(&["+ Vary", &format!("Vary {}{rest}", first.to_uppercase())]);
        }
    }
    assert!(window.shows_text("Map") && window.lab().study_results().unwrap().outcomes.len() == 13 * 13);
}

#[test]
fn every_run_that_de_ruiters_bound_covers_ends_inside_it() {
    let mut window = TestWindow::open("guaranteed");
    (window.lab_mut().view.settings.card, window.lab_mut().study.requested_runs) = (Card::MonteCarlo, 20);
    window.settle();
    assert!(window.shows_text("A guarantee covers 20 of 20 (100 %), and 20 of those end inside it."));
}

#[test]
fn a_warning_about_a_studys_draws_is_on_its_card() {
    let mut window = TestWindow::open("flip");
    let text = "time = { duration = 5, step = 0.1 }\nspacecraft.inertia = [10, 14, 18]\ncontroller = [{ law = 'pd' }]\nview.card = 'monte-carlo'
        vary = [{ key = 'spacecraft.inertia', kind = 'grid', values = [[10, 14, 18], [10, 14, 30]] }]";
    window.lab_mut().set_typed_text(text.to_owned());
    window.settle();
    assert!(window.shows_text("In run 1, spacecraft.inertia breaks the triangle inequality"));
}
