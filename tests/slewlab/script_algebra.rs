//! The algebra of scripts against hand calculations, and the older meanings that it must leave alone.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::support::*;

/// `a` has the determinant 25, `g` is three orthogonal wheels and a skewed one, and `q` is 90° about z.
const VALUES: &str = "let a = [[2, 1, 0], [0, 3, 1], [1, 0, 4]]; let v = vector(1, -2, 3);
    let g = [vector(1, 0, 0), vector(0, 1, 0), vector(0, 0, 1), vector(1, 1, 1)];
    let q = quaternion(0, 0, sqrt(0.5), sqrt(0.5));";

fn scene(script: &str) -> String {
    format!(
        "time = {{ duration = 0.2, step = 0.1 }}\nspacecraft.inertia = 10\n[[controller]]\nlaw = 'script'\nsource = '''\n{script}'''"
    )
}

/// Asserts a formula's entries in the first call, which is interpreted, and in the second, which may be compiled.
#[track_caller]
fn assert_entries(functions: &str, formula: &str, expected: &[f64]) {
    let plots: String = (0..expected.len()).map(|k| format!("plot(\"e{k}\", result[{k}]);")).collect();
    let script = format!("{functions} fn torque(m, p) {{ {VALUES} let result = {formula}; {plots} m.rate }}");
    let flight = &fly(&scene(&script))[0];
    assert_eq!(flight.score().cause, None, "{formula}");
    for (k, expected) in expected.iter().enumerate() {
        let found = column(flight, &format!("e{k}"));
        assert!(found[..2].iter().all(|it| (it - expected).abs() < 1e-14), "{formula} has {found:?} at {k}");
    }
}

#[test]
fn matrices_match_hand_calculations() {
    for (formula, expected) in [
        ("a * v", [0.0, -3.0, 13.0]),
        ("matrix(a) * [1, -2, 3]", [0.0, -3.0, 13.0]),
        ("transpose(a) * v", [5.0, -5.0, 10.0]),
        ("[vector(2, 1, 0), vector(0, 3, 1), vector(1, 0, 4)] * v", [5.0, -5.0, 10.0]),
        ("diag(a * a)", [4.0, 9.0, 16.0]),
        ("(2 * a - identity() + a / 2 - a) * [1, 0, 0]", [2.0, 0.0, 1.5]),
        ("add(a, -a) * v + diag(a)", [2.0, 3.0, 4.0]),
        ("vector(trace(a), det(a), norm(a) ** 2 / 32)", [9.0, 25.0, 1.0]),
        ("solve(a, [0, -3, 13])", [1.0, -2.0, 3.0]),
        ("inverse(a) * [0, -3, 13]", [1.0, -2.0, 3.0]),
        ("pinv(a) * [0, -3, 13]", [1.0, -2.0, 3.0]),
        ("pinv(diag([2, 0, 4])) * v", [0.5, 0.0, 0.75]),
        ("skew(v) * [4, 5, 6]", [-27.0, 6.0, 13.0]),
        ("{ let b = identity(); b[0] = [0, 5, 0]; b += a; b * v }", [-10.0, -5.0, 16.0]),
    ] {
        assert_entries("", formula, &expected);
    }
}

#[test]
fn functions_apply_to_each_axis() {
    for (formula, expected) in [
        ("tanh(ln(vector(1, 2, 3)))", [0.0, 0.6, 0.8]),
        ("sqrt([4, 9, 0.25])", [2.0, 3.0, 0.5]),
        ("v ** 2", [1.0, 4.0, 9.0]),
        ("pow(v, 3)", [1.0, -8.0, 27.0]),
        ("vector(4, 16, 1) ** -0.5", [0.5, 0.25, 1.0]),
        ("signed_pow(vector(-4, 0, 9), 0.5)", [-2.0, 0.0, 3.0]),
        ("vector(signed_pow(-3.0, 2), signed_pow(0.0, 0), limit(-3, 2))", [-9.0, 0.0, -2.0]),
    ] {
        assert_entries("", formula, &expected);
    }
}

/// GGᵀ = I + 11ᵀ has the inverse I − 11ᵀ/4, and (1, 1, 1, −1) spans G's null space.
#[test]
fn allocation_to_any_wheels_matches_hand_calculations() {
    for (formula, expected) in [
        ("pinv(g) * v", &[0.5, -2.5, 2.5, 0.5][..]),
        ("pinv([[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]]) * v", &[0.5, -2.5, 2.5, 0.5]),
        ("{ g[1] = [0, 0, 0]; pinv(g) * v }", &[3.0, 0.0, 5.0, -2.0]),
        ("{ g[1] *= 0; g[3] *= 0; pinv(g) * v }", &[1.0, 0.0, 3.0, 0.0]),
        ("pinv([g[0], g[3], g[2]]) * v", &[3.0, -2.0, 5.0]),
        ("pinv([g[0], g[0]]) * v", &[0.5, 0.5]),
        ("pinv([g[3]]) * v", &[2.0 / 3.0]),
        ("pinv(0 * g) * v", &[0.0; 4]),
        ("g * [1, 2, 3, 4]", &[5.0, 6.0, 7.0]),
        ("transpose(g) * v", &[1.0, -2.0, 3.0, 2.0]),
        ("pinv(transpose(g)) * [1, -2, 3, 2]", &[1.0, -2.0, 3.0]),
        ("diag(g * transpose(g))", &[2.0; 3]),
        ("[4, 0, 0, 0] - pinv(g) * g * [4, 0, 0, 0]", &[1.0, 1.0, 1.0, -1.0]),
        ("(identity(4) - pinv(g) * g) * [4, 0, 0, 0]", &[1.0, 1.0, 1.0, -1.0]),
        ("pinv(g * diag([1, 0, 1, 1])) * v", &[3.0, 0.0, 5.0, -2.0]),
        ("g[to_int(3.0)]", &[1.0; 3]),
        ("add(2 * [1, 2, 3, 4], -[1, 1, 1, 1] / 2)", &[1.5, 3.5, 5.5, 7.5]),
        ("limit([1, -5, 3, 0], 2)", &[1.0, -2.0, 2.0, 0.0]),
        ("[dot([1, 2, 3, 4], [1, 1, 1, 1]), norm([1, 1, 1, 1]), (pinv(g) * v).len(), v.len()]", &[10.0, 2.0, 4.0, 3.0]),
        ("{ let all = []; for x in v { all.push(x); } all }", &[1.0, -2.0, 3.0]),
    ] {
        assert_entries("", formula, expected);
    }
}

#[test]
fn quaternions_follow_hamilton_with_the_scalar_last() {
    for (formula, expected) in [
        ("quaternion(1, 0, 0, 0) * quaternion(0, 1, 0, 0)", &[0.0, 0.0, 1.0, 0.0][..]),
        ("quaternion([2, 3, 4], 1) * [6, 7, 8, 5]", &[12.0, 30.0, 24.0, -60.0]),
        ("conjugate(q)", &[0.0, 0.0, -FRAC_1_SQRT_2, FRAC_1_SQRT_2]),
        ("rotate(q, v)", &[2.0, 1.0, 3.0]),
        ("rotate(3 * q, v)", &[2.0, 1.0, 3.0]),
        ("(q * quaternion(v, 0) * conjugate(q)).vector", &[2.0, 1.0, 3.0]),
        ("{ q.x = 1; q[1] = 2; q.z = 2; q.w = 4; vector(norm(q), q.y, (q - q / 2).w) }", &[5.0, 2.0, 2.0]),
    ] {
        assert_entries("", formula, expected);
    }
}

#[test]
fn a_scripts_own_function_takes_the_place_of_a_built_in_one() {
    for name in ["matrix", "skew", "trace", "det", "pinv", "conjugate", "quaternion", "tanh", "sqrt"] {
        assert_entries(&format!("fn {name}(x) {{ 2 * x }}"), &format!("{name}(v)"), &[2.0, -4.0, 6.0]);
        assert_entries(&format!("fn {name}() {{ 2 * this }}"), &format!("v.{name}()"), &[2.0, -4.0, 6.0]);
    }
    for name in ["solve", "add", "rotate", "pow", "signed_pow", "quaternion"] {
        assert_entries(&format!("fn {name}(x, k) {{ k * x }}"), &format!("{name}(v, 2)"), &[2.0, -4.0, 6.0]);
    }
    assert_entries("", "{ let skew = 2; let matrix = v; skew * matrix }", &[2.0, -4.0, 6.0]);
}

#[test]
fn lists_still_join_append_and_serve_as_vectors() {
    for (formula, expected) in [
        ("[1, 2, 3] + [4, 5, 6]", &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0][..]),
        ("[(a + a).len(), (g + g).len(), a[1][2], a[2][1]]", &[6.0, 8.0, 1.0, 0.0]),
        ("{ let all = [1, 2]; all += 3; all += [4, 5]; all }", &[1.0, 2.0, 3.0, 4.0, 5.0]),
        ("{ a += identity(); [a.len(), a[0][0]] }", &[4.0, 2.0]),
        ("{ let sum = [1, 1, 1]; sum += v; sum.push(7); sum }", &[2.0, -1.0, 4.0, 7.0]),
        ("{ let sum = [1, 1, 1]; sum -= v; sum.push(7); sum }", &[0.0, 3.0, -2.0, 7.0]),
        ("2 * [1, 2, 3] + [1, 1, 1]", &[3.0, 5.0, 7.0]),
        ("vector((-[1, 2, 3]).y, ([1, 2, 3] - v).y, (identity() * [1, 2, 3]).z)", &[-2.0, 4.0, 3.0]),
    ] {
        assert_entries("", formula, expected);
    }
}

#[test]
fn bad_algebra_names_its_cause() {
    for (formula, words) in [
        ("solve([[1, 2, 3], [4, 5, 6], [7, 8, 9]], v)", "has no inverse"),
        ("det([[1, 2], [3, 4]])", "a 3×3 matrix is needed"),
        ("[[1, 2, 3], [4, 5]] * v", "rows that have the same length"),
        ("[[], []] * v", "rows that have the same length"),
        ("g * v", "a 3×4 matrix and a list of 3 cannot be multiplied"),
        ("[1, 2, 3, 4] - v", "a list of 4 and a list of 3 cannot be subtracted"),
        ("[1, 2, 3] * v", "two vectors cannot be multiplied"),
        ("dot([1, 2], v)", "as many numbers"),
        ("pinv(m.wheel_axes)", "no reaction wheels"),
        ("pinv([[1, 2], [3, 4]])", "three rows or three columns"),
        ("pinv(g + g + g + g + g)", "at most 16 rows and columns"),
        ("sqrt(a)", "a list of numbers is needed"),
        ("inverse(g)", "`pinv`"),
        ("identity(17)", "from 1 to 16 rows"),
        ("identity(-1)", "from 1 to 16 rows"),
        ("g[1.0]", "`to_int`"),
        ("g.T", "`transpose(a)`"),
        ("q * v", "`rotate(q, v)`"),
        ("q[4]", "numbered 0 to 3"),
        ("conjugate(v)", "a quaternion is needed"),
        ("quatconj(q)", "write `conjugate`"),
    ] {
        let cause = fly(&scene(&format!("fn torque(m, p) {{ {VALUES} {formula}; v }}")))[0].score().cause.clone();
        assert!(cause.as_ref().is_some_and(|it| it.contains(words)), "{formula}: {cause:?}");
    }
}

#[test]
fn an_assignment_that_does_not_do_what_it_seems_to_is_warned_of() {
    for (line, advice) in [
        ("let a = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]; a += identity();", "`+=` appends"),
        ("let speeds = m.wheel_speeds; speeds += [1, 1, 1, 1];", "`+=` appends"),
        ("m.wheel_speeds + [1, 1, 1, 1];", "`add(a, b)`"),
        ("m.rate.x = 0;", "changes nothing"),
        ("m.rate[0] = 0;", "changes nothing"),
    ] {
        let output = run_on_scene(&scene(&format!("fn torque(m, p) {{\n{line}\nm.rate }}")), "run", &[]);
        let is_warned = output.stderr.contains("`script`:2:") && output.stderr.contains(advice);
        assert!(output.exit_code == Some(0) && is_warned, "{line}: {output:?}");
    }
}
