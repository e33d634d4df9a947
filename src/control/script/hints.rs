//! Hints for MATLAB and Python syntax that Rhai rejects, each giving the Rhai equivalent.

/// Fragments to look for anywhere in the line of a syntax error, with their hints.
const IN_LINE: [(&[&str], &str); 13] = [
    (&["[:", ":]"], "`a[k]` is a matrix's row, or one of a list of vectors; for a column, write `transpose(a)[k]`"),
    (&[".^"], "write a power as `**`"),
    (&[".*", "./"], "to multiply axis by axis, write `diag(a) * b`"),
    (&["elif ", "elseif "], "write `else if`"),
    (&[" and ", " or ", " not "], "write `&&`, `||` and `!`"),
    (&["~="], "write `!=`"),
    (&[" @ "], "multiply matrices with `*`"),
    (&[" \\ "], "write `solve(a, b)`"),
    (&["' *", "'*"], "write `transpose(a)`, or `dot(a, b)` for vectors"),
    (&["def ", "function "], "start a function as `fn torque(m, p) {`, and end it with `}`"),
    (&["dipole:", "torque:", "wheel_torques:", "gimbal_rates:", "feedback:"], "a map is written `#{ name: value, … }`"),
    (&["% ", "%%"], "a comment starts with `//`"),
    (&["# "], "a comment starts with `//`"),
];

/// Unknown variable and function names, with their hints.
const NAMES: [(&[&str], &str); 23] = [
    (&["np", "numpy", "math"], "functions need no prefix: write `cross(a, b)` or `sqrt(x)`"),
    (&["pi", "PI"], "write `PI()`"),
    (&["True", "False"], "write `true` and `false`"),
    (&["self", "obj"], "write `this`"),
    (&["zeros", "ones", "array"], "write `vector(0, 0, 0)`"),
    (&["eye"], "write `identity()`, or `identity(n)`"),
    (&["int", "integer"], "write `to_int`"),
    (&["inv"], "write `inverse`"),
    (&["clip", "clamp", "sat", "saturate"], "write `limit(v, most)`"),
    (&["sgn"], "write `sign`"),
    (&["deg2rad", "radians"], "write `to_radians`"),
    (&["rad2deg", "degrees"], "write `to_degrees`"),
    (&["mod"], "write `a % b`"),
    (&["arctan2", "arctan", "arcsin", "arccos"], "write `atan2`, `atan`, `asin` or `acos`"),
    (&["matrix", "mat"], "write `matrix([[1, 0, 0], [0, 1, 0], [0, 0, 1]])`"),
    (&["hat", "tilde", "crossmat"], "write `skew`"),
    (&["determinant"], "write `det`"),
    (&["linsolve", "mldivide", "lstsq"], "write `solve(a, b)`, or `pinv(a) * b`"),
    (&["power"], "write `pow` or `**`"),
    (&["length", "numel", "size"], "write `len`"),
    (&["quatmultiply", "quatmul"], "multiply quaternions with `*`"),
    (&["conj", "quatconj", "quatinv"], "write `conjugate`"),
    (&["quatrotate", "rotatepoint"], "write `rotate(q, v)`"),
];

pub fn hint_for_line(line: &str) -> Option<&'static str> {
    let code = line.split("//").next().unwrap_or(line);
    let has_bare_point =
        code.as_bytes().windows(3).any(|it| b" (*/+-,".contains(&it[0]) && it[1] == b'.' && it[2].is_ascii_digit());
    let known = IN_LINE.iter().find(|(spellings, _)| spellings.iter().any(|spelling| code.contains(spelling)));
    let has_matlab_rows = code.split('[').skip(1).any(|rest| rest.split_once(']').is_some_and(|it| it.0.contains(';')));
    known
        .map(|(_, hint)| *hint)
        .or(has_bare_point.then_some("a number needs a digit before its point, as in `0.5`"))
        .or(has_matlab_rows
            .then_some("write a matrix as a list of its rows, as in `[[1, 0, 0], [0, 1, 0], [0, 0, 1]]`"))
}

pub fn hint_for_name(name: &str) -> Option<&'static str> {
    NAMES.iter().find(|(names, _)| names.contains(&name)).map(|(_, hint)| *hint)
}
