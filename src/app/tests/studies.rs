//! The Monte Carlo card.

use super::desk::Desk;
use crate::analysis::Score;
use crate::analysis::study::Study;
use crate::scene::Card;
use crate::sim;

#[test]
fn a_run_that_is_opened_is_the_run_of_the_study_and_back_leaves_it() {
    let mut desk = Desk::open("robustness");
    assert!(desk.says("of 200") && desk.lab().study_results().unwrap().outcomes.len() == 200);
    let before = desk.text();
    let scene = Study::new(desk.scene()).unwrap().trial(17).unwrap().scene;
    desk.lab_mut().open_run(17);
    desk.settle();
    assert_eq!(desk.scores(), Score::of_run(&scene, &sim::simulate(&scene, 1)));
    desk.click("Back to the study");
    assert_eq!(desk.text(), before);
}

#[test]
fn two_swept_gains_make_a_map_of_whole_grids() {
    let mut desk = Desk::open("eigenaxis");
    desk.lab_mut().view.shown.card = Card::MonteCarlo;
    desk.settle();
    for gain in desk.scene().setup.clone().settings_in(&desk.lab().selected_controller().table()) {
        if ["k", "d", "k1", "k2"].contains(&gain.param.key) {
            let (first, rest) = gain.param.name.split_at(1);
            desk.clicks(&["+ Vary", &format!("Vary {}{rest}", first.to_uppercase())]);
        }
    }
    assert!(desk.says("Map") && desk.lab().study_results().unwrap().outcomes.len() == 13 * 13);
}

#[test]
fn every_run_that_de_ruiters_bound_covers_ends_inside_it() {
    let mut desk = Desk::open("guaranteed");
    (desk.lab_mut().view.shown.card, desk.lab_mut().study.requested_runs) = (Card::MonteCarlo, 20);
    desk.settle();
    assert!(desk.says("A guarantee covers 20 of 20 (100 %), and 20 of those end inside it."));
}

#[test]
fn a_warning_about_a_studys_draws_is_on_its_card() {
    let mut desk = Desk::open("flip");
    let text = "time = { duration = 5, step = 0.1 }\nspacecraft.inertia = [10, 14, 18]\ncontroller = [{ law = 'pd' }]\nview.card = 'monte-carlo'
        vary = [{ key = 'spacecraft.inertia', kind = 'grid', values = [[10, 14, 18], [10, 14, 30]] }]";
    desk.lab_mut().type_text(text.to_owned());
    desk.settle();
    assert!(desk.says("In run 1, spacecraft.inertia breaks the triangle inequality"));
}
