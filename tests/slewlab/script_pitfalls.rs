//! Scripts with MATLAB and Python idioms, and scripts that nest too deeply for the stack.

use std::fs;

use slewlab::Scene;

use crate::support::*;

fn scene(script: &str) -> String {
    format!(
        "time = {{ duration = 0.1, step = 0.1 }}\nspacecraft.inertia = 10\n[[controller]]\nlaw = 'script'\nparams.k = 3\nsource = '''\n{script}'''"
    )
}

/// A scene whose script has `line` as its second line.
fn law(line: &str) -> String {
    scene(&format!("fn torque(m, p) {{\n{line}\nm.rate }}"))
}

/// The value of a formula in a script, and what the run prints on standard error.
fn value_of(formula: &str) -> (f64, String) {
    let text = law(&format!("let n = 4; let k = p.k; plot(\"x\", {formula});"));
    let output = run_on_scene(&text, "run", &[]);
    assert_eq!(output.exit_code, Some(0), "{output:?}");
    (column(&fly(&text)[0], "x")[0], output.stderr)
}

#[test]
fn a_spelling_that_means_something_else_keeps_its_value_and_is_warned_of_at_its_line() {
    for (formula, value, advice) in [
        ("3^2", 1.0, "`**`"),
        ("-p.k**2", 9.0, "`-(x**2)`"),
        ("1 + 2 * -3**2", 19.0, "brackets"),
        ("-(p.k + 1)**2", 16.0, "brackets"),
        ("log(100.0)", 2.0, "`ln`"),
        ("p.k.log()", 3f64.log10(), "`log10`"),
        ("1/2*p.k", 0.0, "`0.5`"),
        ("p.k**(1/3)", 1.0, "`1.0/3`"),
        ("1/n", 0.0, "`1.0 / n`"),
        ("([1, 2, 3] + [4, 5, 6])[0]", 1.0, "`vector(x, y, z)`"),
        ("if 0 < p.k < 5 { 1 } else { 0 }", 0.0, "`a < x && x < b`"),
        ("if abs(m.mrp) < 0.1 { 1 } else { 0 }", 0.0, "`norm(v)`"),
    ] {
        let (found, message) = value_of(formula);
        assert!(
            found == value && message.contains("`script`:2:") && message.contains(advice),
            "{formula} is {found}: {message}"
        );
    }
    let counted = scene("fn init(p) { this.n = 0; }\nfn torque(m, p) { this.n += 1; m.rate * (1 / this.n) }");
    assert!(run_on_scene(&counted, "batch", &["--runs", "1"]).stderr.contains("whole numbers divide"));
}

#[test]
fn the_usual_mathematics_works_on_whole_numbers_with_no_warning() {
    use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_10, SQRT_2};
    for (formula, value) in [
        ("sqrt(2)", SQRT_2),
        ("sin(1)", 0.841_470_984_807_896_5),
        ("atan2(1, 0)", FRAC_PI_2),
        ("atan2(p.k, 3)", FRAC_PI_4),
        ("atan2(0.0, p.k)", 0.0),
        ("ln(10)", LN_10),
        ("log10(1000) + log2(8.0) + log(8, 2)", 9.0),
        ("pow(2, 3) + ceil(0.5) + hypot(3, 4) + limit(5, 2) + exp(0)", 17.0),
        ("-(p.k**2)", -9.0),
        ("(-p.k)**2", 9.0),
        ("1 - p.k**2", -8.0),
        ("-p.k**3", -27.0),
        ("4/2 + 1.0/2 + p.k*1/2 + n/8.0", 4.5),
        ("if (p.k > 1) ^ (p.k > 5) { 1 } else { 0 }", 1.0),
    ] {
        let (found, message) = value_of(formula);
        assert!((found - value).abs() < 1e-14 && message.is_empty(), "{formula} is {found}: {message}");
    }
    assert_eq!(run_cli(&std::env::temp_dir(), &["run", "own-law"]).stderr, "");
}

#[test]
fn a_spelling_that_is_refused_gets_advice() {
    for (line, advice) in [
        ("p.k^2;", "write `**`"),
        ("m.mrp.^2;", "`**`"),
        ("m.mrp .* m.rate;", "`diag(a) * b`"),
        ("np.cross(m.mrp, m.rate);", "no prefix"),
        ("2 * pi;", "`PI()`"),
        ("eye(3);", "`identity()`"),
        ("if p.k > 1 and p.k < 5 {}", "`&&`"),
        ("if p.k > 1 {} elif p.k > 0 {}", "`else if`"),
        ("let a = [1, 0; 0, 1];", "a list of its rows"),
        ("m.inertia \\ m.rate;", "`solve(a, b)`"),
        ("% the gain", "`//`"),
        ("let half = .5;", "`0.5`"),
        ("gain = 2;", "`let`"),
    ] {
        let output = run_on_scene(&law(line), "run", &[]);
        assert!(output.exit_code == Some(2) && output.stderr.contains(advice), "{line}: {}", output.stderr);
    }
}

/// `inner` under a sum of about this many terms, in brackets of fifty.
fn nested_in_sum(inner: &str, terms: usize) -> String {
    (0..terms / 50).fold(inner.to_owned(), |sum, _| format!("({sum}{})", "+1.0".repeat(50)))
}

#[test]
fn a_tree_that_is_too_deep_is_refused_by_each_command() {
    let deep = fs::read_to_string(in_project("tests/deep-script.toml")).unwrap();
    run_on_scene(&deep, "run", &[]).assert_refused(&["nested too deeply"]);
    run_on_scene(&deep, "batch", &["--runs", "2"]).assert_refused(&["nested too deeply"]);
    let given_by_break = law(&format!("loop {{ break {}; }}", nested_in_sum("1.0", 300)));
    run_on_scene(&given_by_break, "run", &[]).assert_refused(&["nested too deeply"]);

    let folder = tempfile::tempdir().unwrap();
    let formula = (0..8).fold("1.0".to_owned(), |sum, _| format!("({sum}{})", "+1.0".repeat(30)));
    fs::write(
        folder.path().join("deep.md"),
        format!("## Deep\n```toml step\nscene = 'flip'\nchecks = '{formula} > 0'\n```"),
    )
    .unwrap();
    assert!(run_cli(folder.path(), &["check", "deep.md"]).stdout.contains("nested too deeply"));
}

/// Windows' main thread and a browser have 1 MiB. A quarter of that is left here for whatever calls the script.
#[test]
fn no_script_overflows_the_smallest_stack() {
    let run_on_small_stack = |script: String| {
        let work = move || Scene::parse(&scene(&script)).map(|scene| scene.fly()[0].score().cause.clone());
        std::thread::Builder::new()
            .stack_size(768 << 10)
            .spawn(work)
            .unwrap()
            .join()
            .unwrap()
            .map_err(|it| it.to_string())
    };
    let calling = |body: String| format!("fn f(n) {{ {body} }}\nfn torque(m, p) {{ m.rate * f(1.0) }}");
    assert_eq!(run_on_small_stack(calling(nested_in_sum("n", 150))), Ok(None));
    let deepest_that_parses =
        (0..30).fold("n".to_owned(), |sum, level| format!("({sum}{})", "+n".repeat(88 - 3 * level)));
    assert!(run_on_small_stack(calling(deepest_that_parses)).unwrap_err().contains("nested too deeply"));
    let nested = "let a = [1]; for i in 0..990 { a = [a]; }";
    for body in [
        nested_in_sum("f(n)", 150),
        format!("{}f(n){}", "if true { ".repeat(28), " }".repeat(28)),
        format!("{}f(n){}", "[n].map(abs).len() + abs(".repeat(20), ")".repeat(20)),
        format!("{}n.f(){}", "n.max(".repeat(20), ")".repeat(20)),
        format!("{nested} a == a; f(n)"),
        format!("{nested} `${{a}}`; f(n)"),
        "let a = [1]; loop { a[0] = a; }".to_owned(),
        "let a = [1]; loop { let b = [0]; b[0] = take(a); a = take(b); }".to_owned(),
        "let a = #{}; loop { let b = #{}; b.x = take(a); a = take(b); }".to_owned(),
        "let a = #{}; loop { a.x.x.x.x.x.x.x.x = a; }".to_owned(),
        "let a = #{}; loop { a[\"x\"] = a; }".to_owned(),
    ] {
        let outcome = run_on_small_stack(calling(body.clone()));
        assert!(outcome != Ok(None), "{body}");
    }
}
