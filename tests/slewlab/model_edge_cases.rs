//! Inputs at the edges of the model, where a plausible wrong answer is easy to give. They are in `tests/answers/`.

use std::fs;

use serde_json::Value;
use slewlab::Scene;

use crate::support::*;

fn text(name: &str) -> String {
    fs::read_to_string(in_project("tests/answers").join(name)).unwrap()
}

fn run_on_fixture(name: &str, command: &str, options: &[&str]) -> CliOutput {
    run_on_scene(&text(name), command, options)
}

fn score(scene: &str) -> Value {
    run_on_scene(scene, "run", &["--json"]).controllers().remove(0)
}

fn number(score: &Value, field: &str) -> f64 {
    score[field].as_f64().unwrap_or_else(|| panic!("{field} is absent from {score}"))
}

fn script_scene(source: &str) -> String {
    format!(
        "spacecraft = {{ inertia = 10, attitude = {{ axis = [0, 0, 1], angle = '100 deg' }} }}
        [[controller]]\nlaw = 'script'\nsource = {source:?}\n"
    )
}

/// A spin of 100.268°/s is over a quarter turn in each period, so B-dot adds to it. The rate is an independent
/// prototype's.
#[test]
fn magnetorquers_apply_the_whole_dipole_of_b_dot() {
    let law = text("bdot-rods.toml");
    let unloading = law.split("[actuator]").next().unwrap().to_owned()
        + "[actuator]\nkind = 'wheels'\nwheel_inertia = 1e-9
        [unloading]\nkind = 'magnetorquers'\nmax_dipole = 50\ndetumble_gain = 2e-5
        [[controller]]\nlaw = 'pd'\nperiod = 1";
    for scene in [&law, &unloading] {
        assert!((number(&score(scene), "final_rate_deg") - 100.834).abs() < 5e-4, "{scene}");
    }
}

#[test]
fn a_delayed_dipole_is_whole_too() {
    let flight = &fly(&(text("bdot-rods.toml").replace("duration = 300", "duration = 5") + "delay = 0.25"))[0];
    let [field, dipole] = ["B", "dipole"].map(|prefix| vectors(flight, prefix));
    // There are 20 rows in a period, and 5 in the delay.
    let commanded = -2e-5 * (field[40] - field[20]) / field[40].norm_squared();
    assert!((dipole[45] - commanded).norm() < 1e-12 * commanded.norm());
}

/// The first period has no Ḃ yet, so no dipole.
#[test]
fn magnetorquers_that_detumble_at_their_limit_are_saturated() {
    let output = run_on_fixture("rods-saturated.toml", "run", &["--json"]);
    assert_eq!(output.controllers()[0]["saturated_time"], 1800.0 - 0.5);
    assert!(!output.stderr.contains("default gains"), "{output:?}");
}

#[test]
fn a_script_whose_state_is_hidden_has_no_linear_model() {
    let counter =
        "fn init(p) { this.n = 0; } fn torque(m, p) { this.n += 1; -8 * m.mrp - (5 + 5 * (this.n % 3)) * m.rate }";
    for scene in [text("hidden-state.toml"), script_scene(counter)] {
        let model = run_on_scene(&scene, "linear", &["--json"]).controllers().remove(0);
        assert!(model["stable"].is_null() && model["reason"].as_str().unwrap().contains("`this`"), "{model}");
    }
    let constant = script_scene("let k = 8.0; fn torque(m, p) { -k * m.mrp - 10 * m.rate + vector(sin(m.t), 0, 0) }");
    assert_eq!(run_on_scene(&constant, "linear", &["--json"]).controllers()[0]["stable"], true);
}

#[test]
fn gains_that_change_at_any_time_in_the_run_have_no_linear_model() {
    for source in [
        "fn torque(m, p) { (if m.t > 39.5 { -1 } else { -9 }) * (m.mrp + m.rate) }",
        "fn torque(m, p) { (if m.t > 3.0 && m.t < 3.25 { -9 } else { -1 }) * (m.mrp + m.rate) }",
        "fn init(p) { this.t = 0.0; } fn torque(m, p) { this.t += m.dt; (if this.t > 9.0 { -9 } else { -1 }) * (m.mrp + m.rate) }",
    ] {
        let model = run_on_scene(&script_scene(source), "linear", &["--json"]).controllers().remove(0);
        assert!(
            model["reason"].as_str().is_some_and(|reason| reason.contains("change with time")),
            "{source}: {model}"
        );
    }
}

/// A sampled spring with no damper is unstable at any stiffness, since the hold lags by half a period.
#[test]
fn a_loop_that_grows_however_slowly_has_no_delay_margin() {
    let model = run_on_fixture("delay-margin.toml", "linear", &["--json"]).controllers().remove(0);
    assert!(model["stable"] == false && model["delay_margin"].is_null(), "{model}");
    for stiffness in ["20", "0.2", "2e-3", "2e-5"] {
        let output = run_on_fixture("delay-margin.toml", "run", &["--set", &format!("controller.pd.k1={stiffness}")]);
        assert_eq!(output.exit_code, Some(1), "{output:?}");
    }
    let study = run_on_fixture("delay-margin.toml", "batch", &["--runs", "1", "--out", "-"]);
    assert!(study.stdout.trim_end().ends_with(",,,,false"), "{study:?}");
    assert!(study.stderr.lines().any(|line| line.contains("delay margin") && line.contains("none")), "{study:?}");
}

#[test]
fn a_run_that_ends_while_crossing_the_pointing_cone_has_not_settled() {
    let output = run_on_fixture("settles-in-passing.toml", "run", &["--json"]);
    assert!(output.controllers()[0]["settling_time"].is_null() && output.exit_code == Some(1));
    assert!(output.stderr.contains("crossing it at 33"), "{output:?}");
    // Critically damped, the error is 30° (1 + t) e^−t, which is 3° at 3.89 s.
    let damped = ["controller.pid.kd=20", "time.duration=4", "pointing.cone=3 deg"];
    let settled = Scene::parse(&text("settles-in-passing.toml")).unwrap().with(&damped).unwrap().fly();
    assert!((settled[0].score().settling_time.unwrap() - 3.89).abs() < 0.03);
}

#[test]
fn a_varied_key_means_the_same_in_any_case() {
    let capital = text("vary-capital.toml");
    let study = |scene: &str| run_on_scene(scene, "batch", &["--runs", "4", "--out", "-"]).stdout;
    let plain = study(&capital.replace("Spacecraft.", "spacecraft."));
    assert_eq!(plain.lines().count(), 5);
    assert_eq!(study(&capital), plain);
    let twice = capital + "[[vary]]\nkey = 'SPACECRAFT.Inertia'\nkind = 'inertia'";
    run_on_scene(&twice, "run", &[]).assert_refused(&["nothing else varies"]);
}

#[test]
fn a_param_that_the_script_never_reads_is_warned_of_wherever_it_is_set() {
    let scene = text("param-typo.toml");
    let event = scene.clone() + "[[event]]\nat = 1\nset = { 'controller.mine.params.Kp' = 20 }";
    let varied = scene.clone() + "[[vary]]\nkey = 'controller.mine.params.Kp'\nkind = 'uniform'\nfrom = 1\nto = 2";
    for output in [
        run_on_scene(&scene, "run", &["--set", "controller.mine.params.Kp=20"]),
        run_on_scene(&event, "run", &[]),
        run_on_scene(&varied, "batch", &["--runs", "1"]),
    ] {
        assert!(output.stderr.contains("params.Kp` has no effect") && output.stderr.contains("`K`"), "{output:?}");
    }
    assert_eq!(run_on_scene(&scene, "run", &[]).stderr, "");
}

#[test]
fn an_event_sets_a_param_whatever_it_is_called() {
    for name in ["period", "name", "law", "script", "source", "log"] {
        let torque = column(&fly(&text("param-named-period.toml").replace("period", name))[0], "u_x");
        assert_eq!([torque[0], *torque.last().unwrap()], [0.005, 0.006], "{name}");
    }
    let own = text("param-named-period.toml").replace("params.period", "period");
    run_on_scene(&own, "run", &[]).assert_refused(&["cannot change during a run"]);
}

/// The reduced masses are 100·50/150 and 150·50/200 kg, each 1 m from the centre of mass.
#[test]
fn a_second_capture_counts_the_first_loads_mass() {
    let rate = fly(&text("two-captures.toml"))[0].score().final_rate_deg.to_radians();
    assert!((rate - 10.0 / (10.0 + 100.0 / 3.0 + 37.5)).abs() < 1e-12);
}

/// The estimate is 200° from the target, so its short way is 160°.
#[test]
fn the_shortest_path_is_chosen_from_the_estimate() {
    assert!((fly(&text("long-way-round.toml"))[0].score().path_deg - 160.0).abs() < 0.5);
}

/// The gyro's bias alone turns the estimate through 270°, and the law follows it, with no jump at 180°.
#[test]
fn the_estimates_sign_does_not_follow_the_truth() {
    let scene = "time.duration = 270\nspacecraft.inertia = 10\nestimator.kind = 'gyro'
        sensors.rate_bias = { value = [0, 0, 1], unit = 'deg/s' }\ncontroller = [{ law = 'quaternion-feedback' }]";
    assert!((fly(scene)[0].score().path_deg - 270.0).abs() < 5.0);
}

#[test]
fn default_gains_that_are_too_slow_for_the_run_are_named() {
    let message = run_on_fixture("slender.toml", "run", &[]).stderr;
    assert!(["default gains", "`k1`", "`k2`", "`time.step`"].iter().all(|words| message.contains(words)), "{message}");
    let corrected = run_on_fixture("slender.toml", "run", &["--set", "time.step=0.01", "--json"]);
    assert!(corrected.stderr.is_empty() && corrected.controllers()[0]["settling_time"].is_number(), "{corrected:?}");
}

#[test]
fn a_power_is_the_same_compiled_and_interpreted() {
    let compiled = text("cube.toml");
    let interpreted = compiled.replace("{ plot", "{ for i in 0..1 {} plot");
    assert_ne!(compiled, interpreted);
    assert_eq!(column(&fly(&compiled)[0], "c"), column(&fly(&interpreted)[0], "c"));
}

#[test]
fn a_run_that_stops_has_no_final_metrics() {
    let scene = script_scene("fn torque(m, p) { -8*m.mrp - m.rate/norm(m.rate) }");
    let stopped = score(&scene);
    assert!(stopped["final_error_deg"].is_null() && stopped["final_rate_deg"].is_null(), "{stopped}");
    for field in ["first_error_deg", "error_at_stop_deg"] {
        assert!((number(&stopped, field) - 100.0).abs() < 1e-9);
    }
    let output = run_on_scene(&scene, "run", &[]);
    assert!(output.stdout.contains("100° at the stop"), "{output:?}");
    assert!(output.stderr.contains("the torque is not a number") && !output.stderr.contains("gains"));
    let study = run_on_scene(&scene, "batch", &["--runs", "1", "--out", "-"]).stdout;
    assert!(study.contains(",diverged,,,") && !study.contains("NaN"), "{study}");
    assert_eq!(fly(&scene)[0].score(), fly(&scene)[0].score());
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_script_with_a_thousand_events_fits_in_a_gigabyte() {
    let functions: String =
        (0..4000).map(|k| format!("fn unused_{k}(a, b) {{ a * b + {k} - a / (b + 1.5) * (a - b) }}\n")).collect();
    let events = "[[event]]\nat = 1\nset = { 'controller.script.params.k' = 2 }\n".repeat(1000);
    let scene = script_scene(&(functions + "fn torque(m, p) { -p.k * m.rate }")) + "params.k = 1\n" + events.as_str();
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("scene.toml"), scene).unwrap();
    let output = shell(folder.path(), "ulimit -v 1000000; slewlab run scene.toml --set time.duration=2");
    assert_eq!(output.exit_code, Some(0), "{output:?}");
}

/// The study cannot get further ahead of its reader than a pipe holds, which is far less than all its rows.
#[test]
fn a_study_runs_the_files_that_it_started_with() {
    use std::io::{BufRead, BufReader};
    let folder = tempfile::tempdir().unwrap();
    let write = |torque: u32, turn: u32| {
        fs::write(folder.path().join("law.rhai"), format!("fn torque(m, p) {{ vector({torque}, 0, 0) }}")).unwrap();
        fs::write(
            folder.path().join("target.csv"),
            format!("t,roll_deg,pitch_deg,yaw_deg\n0,0,0,{turn}\n9,0,0,{turn}\n"),
        )
        .unwrap();
    };
    write(1, 5);
    let scene = "time = { duration = 0.2, step = 0.1 }\nspacecraft.inertia = 10
        reference = { kind = 'file', path = 'target.csv' }\ncontroller = [{ law = 'script', script = 'law.rhai' }]
        vary = [{ key = 'pointing.cone', kind = 'uniform', from = 0.1, to = 0.2 }]";
    fs::write(folder.path().join("scene.toml"), scene).unwrap();
    let mut command = slewlab(folder.path());
    command.args(["batch", "scene.toml", "--runs", "2000", "--jobs", "1", "--out", "-"]);
    let mut study = command.stdout(std::process::Stdio::piped()).stderr(std::process::Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(study.stdout.take().unwrap()).lines().map(Result::unwrap).skip(1);
    let figures = |line: String| line.split(',').skip(6).take(6).collect::<Vec<_>>().join(",");
    let first = figures(lines.next().unwrap());
    write(20, 50);
    assert_eq!(lines.map(figures).filter(|later| *later == first).count(), 1999);
    assert!(study.wait().unwrap().success());
}

fn check(lesson: &str) -> CliOutput {
    run_on_scene(lesson, "check", &[])
}

#[test]
fn a_lesson_cannot_quote_a_time_that_its_run_never_reaches() {
    let lesson = text("past-end.md");
    for (formula, words) in [
        (r#"at("pd","w_x",5000)"#, "ends at 70 s"),
        (r#"mean("pd","w_x",5000,6000)"#, "ends at 70 s"),
        (r#"least("pd","w_x",20,10)"#, "ends before it starts"),
    ] {
        let output = check(&lesson.replace(r#"at("pd","w_x",5000)"#, formula));
        assert!(output.exit_code == Some(1) && output.stdout.contains(words), "{output:?}");
    }
    assert_eq!(check(&lesson.replace("5000", "70")).exit_code, Some(0));
}

#[test]
fn a_solution_that_fails_names_the_controller() {
    let lesson = "# T\n## One\n```toml step\nscene = 'eigenaxis'\ncontrollers = ['quaternion-feedback']\n```
## Two\n```toml step\ngoal = { settling_time = 20 }
solution = { controller.quaternion-feedback.k = 0.2, controller.quaternion-feedback.d = 0.6 }\n```";
    let output = check(lesson);
    assert!(output.stdout.contains("`pd` misses") && output.stdout.contains("`controllers`"), "{output:?}");
}

#[test]
fn a_no_break_space_after_a_lessons_marks_is_a_space() {
    let lesson =
        "#\u{a0}My title\n##\u{202f}One\n-\u{a0}[\u{a0}] No\n-\u{a0}[x]\u{a0}Yes\n\n```toml step\nscene = 'flip'\n```";
    let message = check(lesson).stdout;
    assert!(message.contains("My title: 1 steps") && message.contains("the wrong answer “No”"), "{message}");
}

/// The slew needs k1 of about 1e7 times its default.
#[test]
fn tuning_says_which_gain_reached_its_bound() {
    let scene = "time = { duration = 20, step = 0.1 }\ncontroller = [{ law = 'pd' }]\ngoal = [{ settling_time = 15 }]
        spacecraft = { inertia = 10, bandwidth = 1e-4, attitude = { axis = [0, 0, 1], angle = '60 deg' } }";
    let output = run_on_scene(scene, "tune", &["-o", "tuned.toml", "--tries", "300"]);
    assert!(
        output.exit_code == Some(1) && output.stdout.contains("`k1` reached the search's upper bound"),
        "{output:?}"
    );
}

#[test]
fn drag_where_the_density_table_is_coarse_is_warned_of() {
    let message = |altitude: &str, rest: &str| {
        let scene = format!(
            "time.duration = 1\nspacecraft.inertia = 10\norbit.altitude = '{altitude}'
            controller = [{{ law = 'none' }}]\ndisturbance = [{{ kind = 'drag'{rest} }}]"
        );
        run_on_scene(&scene, "run", &[]).stderr
    };
    assert!(["130 km", "1500 km"].iter().all(|altitude| message(altitude, "").contains("give a `density`")));
    assert_eq!([message("150 km", ""), message("1000 km", ""), message("130 km", ", density = 8.5e-9")], ["", "", ""]);
}

#[test]
fn a_flag_that_has_no_effect_gets_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, flag) in [
        (&["list", "--set", "a=1"][..], "--set"),
        (&["run", "flip", "--set", "time.duration=1", "--out", "runs", "--epoch", "2026-03-20T12:00:00"], "--epoch"),
    ] {
        let output = run_cli(folder.path(), arguments);
        assert!(output.exit_code == Some(0) && output.stderr.contains(&format!("{flag} is not used")), "{output:?}");
    }
}

#[test]
fn no_message_contradicts_itself() {
    let spacecraft = "spacecraft.inertia = 10\ncontroller = [{ law = 'pd' }]\n";
    let flags = format!("{spacecraft}actuator = {{ kind = 'wheels', axes = 'pyramid', working = [1, 1, 1, 0] }}");
    run_on_scene(&flags, "run", &[]).assert_refused(&["each true or false, but it holds a number"]);
    let assigned = run_on_scene(&script_scene("fn torque(m, p) { m.t = 1.0; m.rate }"), "run", &[]).stderr;
    assert!(assigned.contains("`m.t` is a measurement, which cannot be changed"), "{assigned}");
    let unknown = run_on_scene(&format!("{spacecraft}orbit.zzz = 1"), "run", &[]).stderr;
    assert_eq!(unknown.matches("`altitude`").count(), 1, "{unknown}");
}
