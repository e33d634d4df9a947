//! A goal is missed when the run has no value for its metric.

use crate::support::*;

#[test]
fn a_run_without_the_metric_misses_even_the_easiest_goal() {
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
        let output = run_on_scene(&scene, "run", &["--json"]);
        let score = &output.controllers()[0];
        assert!(output.exit_code == Some(1) && score["goals_met"] == false, "{output:?}");
        assert_eq!(score["goals"][0]["found"], found);
    }
}
