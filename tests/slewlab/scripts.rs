//! Scripted control laws: they match the built-in ones, report errors by line, and are sandboxed.

use std::fs;

use crate::support::*;

const SPACECRAFT: &str = "
time = { duration = 30, step = 0.02 }
spacecraft = { inertia = [[10, 1, -0.5], [1, 14, 0.7], [-0.5, 0.7, 18]], inertia_error = -0.4, attitude = { mrp = [0.3, -0.2, 0.2] }, rate = [0.1, 0, -0.2] }
disturbance = [{ kind = 'constant', torque = [0.2, -0.1, 0.15] }]
sensors = { quaternion_noise = 0.001, rate_noise = 0.001 }
";

fn max_attitude_difference(scene: &str) -> f64 {
    let [scripted, built_in] = <[_; 2]>::try_from(fly(scene)).unwrap().map(|flight| attitudes(&flight, "q"));
    assert!(scripted.len() == 1501 && angle_between(&scripted[0], &scripted[1500]) > 0.5);
    max_of(scripted.iter().zip(&built_in).map(|(a, b)| angle_between(a, b)))
}

/// Runs a scene from another folder, with the script as a file beside the scene.
fn run(script: &str, options: &[&str]) -> (CliOutput, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let home = folder.path().join("work");
    let controllers = "controller = [{ name = 'mine', law = 'script', script = 'my_law.rhai', params = { k1 = 8, k2 = 10 } }, { law = 'pd' }]";
    fs::create_dir(&home).unwrap();
    fs::write(home.join("scene.toml"), format!("{SPACECRAFT}{controllers}")).unwrap();
    fs::write(home.join("my_law.rhai"), script).unwrap();
    (CliOutput::of(slewlab(folder.path()).args(["run", "work/scene.toml"]).args(options)), folder)
}

#[test]
fn the_scripted_pd_is_the_built_in_one() {
    let pair = "controller = [{ law = 'script', script = 'pd', params = { k1 = 8, k2 = 10 } }, { law = 'pd', k1 = 8, k2 = 10 }]
        event = [{ at = 5, set = { 'controller.script.params.k1' = 20, 'controller.pd.k1' = 20 } }]";
    assert!(max_attitude_difference(&format!("{SPACECRAFT}{pair}")) < 1e-9);
}

#[test]
fn the_scripted_adaptive_law_is_its_built_in_twin() {
    let gains = "k1 = 14, k2 = 14, inertia_gain = 300, torque_gain = 6, cross_gain = 0.4";
    let pair = format!(
        "reference = {{ kind = 'coning', precession = 0.2, spin = 0.3 }}
        controller = [{{ law = 'script', script = 'adaptive', params = {{ {gains} }} }}, {{ law = 'adaptive-type1', {gains} }}]"
    );
    assert!(max_attitude_difference(&format!("{SPACECRAFT}{pair}")) < 1e-9);
}

#[test]
fn the_integral_and_the_adaptive_examples_remove_the_error_that_pd_leaves() {
    let [pd, pid, adaptive] =
        <[_; 3]>::try_from(fly_built_in("own-law", &[])).unwrap().map(|it| it.score().final_error_deg);
    assert!(pd > 4.0 && pid < 0.1 * pd && adaptive < 0.1 * pd, "{pd} {pid} {adaptive}");
}

#[test]
fn ways_of_writing_one_law_run_alike() {
    let error = |script: &str| run(script, &["--json"]).0.controllers()[0]["final_error_deg"].as_f64().unwrap();
    let expected = error(
        "fn init(p) { this.i = 0.0 * vector(1, 1, 1); } fn torque(m, p) { this.i += m.dt * m.mrp; -p.k1 * m.mrp - p.k2 * m.rate_error - 2 * this.i }",
    );
    for script in [
        "fn init(p) { #{ i: [0, 0, 0] } } fn torque(m, p) { this.i += m.mrp * m.dt; -p.k1 * m.mrp - p.k2 * m.rate_error - 2 * this.i }",
        "fn init(p) { this = [0.0, 0.0, 0.0]; } fn torque(x, g) { this = this + x.dt * x.mrp; return -(g.k1 * x.mrp + g.k2 * x.rate + this * 2); }",
        "const KI = 2; fn torque(m, p) { if m.t == 0.0 { this.i = m.mrp * 0; } this.i += m.dt * m.mrp;
            let u = diag([8, 8, 8]) * m.mrp + 10 * identity() * m.rate_error + KI * this.i; [-u.x, -u[1], -u.dot([0, 0, 1])] }",
    ] {
        assert!((error(script) - expected).abs() < 1e-9, "{script}");
    }
}

#[test]
fn plots_become_columns_even_if_they_start_late() {
    let script = r#"fn torque(m, p) { plot("time", m.t); if m.t > 20 { plot("=late", m.rate); plot("t", 1); } print("hello"); -p.k2 * m.rate }"#;
    let (output, folder) = run(script, &["--out", "out", "--json"]);
    assert_eq!(output.controllers()[0]["status"], "ok");
    let text = fs::read_to_string(folder.path().join("out/mine.csv")).unwrap();
    let lines: Vec<_> = text.lines().collect();
    assert!(lines[0].ends_with("h_z,time,'=late_x,'=late_y,'=late_z,plot_t,H_x,H_y,H_z,energy"), "{}", lines[0]);
    let own = |line: usize| lines[line].rsplitn(5, ',').last().unwrap();
    assert!(own(2).ends_with(",0.02,NaN,NaN,NaN,NaN") && own(1501).ends_with(",1.0"), "{}", lines[2]);
}

#[test]
fn an_error_is_shown_at_its_line() {
    for (third_line, words) in [
        ("-p.k1 * * m.mrp", "my_law.rhai:3:"),
        ("-p.k1 * m.mpr", "`m` has no `mpr`; it has `t`"),
        ("-p.k3 * m.mrp", "there is no `k3`"),
        ("m.mrp * m.rate", "two vectors cannot be multiplied"),
        ("m.mrp + 1", "there is no `+ (vector, whole number)`"),
        ("m.mrp[3]", "numbered 0, 1 and 2"),
        ("if m.t > 3 { throw \"too late\" } m.mrp", "too late"),
    ] {
        let (output, _) = run(&format!("// A law.\nfn torque(m, p) {{\n{third_line}\n}}"), &[]);
        assert_eq!(output.exit_code, Some(2), "{output:?}");
        assert!(output.stderr.contains("my_law.rhai:3:") && output.stderr.contains(words), "{}", output.stderr);
    }
    for (script, words) in [("", "must define `fn torque(m, p)`"), ("fn torque(m, p) { 1 }", "must give a vector")] {
        assert!(run(script, &[]).0.stderr.contains(words), "{script}");
    }
    run("", &["--set", "controller.mine.script=gone.rhai"]).0.assert_refused(&["gone.rhai", "does not exist"]);
    run("", &["--set", "controller.mine.script=."]).0.assert_refused(&["not an ordinary file"]);
    assert_eq!(run("fn torque(m, p) { m.mrp / 0.0 }", &[]).0.exit_code, Some(1));
}

#[test]
fn a_script_cannot_touch_files_sleep_loop_or_fill_memory() {
    let big = "let big = []; big.pad(900, identity());";
    for (body, words) in [
        ("import \"my_law\" as other;".to_owned(), "reserved"),
        ("open_file(\"my_law.rhai\");".to_owned(), "there is no `open_file"),
        ("eval(\"1\");".to_owned(), "eval"),
        ("sleep(1000);".to_owned(), "cannot sleep"),
        ("sleep(1000.0);".to_owned(), "cannot sleep"),
        ("loop {}".to_owned(), "stopped"),
        ("loop { try { loop {} } catch {} }".to_owned(), "stopped"),
        ("torque(m, p);".to_owned(), "too deep"),
        ("let s = \"x\"; loop { s += s; }".to_owned(), "memory"),
        ("let a = []; a.pad(1000000000000, 0);".to_owned(), "memory"),
        ("let a = [1]; loop { a = [a, a]; }".to_owned(), "memory"),
        ("let a = [1]; loop { a[0] = a; }".to_owned(), "stopped"),
        ("loop { this.a = this; this.b = this; }".to_owned(), "stopped"),
        ("let i = 0; loop { this[`${i}`] = this; i += 1; }".to_owned(), "stopped"),
        (format!("{big} this[`${{m.t}}`] = big;"), "memory"),
        (format!("{big} let all = #{{}}; for i in 0..99999 {{ all[`${{i}}`] = big; }}"), "stopped"),
        ("let f = Fn(\"torque\"); loop { f = f.curry(f, f); }".to_owned(), "Fn"),
        (format!("{}1{};", "(".repeat(5000), ")".repeat(5000)), "nested too deeply"),
    ] {
        let (output, _) = run(&format!("fn torque(m, p) {{ {body} m.mrp }}"), &[]);
        assert!(output.exit_code == Some(2) && output.stderr.contains(words), "{body}: {output:?}");
    }
    let (output, _) = run("loop {} fn torque(m, p) { m.mrp }", &["--json"]);
    assert_eq!(output.controllers().iter().map(|it| it["status"].clone()).collect::<Vec<_>>(), ["diverged", "ok"]);
}
