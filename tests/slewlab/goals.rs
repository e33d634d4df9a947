//! A figure that a run lacks never passes for a small one.

use crate::support::*;

#[test]
fn a_run_without_the_figure_misses_even_the_easiest_goal() {
    for (controller, goal, found) in [
        ("law = 'none'", "settling_time = 1e6", "never settles"),
        ("law = 'pd', k2 = 1e4", "peak_torque = 1e12", "the run stopped"),
        ("law = 'bounded-tracking', k = 400", "guaranteed_error = '180 deg'", "no guarantee"),
    ] {
        let scene = format!(
            "time = {{ step = 0.04, duration = 10 }}
            spacecraft = {{ inertia = 10, attitude = {{ mrp = [0.1, 0.2, 0] }} }}
            controller = [{{ {controller} }}]
            goal = [{{ {goal} }}]"
        );
        let answer = ask_about(&scene, "run", &["--json"]);
        let score = &answer.controllers()[0];
        assert!(answer.status == Some(1) && score["goals_met"] == false, "{answer:?}");
        assert_eq!(score["goals"][0]["found"], found);
    }
}
