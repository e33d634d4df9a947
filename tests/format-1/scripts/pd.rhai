// A spring and a damper on the attitude error.
// m is measured, and each p.name has a slider.
fn torque(m, p) {
    -p.k1 * m.mrp - p.k2 * m.rate_error
}
