//! Goals, the examples in the lecturers' guide, and `slewlab check` on a lecturer's own lesson.

use std::fs;

use crate::support::*;

fn survey_with(goals: &str) -> String {
    format!("{}\n{goals}", fs::read_to_string(in_project("scenes/survey.toml")).unwrap())
}

#[test]
fn a_missed_goal_is_named_and_exits_with_1() {
    let scene = survey_with("[[goal]]\nkeep_out = 'Sun'\npeak_torque = '20 N m'");
    let output = run_on_scene(&scene, "run", &["--json"]);
    assert_eq!(output.exit_code, Some(1));
    assert!(output.stderr.contains("`lagging` missed the goal `keep_out` (keep out of Sun): enters at"), "{output:?}");
    assert_eq!(output.stderr.matches("missed").count(), 1);
    let scores = output.controllers();
    assert!(scores[0]["goals_met"] == true && scores[1]["goals_met"] == false);
    assert_eq!(scores[1]["goals"][0]["value"], scores[1]["peak_torque"]);
    assert_eq!(run_on_scene(&scene, "run", &["--set", "goal.0.controller=dynamic-inversion"]).exit_code, Some(0));
}

#[test]
fn each_goal_is_met_just_above_its_metric_and_missed_just_below() {
    let scene = survey_with("[[goal]]\ncontroller = 'lagging'\npath = 100");
    let tight = ["--set", "actuator.max_torque=1", "--set", "time.duration=900"];
    let score = run_on_scene(&scene, "run", &[&tight[..], &["--json"]].concat()).controllers().remove(1);
    for (key, figure, unit) in [
        ("settling_time", "settling_time", "s"),
        ("final_error", "final_error_deg", "deg"),
        ("path", "path_deg", "deg"),
        ("peak_torque", "peak_torque", "N m"),
        ("control_effort", "control_effort", "N m s"),
        ("peak_momentum", "peak_momentum", "N m s"),
        ("saturated_time", "saturated_time", "s"),
    ] {
        for (factor, status) in [(1.001, 0), (0.999, 1)] {
            let limit = format!("goal.0.{key}={:e} {unit}", factor * score[figure].as_f64().unwrap());
            let output = run_on_scene(&scene, "run", &[&tight[..], &["--set", &limit]].concat());
            assert!(output.exit_code == Some(status) && output.stderr.contains(key) == (status == 1), "{output:?}");
        }
    }
}

#[test]
fn a_goal_that_cannot_be_evaluated_is_refused() {
    for (goal, words) in [
        ("", "asks for nothing"),
        ("setling_time = 3", "did you mean `settling_time`?"),
        ("keep_out = 'Moon'", "it can be `Sun`"),
        ("controller = 'laging'\npath = 1", "did you mean `lagging`?"),
        ("peak_torque = '3 s'", "needs a unit like `N m`"),
    ] {
        run_on_scene(&survey_with(&format!("[[goal]]\n{goal}")), "run", &[]).assert_refused(&[words]);
    }
}

/// The blocks of the lecturers' guide that start with this line.
fn guide_block(fence: &str) -> String {
    let guide =
        ["docs/lessons.md", "docs/teaching.md"].map(|page| fs::read_to_string(in_project(page)).unwrap()).concat();
    let ticks = fence.trim_end_matches(char::is_alphabetic);
    guide.split_once(&format!("\n{fence}\n")).unwrap().1.split_once(&format!("\n{ticks}\n")).unwrap().0.to_owned()
}

#[test]
#[cfg(unix)]
fn the_guides_loop_grades_a_folder() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("submissions")).unwrap();
    for (name, text) in [
        ("assignment.toml", guide_block("```toml")),
        ("submissions/a good one.rhai", "fn torque(m, p) { -9 * m.mrp - 9 * m.rate_error }".to_owned()),
        ("submissions/broken.rhai", "fn torque(m, p) { loop {} }".to_owned()),
        ("submissions/slow.rhai", "fn torque(m, p) { -m.mrp - 9 * m.rate_error }".to_owned()),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let output = shell(folder.path(), guide_block("```bash").as_str());
    assert_eq!(
        output.stdout,
        "pass submissions/a good one.rhai\nerror submissions/broken.rhai\nmiss submissions/slow.rhai\n"
    );
}

#[test]
fn the_guides_lesson_checks_out_and_each_kind_of_fault_in_it_is_found() {
    let (folder, lesson) = (tempfile::tempdir().unwrap(), guide_block("````markdown"));
    let check = |from: &str, to: &str| {
        assert!(lesson.contains(from), "{from}");
        fs::write(folder.path().join("mine.md"), lesson.replace(from, to)).unwrap();
        run_cli(folder.path(), &["check", "mine.md"])
    };
    assert_eq!(check("", "").exit_code, Some(0), "{:?}", check("", ""));
    for (from, to, words) in [
        ("{{193°", "{{192°", "it says 192°"),
        ("path(\"pd\") >", "path(\"pd\") <", "is false"),
        ("k = 0.2", "k = 0.02", "with the solution, `quaternion-feedback` misses settling time"),
        ("\"20 s\"", "\"69 s\"", "met before anything is changed"),
        ("sqrt(50.0 / 4.0", "sqrt(50.0 / 2.0", "by hand it is 7.95 s, but the run gives 11.2 s"),
    ] {
        let output = check(from, to);
        assert!(output.exit_code == Some(1) && output.stdout.contains(words), "{output:?}");
    }
    check("[x]", "[ ]").assert_refused(&["mine.md:5:", "no right answer"]);
    check("unit = \"s\"", "unit = \"ticks\"").assert_refused(&["`number.unit`", "ticks"]);
    check("by_hand =", "by_heart =").assert_refused(&["unknown key `by_heart`"]);
    check("sliders =", "slider =").assert_refused(&["did you mean `sliders`?"]);
    check("k = 0.2", "k = -1").assert_refused(&["mine.md:", "greater than zero"]);
    check("\"eigenaxis\"", "\"eigenaxes\"")
        .assert_refused(&["mine.md:", "did you mean the built-in scene `eigenaxis`?"]);
}

#[test]
fn what_may_mislead_is_warned_of_and_does_not_change_the_exit_status() {
    let (folder, lesson) = (tempfile::tempdir().unwrap(), guide_block("````markdown"));
    let warnings = |text: &str| {
        fs::write(folder.path().join("mine.md"), text).unwrap();
        let output = run_cli(folder.path(), &["check", "mine.md"]);
        assert_eq!(output.exit_code, Some(0), "{output:?}");
        output.stderr
    };
    assert_eq!(warnings(&lesson), "");
    let with_weak_gain = "set = { controller.quaternion-feedback.k = 0.001 }\nsliders =";
    for (from, to, words) in [
        ("sliders =", with_weak_gain, "sets `controller.quaternion-feedback.k` to 0.2 /s², beyond its slider"),
        (", \"controller.quaternion-feedback.d\"]", "]", "`controller.quaternion-feedback.d`, which is not among"),
        ("sliders = [", "sliders = [\"pointing.cone\", ", "met with `pointing.cone` at its slider's right end"),
        ("[ ] The PD law", "[ ] PD, because it is simpler", "only wrong answers give a reason"),
        (
            "[x] Quaternion feedback",
            "[x] Quaternion feedback, with its gains in step with the inertia",
            "much the longest",
        ),
        ("## Which way round?", "## Quaternions win", "the title shares “quaternion”"),
        ("set = { view.plots", "set = { event = [{ at = 1.01, kick = [0, 0, 0] }], view.plots", "between steps"),
    ] {
        let message = warnings(&lesson.replacen(from, to, 1));
        assert!(message.contains("warning: mine.md:") && message.contains(words), "{to}: {message}");
    }
    let prediction = &lesson[lesson.find("## Which").unwrap()..lesson.find("## Hurry").unwrap()];
    assert!(warnings(&prediction.repeat(3)).contains("always in the same place"));
}

#[test]
fn the_released_lessons_get_the_warnings_that_a_review_gave_them() {
    let message =
        run_cli(&in_project("tests/format-1/lessons"), &["check", "tumbling.md", "adaptation.md", "station.md"]).stderr;
    for words in ["`spacecraft.rate` at its slider's left end", "to 2000", "only wrong answers give a reason"] {
        assert!(message.contains(words), "{message}");
    }
}
